#include "effects/hierarchy.h"

#include <utility>

namespace reencounter {

namespace {

// The members that those in a span point to.
Span reached(const Indices& sorted, Span span) {
  return {sorted[span.first], sorted[span.end() - 1] - sorted[span.first] + 1};
}

// The columns that those of a span point to, counted from the first of them.
Indices columns_of(const Indices& sorted, Span span, Index copies) {
  Indices result(span.size * copies);
  for (Index j = 0; j < result.size(); ++j)
    result[j] = (sorted[span.first + j / copies] - sorted[span.first]) * copies + j % copies;
  return result;
}

}  // namespace

HierarchyInputs::HierarchyInputs(Inputs& in, const std::string& prefix, Index sds,
                                 Index observations)
    : sd(in.indices(prefix + "sd", Inputs::kAny, sds)) {
  Index above = 1;
  for (Index level = 0; level < sd.size(); ++level) {
    parent.push_back(
        in.sorted_indices(prefix + "parent" + std::to_string(level + 1), Inputs::kAny, above));
    above = parent.back().size();
  }
  member = in.sorted_indices(prefix + "member", observations, above);
}

Index HierarchyInputs::members(Index top) const {
  Index sum = 0;
  for (Index level = 0; level < top; ++level) sum += parent[level].size();
  return sum;
}

NormalLikelihood GaussianApproximation::take() {
  // Keeps the shift proper where there are no data.
  constexpr double kLeastPrecision = 1e-4;
  const double share = 1 / static_cast<double>(std::exchange(points_, 0));
  const Matrix precision = (share * weight_.plain()).cwiseMax(kLeastPrecision);
  const Matrix information = share * (precision.cwiseProduct(at_.plain()) + score_.plain());
  for (Tiles<float>* sums : {&at_, &weight_, &score_}) sums->set_zero();
  return {precision, information};
}

template <typename Real>
Hierarchy<Real>::Hierarchy(const HierarchyInputs& inputs, const HierarchyShape& shape, Span levels,
                           Span observations)
    : root_(shape.width, shape.copies), observed_(shape.width, 0) {
  const Index each = shape.copies * (shape.width + (shape.softmax ? 1 : 0));
  Span own = reached(inputs.member, observations);
  members_ = Links<Real>(shape.width, columns_of(inputs.member, observations, shape.copies),
                         own.size * shape.copies);
  if (!members_.is_identity()) observed_ = {shape.width, observations.size * shape.copies};
  for (Index l = levels.end() - 1; l >= levels.first; --l) {
    const Span parents = reached(inputs.parent[l], own);
    levels_.emplace(levels_.begin(), shape.width, columns_of(inputs.parent[l], own, shape.copies),
                    parents.size * shape.copies, shape.softmax);
    sd_.insert(sd_.begin(), inputs.sd[l]);
    first_.insert(first_.begin(), shape.first_coordinate + (inputs.members(l) + own.first) * each);
    own = parents;
  }
}

template <typename Real>
void Hierarchy<Real>::approximate(const NormalLikelihood& likelihood) {
  observed().precision = Tiles<Real>(likelihood.precision);
  information_ = Tiles<Real>(likelihood.information);
  if (members_.is_identity()) return;
  lowest().precision.set_zero();
  members_.add(observed_.precision, lowest().precision);
}

template <typename Real>
void Hierarchy<Real>::pass_up(const Vector& sd) {
  vectorised<Real>([&](auto simd) INLINED {
    const Real *given = information_[0], *precision = observed().precision[0];
    Real* own = offset()[0];
    simd.rows(information_.flat().size() / kLanes,
              [&](auto at) INLINED { at.set(own, at(given) - at(precision) * at(own)); });
  });
  if (!members_.is_identity()) {
    lowest().information.set_zero();
    members_.add(observed_.information, lowest().information);
  }
  for (std::size_t l = levels_.size(); l-- > 0;) {
    above(l).precision.set_zero();
    above(l).information.set_zero();
    levels_[l].pass_up(sd[sd_[l]], above(l));
  }
}

template <typename Real>
void Hierarchy<Real>::pass_down(Given given, const VectorOf<Real>& point) {
  for (std::size_t l = 0; l < levels_.size(); ++l)
    levels_[l].pass_down(given, &point[first_[l]], above(l));
  if (!members_.is_identity()) members_.fetch(lowest().value, observed_.value);
}

template <typename Real>
double Hierarchy<Real>::finish(Given given, VectorOf<Real>& point) {
  double sum = 0;
  for (std::size_t l = 0; l < levels_.size(); ++l)
    sum += levels_[l].finish(given, above(l), &point[first_[l]]);
  return sum;
}

template <typename Real>
void Hierarchy<Real>::differentiate_down(const VectorOf<Real>& coordinates,
                                         VectorOf<Real>& of_coordinates, Vector& of_log_sd) {
  if (!members_.is_identity()) {
    lowest().of_value.set_zero();
    members_.add(observed_.of_value, lowest().of_value);
  }
  for (std::size_t l = levels_.size(); l-- > 0;) {
    above(l).of_value.set_zero();
    of_log_sd[sd_[l]] += levels_[l].differentiate_down(&coordinates[first_[l]], above(l),
                                                       &of_coordinates[first_[l]]);
  }
}

template <typename Real>
Tiles<Real>& Hierarchy<Real>::differentiate_up(Vector& of_log_sd) {
  for (std::size_t l = 0; l < levels_.size(); ++l)
    of_log_sd[sd_[l]] += levels_[l].differentiate_up(above(l));
  if (!members_.is_identity()) members_.fetch(lowest().of_information, observed_.of_information);
  // The gradient in the observations' own precision has no use.
  Nodes<Real>& nodes = observed();
  vectorised<Real>([&](auto simd) INLINED {
    const Real *precision = nodes.precision[0], *of_information = nodes.of_information[0];
    Real* result = nodes.of_precision[0];
    simd.rows(information_.flat().size() / kLanes,
              [&](auto at) INLINED { at.set(result, -at(precision) * at(of_information)); });
  });
  return nodes.of_precision;
}

template class Hierarchy<float>;
template class Hierarchy<double>;

}  // namespace reencounter
