#include "models/migration/effects.h"

namespace reencounter {

Effects::Effects(const MigrationInputs& inputs, const Centring& centring,
                 const Matrix& found_by_recovery)
    : in_(&inputs), centring_(&centring), recovery_(inputs, found_by_recovery) {
  spread_ = root_ = z_ = turned_ = plain_ = u_ = values_ = of_plain_ =
      Vector::Zero(inputs.effects());
}

void Effects::turn(const Vector& from, bool to_axes, Vector& to) const {
  to = from;
  for (const Centring::Run& run : centring_->runs) {
    const Index size = run.axes.rows();
    if (to_axes) {
      to.segment(run.first, size).noalias() = run.axes.transpose() * from.segment(run.first, size);
    } else {
      to.segment(run.first, size).noalias() = run.axes * from.segment(run.first, size);
    }
  }
}

void Effects::place(Given given, const Vector& point, const Vector& sd) {
  for (Index j = 0; j < values_.size(); ++j) {
    const Index which = in_->effect_sd[j];
    spread_[j] = in_->effect_scale[j] * (which > 0 ? sd[which - 1] : 1);
  }
  const auto spread = spread_.array();
  root_ = (1 + spread.square() * centring_->precision.array()).rsqrt();
  const auto mean = spread * root_.array().square() * centring_->information.array();
  const auto own = point.segment(in_->first_effect(), values_.size());
  if (given == Given::kCoordinates) {
    z_ = own;
    turned_ = mean + root_.array() * z_.array();
    turn(turned_, false, plain_);
    values_ = in_->effect_mean.array() + spread * plain_.array();
    values_ += recovery_.place(values_, false);
    u_ = (values_ - in_->effect_mean).array() / spread;
  } else {
    u_ = own;
    values_ = in_->effect_mean.array() + spread * u_.array();
    plain_ = u_.array() - recovery_.place(values_, true).array() / spread;
    turn(plain_, true, turned_);
    z_ = (turned_.array() - mean) / root_.array();
  }
}

double Effects::finish(Given given, Vector& point) const {
  point.segment(in_->first_effect(), values_.size()) = given == Given::kCoordinates ? u_ : z_;
  LogProduct jacobian;
  for (Index j = 0; j < root_.size(); ++j) jacobian.times(root_[j]);
  return jacobian.value() - 0.5 * u_.squaredNorm();
}

// The slope of log sqrt(f) in log s is f - 1.
void Effects::differentiate(Matrix& of_log_recovery, Vector& of_values, Vector& of_coordinates,
                            Vector& of_log_sd) {
  of_values -= u_.cwiseQuotient(spread_);
  recovery_.differentiate(of_log_recovery, of_values);
  of_plain_ = of_values.cwiseProduct(spread_);
  turn(of_plain_, true, of_values);
  of_coordinates.segment(in_->first_effect(), values_.size()) = of_values.cwiseProduct(root_);
  const auto slope = root_.array().square() - 1;
  const auto noise = root_.array() * z_.array();
  const auto mean = turned_.array() - noise;
  of_values = u_.array().square() + slope +
              of_values.array() * (turned_.array() + mean * (1 + 2 * slope) + noise * slope);
  for (Index j = 0; j < values_.size(); ++j) {
    if (in_->effect_sd[j] > 0) of_log_sd[in_->effect_sd[j] - 1] += of_values[j];
  }
}

Vector Effects::lesson() const {
  Vector result(2 * values_.size());
  result << plain_, (of_plain_ + plain_).cwiseQuotient(spread_);
  return result;
}

}  // namespace reencounter
