#include "models/migration/hierarchy.h"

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

template <typename Real>
Hierarchy<Real>::Hierarchy(const HierarchyInputs& inputs, const HierarchyShape& shape, Span levels,
                           Span observations)
    : root_(shape.width, shape.copies), observed_(shape.width, 0) {
  const Index each = shape.copies * (shape.width + (shape.softmax ? 1 : 0));
  Span own = reached(inputs.member, observations);
  members_ = Links(columns_of(inputs.member, observations, shape.copies), own.size * shape.copies);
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
void Hierarchy<Real>::observe(const Tiles<Real>& evidence, const Tiles<Real>& offset) {
  const Index width = offset.rows();
  Tiles<Real>& messages = observed().message;
  for (Index t = 0; t < offset.count(); ++t) {
    const Lanes<Real>*given = evidence[t], *added = offset[t];
    Lanes<Real>* message = messages[t];
    for (Index k = 0; k < width; ++k) {
      message[k] = given[k];
      message[width + k] = given[width + k] - given[k] * added[k];
    }
  }
}

template <typename Real>
void Hierarchy<Real>::rise(const Vector& sd) {
  if (!members_.is_identity()) {
    lowest().message.flat().setZero();
    members_.add(observed_.message, lowest().message);
  }
  for (std::size_t l = levels_.size(); l-- > 0;) {
    above(l).message.flat().setZero();
    levels_[l].rise(sd[sd_[l]], above(l));
  }
}

template <typename Real>
void Hierarchy<Real>::descend(Given given, const Vector& point) {
  for (std::size_t l = 0; l < levels_.size(); ++l)
    levels_[l].descend(given, &point[first_[l]], above(l));
  members_.fetch(lowest().value, observed_.value);
}

template <typename Real>
double Hierarchy<Real>::finish(Given given, Vector& point) const {
  double sum = 0;
  for (std::size_t l = 0; l < levels_.size(); ++l)
    sum += levels_[l].finish(given, &point[first_[l]]);
  return sum;
}

template <typename Real>
void Hierarchy<Real>::differentiate_descent(Vector& of_coordinates, Vector& of_log_sd) {
  if (!members_.is_identity()) {
    lowest().of_value.flat().setZero();
    members_.add(observed_.of_value, lowest().of_value);
  }
  for (std::size_t l = levels_.size(); l-- > 0;) {
    above(l).of_value.flat().setZero();
    of_log_sd[sd_[l]] += levels_[l].differentiate_descent(above(l), &of_coordinates[first_[l]]);
  }
}

template <typename Real>
void Hierarchy<Real>::differentiate_rise(Vector& of_log_sd) {
  for (std::size_t l = 0; l < levels_.size(); ++l)
    of_log_sd[sd_[l]] += levels_[l].differentiate_rise(above(l));
  members_.fetch(lowest().of_message, observed_.of_message);
}

template <typename Real>
void Hierarchy<Real>::differentiate_offset(Tiles<Real>& of_offset) {
  const Index width = of_offset.rows();
  const Nodes<Real>& nodes = observed();
  for (Index t = 0; t < of_offset.count(); ++t) {
    const Lanes<Real>*precision = nodes.message[t], *of_information = nodes.of_message[t] + width;
    Lanes<Real>* result = of_offset[t];
    for (Index k = 0; k < width; ++k) result[k] = -precision[k] * of_information[k];
  }
}

template class Hierarchy<float>;
template class Hierarchy<double>;

}  // namespace reencounter
