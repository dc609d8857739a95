#include "models/migration/recovery.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace reencounter {

namespace {
// About the variance that the sets' deviations leave in a level, however many birds are found.
constexpr double kLeastLevelVariance = 0.003;
}  // namespace

template <typename Real>
Recovery<Real>::Recovery(const MigrationInputs& inputs, const Matrix& found,
                         const std::vector<Span>& parts)
    : in_(&inputs),
      predictor_(inputs.recovery, parts),
      weight_(found.cols()),
      sizes_(inputs.shift_size.cast<double>()),
      totals_(found.cols()),
      by_column_(found.cols()),
      by_shift_(sizes_),
      shifts_(sizes_) {
  std::vector<Index> shift_of(inputs.recovery.extended, -1);
  for (Index s = 0; s < shifts_.size(); ++s)
    std::fill_n(shift_of.begin() + inputs.shift_first[s], inputs.shift_size[s], s);
  for (const auto spread : {PredictorInputs::kConstant, PredictorInputs::kEachRow}) {
    for (const PredictorInputs::Entry& entry : inputs.recovery.entries[spread]) {
      if (shift_of[entry.effect] >= 0)
        reach_.push_back({shift_of[entry.effect], entry.column, entry.factor});
    }
  }
  const Matrix share = weigh_shifts(found);
  for (const Span columns : parts) {
    const Tiles<Real> cells(share.middleCols(columns.first, columns.size)), row(1, columns.size);
    parts_.push_back({columns, {cells, cells, cells}, cells, cells, row});
  }
}

// The columns of a pool share its weight. Live birds fix no level.
template <typename Real>
Matrix Recovery<Real>::weigh_shifts(const Matrix& found) {
  Matrix share = found;
  const Indices& pool = in_->recovery_pool;
  Matrix pooled = Matrix::Constant(found.rows(), pool.maxCoeff() + 1, 1e-10);
  Vector members = Vector::Zero(pooled.cols());
  for (Index j = 0; j < found.cols(); ++j) {
    if (in_->recovery_live[j] == 0) pooled.col(pool[j]) += found.col(j);
    members[pool[j]] += 1;
  }
  for (Index j = 0; j < found.cols(); ++j) {
    const double birds = pooled.col(pool[j]).sum();
    share.col(j) = pooled.col(pool[j]) / birds;
    weight_[j] = birds / (1 + kLeastLevelVariance * birds) / members[pool[j]];
  }
  Matrix precision = Matrix::Zero(shifts_.size(), shifts_.size());
  for (Index s = 0; s < shifts_.size(); ++s) {
    by_column_.setZero();
    to_columns(Vector::Unit(shifts_.size(), s), by_column_);
    by_shift_.setZero();
    to_shifts(by_column_.cwiseProduct(weight_), by_shift_);
    precision.col(s) = by_shift_;
    const Index first = in_->shift_first[s];
    const CoefficientInputs& priors = in_->coefficients;
    const Index sd = priors.sd[first];
    const double spread = priors.scale[first] * (sd > 0 ? std::exp(priors.sd_prior(0, sd - 1)) : 1);
    precision(s, s) += sizes_[s] / square(spread);
  }
  covariance_ = precision.llt().solve(Matrix::Identity(shifts_.size(), shifts_.size()));
  return share;
}

template <typename Real>
void Recovery<Real>::to_columns(const Vector& by_shift, Vector& by_column) const {
  for (const Reach& one : reach_) by_column[one.column] += one.factor * by_shift[one.shift];
}

template <typename Real>
void Recovery<Real>::to_shifts(const Vector& by_column, Vector& by_shift) const {
  for (const Reach& one : reach_) by_shift[one.shift] += one.factor * by_column[one.column];
}

template <typename Real>
void Recovery<Real>::exponentiate(Part& part) {
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < part.share.count(); ++t) {
      const Real *logs = part.cells.logs[t], *share = part.share[t];
      Real *values = part.cells.values[t], *ratio = part.ratio[t];
      auto total = simd.sum();
      simd.rows(part.share.rows(), [&](auto at) INLINED {
        const auto value = exponential(at(logs), kLowestLog<Real>), own = at(share) / value;
        at.set(values, value);
        at.set(ratio, own);
        total += own;
      });
      part.by_column.set_row(t, 0, total.lanes());
    }
  });
  part.by_column.write(&totals_[part.columns.first]);
}

// Adding the shifts' means to log sum(p_k / r_k) leaves a function of the contrasts alone.
template <typename Real>
void Recovery<Real>::find_shifts(const VectorOf<Real>& effects) {
  by_column_ = totals_.array().log();
  for (Index s = 0; s < shifts_.size(); ++s)
    by_shift_[s] = effects.segment(in_->shift_first[s], in_->shift_size[s]).mean();
  to_columns(by_shift_, by_column_);
  by_column_.array() *= weight_.array();
  by_shift_.setZero();
  to_shifts(by_column_, by_shift_);
  shifts_.noalias() = covariance_ * by_shift_;
  by_column_.setZero();
  to_columns(shifts_, by_column_);
}

