#include "models/distribution_sampler.h"

#include "models/moves.h"

namespace reencounter {
namespace {

// A quarter of the period of a unit normal is 1.57, which gives an independent draw.
constexpr double kFlowTime = 1.5;
constexpr double kMostLeaps = 8;
// With fewer reencounters in a block, its ridge is too wide for its curvature to matter.
constexpr double kThinRidge = 500;

}  // namespace

DistributionSampler::DistributionSampler(const Inputs& inputs)
    : state_(inputs),
      proportion_moves_(state_),
      recovery_moves_(state_, inputs.at("hyperpriors")),
      ridge_(state_),
      flow_steps_(state_.blocks(), StepSize(0.5, 0.7, 1)),
      walk_steps_(state_.blocks(), StepSize(1, 0.3, 10)),
      logits_(state_.regions()),
      momentum_(state_.regions()),
      force_(state_.regions()),
      effort_(state_.cell_count()),
      reported_sum_(Vector::Zero(state_.set_count())) {}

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
  proportion_moves_.update(state_, sweep);
  recovery_moves_.update(state_, sweep);
  for (Index block = 0; block < state_.blocks(); ++block) {
    if (sweep.runs(kRidgeFlow)) flow(block, sweep);
    const bool thin = state_.found_by_block.col(block).sum() >= kThinRidge;
    if (sweep.runs(kRidgeWalk) && (thin || sweep.moves != kAllMoves)) walk_odds(block, sweep);
  }
  if (sweep.adapting) adapt(sweep);
}

// Hamiltonian Monte Carlo on a block's logit recovery, along the ridge. The leapfrog map keeps
// volume, so the Jacobian is the ridge's own. Cost O(leaps * cells * regions), with no logarithm
// until the end.
void DistributionSampler::flow(Index block, const Sweep& sweep) {
  const Cholesky& precision = ridge_.logit_precision(block);
  StepSize& tuned = flow_steps_[block];
  const int leaps = static_cast<int>(std::min(std::ceil(kFlowTime / tuned.value()), kMostLeaps));
  const double step = tuned.value() * (0.6 + 0.6 * sweep.rng.uniform());
  for (Index k = 0; k < state_.regions(); ++k) {
    logits_[k] = state_.recovery_in(block)[k].logit;
    momentum_[k] = sweep.rng.normal();
  }
  const double energy = 0.5 * momentum_.squaredNorm();
  for (int leap = 0; leap <= leaps; ++leap) {
    if (!ridge_.gradient(state_, block, logits_, force_)) {
      tuned.accept(-kInfinity, sweep);
      return;
    }
    precision.solve(force_);
    momentum_ += (leap == 0 || leap == leaps ? 0.5 : 1) * step * force_;
    if (leap == leaps) break;
    force_ = step * momentum_;
    precision.solve_transposed(force_);
    logits_ += force_;
  }
  finish(block, energy - 0.5 * momentum_.squaredNorm(), tuned, sweep);
}

// A random walk on the odds against recovery, 1 / r - 1. Each cell's counts fix a linear function
// of these, so here the ridge is straight however thin. The Jacobian of the logit is 1 / odds.
void DistributionSampler::walk_odds(Index block, const Sweep& sweep) {
  StepSize& tuned = walk_steps_[block];
  for (Index k = 0; k < state_.regions(); ++k) force_[k] = tuned.value() * sweep.rng.normal();
  ridge_.odds_precision(block).solve_transposed(force_);
  double log_jacobian = 0;
  for (Index k = 0; k < state_.regions(); ++k) {
    const double before = state_.recovery_in(block)[k].logit;
    const bool seen = state_.found_by_block(k, block) > 0;
    logits_[k] = seen ? -std::log(std::exp(-before) + force_[k]) : before;
    log_jacobian += logits_[k] - before;
  }
  finish(block, log_jacobian, tuned, sweep);
}

// Accepts or rejects the move of a block to logits_.
void DistributionSampler::finish(Index block, double log_ratio, StepSize& step,
                                 const Sweep& sweep) {
  for (Index k = 0; k < state_.regions(); ++k) ridge_.recovery_in(block)[k] = Chance(logits_[k]);
  ridge_.begin();
  log_ratio += ridge_.ratio(state_, block, state_.exposure, state_.effort);
  if (step.accept(log_ratio + ridge_.ratio_of_sets(state_), sweep)) {
    ridge_.accept(state_, block);
    ridge_.accept_sets(state_);
  }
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
    force_.setZero();
    for (Index c = state_.first_cell(block); c < state_.first_cell(block + 1); ++c) {
      if (effort_[c] == state_.effort[c]) continue;
      const double change = std::log(effort_[c] / state_.effort[c]);
      for (Index k = 0; k < force_.size(); ++k) force_[k] += change * ridge_.coupling()(k, c);
    }
    ridge_.logit_precision(block).solve(force_);
    ridge_.logit_precision(block).solve_transposed(force_);
    for (Index k = 0; k < state_.regions(); ++k) {
      ridge_.recovery_in(block)[k] = Chance(state_.recovery_in(block)[k].logit - force_[k]);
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
