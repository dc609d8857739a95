// The site-fidelity model as its source has it; extended.cpp has the further parts.
// Values: survival, fidelity and capture of each group, capture elsewhere, and each group's
// apparent survival.
#include <utility>
#include <vector>

#include "engine/kernels.h"
#include "engine/registry.h"
#include "models/fidelity/extended.h"
#include "models/fidelity/histories.h"

namespace reencounter {
namespace {

constexpr Move kStay = "stay";
constexpr Move kLeave = "leave";
constexpr Move kElsewhere = "elsewhere";

struct Group {
  Stretches birds;
  BetaPrior survival_prior;
  BetaPrior fidelity_prior;
  BetaPrior capture_prior;
  Vector logits = Vector::Zero(3);
  double log_target = 0;
  Vector proposed = Vector::Zero(3);
  double proposed_target = 0;
  BlockKernel stay_kernel{2, 0.2};
  BlockKernel leave_kernel{1};
};

class Fidelity : public Model {
 public:
  explicit Fidelity(const FidelityInputs& inputs)
      : histories_(inputs),
        elsewhere_prior_(inputs.elsewhere_prior),
        history_group_(inputs.history_group),
        each_history_(read_stretches(inputs.history_stretches, history_group_.size())) {
    const Matrix& priors = inputs.group_priors;
    for (Stretches& birds : read_stretches(inputs.stretches, priors.cols())) {
      const auto prior = priors.col(static_cast<Index>(groups_.size()));
      groups_.push_back(
          {std::move(birds), {prior[0], prior[1]}, {prior[2], prior[3]}, {prior[4], prior[5]}});
    }
  }

  std::unique_ptr<Model> clone() const override { return std::make_unique<Fidelity>(*this); }

  void start(Rng& rng) override {
    elsewhere_ = Chance(-3 + rng.normal());
    for (Group& group : groups_) {
      group.logits[0] = -0.5 + 0.7 * rng.normal();
      group.logits[1] = -3 + 0.7 * rng.normal();
      group.logits[2] = -1.5 + rng.normal();
    }
    refresh();
  }

  void sweep(const Sweep& sweep) override {
    for (Group& group : groups_) {
      if (sweep.runs(kStay)) update_stay(group, sweep);
      if (sweep.runs(kLeave)) update_leave(group, sweep);
    }
    if (sweep.runs(kElsewhere)) update_elsewhere(sweep);
  }

  Moves moves() const override { return {kStay, kLeave, kElsewhere}; }

  Index reported() const override { return 4 * count() + 1; }

  void get_values(Vector& values) const override {
    for (Index g = 0; g < count(); ++g) {
      const FidelityRates rates(groups_[g].logits, elsewhere_);
      values[g] = std::min(rates.survival, 1.);
      values[count() + g] = rates.stay.value / rates.survival;
      values[2 * count() + g] = rates.capture.value;
      values[3 * count() + 1 + g] = rates.stay.value;
    }
    values[3 * count()] = elsewhere_.value;
  }

  void set_values(const Vector& values) override {
    for (Index g = 0; g < count(); ++g) {
      const double stay = values[g] * values[count() + g];
      groups_[g].logits << logit(stay), logit(values[2 * count() + g]),
          stay == 1 ? 0 : logit((values[g] - stay) / (1 - stay));
    }
    elsewhere_ = Chance(logit(values[3 * count()]));
    refresh();
  }

  double log_likelihood() const override {
    Histories histories = histories_;
    double sum = 0;
    for (const Group& group : groups_) {
      const FidelityRates rates(group.logits, elsewhere_);
      histories.prepare(rates);
      sum += histories.log_probability(group.birds, rates);
    }
    return sum;
  }

  // The probability of each distinct history, if the inputs list them.
  Vector predict() const override {
    Histories histories = histories_;
    Vector result(history_group_.size());
    for (Index g = 0; g < count(); ++g) {
      const FidelityRates rates(groups_[g].logits, elsewhere_);
      histories.prepare(rates);
      for (Index h = 0; h < result.size(); ++h) {
        if (history_group_[h] != g) continue;
        result[h] = std::exp(histories.log_probability(each_history_[h], rates));
      }
    }
    return result;
  }

