#include "models/migration/centring.h"

#include <algorithm>
#include <cmath>

#include "engine/metric.h"

namespace reencounter {

namespace {

// Longer runs would cost more to turn than the rest of the model, and have too few draws to learn
// from.
constexpr Index kLongestRun = 60;
constexpr Index kFewEffects = 36;

// Maximises the likelihood of the draws under a standard normal z: over a grid of P, and for each
// exactly over B.
void fit_one(const Eigen::ArrayXd& spread, const Eigen::ArrayXd& u, double& precision,
             double& information) {
  const Eigen::ArrayXd variance = spread.square();
  const double sum = (spread * u).sum();
  const double plain_squares = u.square().sum();
  const double scaled_squares = (u.square() * variance).sum();
  Eigen::ArrayXd narrowing;
  double best = -kInfinity;
  for (int step = 0; step < 24; ++step) {
    const double tried = step == 0 ? 0 : std::ldexp(0.125, step) / variance.mean();
    narrowing = 1 + variance * tried;
    LogProduct jacobian;
    for (Index i = 0; i < u.size(); ++i) jacobian.times(narrowing[i]);
    const double variances = (variance / narrowing).sum();
    const double fit =
        jacobian.value() - plain_squares - tried * scaled_squares + square(sum) / variances;
    if (fit < best - static_cast<double>(u.size())) break;
    if (fit > best) {
      best = fit;
      precision = tried;
      information = sum / variances;
    }
  }
}

}  // namespace

// The effects of a standard deviation are one run if they are few, and else one for each level of
// their term. The years are in a basis that suits them already.
Centring::Centring(const MigrationInputs& inputs)
    : precision(Vector::Zero(inputs.effects())), information(precision) {
  const Index end = inputs.year_effects.size() > 0 ? inputs.year_effects(0) : inputs.effects();
  for (Index j = 0; j < end && inputs.regions <= kLongestRun; ++j) {
    if (inputs.effect_sd[j] == 0) continue;
    const Index all = (inputs.effect_sd.array() == inputs.effect_sd[j]).count();
    const Index size = std::min(all <= kFewEffects ? all : inputs.regions, end - j);
    runs.push_back({j, Matrix::Identity(size, size)});
    j += size - 1;
  }
}

// The axes are those along which the gradient of the likelihood varies.
void Centring::fit(const MigrationInputs& inputs, Matrix draws) {
  const Matrix sd = draws.topRows(inputs.sds()).array().exp();
  auto standardised = draws.middleRows(inputs.sds(), inputs.effects());
  for (Run& run : runs) {
    const Index size = run.axes.rows();
    run.axes = principal_axes(draws.bottomRows(inputs.effects()).middleRows(run.first, size));
    const Matrix turned = run.axes.transpose() * standardised.middleRows(run.first, size);
    standardised.middleRows(run.first, size) = turned;
  }
  for (Index j = 0; j < inputs.effects(); ++j) {
    if (inputs.effect_sd[j] == 0) continue;
    fit_one(inputs.effect_scale[j] * sd.row(inputs.effect_sd[j] - 1).transpose(),
            standardised.row(j).transpose(), precision[j], information[j]);
  }
}

}  // namespace reencounter