template <typename Real>
void Recovery<Real>::shift(Part& part) {
  part.by_column.read(&by_column_[part.columns.first]);
  vectorised<Real>([&](auto simd) INLINED {
    for (Index t = 0; t < part.share.count(); ++t) {
      const Lanes<Real> added = part.by_column.row(t),
                        factor = exponential(added, kLowestLog<Real>);
      Real *logs = part.cells.logs[t], *values = part.cells.values[t];
      simd.rows(part.share.rows(), [&](auto at) INLINED {
        at.add(logs, at(added));
        at.set(values, at(values) * at(factor));
      });
    }
  });
}

template <typename Real>
void Recovery<Real>::place(Given given, Coefficients<Real>& coefficients) {
  predictor_.expand(coefficients.effects());
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    predictor_.evaluate(i, parts_[i].cells.logs);
    exponentiate(parts_[i]);
  }
  if (shifts_.size() > 0) find_shifts(coefficients.effects());
  for (Index s = 0; s < shifts_.size(); ++s)
    coefficients.shear(given, {in_->shift_first[s], in_->shift_size[s]}, shifts_[s]);
  for (Part& part : parts_) {
    if (shifts_.size() > 0 && given == Given::kCoordinates) shift(part);
    for (Index j = 0; j < part.columns.size; ++j) {
      if (!is_logit(part.columns.first + j)) continue;
      auto logs = part.cells.logs.column(j), values = part.cells.values.column(j);
      for (Index k = 0; k < logs.size(); ++k) {
        // With one region, nothing reads the logarithm.
        if (logs.size() > 1) logs[k] -= std::log(1 + values[k]);
        values[k] /= 1 + values[k];
      }
    }
  }
}

template <typename Real>
void Recovery<Real>::differentiate_shifts(const Coefficients<Real>& coefficients,
                                          VectorOf<Real>& of_effects) {
  by_shift_.setZero();
  for (Index s = 0; s < shifts_.size(); ++s) {
    for (Index j = 0; j < in_->shift_size[s]; ++j)
      by_shift_[s] += coefficients.prior_slope(in_->shift_first[s] + j);
  }
  for (Part& part : parts_) {
    vectorised<Real>([&](auto simd) INLINED {
      for (Index t = 0; t < part.share.count(); ++t) {
        const Real* of_logs = part.cells.of_logs[t];
        auto sum = simd.sum();
        simd.rows(part.share.rows(), [&](auto at) INLINED { sum += at(of_logs); });
        part.by_column.set_row(t, 0, sum.lanes());
      }
    });
    part.by_column.write(&by_column_[part.columns.first]);
  }
  to_shifts(by_column_, by_shift_);
  shifts_.noalias() = covariance_ * by_shift_;
  by_column_.setZero();
  to_columns(shifts_, by_column_);
  by_column_.array() *= weight_.array();
  by_shift_.setZero();
  to_shifts(by_column_, by_shift_);
  for (Index s = 0; s < shifts_.size(); ++s) {
    of_effects.segment(in_->shift_first[s], in_->shift_size[s]).array() +=
        static_cast<Real>(by_shift_[s] / sizes_[s]);
  }
  by_column_.array() /= -totals_.array();
  for (Part& part : parts_) {
    part.by_column.read(&by_column_[part.columns.first]);
    vectorised<Real>([&](auto simd) INLINED {
      for (Index t = 0; t < part.share.count(); ++t) {
        const Lanes<Real> factor = part.by_column.row(t);
        const Real* ratio = part.ratio[t];
        Real* of_logs = part.cells.of_logs[t];
        simd.rows(part.share.rows(),
                  [&](auto at) INLINED { at.add(of_logs, at(factor) * at(ratio)); });
      }
    });
  }
}

template <typename Real>
void Recovery<Real>::differentiate(const Coefficients<Real>& coefficients,
                                   VectorOf<Real>& of_effects) {
  for (Part& part : parts_) {
    for (Index j = 0; j < part.columns.size; ++j) {
      if (is_logit(part.columns.first + j))
        part.cells.of_logs.column(j).array() *= 1 - part.cells.values.column(j).array();
    }
  }
  if (shifts_.size() > 0) differentiate_shifts(coefficients, of_effects);
  for (std::size_t i = 0; i < parts_.size(); ++i)
    predictor_.differentiate(i, parts_[i].cells.of_logs);
  predictor_.contract(of_effects);
}

template class Recovery<float>;
template class Recovery<double>;

}  // namespace reencounter
