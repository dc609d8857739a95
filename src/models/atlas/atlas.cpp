// The seasonal model for many species, whose logit recovery follows one regression.
// Values: those of the regression (see recovery_effects.h), then those of each species.
//
// Given the regression, each species runs the seasonal model's own sweep. Given the logits, the
// regression is drawn almost exactly. That alone is slow where counts are few, since the logits
// and the regression then hold each other fast, so two more moves change both together.
#include <vector>

#include "distribution/seasonal.h"
#include "engine/registry.h"
#include "models/atlas/recovery_effects.h"

namespace reencounter {
namespace {

constexpr int kSpeciesShifts = 3;
constexpr int kScalings = 4;

constexpr Move kEffects = "effects";
constexpr Move kSpeciesShift = "species_shift";
constexpr Move kRegionShift = "region_shift";
constexpr Move kDeviationScale = "deviation_scale";

// Some species at some places: from the first of each up to, but not including, its end.
struct Patch {
  Index first_species;
  Index end_species;
  Index first_place;
  Index end_place;
};

class Atlas : public Model {
 public:
  explicit Atlas(const AtlasInputs& inputs)
      : effects_(inputs), logits_(effects_.place_count(), effects_.species_count()) {
    for (Index s = 0; s < effects_.species_count(); ++s) {
      species_.emplace_back(inputs.species[s]);
      state(s).logit_prior.mean.setZero(state(s).regions(), state(s).blocks());
      std::fill(state(s).recovery_prior.begin(), state(s).recovery_prior.end(), BetaPrior{0, 0});
      proposed_.push_back(state(s).recovery);
      changes_.emplace_back(state(s).set_count());
    }
    deaths_.resizeLike(logits_);
    pass_prior();
  }

  std::unique_ptr<Model> clone() const override { return std::make_unique<Atlas>(*this); }

  void start(Rng& rng) override {
    for (Seasonal& one : species_) one.start(rng);
    update_effects(rng);
    pass_prior();
  }

  void sweep(const Sweep& sweep) override {
    for (Seasonal& one : species_) one.sweep(sweep);
    if (sweep.runs(kEffects)) update_effects(sweep.rng);
    const Index species = effects_.species_count();
    const Index places = effects_.place_count();
    for (Index s = 0; s < species && sweep.runs(kSpeciesShift); ++s) {
      for (int i = 0; i < kSpeciesShifts; ++i) {
        shift({s, s + 1, 0, places}, effects_.species_effect(s), RecoveryEffects::kSpecies, sweep);
      }
    }
    for (Index j = 0; j < places && sweep.runs(kRegionShift); ++j) {
      shift({0, species, j, j + 1}, effects_.place_effect(j), RecoveryEffects::kPlace, sweep);
    }
    if (sweep.runs(kDeviationScale)) {
      count_deaths();
      for (int i = 0; i < kScalings; ++i) scale_deviations(sweep);
    }
    pass_prior();
  }

  Moves moves() const override {
    Moves all = species_.front().moves();
    all.insert(all.end(), {kEffects, kSpeciesShift, kRegionShift, kDeviationScale});
    return all;
  }

  Index reported() const override {
    Index sum = effects_.size();
    for (const Seasonal& one : species_) sum += one.reported();
    return sum;
  }
  void get_values(Vector& values) const override {
    Index at = effects_.size();
    values.head(at) = effects_.values();
    for (const Seasonal& one : species_) {
      Vector own(one.reported());
      one.get_values(own);
      values.segment(at, own.size()) = own;
      at += own.size();
    }
  }
  void set_values(const Vector& values) override {
    effects_.set_values(values);
    Index at = effects_.size();
    for (Seasonal& one : species_) {
      one.set_values(values.segment(at, one.reported()));
      at += one.reported();
    }
    pass_prior();
  }
  double log_likelihood() const override {
    double sum = 0;
    for (const Seasonal& one : species_) sum += one.log_likelihood();
    return sum;
  }
  Vector predict() const override {
    std::vector<double> all;
    for (const Seasonal& one : species_) {
      const Vector own = one.predict();
      all.insert(all.end(), own.data(), own.data() + own.size());
    }
    return Eigen::Map<const Vector>(all.data(), static_cast<Index>(all.size()));
  }

 private:
  Distribution& state(Index s) { return species_[s].state(); }
  double& deviation_sd() { return effects_.sd(RecoveryEffects::kDeviation); }

  void pass_prior() {
    for (Index s = 0; s < logits_.cols(); ++s) {
      LogitPrior& prior = state(s).logit_prior;
      prior.precision = 1 / square(deviation_sd());
      for (Index j = 0; j < logits_.rows(); ++j) prior.mean(j) = effects_.mean(j, s);
    }
  }

  void update_effects(Rng& rng) {
    for (Index s = 0; s < logits_.cols(); ++s) {
      for (Index j = 0; j < logits_.rows(); ++j) logits_(j, s) = state(s).recovery[j].logit;
    }
    effects_.update(logits_, rng);
  }

