#include "models/migration/cells.h"

#include <algorithm>
#include <utility>

namespace reencounter {

template <typename Real>
Cells<Real>::Cells(const TableInputs& inputs, const MigrationLikelihood& likelihood,
                   Hierarchy<Real> weights)
    : in_(&inputs),
      weights_(std::move(weights)),
      filling_(inputs),
      group_of_(inputs.regions, inputs.stratum_group, inputs.tracked.cols()),
      recovery_of_(inputs.regions, inputs.stratum_recovery, inputs.recovery_columns()),
      birds_(likelihood.birds()),
      tracked_(inputs.tracked.colwise().sum()),
      found_by_recovery_(likelihood.found_by_recovery()),
      counted_(inputs.counted),
      has_caps_(inputs.upper.minCoeff() < 1),
      terms_(inputs.regions, inputs.tracked.cols()),
      share_(terms_),
      product_(inputs.regions, inputs.strata()),
      reported_(1, product_.columns()) {
  if (has_caps_) {
    cap_ = Tiles<Real>((inputs.upper.array() < 1).select(inputs.upper, 0));
    free_ = Tiles<Real>((inputs.upper.array() == 1).cast<double>());
    proportion_ = terms_;
  }
  const Vector found = likelihood.found_by_stratum().array() + 0.01;
  Vector birds = inputs.tracked.colwise().sum();
  for (Index j = 0; j < found.size(); ++j) birds[inputs.stratum_group[j]] += found[j];
  for_each_mixture(inputs, [&](Span entries, double weight) {
    for (Index j = entries.first; j < entries.end() && weight > 0; ++j)
      birds[inputs.entry_column[j]] += weight / static_cast<double>(entries.size);
  });
  Matrix shares(1, found.size());
  for (Index j = 0; j < found.size(); ++j) shares(j) = found[j] / birds[inputs.stratum_group[j]];
  stratum_share_ = Tiles<Real>(shares);
}

template <typename Real>
void Cells<Real>::find_offset(const Tiles<Real>& log_recovery, Tiles<Real>& offset) {
  offset.flat() = terms_.flat();
  const auto logs = recovery_of_.from(log_recovery);
  const auto offsets = group_of_.into(offset);
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < product_.count(); ++t) {
      const Lanes<Real> share = stratum_share_.row(t);
      const Real* from = logs[t];
      Real* to = offsets[t];
      simd.rows(product_.rows(), [&](auto at) INLINED { at.add(to, at(share) * at(from)); });
    }
  });
  group_of_.settle(offset);
}

template <typename Real>
void Cells<Real>::pass_up(const Vector& sd, const Tiles<Real>& log_recovery) {
  find_offset(log_recovery, weights_.offset());
  weights_.pass_up(sd);
}

template <typename Real>
void Cells<Real>::pass_down(Given given, const VectorOf<Real>& point, const double* log_maps) {
  weights_.pass_down(given, point);
  exponentiate();
  filling_.apply(log_maps, share_);
  normalise();
}

template <typename Real>
void Cells<Real>::exponentiate() {
  const Tiles<Real>& values = weights_.observed().value;
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < share_.count(); ++t) {
      const Real *value = values[t], *terms = terms_[t];
      Real* share = share_[t];
      auto largest = simd.largest(values.row(t) + terms_.row(t));
      simd.rows(share_.rows(), [&](auto at) INLINED { largest.take(at(value) + at(terms)); });
      const Lanes<Real> top = largest.lanes();
      simd.rows(share_.rows(), [&](auto at) INLINED {
        at.set(share, exponential(at(value) + at(terms) - at(top), kLowestLog<Real>));
      });
    }
  });
}

template <typename Real>
void Cells<Real>::normalise() {
  vectorised<Real>([&](auto simd) INLINED {
    const Index regions = share_.rows();
    for (Index t = 0; t < share_.count(); ++t) {
      Real* share = share_[t];
      auto total = simd.sum(), capped = total, uncapped = total;
      simd.rows(regions, [&](auto at) INLINED { total += at(share); });
      const Lanes<Real> inverse = 1 / total.lanes();
      simd.rows(regions, [&](auto at) INLINED { at.set(share, at(share) * at(inverse)); });
      if (!has_caps_) continue;
      const Real *cap = cap_[t], *free = free_[t];
      Real* proportion = proportion_[t];
      simd.rows(regions, [&](auto at) INLINED {
        capped += at(cap) * at(share);
        uncapped += at(free) * at(share);
      });
      const Lanes<Real> rest = (1 - capped.lanes()) / uncapped.lanes();
      simd.rows(regions, [&](auto at) INLINED {
        at.set(proportion, at(share) * (at(cap) + at(free) * at(rest)));
      });
    }
  });
}

template <typename Real>
void Cells<Real>::report(const Tiles<Real>& recovery, Vector& reported) {
  const auto shares = group_of_.from(proportions());
  const auto recoveries = recovery_of_.from(recovery);
  vectorised<Real>([&](auto simd) INLINED {
    const bool leaves_out = counted_.columns() > 0;
    for (Index t = 0; t < product_.count(); ++t) {
      const Real *m = shares[t], *r = recoveries[t], *counted = counted_[leaves_out ? t : 0];
      Real* product = product_[t];
      auto sum = simd.sum();
      simd.rows(product_.rows(), [&](auto at) INLINED {
        auto own = at(m) * at(r);
        if (leaves_out) own = own * at(counted);
        at.set(product, own);
        sum += own;
      });
      reported_.set_row(t, 0, sum.lanes());
    }
  });
  reported_.write(reported.data());
}

