#include "models/migration/survival_ridges.h"

#include <Eigen/LU>
#include <Eigen/QR>
#include <map>
#include <set>

#include "engine/math.h"

namespace reencounter {
namespace {

// A gradient takes two products with a square matrix of this size.
constexpr Index kMostPairedCoordinates = 400;

// Past this logit of S / (1 - f) the likelihood levels off, and leaves a long tail to the prior. So
// the logit is a hyperbola in its coordinate, whose slope rises there from 1 to 1 + 2 kBend.
constexpr double kHinge = 1.2;
constexpr double kHingeWidth = 0.5;
constexpr double kBend = 3;

// For each survival, by period and life, its column of recovery. There are none unless each
// has one of its own.
std::map<Index, Index> recovery_of_survival(const MigrationInputs& in) {
  const bool is_yearly = in.steps() == 1 && in.periods > 1 && in.life_periods > 1;
  const bool is_linear = (in.coefficients.sd.array() == 0).all();
  if (in.regions > 1 || !is_yearly || !is_linear) return {};
  std::map<Index, Index> result;
  std::set<Index> taken;
  for (Index stage = 0; stage < in.stage_life.size(); ++stage) {
    for (Index year = 0; year < in.years; ++year) {
      const Index survival = in.stage_life[stage] * in.life_periods + year;
      const Index recovery = in.stratum_recovery[in.stratum_at(stage, year)];
      if (result.try_emplace(survival, recovery).first->second != recovery) return {};
      taken.insert(recovery);
    }
  }
  if (taken.size() < result.size()) return {};
  return result;
}

}  // namespace

SurvivalRidges::SurvivalRidges(const MigrationInputs& inputs, const Predict& predict) {
  if (inputs.species > 1) return;
  chicks_ = find_chicks(inputs);
  if (!chicks_) find_pairs(inputs, predict);
}

std::optional<SurvivalRidges::Chicks> SurvivalRidges::find_chicks(const MigrationInputs& in) {
  const CoefficientInputs& priors = in.coefficients;
  if (!in.reports_young || !in.survives || in.sets() == 0) return {};
  for (Index j = 0; j < in.segment_set.size(); ++j) {
    const bool is_first = j == 0 || in.segment_set[j] != in.segment_set[j - 1];
    if (is_first && in.stage_young[in.segment_stage[j]] == 0) return {};
  }
  const Index chance = in.life_chance[in.stage_life[in.segment_stage[0]]];
  if (priors.scale[0] == 0 || priors.chance_prior(1, chance) == 0) return {};
  return Chicks{priors.sds() + chance, priors.first_effect(), priors.scale[0]};
}

void SurvivalRidges::find_pairs(const MigrationInputs& in, const Predict& predict) {
  const std::map<Index, Index> cells = recovery_of_survival(in);
  const Index pairs = static_cast<Index>(cells.size()), size = in.coefficients.size();
  if (pairs == 0 || 2 * pairs > size || size > kMostPairedCoordinates) return;
  const auto logits_at = [&](const Vector& coordinates) {
    const Rates& rates = predict(coordinates);
    Vector result(2 * pairs);
    Index k = 0;
    for (const auto& [survival, recovery] : cells) {
      result[k] = rates.logit_survival(survival);
      result[pairs + k++] = logit(rates.recovery(recovery));
    }
    return result;
  };
  at_zero_ = logits_at(Vector::Zero(in.coordinates()));
  Matrix slopes(size, 2 * pairs);
  for (Index j = 0; j < size; ++j)
    slopes.row(j) = logits_at(Vector::Unit(in.coordinates(), j)) - at_zero_;
  if (!slopes.allFinite()) return;
  Eigen::ColPivHouseholderQR<Matrix> parts(slopes);
  if (parts.setThreshold(1e-6).rank() < 2 * pairs) return;
  Matrix directions = parts.householderQ();
  directions.leftCols(2 * pairs) = slopes;
  to_logits_ = directions.transpose();
  from_logits_ = to_logits_.inverse();
  pairs_ = pairs;
  survives_ = recovery_ = jacobian_ = of_log_jacobian_ = Eigen::ArrayXd::Ones(pairs);
}

// If a is the odds of S / (1 - f) and b those of f, r has the odds c = b (1 + a), and S a / (1 +
// c).
template <typename Real>
const VectorOf<Real>& SurvivalRidges::bent(const VectorOf<Real>& position) {
  if (!chicks_ && pairs_ == 0) return position;
  VectorOf<Real>& coordinates = std::get<VectorOf<Real>>(coordinates_) = position;
  if (chicks_) {
    const Chance survival(position[chicks_->survival]);
    first_year_deaths_ = 1 - survival.value;
    coordinates[chicks_->level] -= static_cast<Real>(survival.log / chicks_->scale);
    return coordinates;
  }
  logits_ = position.head(from_logits_.cols()).template cast<double>();
  for (Index k = 0; k < pairs_; ++k) {
    double &survival = logits_[k], &recovery = logits_[pairs_ + k];
    const double past = survival - kHinge, root = std::sqrt(square(past) + square(kHingeWidth));
    survival += kBend * (past + root);
    jacobian_[k] = 1 + kBend * (1 + past / root);
    of_log_jacobian_[k] = kBend * square(kHingeWidth / root) / (root * jacobian_[k]);
    const double a = std::exp(survival), c = std::exp(recovery) * (1 + a);
    survival -= std::log(1 + c) + at_zero_[k];
    recovery += std::log(1 + a) - at_zero_[pairs_ + k];
    survives_[k] = a / (1 + a);
    recovery_[k] = c / (1 + c);
  }
  leading_.noalias() = from_logits_ * logits_;
  coordinates.head(leading_.size()) = leading_.cast<Real>();
  return coordinates;
}

Vector SurvivalRidges::straightened(Vector coordinates) const {
  if (chicks_)
    coordinates[chicks_->level] += Chance(coordinates[chicks_->survival]).log / chicks_->scale;
  if (pairs_ == 0) return coordinates;
  coordinates.head(to_logits_.cols()) = to_logits_ * coordinates.head(to_logits_.cols());
  coordinates.head(2 * pairs_) += at_zero_;
  for (Index k = 0; k < pairs_; ++k) {
    coordinates[k] -= Chance(coordinates[pairs_ + k]).log_complement;
    coordinates[pairs_ + k] += Chance(coordinates[k]).log_complement;
    const double past = coordinates[k] - kHinge, steepest = 1 + 2 * kBend;
    const double root = std::sqrt(square(past) + steepest * square(kHingeWidth));
    coordinates[k] = kHinge + ((1 + kBend) * past - kBend * root) / steepest;
  }
  return coordinates;
}

template <typename Real>
void SurvivalRidges::take_back(VectorOf<Real>& gradient) {
  if (chicks_) {
    gradient[chicks_->survival] -=
        gradient[chicks_->level] * static_cast<Real>(first_year_deaths_ / chicks_->scale);
  }
  if (pairs_ == 0) return;
  leading_ = gradient.head(logits_.size()).template cast<double>();
  logits_.noalias() = from_logits_.transpose() * leading_;
  auto of_survival = logits_.head(pairs_).array();
  auto of_recovery = logits_.segment(pairs_, pairs_).array();
  of_recovery -= recovery_ * of_survival;
  of_survival = (of_survival + survives_ * of_recovery) * jacobian_ + of_log_jacobian_;
  gradient.head(logits_.size()) = logits_.cast<Real>();
}

template const Vector& SurvivalRidges::bent(const Vector&);
template const Floats& SurvivalRidges::bent(const Floats&);
template void SurvivalRidges::take_back(Vector&);
template void SurvivalRidges::take_back(Floats&);

}  // namespace reencounter