  void count_deaths() {
    for (Index s = 0; s < deaths_.cols(); ++s) {
      const Index regions = state(s).regions();
      for (Index j = 0; j < deaths_.rows(); ++j) {
        deaths_(j, s) = state(s).deaths(j % regions, j / regions);
      }
    }
  }

  // A random walk on one effect. Each logit that it enters follows by the share of the step that
  // its count leaves free, 1 / (1 + count * sd^2). That is a translation, with Jacobian one.
  // Cost O(sets) for each such logit.
  void shift(const Patch& patch, double& effect, RecoveryEffects::Spread spread,
             const Sweep& sweep) {
    const double variance = square(deviation_sd());
    const double prior_precision = 1 / square(effects_.sd(spread));
    double precision = prior_precision;
    each(patch, [&](Index j, Index s) {
      const double count = state(s).found_by_block(j);
      precision += count / (1 + count * variance);
    });
    const double step = 2.4 * sweep.rng.normal() / std::sqrt(precision);
    double log_ratio = -0.5 * prior_precision * step * (2 * effect + step);
    each(patch, [&](Index j, Index s) {
      const double from = state(s).recovery[j].logit;
      const double mean = effects_.mean(j, s);
      logits_(j, s) = from + step / (1 + state(s).found_by_block(j) * variance);
      log_ratio -= 0.5 * (square(logits_(j, s) - mean - step) - square(from - mean)) / variance;
    });
    if (!sweep.rng.accept(log_ratio + likelihood_ratio(patch))) return;
    effect += step;
    accept(patch);
  }

  // A random walk on the log standard deviation of the deviations. With n birds found and e
  // expected without it, a deviation is close to normal with variance v = 1 / ((n + e) / 2 +
  // 1 / sd^2) and mean (n - e) * v. Each keeps its standard score under that normal, so the
  // Jacobian is the product of sqrt(new v / old v). Cost O(species * places * sets).
  void scale_deviations(const Sweep& sweep) {
    const Patch all{0, logits_.cols(), 0, logits_.rows()};
    const double from = deviation_sd();
    const double to = from * std::exp(scale_step_.value() * sweep.rng.normal());
    double log_ratio = effects_.log_prior(RecoveryEffects::kDeviation, to) -
                       effects_.log_prior(RecoveryEffects::kDeviation, from);
    LogSum factors;
    each(all, [&](Index j, Index s) {
      const double mean = effects_.mean(j, s);
      const double found = state(s).found_by_block(j);
      const double expected = deaths_(j, s) * logistic(mean);
      const double before = 1 / (0.5 * (found + expected) + 1 / square(from));
      const double after = 1 / (0.5 * (found + expected) + 1 / square(to));
      const double stretch = std::sqrt(after / before);
      const double deviation = state(s).recovery[j].logit - mean;
      const double moved =
          (found - expected) * after + stretch * (deviation - (found - expected) * before);
      logits_(j, s) = mean + moved;
      log_ratio -= 0.5 * (square(moved / to) - square(deviation / from));
      factors.add(stretch * from / to, 1);
    });
    if (!scale_step_.accept(log_ratio + factors.value() + likelihood_ratio(all), sweep)) return;
    deviation_sd() = to;
    accept(all);
  }

  template <typename Visit>
  static void each(const Patch& patch, const Visit& visit) {
    for (Index s = patch.first_species; s < patch.end_species; ++s) {
      for (Index j = patch.first_place; j < patch.end_place; ++j) visit(j, s);
    }
  }

  // Of a move of the patch to logits_, with the proportions as they are.
  double likelihood_ratio(const Patch& patch) {
    double sum = 0;
    for (Index s = patch.first_species; s < patch.end_species; ++s) {
      const Distribution& own = state(s);
      changes_[s].setZero();
      for (Index j = patch.first_place; j < patch.end_place; ++j) {
        const Chance& from = own.recovery[j];
        const Chance& to = proposed_[s][j] = Chance(logits_(j, s));
        sum += times_log(own.found_by_block(j), to.log - from.log);
        own.add_recovery_step(j % own.regions(), j / own.regions(), to.value - from.value,
                              changes_[s]);
      }
      sum += own.sets_ratio(changes_[s]);
    }
    return sum;
  }

  void accept(const Patch& patch) {
    each(patch, [this](Index j, Index s) { state(s).recovery[j] = proposed_[s][j]; });
    for (Index s = patch.first_species; s < patch.end_species; ++s) {
      state(s).apply_to_sets(changes_[s]);
    }
  }

  RecoveryEffects effects_;
  std::vector<Seasonal> species_;
  Matrix logits_;  // place by species, like deaths_
  Matrix deaths_;
  std::vector<std::vector<Chance>> proposed_;  // by species and place
  std::vector<Vector> changes_;                // by species and set
  StepSize scale_step_{0.3, 0.44, 3};
};

const bool kAtlasRegistered = register_model<Atlas, AtlasInputs>("atlas");

}  // namespace
}  // namespace reencounter
