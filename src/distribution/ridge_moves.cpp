#include "distribution/ridge_moves.h"

#include "distribution/moves.h"

namespace reencounter {
namespace {

// A little under a quarter of the period of a unit normal, which would give an independent draw.
constexpr double kFlowTime = 1.2;
constexpr double kMostSteps = 10;
// With fewer reencounters in a block, its ridge is too wide for its curvature to matter.
constexpr double kThinRidge = 500;

std::vector<Index> regions_with_reencounters(const Distribution& state, Index block) {
  std::vector<Index> regions;
  for (Index k = 0; k < state.regions(); ++k) {
    if (state.found_by_block(k, block) > 0) regions.push_back(k);
  }
  return regions;
}

}  // namespace

RidgeMoves::RidgeMoves(const Distribution& state, Index block)
    : block_(block),
      seen_(regions_with_reencounters(state, block)),
      thin_(state.found_by_block.col(block).sum() >= kThinRidge),
      gradient_(state, block),
      leap_kernel_(static_cast<Index>(seen_.size()), 0.1),
      logits_(state.regions()),
      seen_logits_(seen_.size()),
      momentum_(state.regions()),
      force_(state.regions()) {}

const Vector& RidgeMoves::update(Distribution& state, Ridge& ridge, bool slow, const Sweep& sweep) {
  if (sweep.runs(kRidgeFlow)) flow(state, ridge, sweep);
  const bool alone = sweep.only != nullptr;
  if (!seen_.empty()) {
    if (sweep.runs(kRidgeWalk) && (thin_ || alone)) walk_odds(state, ridge, sweep);
    if (sweep.runs(kRidgeLeap) && (slow || alone)) leap(state, ridge, sweep);
  }
  for (Index j = 0; j < seen_logits_.size(); ++j) {
    seen_logits_[j] = state.recovery_in(block_)[seen_[j]].log;
  }
  return seen_logits_;
}

// Hamiltonian Monte Carlo on logit recovery. The leapfrog map keeps volume, so the Jacobian is the
// ridge's own. Cost O(steps * cells * regions), with no logarithm until the end.
void RidgeMoves::flow(Distribution& state, Ridge& ridge, const Sweep& sweep) {
  const Cholesky& precision = ridge.logit_precision(block_);
  const int steps =
      static_cast<int>(std::min(std::ceil(kFlowTime / flow_step_.value()), kMostSteps));
  const double step = flow_step_.value() * (0.6 + 0.6 * sweep.rng.uniform());
  read_logits(state);
  double energy = 0;
  for (Index k = 0; k < state.regions(); ++k) {
    momentum_[k] = sweep.rng.normal();
    energy += 0.5 * square(momentum_[k]);
  }
  gradient_.begin(state, ridge.slack());
  for (int i = 0; i <= steps; ++i) {
    if (!gradient_.evaluate(state, logits_, force_)) {
      flow_step_.accept(-kInfinity, sweep);
      return;
    }
    precision.solve(force_);
    const double kick = (i == 0 || i == steps ? 0.5 : 1) * step;
    for (Index k = 0; k < state.regions(); ++k) {
      momentum_[k] += kick * force_[k];
      force_[k] = step * momentum_[k];
    }
    if (i == steps) break;
    precision.solve_transposed(force_);
    for (Index k = 0; k < state.regions(); ++k) logits_[k] += force_[k];
  }
  const double log_ratio = ratio(state, ridge) + energy - 0.5 * momentum_.squaredNorm();
  if (flow_step_.accept(log_ratio, sweep)) accept(state, ridge);
}

// A random walk on the odds against recovery, 1 / r - 1. Each cell's counts fix a linear function
// of these, so here the ridge is straight however thin. The Jacobian of the logit is 1 / odds.
void RidgeMoves::walk_odds(Distribution& state, Ridge& ridge, const Sweep& sweep) {
  read_logits(state);
  // The odds range over orders of magnitude, and so do the steps.
  const double step = walk_step_.value() * std::exp(sweep.rng.normal());
  for (Index k = 0; k < state.regions(); ++k) force_[k] = step * sweep.rng.normal();
  ridge.odds_precision(block_).solve_transposed(force_);
  double log_jacobian = 0;
  for (const Index k : seen_) {
    const double proposed = -std::log(std::exp(-logits_[k]) + force_[k]);
    log_jacobian += proposed - logits_[k];
    logits_[k] = proposed;
  }
  if (walk_step_.accept(ratio(state, ridge) + log_jacobian, sweep)) accept(state, ridge);
}

// Steps as wide as the whole posterior, which cross between modes and out of long tails.
void RidgeMoves::leap(Distribution& state, Ridge& ridge, const Sweep& sweep) {
  read_logits(state);
  for (Index j = 0; j < seen_logits_.size(); ++j) seen_logits_[j] = logits_[seen_[j]];
  const auto log_ratio = [&](const Vector& proposed) {
    for (Index j = 0; j < proposed.size(); ++j) logits_[seen_[j]] = proposed[j];
    return ratio(state, ridge);
  };
  if (leap_kernel_.update(seen_logits_, sweep, log_ratio)) accept(state, ridge);
}

void RidgeMoves::read_logits(const Distribution& state) {
  for (Index k = 0; k < state.regions(); ++k) logits_[k] = state.recovery_in(block_)[k].logit;
}

// The log ratio of the move to logits_.
double RidgeMoves::ratio(const Distribution& state, Ridge& ridge) const {
  for (Index k = 0; k < state.regions(); ++k) ridge.recovery_in(block_)[k] = Chance(logits_[k]);
  ridge.begin();
  const double own = ridge.ratio(state, block_, state.exposure, state.effort);
  return own + ridge.ratio_of_sets(state);
}

void RidgeMoves::accept(Distribution& state, Ridge& ridge) const {
  ridge.accept(state, block_);
  ridge.accept_sets(state);
}

}  // namespace reencounter
