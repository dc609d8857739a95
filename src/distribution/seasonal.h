// A distribution over seasons, with a monthly survival (Korner-Nievergelt, Liechti and Thorup
// 2014). Values: survival, then those of the distribution.
#ifndef REENCOUNTER_DISTRIBUTION_SEASONAL_H_
#define REENCOUNTER_DISTRIBUTION_SEASONAL_H_

#include <array>

#include "distribution/distribution_sampler.h"
#include "distribution/moves.h"

namespace reencounter {

class Seasonal : public Model {
 public:
  explicit Seasonal(const SeasonalInputs& inputs)
      : distribution_(inputs.distribution),
        ringing_month_(inputs.ringing_month),
        season_(inputs.season),
        prior_(inputs.survival_prior),
        exposure_(distribution_.state().exposure) {}

  std::unique_ptr<Model> clone() const override { return std::make_unique<Seasonal>(*this); }

  void start(Rng& rng) override {
    set_survival(2 + rng.normal());
    distribution_.start(rng);
  }

  // Survival moves on the logit scale, and recovery and proportions follow it.
  void sweep(const Sweep& sweep) override {
    distribution_.sweep(sweep);
    if (!sweep.runs(kSurvival)) return;
    const auto log_ratio = [this](const Vector& proposed) {
      const Chance survival(proposed[0]);
      find_exposure(survival.value);
      return prior_.log_density(survival) - prior_.log_density(Chance(logit_survival_[0])) +
             distribution_.propose_exposure(exposure_);
    };
    pace_.run(sweep, [&](const Sweep& turn) -> const Vector& {
      if (kernel_.update(logit_survival_, turn, log_ratio))
        distribution_.accept_exposure(exposure_);
      return logit_survival_;
    });
  }

  Moves moves() const override { return distribution_.moves({kSurvival}); }

  Index reported() const override { return 1 + distribution_.state().size(); }
  Index size() const override { return 1 + distribution_.size(); }
  void get_values(Vector& values) const override {
    values[0] = logistic(logit_survival_[0]);
    distribution_.get_values(values.tail(values.size() - 1));
  }
  void set_values(const Vector& values) override {
    set_survival(logit(values[0]));
    distribution_.set_values(values.tail(values.size() - 1));
  }
  double log_likelihood() const override { return distribution_.state().log_likelihood(); }
  Vector predict() const override { return distribution_.state().predict(); }

  Distribution& state() { return distribution_.state(); }

 private:
  static constexpr Index kMonths = SeasonalInputs::kMonths;

  // A share s^(d - 1) / (1 + s + ... + s^11) of all deaths falls d months after the calendar
  // month of ringing, for d from 1 to 12.
  void find_exposure(double survival) {
    std::array<double, kMonths> share{};
    double alive = 1;
    double total = 0;
    for (double& month : share) {
      month = alive;
      total += alive;
      alive *= survival;
    }
    for (double& month : share) month /= total;
    exposure_.setZero();
    for (Index i = 0; i < exposure_.cols(); ++i) {
      for (Index d = 0; d < kMonths; ++d) {
        exposure_(season_[(ringing_month_[i] + d + 1) % kMonths], i) += share[d];
      }
    }
  }

  void set_survival(double logit_survival) {
    logit_survival_[0] = logit_survival;
    find_exposure(logistic(logit_survival));
    distribution_.state().exposure = exposure_;
  }

  DistributionSampler distribution_;
  Indices ringing_month_;  // by set
  Indices season_;         // by month
  BetaPrior prior_;
  Vector logit_survival_ = Vector::Zero(1);
  BlockKernel kernel_{1};
  Pace pace_{1, 1.5, 4};
  Matrix exposure_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_SEASONAL_H_
