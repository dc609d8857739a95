#include "models/migration/shear.h"

#include <Eigen/Cholesky>
#include <vector>

#include "models/migration/design.h"

namespace reencounter {

namespace {
// About the variance that the sets' deviations leave in a level, however many birds are found.
constexpr double kLeastLevelVariance = 0.003;
}  // namespace

Shear::Shear(const MigrationInputs& inputs, const Matrix& found)
    : in_(&inputs),
      share_(Matrix::Zero(inputs.regions, inputs.seasons * inputs.kinds())),
      sums_(found),
      added_(Vector::Zero(inputs.effects())) {
  const Index shifts = inputs.shift_first.size();
  std::vector<Index> shift_of(inputs.effects(), -1);
  Matrix precision = Matrix::Zero(shifts, shifts);
  for (Index s = 0; s < shifts; ++s) {
    const Index first = inputs.shift_first[s];
    std::fill_n(shift_of.begin() + first, inputs.shift_size[s], s);
    const Index sd = inputs.effect_sd[first];
    const double spread =
        inputs.effect_scale[first] * (sd > 0 ? std::exp(inputs.sd_prior(0, sd - 1)) : 1);
    precision(s, s) = static_cast<double>(inputs.shift_size[s]) / square(spread);
  }
  Matrix reach = Matrix::Zero(shifts, share_.cols());
  const DesignInputs& design = inputs.recovery_design;
  for (Index column = 0; column < found.cols(); ++column) {
    share_.col(curve_of(column)) += found.col(column);
    for (Index i = 0; i < design.index.rows(); ++i) {
      const Index s = shift_of[design.index(i, column * inputs.regions)];
      if (s >= 0) reach(s, curve_of(column)) = design.factor(i, column * inputs.regions);
    }
  }
  weights_ = reach;
  for (Index j = 0; j < share_.cols(); ++j) {
    const double birds = share_.col(j).sum();
    weights_.col(j) *= birds / (1 + kLeastLevelVariance * birds);
    share_.col(j) =
        (share_.col(j).array() + kTiny) / (birds + static_cast<double>(inputs.regions) * kTiny);
  }
  precision += weights_ * reach.transpose();
  weights_ = precision.llt().solve(weights_).eval();
  means_ = terms_ = share_;
  curves_.resize(share_.cols());
  shifts_.resize(shifts);
}

const Vector& Shear::at(const Vector& effects) {
  if (shifts_.size() == 0) return added_;
  sum_effects(in_->recovery_design, effects, sums_);
  means_.setZero();
  for (Index column = 0; column < sums_.cols(); ++column)
    means_.col(curve_of(column)) += sums_.col(column);
  means_ /= static_cast<double>(in_->periods);
  terms_ = share_.array() * (-means_).array().exp();
  for (Index j = 0; j < curves_.size(); ++j) {
    const double total = terms_.col(j).sum();
    terms_.col(j) /= total;
    curves_[j] = std::log(total) + share_.col(j).dot(means_.col(j));
  }
  shifts_.noalias() = weights_ * curves_;
  for (Index s = 0; s < shifts_.size(); ++s)
    added_.segment(in_->shift_first[s], in_->shift_size[s]).setConstant(shifts_[s]);
  return added_;
}

void Shear::differentiate(Vector& of_effects) {
  if (shifts_.size() == 0) return;
  for (Index s = 0; s < shifts_.size(); ++s)
    shifts_[s] = of_effects.segment(in_->shift_first[s], in_->shift_size[s]).sum();
  curves_.noalias() = weights_.transpose() * shifts_;
  for (Index column = 0; column < sums_.cols(); ++column) {
    const Index j = curve_of(column);
    sums_.col(column) =
        curves_[j] / static_cast<double>(in_->periods) * (share_.col(j) - terms_.col(j));
  }
  spread_to_effects(in_->recovery_design, sums_, of_effects);
}

}  // namespace reencounter