 private:
  Index count() const { return static_cast<Index>(groups_.size()); }

  void refresh() {
    for (Group& group : groups_) {
      group.proposed = group.logits;
      evaluate(group, elsewhere_);
      accept(group);
    }
  }

  // The log ratio for a move of one group to group.proposed. The Jacobian from the two logits to
  // (stay, leave) is stay * leave * die, and from those to (survival, fidelity) 1 / survival.
  double evaluate(Group& group, const Chance& elsewhere) {
    const FidelityRates rates(group.proposed, elsewhere);
    histories_.prepare(rates);
    const double log_prior =
        (group.survival_prior.shape1 - 1) * rates.log_survival +
        (group.survival_prior.shape2 - 1) * rates.log_die +
        (group.fidelity_prior.shape1 - 1) * (rates.stay.log - rates.log_survival) +
        (group.fidelity_prior.shape2 - 1) * (rates.log_leave - rates.log_survival) +
        group.capture_prior.log_density(rates.capture);
    const double log_jacobian =
        rates.stay.log + rates.log_leave + rates.log_die - rates.log_survival;
    group.proposed_target =
        histories_.log_probability(group.birds, rates) + log_prior + log_jacobian;
    return group.proposed_target - group.log_target;
  }

  static void accept(Group& group) {
    group.logits = group.proposed;
    group.log_target = group.proposed_target;
  }

  // Captures at home inform staying and capture together, and little else.
  void update_stay(Group& group, const Sweep& sweep) {
    pair_ = group.logits.head(2);
    const auto log_ratio = [&](const Vector& pair) {
      group.proposed << pair[0], pair[1], group.logits[2];
      return evaluate(group, elsewhere_);
    };
    if (group.stay_kernel.update(pair_, sweep, log_ratio)) accept(group);
  }

  // Captures elsewhere inform about the product of the odds of dispersing and capture elsewhere,
  // so the kernel works on the logarithm of that.
  void update_leave(Group& group, const Sweep& sweep) {
    single_[0] = group.logits[2] + elsewhere_.log;
    const auto log_ratio = [&](const Vector& product) {
      group.proposed << group.logits[0], group.logits[1], product[0] - elsewhere_.log;
      return evaluate(group, elsewhere_);
    };
    if (group.leave_kernel.update(single_, sweep, log_ratio)) accept(group);
  }

  // Moves capture elsewhere and keeps every group's product: a translation, with Jacobian one.
  void update_elsewhere(const Sweep& sweep) {
    single_[0] = elsewhere_.logit;
    const auto log_ratio = [&](const Vector& logit) {
      const Chance elsewhere(logit[0]);
      double sum =
          elsewhere_prior_.log_density(elsewhere) - elsewhere_prior_.log_density(elsewhere_);
      for (Group& group : groups_) {
        group.proposed = group.logits;
        group.proposed[2] -= elsewhere.log - elsewhere_.log;
        sum += evaluate(group, elsewhere);
      }
      return sum;
    };
    if (elsewhere_kernel_.update(single_, sweep, log_ratio)) {
      elsewhere_ = Chance(single_[0]);
      for (Group& group : groups_) accept(group);
    }
  }

  Histories histories_;
  std::vector<Group> groups_;
  BetaPrior elsewhere_prior_;
  Chance elsewhere_;
  BlockKernel elsewhere_kernel_{1};
  Indices history_group_;
  std::vector<Stretches> each_history_;
  Vector pair_ = Vector::Zero(2);
  Vector single_ = Vector::Zero(1);
};

std::unique_ptr<Model> make_fidelity(Inputs& inputs) {
  if (inputs.count("extended") > 0) return make_extended_fidelity(inputs);
  const FidelityInputs typed(inputs);
  inputs.require_all_read();
  return std::make_unique<Fidelity>(typed);
}

const bool kFidelityRegistered = register_factory("fidelity", make_fidelity);

}  // namespace
}  // namespace reencounter
