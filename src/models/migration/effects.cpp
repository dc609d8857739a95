#include "models/migration/effects.h"

namespace reencounter {

Effects::Effects(const MigrationInputs& inputs, const Matrix& found_by_recovery)
    : inputs_(&inputs),
      shear_(inputs, found_by_recovery),
      precision_(Vector::Zero(inputs.effects())),
      information_(precision_),
      spread_(precision_),
      root_(precision_),
      plain_(precision_),
      values_(precision_) {}

double Effects::place(Given given, double* coordinates, double* standardised, const Vector& sd) {
  Eigen::Map<Eigen::ArrayXd> z(coordinates, values_.size()), u(standardised, values_.size());
  LogProduct jacobian;
  for (Index j = 0; j < values_.size(); ++j) {
    const Index which = inputs_->effect_sd[j];
    spread_[j] = inputs_->effect_scale[j] * (which > 0 ? sd[which - 1] : 1);
    root_[j] = precision_[j] == 0 ? 1 : 1 / std::sqrt(1 + square(spread_[j]) * precision_[j]);
    jacobian.times(root_[j]);
  }
  const auto mean = spread_.array() * root_.array().square() * information_.array();
  if (given == Given::kCoordinates) u = plain_ = mean + root_.array() * z;
  values_ = inputs_->effect_mean.array() + spread_.array() * u;
  const Vector& added = shear_.at(values_);
  if (given == Given::kCoordinates) {
    values_ += added;
    u += added.array() / spread_.array();
  } else {
    plain_ = u - added.array() / spread_.array();
    z = (plain_.array() - mean) / root_.array();
  }
  return jacobian.value() - 0.5 * u.square().sum();
}

// The slope of log sqrt(f) in log s is f - 1.
void Effects::differentiate(Vector& of_values, const double* coordinates,
                            const double* standardised, double* of_coordinates, Vector& of_log_sd) {
  const Eigen::Map<const Vector> u(standardised, values_.size());
  of_values -= u.cwiseQuotient(spread_);
  shear_.differentiate(of_values);
  for (Index j = 0; j < values_.size(); ++j) {
    const double of_plain = of_values[j] * spread_[j];
    of_coordinates[j] = of_plain * root_[j];
    if (inputs_->effect_sd[j] == 0) continue;
    const double slope = square(root_[j]) - 1;
    const double noise = root_[j] * coordinates[j];
    of_log_sd[inputs_->effect_sd[j] - 1] +=
        square(u[j]) + slope +
        of_plain * (plain_[j] + (plain_[j] - noise) * (1 + 2 * slope) + noise * slope);
  }
}

// Maximises the likelihood of the draws under a standard normal z: over a grid of P, and for each
// exactly over B.
void Effects::approximate(const Matrix& standardised, const Matrix& log_sd) {
  const Matrix sd = log_sd.array().exp();
  for (Index j = 0; j < values_.size(); ++j) {
    if (inputs_->effect_sd[j] == 0) continue;
    const Eigen::ArrayXd spread =
        inputs_->effect_scale[j] * sd.row(inputs_->effect_sd[j] - 1).transpose();
    const Eigen::ArrayXd u = standardised.row(j).transpose();
    const double sum = (spread * u).sum();
    double best = -kInfinity;
    for (int step = 0; step < 24; ++step) {
      const double precision = step == 0 ? 0 : std::ldexp(0.125, step) / spread.square().mean();
      LogProduct jacobian;
      double variances = 0, squares = 0;
      for (Index i = 0; i < u.size(); ++i) {
        const double narrowing = 1 + square(spread[i]) * precision;
        jacobian.times(narrowing);
        variances += square(spread[i]) / narrowing;
        squares += square(u[i]) * narrowing;
      }
      const double fit = jacobian.value() - squares + square(sum) / variances;
      if (fit < best - static_cast<double>(u.size())) break;
      if (fit > best) {
        best = fit;
        precision_[j] = precision;
        information_[j] = sum / variances;
      }
    }
  }
}

}  // namespace reencounter
