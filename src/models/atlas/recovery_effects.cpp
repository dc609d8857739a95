#include "models/atlas/recovery_effects.h"

#include "engine/kernels.h"
#include "engine/math.h"

namespace reencounter {
namespace {

constexpr int kSdRounds = 6;

Vector normals(Index size, Rng& rng) {
  Vector result(size);
  for (Index i = 0; i < size; ++i) result[i] = rng.normal();
  return result;
}

// Effects that sum to zero, given their sum with noise.
Vector draw_contrasts(const Vector& observed, double variance, double noise, Rng& rng) {
  const double shrink = variance / (variance + noise);
  const Vector errors = normals(observed.size(), rng);
  return shrink * observed.array() + std::sqrt(shrink * noise) * (errors.array() - errors.mean());
}

}  // namespace

RecoveryEffects::RecoveryEffects(const AtlasInputs& inputs)
    : covariates_(inputs.covariates),
      slope_sd_(inputs.slope_sd),
      intercept_mean_(inputs.intercept_prior(0)),
      intercept_sd_(inputs.intercept_prior(1)),
      sd_priors_(inputs.sd_priors),
      slopes_(Vector::Zero(covariates_.cols())),
      explained_(Vector::Zero(covariates_.rows())),
      species_(Vector::Zero(static_cast<Index>(inputs.species.size()))),
      place_(explained_) {}

// Every species has a logit at every place, so the strata of the table are independent and the
// effects integrate out. The standard deviations and slopes are updated without them, which
// avoids the funnel, and the effects are then drawn exactly. Cost O(places * species).
void RecoveryEffects::update(const Matrix& logits, Rng& rng) {
  const Table table = analyse(logits);
  update_sds(table, rng);
  if (slopes_.size() > 0) draw_slopes(table, rng);
  draw_effects(table, rng);
}

RecoveryEffects::Table RecoveryEffects::analyse(const Matrix& logits) const {
  Table table;
  table.mean = logits.mean();
  table.by_species = logits.colwise().mean().transpose().array() - table.mean;
  table.by_place = logits.rowwise().mean().array() - table.mean;
  double residual = 0;
  for (Index s = 0; s < species_count(); ++s) {
    residual += ((logits.col(s) - table.by_place).array() - table.mean - table.by_species[s])
                    .square()
                    .sum();
  }
  table.squares << table.by_species.squaredNorm(), (table.by_place - explained_).squaredNorm(),
      residual;
  const auto species = static_cast<double>(species_count() - 1);
  const auto places = static_cast<double>(place_count() - 1);
  table.freedom << species, places, species * places;
  return table;
}

// The prior variances of the mean species effect, mean place effect and mean deviation.
Eigen::Array3d RecoveryEffects::mean_variances(const Eigen::Array3d& sds) const {
  const auto species = static_cast<double>(species_count());
  const auto places = static_cast<double>(place_count());
  return sds.square() / Eigen::Array3d(species, places, species * places);
}

double RecoveryEffects::log_marginal(const Table& table, const Eigen::Array3d& sds) const {
  Eigen::Array3d variance = sds.square();
  variance[kSpecies] += variance[kDeviation] / static_cast<double>(place_count());
  variance[kPlace] += variance[kDeviation] / static_cast<double>(species_count());
  const double of_mean = square(intercept_sd_) + mean_variances(sds).sum();
  return -0.5 * ((table.freedom * variance.log() + table.squares / variance).sum() +
                 std::log(of_mean) + square(table.mean - intercept_mean_) / of_mean);
}

// Random walks on each logarithm, whose Jacobian is in log_prior(). Each step costs O(1).
void RecoveryEffects::update_sds(const Table& table, Rng& rng) {
  double current = log_marginal(table, sd_);
  for (int round = 0; round < kSdRounds; ++round) {
    for (const Spread which : {kSpecies, kPlace, kDeviation}) {
      const double width = 2.4 / std::sqrt(2 * table.freedom[which] + sd_priors_(0, which));
      const double step = width * std::exp(rng.normal());
      Eigen::Array3d proposed = sd_;
      proposed[which] *= std::exp(step * rng.normal());
      const double there = log_marginal(table, proposed);
      const double prior = log_prior(which, proposed[which]) - log_prior(which, sd_[which]);
      if (rng.accept(there - current + prior)) {
        sd_ = proposed;
        current = there;
      }
    }
  }
}

// The conjugate draw of a regression of the places' means. Cost O(places * slopes^2).
void RecoveryEffects::draw_slopes(const Table& table, Rng& rng) {
  const double variance =
      square(sd_[kPlace]) + square(sd_[kDeviation]) / static_cast<double>(species_count());
  Matrix precision = covariates_.transpose().lazyProduct(covariates_) / variance;
  precision.diagonal() += slope_sd_.cwiseAbs2().cwiseInverse();
  Cholesky root(slopes_.size());
  if (!root.factor(precision)) return;
  slopes_ = covariates_.transpose().lazyProduct(table.by_place) / variance;
  root.solve(slopes_);
  slopes_ += normals(slopes_.size(), rng);
  root.solve_transposed(slopes_);
  explained_ = covariates_.lazyProduct(slopes_);
}

// The overall mean is the sum of the intercept and three means. They are drawn from their priors,
// and share what is then missing from that sum in proportion to their variances.
void RecoveryEffects::draw_effects(const Table& table, Rng& rng) {
  const Eigen::Array3d variances = mean_variances(sd_);
  Eigen::Array3d means = variances.sqrt() * normals(kSpreads, rng).array();
  intercept_ = intercept_mean_ + intercept_sd_ * rng.normal();
  const double missing =
      (table.mean - intercept_ - means.sum()) / (square(intercept_sd_) + variances.sum());
  intercept_ += square(intercept_sd_) * missing;
  means += variances * missing;

  const double noise = square(sd_[kDeviation]);
  species_ = draw_contrasts(table.by_species, square(sd_[kSpecies]),
                            noise / static_cast<double>(place_count()), rng);
  place_ = draw_contrasts(table.by_place - explained_, square(sd_[kPlace]),
                          noise / static_cast<double>(species_count()), rng);
  species_.array() += means[kSpecies];
  place_.array() += means[kPlace];
}

Vector RecoveryEffects::values() const {
  Vector result(size());
  result.head(kSpreads) = sd_;
  result[kSpreads] = intercept_;
  result.segment(kSpreads + 1, slopes_.size()) = slopes_;
  result.segment(kSpreads + 1 + slopes_.size(), species_count()) = species_;
  result.tail(place_count()) = place_;
  return result;
}

void RecoveryEffects::set_values(const Vector& values) {
  sd_ = values.head(kSpreads);
  intercept_ = values[kSpreads];
  slopes_ = values.segment(kSpreads + 1, slopes_.size());
  species_ = values.segment(kSpreads + 1 + slopes_.size(), species_count());
  place_ = values.segment(size() - place_count(), place_count());
  explained_ = covariates_.lazyProduct(slopes_);
}

}  // namespace reencounter
