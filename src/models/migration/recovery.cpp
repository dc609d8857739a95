#include "models/migration/recovery.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace reencounter {

namespace {
// About the variance that the sets' deviations leave in a level, however many birds are found.
constexpr double kLeastLevelVariance = 0.003;
}  // namespace

Recovery::Recovery(const MigrationInputs& inputs, const Matrix& found)
    : in_(&inputs),
      design_(inputs.recovery_design, inputs.regions),
      share_(found),
      weight_(found.cols()),
      sizes_(inputs.shift_size.cast<double>()),
      logs_(found),
      values_(found),
      terms_(found),
      by_column_(found.cols()),
      by_shift_(sizes_),
      shifts_(sizes_),
      added_(Vector::Zero(inputs.effects())) {
  std::vector<Index> shift_of(inputs.effects(), -1);
  for (Index s = 0; s < shifts_.size(); ++s)
    std::fill_n(shift_of.begin() + inputs.shift_first[s], inputs.shift_size[s], s);
  for (const Design::Entry& entry : design_.entries()) {
    if (shift_of[entry.effect] >= 0)
      reach_.push_back({shift_of[entry.effect], entry.column, entry.factor});
  }
  weigh_shifts(found);
}

// The periods of a kind and season are pooled, and share its weight.
void Recovery::weigh_shifts(const Matrix& found) {
  const Index seasons = in_->seasons;
  const Index each = seasons * in_->periods;
  const auto pool_of = [&](Index column) { return column / each * seasons + column % seasons; };
  Matrix pooled = Matrix::Constant(found.rows(), seasons * in_->kinds(), 1e-10);
  for (Index j = 0; j < found.cols(); ++j) pooled.col(pool_of(j)) += found.col(j);
  for (Index j = 0; j < found.cols(); ++j) {
    const double birds = pooled.col(pool_of(j)).sum();
    share_.col(j) = pooled.col(pool_of(j)) / birds;
    weight_[j] = birds / (1 + kLeastLevelVariance * birds) / static_cast<double>(in_->periods);
  }
  Matrix precision = Matrix::Zero(shifts_.size(), shifts_.size());
  for (Index s = 0; s < shifts_.size(); ++s) {
    by_column_.setZero();
    to_columns(Vector::Unit(shifts_.size(), s), by_column_);
    by_shift_.setZero();
    to_shifts(by_column_.cwiseProduct(weight_), by_shift_);
    precision.col(s) = by_shift_;
    const Index first = in_->shift_first[s];
    const Index sd = in_->effect_sd[first];
    const double spread =
        in_->effect_scale[first] * (sd > 0 ? std::exp(in_->sd_prior(0, sd - 1)) : 1);
    precision(s, s) += sizes_[s] / square(spread);
  }
  covariance_ = precision.llt().solve(Matrix::Identity(shifts_.size(), shifts_.size()));
}

void Recovery::sum_runs(const Vector& effects, Vector& by_shift) const {
  for (Index s = 0; s < by_shift.size(); ++s)
    by_shift[s] = effects.segment(in_->shift_first[s], in_->shift_size[s]).sum();
}

void Recovery::to_columns(const Vector& by_shift, Vector& by_column) const {
  for (const Reach& one : reach_) by_column[one.column] += one.factor * by_shift[one.shift];
}

void Recovery::to_shifts(const Vector& by_column, Vector& by_shift) const {
  for (const Reach& one : reach_) by_shift[one.shift] += one.factor * by_column[one.column];
}

// Adding the shifts' means to log sum(p_k / r_k) leaves a function of the contrasts alone.
void Recovery::shear(const Vector& effects) {
  terms_ = share_.cwiseQuotient(values_);
  for (Index j = 0; j < terms_.cols(); ++j) {
    const double total = terms_.col(j).sum();
    terms_.col(j) *= 1 / total;
    by_column_[j] = std::log(total);
  }
  sum_runs(effects, by_shift_);
  by_shift_.array() /= sizes_.array();
  to_columns(by_shift_, by_column_);
  by_column_.array() *= weight_.array();
  by_shift_.setZero();
  to_shifts(by_column_, by_shift_);
  shifts_.noalias() = covariance_ * by_shift_;
  for (Index s = 0; s < shifts_.size(); ++s)
    added_.segment(in_->shift_first[s], in_->shift_size[s]).setConstant(shifts_[s]);
}

const Vector& Recovery::place(const Vector& effects, bool sheared) {
  design_.sum(effects, logs_);
  values_ = logs_.array().exp();
  if (shifts_.size() > 0) shear(effects);
  if (shifts_.size() > 0 && !sheared) {
    by_column_.setZero();
    to_columns(shifts_, by_column_);
    for (Index j = 0; j < logs_.cols(); ++j) {
      logs_.col(j).array() += by_column_[j];
      values_.col(j) *= std::exp(by_column_[j]);
    }
  }
  // With yearly steps the link is the logit.
  for (Index j = 0; j < logs_.size() && in_->steps() == 1; ++j) {
    logs_(j) -= std::log(1 + values_(j));
    values_(j) /= 1 + values_(j);
  }
  return added_;
}

void Recovery::differentiate(Matrix& of_logs, Vector& of_effects) {
  if (in_->steps() == 1) of_logs.array() *= 1 - values_.array();
  if (shifts_.size() > 0) {
    sum_runs(of_effects, by_shift_);
    by_column_ = of_logs.colwise().sum();
    to_shifts(by_column_, by_shift_);
    shifts_.noalias() = covariance_ * by_shift_;
    by_column_.setZero();
    to_columns(shifts_, by_column_);
    by_column_.array() *= weight_.array();
    for (Index j = 0; j < of_logs.cols(); ++j) of_logs.col(j) -= by_column_[j] * terms_.col(j);
    by_shift_.setZero();
    to_shifts(by_column_, by_shift_);
    for (Index s = 0; s < shifts_.size(); ++s) {
      of_effects.segment(in_->shift_first[s], in_->shift_size[s]).array() +=
          by_shift_[s] / sizes_[s];
    }
  }
  design_.differentiate(of_logs, of_effects);
}

}  // namespace reencounter
