#include "distribution/recovery_moves.h"

#include <utility>

#include "distribution/moves.h"

namespace reencounter {

RecoveryMoves::RecoveryMoves(const Distribution& state, Matrix hyperpriors)
    : hyperpriors_(std::move(hyperpriors)),
      kernels_(pooled_regions(), BlockKernel(2)),
      log_shapes_(2),
      unreported_(state.blocks()),
      proposed_(state.blocks()),
      changes_(state.set_count()) {}

void RecoveryMoves::update(Distribution& state, const Sweep& sweep) {
  for (Index k = 0; k < state.regions(); ++k) {
    count_unreported(state, k);
    for (Index block = 0; block < state.blocks() && sweep.runs(kRecoveryBeta); ++block) {
      changes_.setZero();
      const double correction = state.logit_prior.active()
                                    ? propose_under_normal(state, k, block, sweep.rng)
                                    : propose(state, k, block, state.prior_in(block)[k], sweep.rng);
      if (sweep.rng.accept(correction + state.sets_ratio(changes_))) {
        state.recovery_in(block)[k] = proposed_[block];
        state.apply_to_sets(changes_);
      }
    }
    if (pooled_regions() == 0) continue;
    if (sweep.runs(kShapes)) update_shapes(state, k, sweep);
    if (sweep.runs(kShapesPrior) && state.found_by_block.row(k).sum() == 0) {
      draw_shapes_from_prior(state, k, sweep.rng);
    }
  }
}

// Roughly how many birds died in the region without being reported.
void RecoveryMoves::count_unreported(const Distribution& state, Index k) {
  for (Index block = 0; block < state.blocks(); ++block) {
    unreported_[block] = std::max(state.deaths(k, block) - state.found_by_block(k, block), 0.);
  }
}

// Draws from Beta(shape1 + found, shape2 + unreported), as the logit of two gamma variates. For a
// small recovery this is the gamma that the full conditional is close to, and without data it is
// the prior. Adds to changes_, and returns the rest of the log ratio. Cost O(sets).
double RecoveryMoves::propose(const Distribution& state, Index k, Index block,
                              const BetaPrior& prior, Rng& rng) {
  const double reported = rng.log_of_gamma(prior.shape1 + state.found_by_block(k, block));
  proposed_[block] = Chance(reported - rng.log_of_gamma(prior.shape2 + unreported_[block]));
  const Chance& current = state.recovery_in(block)[k];
  state.add_recovery_step(k, block, proposed_[block].value - current.value, changes_);
  return times_log(unreported_[block], current.log_complement - proposed_[block].log_complement);
}

// The same proposal from the beta that is nearest to a normal prior, whose density then replaces
// the beta's in the ratio.
double RecoveryMoves::propose_under_normal(const Distribution& state, Index k, Index block,
                                           Rng& rng) {
  const BetaPrior beta = state.logit_prior.nearest_beta(k, block);
  const double correction = propose(state, k, block, beta, rng);
  const Chance& from = state.recovery_in(block)[k];
  const Chance& to = proposed_[block];
  return correction + beta.log_density(from) - beta.log_density(to) +
         state.logit_prior.log_ratio(k, block, to.logit, from.logit);
}

// Moves both log shapes at once; the kernel learns their common scale. Where nothing was found,
// recovery follows its prior down to 1e-100 and would hold the shapes fast, so it is drawn anew
// with them.
void RecoveryMoves::update_shapes(Distribution& state, Index k, const Sweep& sweep) {
  BetaPrior shapes = state.prior_in(0)[k];
  const double before = shapes_density(state, k, shapes);
  log_shapes_ << std::log(shapes.shape1), std::log(shapes.shape2);
  const auto log_ratio = [&](const Vector& logs) {
    shapes = {std::exp(logs[0]), std::exp(logs[1])};
    if (!(logs.minCoeff() > std::log(kTiny) && logs.maxCoeff() < 30)) return -kInfinity;
    return shapes_density(state, k, shapes) - before + propose_unseen(state, k, shapes, sweep.rng);
  };
  if (kernels_[k].update(log_shapes_, sweep, log_ratio)) accept_shapes(state, k, shapes);
}

// In a region where nothing was ever found, the log shapes range over hundreds of units. Shapes
// and recoveries come from their prior, so the ratio is that of the likelihoods.
void RecoveryMoves::draw_shapes_from_prior(Distribution& state, Index k, Rng& rng) {
  const auto prior = hyperpriors_.col(k);
  const double shape1 = rng.gamma(prior[0]) / prior[1];
  const BetaPrior shapes{shape1, rng.gamma(prior[2]) / prior[3]};
  if (std::min(shapes.shape1, shapes.shape2) <= kTiny) return;
  unreported_.setZero();
  if (rng.accept(propose_unseen(state, k, shapes, rng))) accept_shapes(state, k, shapes);
}

// On the log scale of the shapes, whose Jacobian raises each gamma exponent from shape - 1 to
// shape. A recovery that is drawn anew leaves the normalising constant of its proposal.
double RecoveryMoves::shapes_density(const Distribution& state, Index k,
                                     const BetaPrior& shapes) const {
  const auto prior = hyperpriors_.col(k);
  const double a = shapes.shape1;
  const double b = shapes.shape2;
  double sum = prior[0] * std::log(a) - prior[1] * a + prior[2] * std::log(b) - prior[3] * b;
  const double log_gamma_a = log_gamma(a);
  sum -= static_cast<double>(state.blocks()) * (log_gamma_a + log_gamma(b) - log_gamma(a + b));
  for (Index block = 0; block < state.blocks(); ++block) {
    const double n = unreported_[block];
    sum += state.found_by_block(k, block) > 0
               ? shapes.log_density(state.recovery_in(block)[k])
               : log_gamma_a + log_gamma(b + n) - log_gamma(a + b + n);
  }
  return sum;
}

double RecoveryMoves::propose_unseen(const Distribution& state, Index k, const BetaPrior& shapes,
                                     Rng& rng) {
  changes_.setZero();
  double correction = 0;
  for (Index block = 0; block < state.blocks(); ++block) {
    if (state.found_by_block(k, block) == 0) correction += propose(state, k, block, shapes, rng);
  }
  return correction + state.sets_ratio(changes_);
}

void RecoveryMoves::accept_shapes(Distribution& state, Index k, const BetaPrior& shapes) {
  set_shapes(state, k, shapes);
  for (Index block = 0; block < state.blocks(); ++block) {
    if (state.found_by_block(k, block) == 0) state.recovery_in(block)[k] = proposed_[block];
  }
  state.apply_to_sets(changes_);
}

void RecoveryMoves::set_shapes(Distribution& state, Index k, const BetaPrior& shapes) {
  for (Index block = 0; block < state.blocks(); ++block) state.prior_in(block)[k] = shapes;
}

}  // namespace reencounter
