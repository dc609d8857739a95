// The connectivity model (Korner-Nievergelt, Liechti and Hahn 2012): a distribution with one
// season and one set per origin, joined to a Cormack-Jolly-Seber model for origins with recaptures.
// Values: if there are recaptures, the return rate, each recapture probability and each unknown
// number ringed; then those of the distribution.
#include <vector>

#include "distribution/distribution_sampler.h"
#include "distribution/m_array.h"
#include "engine/registry.h"
#include "models/connectivity/inputs.h"

namespace reencounter {
namespace {

constexpr Move kRecapture = "recapture";
constexpr Move kReturnRate = "return_rate";

struct Recaptures : MArray {
  using MArray::MArray;

  Index set = 0;
  BetaPrior prior;
  BlockKernel kernel{1};
  Pace pace{1, 0.3, 6};
};

class Connectivity : public Model {
 public:
  explicit Connectivity(const ConnectivityInputs& inputs)
      : distribution_(inputs.distribution),
        return_prior_(inputs.return_prior),
        exposure_(distribution_.state().exposure) {
    const Matrix& counts = inputs.recaptures;
    const Matrix& priors = inputs.recapture_prior;
    const Index years = counts.rows();
    for (Index g = 0; g < priors.cols(); ++g) {
      Recaptures origin(counts.middleCols(g * (years + 1), years + 1));
      origin.set = inputs.recapture_set[g];
      origin.prior = {priors(0, g), priors(1, g)};
      origins_.push_back(origin);
      own_values_ += (g == 0 ? 2 : 1) + (is_unknown(origin) ? 1 : 0);
    }
    recapture_.resize(origins_.size());
    proposed_ = recapture_;
  }

  std::unique_ptr<Model> clone() const override { return std::make_unique<Connectivity>(*this); }

  void start(Rng& rng) override {
    return_rate_ = Chance(rng.normal());
    for (Chance& p : recapture_) p = Chance(rng.normal());
    set_exposure();
    distribution_.start(rng);
  }

  void sweep(const Sweep& sweep) override {
    distribution_.sweep(sweep);
    for (std::size_t g = 0; g < origins_.size() && sweep.runs(kRecapture); ++g) {
      origins_[g].pace.run(sweep, [&](const Sweep& turn) -> const Vector& {
        update_recapture(g, turn);
        return logit_;
      });
    }
    if (!origins_.empty() && sweep.runs(kReturnRate)) {
      return_pace_.run(sweep, [&](const Sweep& turn) -> const Vector& {
        update_return_rate(turn);
        return logit_;
      });
    }
  }

  Moves moves() const override {
    return distribution_.moves(origins_.empty() ? Moves{} : Moves{kRecapture, kReturnRate});
  }

  Index reported() const override { return own_values_ + distribution_.size(); }

  void get_values(Vector& values) const override {
    Index at = 0;
    if (!origins_.empty()) values[at++] = return_rate_.value;
    for (const Chance& p : recapture_) values[at++] = p.value;
    for (const Recaptures& origin : origins_) {
      if (is_unknown(origin)) values[at++] = distribution_.state().exposure(0, origin.set);
    }
    distribution_.get_values(values.tail(distribution_.size()));
  }

  void set_values(const Vector& values) override {
    Index at = 0;
    if (!origins_.empty()) return_rate_ = Chance(logit(values[at++]));
    for (Chance& p : recapture_) p = Chance(logit(values[at++]));
    set_exposure();
    distribution_.set_values(values.tail(distribution_.size()));
  }

  double log_likelihood() const override {
    double sum = distribution_.state().log_likelihood();
    for (std::size_t g = 0; g < origins_.size(); ++g) {
      sum += origins_[g].log_constant + origins_[g].log_likelihood(return_rate_, recapture_[g]);
    }
    return sum;
  }

  // After the reencounters, for each origin, the chance of being next caught after 1, 2, ... years.
  Vector predict() const override {
    Vector result = distribution_.state().predict();
    for (std::size_t g = 0; g < origins_.size(); ++g) {
      const Index years = origins_[g].not_again.size();
      result.conservativeResize(result.size() + years);
      double chance = return_rate_.value * recapture_[g].value;
      for (Index lag = 0; lag < years; ++lag) {
        result[result.size() - years + lag] = chance;
        chance *= return_rate_.value * (1 - recapture_[g].value);
      }
    }
    return result;
  }

 private:
  bool is_unknown(const Recaptures& origin) const {
    return distribution_.state().sets[origin.set].poisson;
  }

  void find_exposure(const Chance& returns, const std::vector<Chance>& recapture) {
    for (std::size_t g = 0; g < origins_.size(); ++g) {
      if (is_unknown(origins_[g])) {
        exposure_(0, origins_[g].set) = origins_[g].ringed(returns, recapture[g]);
      }
    }
  }

  void set_exposure() {
    find_exposure(return_rate_, recapture_);
    distribution_.state().exposure = exposure_;
  }

  // The ratio from one origin's m-array and prior, for a move to `returns` and proposed_.
  double recapture_ratio(std::size_t g, const Chance& returns) const {
    const Recaptures& origin = origins_[g];
    return origin.log_likelihood(returns, proposed_[g]) + origin.prior.log_density(proposed_[g]) -
           origin.log_likelihood(return_rate_, recapture_[g]) -
           origin.prior.log_density(recapture_[g]);
  }

  // On the logit scale. The number ringed changes with it, and the distribution follows.
  void update_recapture(std::size_t g, const Sweep& sweep) {
    proposed_ = recapture_;
    logit_[0] = recapture_[g].logit;
    const auto log_ratio = [&](const Vector& logit) {
      proposed_[g] = Chance(logit[0]);
      find_exposure(return_rate_, proposed_);
      return recapture_ratio(g, return_rate_) + distribution_.propose_exposure(exposure_);
    };
    if (origins_[g].kernel.update(logit_, sweep, log_ratio)) accept();
  }

  // The data fix return rate * recapture better than either, so each logit recapture shifts
  // against the log return rate: a translation, with Jacobian one.
  void update_return_rate(const Sweep& sweep) {
    logit_[0] = return_rate_.logit;
    const auto log_ratio = [&](const Vector& logit) {
      const Chance returns(logit[0]);
      double sum = return_prior_.log_density(returns) - return_prior_.log_density(return_rate_);
      for (std::size_t g = 0; g < origins_.size(); ++g) {
        proposed_[g] = Chance(recapture_[g].logit - 1.7 * (returns.log - return_rate_.log));
        sum += recapture_ratio(g, returns);
      }
      find_exposure(returns, proposed_);
      return sum + distribution_.propose_exposure(exposure_);
    };
    if (return_kernel_.update(logit_, sweep, log_ratio)) {
      return_rate_ = Chance(logit_[0]);
      accept();
    }
  }

  void accept() {
    recapture_ = proposed_;
    distribution_.accept_exposure(exposure_);
  }

  DistributionSampler distribution_;
  std::vector<Recaptures> origins_;
  Index own_values_ = 0;
  BetaPrior return_prior_;
  Chance return_rate_;
  std::vector<Chance> recapture_;
  BlockKernel return_kernel_{1};
  Pace return_pace_{1, 0.3, 6};
  std::vector<Chance> proposed_;
  Vector logit_ = Vector::Zero(1);
  Matrix exposure_;
};

const bool kConnectivityRegistered =
    register_model<Connectivity, ConnectivityInputs>("connectivity");

}  // namespace
}  // namespace reencounter
