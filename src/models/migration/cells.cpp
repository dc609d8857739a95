#include "models/migration/cells.h"

#include <type_traits>
#include <utility>

namespace reencounter {

namespace {

// to = or += each column of `from` times its entry of `factors`.
template <typename Real>
void scale_columns(const Tiles<Real>& factors, const Tiles<Real>& from, bool add, Tiles<Real>& to) {
  const Index rows = from.rows();
  for (Index t = 0; t < from.count(); ++t) {
    const Lanes<Real> factor = *factors[t];
    const Lanes<Real>* given = from[t];
    Lanes<Real>* result = to[t];
    for (Index k = 0; k < rows && add; ++k) result[k] += factor * given[k];
    for (Index k = 0; k < rows && !add; ++k) result[k] = factor * given[k];
  }
}

}  // namespace

template <typename Real>
Cells<Real>::Cells(const TableInputs& inputs, const Likelihood& likelihood, Hierarchy<Real> weights)
    : weights_(std::move(weights)),
      birds_(likelihood.birds()),
      tracked_(inputs.tracked.colwise().sum()),
      found_by_kind_(likelihood.found_by_recovery()),
      cap_((inputs.upper.array() < 1).select(inputs.upper, 0)),
      free_((inputs.upper.array() == 1).cast<double>()),
      evidence_(2 * inputs.regions, inputs.tracked.cols()),
      terms_(inputs.regions, inputs.tracked.cols()),
      by_kind_(found_by_kind_),
      product_(inputs.regions, inputs.seasons * inputs.periods * inputs.units()),
      fetched_(product_),
      reported_(1, product_.columns()) {
  offset_ = share_ = proportion_ = of_logs_ = of_offset_ = terms_;
  Vector by_unit = Vector::Zero(inputs.units());
  Vector by_group = Vector::Zero(inputs.groups);
  for (Index i = 0; i < inputs.sets(); ++i) {
    by_unit[inputs.set_unit[i]] += likelihood.found_by_set()[i] + 0.1;
    by_group[inputs.unit_group[inputs.set_unit[i]]] += likelihood.found_by_set()[i] + 0.1;
  }
  Indices groups(product_.columns()), kinds(product_.columns());
  Matrix shares(1, product_.columns());
  for (Index stay = 0; stay < shares.size(); ++stay) {
    const Index q = stay % inputs.seasons;
    const Index unit = stay / (inputs.seasons * inputs.periods);
    const Index column = inputs.unit_group[unit] * inputs.seasons + q;
    groups[stay] = column;
    kinds[stay] = inputs.recovery_column(unit, stay / inputs.seasons % inputs.periods, q);
    const double from_rings =
        1 - inputs.tracked.col(column).sum() / (likelihood.birds().col(column).sum() + 0.1);
    shares(stay) = from_rings * by_unit[unit] / by_group[inputs.unit_group[unit]] /
                   static_cast<double>(inputs.periods);
  }
  group_of_stay_ = Links(groups, terms_.columns());
  kind_of_stay_ = Links(kinds, by_kind_.columns());
  stay_share_ = Tiles<Real>(shares);
}

template <typename Real>
void Cells<Real>::rise(const Vector& sd, const double* log_recovery, const double* terms) {
  if (terms != nullptr) terms_.read(terms);
  by_kind_.read(log_recovery);
  const Tiles<Real>& logs = kind_of_stay_.fetch(by_kind_, fetched_);
  if (group_of_stay_.is_identity()) {
    scale_columns(stay_share_, logs, false, offset_);
    if (terms != nullptr) offset_.flat() += terms_.flat();
  } else {
    scale_columns(stay_share_, logs, false, product_);
    offset_.flat() = terms_.flat();
    group_of_stay_.add(product_, offset_);
  }
  weights_.observe(evidence_, offset_);
  weights_.rise(sd);
}

template <typename Real>
void Cells<Real>::descend(Given given, const Vector& point) {
  weights_.descend(given, point);
  softmax();
}

template <typename Real>
void Cells<Real>::softmax() {
  using L = Lanes<Real>;
  // Smaller shares, and their products with recovery, would be slow or zero in that precision.
  constexpr Real kLowest = std::is_same_v<Real, float> ? -50 : -700;
  const Index regions = share_.rows();
  const Tiles<Real>& values = weights_.observed().value;
  for (Index t = 0; t < share_.count(); ++t) {
    const L *value = values[t], *terms = terms_[t];
    L* share = share_[t];
    L largest = value[0] + terms[0];
    for (Index k = 0; k < regions; ++k) {
      share[k] = value[k] + terms[k];
      largest = largest.max(share[k]);
    }
    for (Index k = 0; k < regions; ++k) share[k] = (share[k] - largest).max(L::Constant(kLowest));
  }
  share_.flat() = share_.flat().exp();
  for (Index t = 0; t < share_.count(); ++t) {
    const L *cap = cap_[t], *free = free_[t];
    L *share = share_[t], *proportion = proportion_[t];
    L total = L::Zero(), capped = L::Zero(), uncapped = L::Zero();
    for (Index k = 0; k < regions; ++k) {
      total += share[k];
      capped += cap[k] * share[k];
      uncapped += free[k] * share[k];
    }
    const L inverse = total.inverse();
    const L rest = (total - capped) / uncapped;
    for (Index k = 0; k < regions; ++k) {
      share[k] *= inverse;
      proportion[k] = share[k] * (cap[k] + free[k] * rest);
    }
  }
}

template <typename Real>
void Cells<Real>::report(const double* recovery, Matrix& reported) {
  by_kind_.read(recovery);
  const Tiles<Real>& proportions = group_of_stay_.fetch(proportion_, product_);
  const Tiles<Real>& recoveries = kind_of_stay_.fetch(by_kind_, fetched_);
  const Index regions = product_.rows();
  for (Index t = 0; t < product_.count(); ++t) {
    const Lanes<Real>*m = proportions[t], *r = recoveries[t];
    Lanes<Real>* product = product_[t];
    Lanes<Real> sum = Lanes<Real>::Zero();
    for (Index k = 0; k < regions; ++k) {
      product[k] = m[k] * r[k];
      sum += product[k];
    }
    *reported_[t] = sum;
  }
  reported_.write(reported.data());
}

// Leaves in product_ the gradient in its logarithm.
template <typename Real>
void Cells<Real>::differentiate_descent(const Matrix& of_reported, Vector& of_coordinates,
                                        Vector& of_log_sd) {
  reported_.read(of_reported.data());
  scale_columns(reported_, product_, false, product_);
  if (group_of_stay_.is_identity()) {
    of_logs_.flat() = birds_.flat() + product_.flat();
  } else {
    of_logs_.flat() = birds_.flat();
    group_of_stay_.add(product_, of_logs_);
  }
  differentiate_softmax();
  weights_.differentiate_descent(of_coordinates, of_log_sd);
}

template <typename Real>
void Cells<Real>::differentiate_softmax() {
  using L = Lanes<Real>;
  const Index regions = share_.rows();
  Tiles<Real>& of_values = weights_.observed().of_value;
  for (Index t = 0; t < share_.count(); ++t) {
    const L *free = free_[t], *share = share_[t], *proportion = proportion_[t];
    const L* of_log = of_logs_[t];
    L* of_value = of_values[t];
    L of_all = L::Zero(), of_free = L::Zero(), rest = L::Zero();
    for (Index k = 0; k < regions; ++k) {
      of_all += of_log[k];
      of_free += free[k] * of_log[k];
      rest += free[k] * proportion[k];
    }
    const L of_rest = of_free / rest;
    const L of_total = of_all - of_rest;
    for (Index k = 0; k < regions; ++k)
      of_value[k] = of_log[k] - of_total * share[k] - of_rest * proportion[k];
  }
}

template <typename Real>
void Cells<Real>::differentiate_rise(Vector& of_log_sd, double* of_log_recovery, double* of_terms) {
  weights_.differentiate_rise(of_log_sd);
  weights_.differentiate_offset(of_offset_);
  scale_columns(stay_share_, group_of_stay_.fetch(of_offset_, fetched_), true, product_);
  by_kind_.flat() = found_by_kind_.flat();
  kind_of_stay_.add(product_, by_kind_);
  by_kind_.write(of_log_recovery);
  if (of_terms == nullptr) return;
  of_offset_.flat() += weights_.observed().of_value.flat();
  of_offset_.write(of_terms);
}

template <typename Real>
void Cells<Real>::add_counts(Evidence& evidence) const {
  const Matrix birds = birds_.plain();
  const Matrix logs = (birds.array() + 0.5).log();
  evidence.add(logs.rowwise() - logs.colwise().mean(), birds, 0 * birds);
}

// The score in a log proportion is its birds less those expected, which are its information.
template <typename Real>
void Cells<Real>::add_point(Evidence& evidence) {
  Tiles<Real> at = offset_, weight = birds_;
  at.flat() += weights_.observed().value.flat();
  weight.flat() -= of_logs_.flat();
  scale_columns(tracked_, proportion_, true, weight);
  weight.flat() = (weight.flat().max(Real{0}) + birds_.flat()) / 2;
  evidence.add(at.plain(), weight.plain(), weights_.observed().of_value.plain());
}

template class Cells<float>;
template class Cells<double>;

}  // namespace reencounter
