#include "distribution/distribution_sampler.h"

#include "distribution/moves.h"

namespace reencounter {

DistributionSampler::DistributionSampler(const DistributionInputs& inputs)
    : state_(inputs),
      proportion_moves_(state_),
      recovery_moves_(state_, inputs.hyperpriors),
      ridge_(state_),
      shift_(state_.regions()),
      effort_(state_.cell_count()),
      reported_sum_(Vector::Zero(state_.set_count())) {
  // A single block is most of a sweep's cost, so repeating it gains less than one of many.
  const double renewal = state_.blocks() == 1 ? 0.2 : 0.3;
  for (Index block = 0; block < state_.blocks(); ++block) {
    ridge_moves_.emplace_back(state_, block);
    swap_moves_.emplace_back(state_, block);
    paces_.emplace_back(ridge_moves_.back().seen_regions(), 1, 8, renewal);
  }
}

Moves DistributionSampler::moves(const Moves& further) const {
  Moves all{kProportionPrior, kProportionGamma, kProportionWalk, kRecoveryBeta,
            kRidgeFlow,       kRidgeWalk,       kRidgeLeap,      kSwap};
  if (recovery_moves_.pooled_regions() > 0) all.insert(all.end(), {kShapes, kShapesPrior});
  all.insert(all.end(), further.begin(), further.end());
  return all;
}

void DistributionSampler::start(Rng& rng) {
  state_.start(rng);
  for (Index k = 0; k < recovery_moves_.pooled_regions(); ++k) {
    double mean = 0;
    for (Index block = 0; block < state_.blocks(); ++block) {
      mean += state_.recovery_in(block)[k].value / static_cast<double>(state_.blocks());
    }
    const double shape1 = std::exp(0.5 * rng.normal());
    RecoveryMoves::set_shapes(state_, k, {shape1, std::clamp(shape1 / mean, 1., 200.)});
  }
  ridge_.observe(state_);
  ridge_.retune(state_);
}

void DistributionSampler::sweep(const Sweep& sweep) {
  if (sweep.index % 64 == 0) {  // clears the rounding error of many small updates
    for (Index c = 0; c < state_.cell_count(); ++c) {
      state_.proportion.col(c) /= state_.proportion.col(c).sum();
    }
    state_.refresh();
  }
  for (Index block = 0; block < state_.blocks(); ++block) {
    paces_[block].run(sweep, [&](const Sweep& turn) -> const Vector& {
      proportion_moves_.update(state_, block, turn);
      if (sweep.runs(kSwap)) swap_moves_[block].update(state_, turn.rng);
      return ridge_moves_[block].update(state_, ridge_, paces_[block].rate() > 1.4, turn);
    });
  }
  recovery_moves_.update(state_, sweep);
  if (sweep.adapting) adapt(sweep);
}

// Logit recovery shifts by its regression on log effort, which keeps the expected counts. The
// shift is a difference of one function of the exposure, so it is reversible with Jacobian one.
double DistributionSampler::propose_exposure(const Matrix& exposure) {
  state_.find_effort(exposure, effort_);
  LogSum found;
  for (Index j = 0; j < exposure.size(); ++j) {
    const double count = state_.found_by_season(j);
    if (count > 0 && exposure(j) != state_.exposure(j)) {
      found.add(exposure(j) / state_.exposure(j), count);
    }
  }
  double log_ratio = found.value();
  ridge_.begin();
  for (Index block = 0; block < state_.blocks(); ++block) {
    shift_.setZero();
    for (Index c = state_.first_cell(block); c < state_.first_cell(block + 1); ++c) {
      if (effort_[c] == state_.effort[c]) continue;
      const double change = std::log(effort_[c] / state_.effort[c]);
      for (Index k = 0; k < shift_.size(); ++k) shift_[k] += change * ridge_.coupling()(k, c);
    }
    ridge_.logit_precision(block).solve(shift_);
    ridge_.logit_precision(block).solve_transposed(shift_);
    for (Index k = 0; k < state_.regions(); ++k) {
      ridge_.recovery_in(block)[k] = Chance(state_.recovery_in(block)[k].logit - shift_[k]);
    }
    log_ratio += ridge_.ratio(state_, block, exposure, effort_);
  }
  return log_ratio + ridge_.ratio_of_sets(state_);
}

void DistributionSampler::accept_exposure(const Matrix& exposure) {
  for (Index block = 0; block < state_.blocks(); ++block) ridge_.accept(state_, block);
  ridge_.accept_sets(state_);
  state_.exposure = exposure;
  state_.effort = effort_;
}

void DistributionSampler::adapt(const Sweep& sweep) {
  if (sweep.index % 2 == 0 || sweep.retune) ridge_.observe(state_);
  seen_ += 1;
  for (Index i = 0; i < state_.set_count(); ++i) reported_sum_[i] += state_.sets[i].reported;
  if (!sweep.retune) return;
  ridge_.retune(state_);
  for (Index i = 0; i < state_.set_count(); ++i) {
    Set& set = state_.sets[i];
    const double missed = std::max(1 - reported_sum_[i] / seen_, 1e-12);
    if (!set.poisson) set.at_risk = std::min(set.never / missed, 4 * set.ringed);
  }
  seen_ = 0;
  reported_sum_.setZero();
  state_.refresh();
}

void DistributionSampler::get_values(Eigen::Ref<Vector> values) const {
  state_.get_values(values.data());
  for (Index k = 0; k < recovery_moves_.pooled_regions(); ++k) {
    values[state_.size() + 2 * k] = state_.prior_in(0)[k].shape1;
    values[state_.size() + 2 * k + 1] = state_.prior_in(0)[k].shape2;
  }
}

void DistributionSampler::set_values(const Eigen::Ref<const Vector>& values) {
  state_.set_values(values.data());
  for (Index k = 0; state_.size() + 2 * k < values.size(); ++k) {
    const Index at = state_.size() + 2 * k;
    RecoveryMoves::set_shapes(state_, k, {values[at], values[at + 1]});
  }
}

}  // namespace reencounter
