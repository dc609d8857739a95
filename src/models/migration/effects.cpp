#include "models/migration/effects.h"

namespace reencounter {

Effects::Effects(const MigrationInputs& inputs)
    : inputs_(&inputs),
      precision_(Vector::Zero(inputs.effects())),
      information_(precision_),
      spread_(precision_),
      root_(precision_),
      values_(precision_) {}

double Effects::place(Given given, double* coordinates, double* standardised, const Vector& sd) {
  LogProduct jacobian;
  double squares = 0;
  for (Index j = 0; j < values_.size(); ++j) {
    const Index which = inputs_->effect_sd[j];
    spread_[j] = inputs_->effect_scale[j] * (which > 0 ? sd[which - 1] : 1);
    root_[j] = precision_[j] == 0 ? 1 : 1 / std::sqrt(1 + square(spread_[j]) * precision_[j]);
    const double mean = spread_[j] * square(root_[j]) * information_[j];
    if (given == Given::kStandardised) {
      coordinates[j] = (standardised[j] - mean) / root_[j];
    } else {
      standardised[j] = mean + root_[j] * coordinates[j];
    }
    values_[j] = inputs_->effect_mean[j] + spread_[j] * standardised[j];
    squares += square(standardised[j]);
    jacobian.times(root_[j]);
  }
  return jacobian.value() - 0.5 * squares;
}

// The slope of log sqrt(f) in log s is f - 1.
void Effects::differentiate(const Vector& of_values, const double* coordinates,
                            const double* standardised, double* of_coordinates,
                            Vector& of_log_sd) const {
  for (Index j = 0; j < values_.size(); ++j) {
    const double of_u = of_values[j] * spread_[j] - standardised[j];
    of_coordinates[j] = of_u * root_[j];
    if (inputs_->effect_sd[j] == 0) continue;
    const double slope = square(root_[j]) - 1;
    const double noise = root_[j] * coordinates[j];
    of_log_sd[inputs_->effect_sd[j] - 1] +=
        of_values[j] * spread_[j] * standardised[j] + slope +
        of_u * ((standardised[j] - noise) * (1 + 2 * slope) + noise * slope);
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

void sum_effects(const DesignInputs& design, const Vector& effects, Matrix& sums) {
  for (Index j = 0; j < sums.size(); ++j) {
    double sum = 0;
    for (Index i = 0; i < design.index.rows(); ++i)
      sum += design.factor(i, j) * effects[design.index(i, j)];
    sums(j) = sum;
  }
}

void spread_to_effects(const DesignInputs& design, const Matrix& of_sums, Vector& of_effects) {
  for (Index i = 0; i < design.index.rows(); ++i) {
    for (Index j = 0; j < of_sums.size(); ++j)
      of_effects[design.index(i, j)] += design.factor(i, j) * of_sums(j);
  }
}

}  // namespace reencounter