template <typename Real>
template <typename Use>
void Cells<Real>::share_out_mixtures(const Use& use) {
  const auto term = [this](Index j) {
    return in_->entry_factor[j] * proportions().column(in_->entry_column[j])[in_->entry_region[j]];
  };
  for_each_mixture(*in_, [&](Span entries, double weight) {
    double sum = 0;
    for (Index j = entries.first; j < entries.end(); ++j) sum += term(j);
    const double scale = 1 / sum;
    for (Index j = entries.first; j < entries.end(); ++j)
      use(in_->entry_region[j], in_->entry_column[j], weight, term(j) * scale);
  });
}

template <typename Real>
void Cells<Real>::add_products(Tiles<Real>& to) {
  const auto cells = group_of_.into(to);
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < product_.count(); ++t) {
      const Lanes<Real> of_sum = reported_.row(t);
      const Real* product = product_[t];
      Real* own = cells[t];
      simd.rows(product_.rows(), [&](auto at) INLINED { at.add(own, at(of_sum) * at(product)); });
    }
  });
  group_of_.settle(to);
}

template <typename Real>
void Cells<Real>::differentiate_down(const VectorOf<Real>& coordinates, const Vector& of_reported,
                                     VectorOf<Real>& of_coordinates, Vector& of_log_sd,
                                     double* of_log_maps) {
  reported_.read(of_reported.data());
  Tiles<Real>& of_logs = weights_.observed().of_value;
  of_logs.flat() = birds_.flat();
  add_products(of_logs);
  share_out_mixtures([&](Index region, Index column, double weight, double share) {
    of_logs(region, column) += static_cast<Real>(weight * share);
  });
  differentiate_softmax();
  filling_.differentiate(of_logs, of_log_maps);
  weights_.differentiate_down(coordinates, of_coordinates, of_log_sd);
}

// From the gradient in the log proportions to that in the log weights, in place.
template <typename Real>
void Cells<Real>::differentiate_softmax() {
  Tiles<Real>& of_values = weights_.observed().of_value;
  vectorised<Real>([&](auto simd) INLINED {
    const Index regions = share_.rows();
    for (Index t = 0; t < share_.count(); ++t) {
      const Real* share = share_[t];
      Real* of = of_values[t];
      auto of_all = simd.sum(), of_free = of_all, rest = of_all;
      simd.rows(regions, [&](auto at) INLINED { of_all += at(of); });
      Lanes<Real> of_total = of_all.lanes();
      if (has_caps_) {
        const Real *free = free_[t], *proportion = proportion_[t];
        simd.rows(regions, [&](auto at) INLINED {
          of_free += at(free) * at(of);
          rest += at(free) * at(proportion);
        });
        const Lanes<Real> of_rest = of_free.lanes() / rest.lanes();
        of_total = of_total - of_rest;
        simd.rows(regions, [&](auto at) INLINED { at.add(of, -at(of_rest) * at(proportion)); });
      }
      simd.rows(regions, [&](auto at) INLINED { at.add(of, -at(of_total) * at(share)); });
    }
  });
}

template <typename Real>
const Tiles<Real>& Cells<Real>::differentiate_up(Vector& of_log_sd, Tiles<Real>& of_log_recovery) {
  Tiles<Real>& of_offset = weights_.differentiate_up(of_log_sd);
  of_log_recovery.flat() = found_by_recovery_.flat();
  const auto of_offsets = group_of_.from(of_offset);
  const auto of_logs = recovery_of_.into(of_log_recovery);
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < product_.count(); ++t) {
      const Lanes<Real> share = stratum_share_.row(t), of_sum = reported_.row(t);
      const Real *product = product_[t], *from = of_offsets[t];
      Real* to = of_logs[t];
      simd.rows(product_.rows(), [&](auto at) INLINED {
        at.add(to, at(of_sum) * at(product) + at(share) * at(from));
      });
    }
    const Real* of_value = weights_.observed().of_value[0];
    Real* of_terms = of_offset[0];
    simd.each(of_offset.flat().size(), [&](auto at) INLINED { at.add(of_terms, at(of_value)); });
  });
  recovery_of_.settle(of_log_recovery);
  return of_offset;
}

template <typename Real>
void Cells<Real>::add_counts(GaussianApproximation& approximation) const {
  const Matrix logs = (birds_.plain().array() + 0.5).log();
  approximation.add(Tiles<Real>(logs.rowwise() - logs.colwise().mean()), birds_,
                    Tiles<Real>(logs.rows(), logs.cols()));
}

// The score in a log proportion is its birds less those expected, which are its information. An
// uncertain bird informs as far as its share in a cell exceeds the proportion there.
template <typename Real>
void Cells<Real>::add_point(const Tiles<Real>& log_recovery, GaussianApproximation& approximation) {
  Tiles<Real> at(share_.rows(), share_.columns()), weight = at;
  find_offset(log_recovery, at);
  at.flat() += weights_.observed().value.flat();
  add_products(weight);
  weight.flat() = -weight.flat();
  for (Index j = 0; j < weight.columns(); ++j) {
    if (tracked_(0, j) > 0) weight.column(j) += tracked_(0, j) * proportions().column(j);
  }
  share_out_mixtures([&](Index region, Index column, double birds, double share) {
    const double excess = std::max(share - proportions().column(column)[region], 0.);
    weight(region, column) += static_cast<Real>(birds * share * 2 * excess);
  });
  weight.flat() = (weight.flat().max(Real{0}) + birds_.flat()) / 2;
  approximation.add(at, weight, weights_.observed().of_value);
}

template class Cells<float>;
template class Cells<double>;

}  // namespace reencounter
