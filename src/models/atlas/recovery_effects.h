// The regression that ties the species of an atlas together. A place is a region in one block:
//   logit recovery = intercept + covariates * slopes + species effect + place effect + deviation.
// The last three are normal around zero, each with a standard deviation that has a gamma prior.
#ifndef REENCOUNTER_MODELS_ATLAS_RECOVERY_EFFECTS_H_
#define REENCOUNTER_MODELS_ATLAS_RECOVERY_EFFECTS_H_

#include "engine/model.h"
#include "models/atlas/inputs.h"

namespace reencounter {

class RecoveryEffects {
 public:
  // In the order of their values, and of the columns of the input "sd_priors".
  enum Spread : Index { kSpecies, kPlace, kDeviation, kSpreads };

  explicit RecoveryEffects(const AtlasInputs& inputs);
  Index species_count() const { return species_.size(); }
  Index place_count() const { return place_.size(); }

  double mean(Index place, Index species) const {
    return intercept_ + explained_[place] + place_[place] + species_[species];
  }
  double& species_effect(Index species) { return species_[species]; }
  double& place_effect(Index place) { return place_[place]; }
  double& sd(Spread which) { return sd_[which]; }
  // The density of the logarithm of a standard deviation, up to a constant.
  double log_prior(Spread which, double value) const {
    return sd_priors_(0, which) * std::log(value) - sd_priors_(1, which) * value;
  }

  // Updates everything given `logits`, which is place by species.
  void update(const Matrix& logits, Rng& rng);

  // The standard deviations, intercept, slopes, species effects and place effects.
  Index size() const { return kSpreads + 1 + slopes_.size() + species_.size() + place_.size(); }
  Vector values() const;
  void set_values(const Vector& values);

 private:
  // The two-way analysis of variance of the logits.
  struct Table {
    double mean = 0;
    Vector by_species;  // means, less the overall one
    Vector by_place;
    Eigen::Array3d squares;  // by spread; those of places are about their regression
    Eigen::Array3d freedom;
  };

  Table analyse(const Matrix& logits) const;
  Eigen::Array3d mean_variances(const Eigen::Array3d& sds) const;
  double log_marginal(const Table& table, const Eigen::Array3d& sds) const;
  void update_sds(const Table& table, Rng& rng);
  void draw_slopes(const Table& table, Rng& rng);
  void draw_effects(const Table& table, Rng& rng);

  Matrix covariates_;  // place by slope; each column sums to zero
  Vector slope_sd_;
  double intercept_mean_;
  double intercept_sd_;
  Matrix sd_priors_;  // gamma shape and rate, by spread

  Eigen::Array3d sd_ = Eigen::Array3d::Ones();
  double intercept_ = 0;
  Vector slopes_;
  Vector explained_;  // covariates * slopes
  Vector species_;
  Vector place_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_ATLAS_RECOVERY_EFFECTS_H_
