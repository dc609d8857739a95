#include "distribution/ridge_gradient.h"

namespace reencounter {

RidgeGradient::RidgeGradient(const Distribution& state, Index block)
    : block_(block), work_(state.regions()) {
  const Index end = state.first_cell(block + 1);
  for (Index first = state.first_cell(block); first < end; first += kLanes) {
    Bundle bundle;
    bundle.parts.resize(state.regions());
    for (Index lane = 0; lane < kLanes; ++lane) {
      bundle.cell[lane] = std::min(first + lane, end - 1);
      bundle.weight[lane] = first + lane < end ? 1 : 0;
      const Cell& cell = state.cells[bundle.cell[lane]];
      if (cell.prior == ProportionPrior::kWeights) bundle.weights_power[lane] = cell.alpha_sum;
      if (cell.prior == ProportionPrior::kDirichlet) bundle.dirichlet_power[lane] = cell.alpha_sum;
      if (cell.prior == ProportionPrior::kStickBreaking) bundle.has_sticks = true;
      for (const Part& part : cell.parts) {
        bundle.parts[part.region].power[lane] = part.power;
        bundle.parts[part.region].rate[lane] = part.rate;
        bundle.parts[part.region].inverse_upper[lane] = part.inverse_upper;
      }
    }
    bundles_.push_back(bundle);
  }
}

void RidgeGradient::begin(const Distribution& state, const Matrix& slack) {
  const Chance* recovery = state.recovery_in(block_);
  for (Bundle& bundle : bundles_) {
    for (Index lane = 0; lane < kLanes; ++lane) {
      const Index c = bundle.cell[lane];
      const double effort = bundle.effort[lane] = state.effort[c];
      for (Index k = 0; k < state.regions(); ++k) {
        Parts& parts = bundle.parts[k];
        parts.slack[lane] = slack(k, c);
        parts.invariant[lane] =
            state.proportion(k, c) * (parts.rate[lane] + effort * recovery[k].value);
      }
    }
  }
}

bool RidgeGradient::evaluate(const Distribution& state, const Vector& logits, Vector& result) {
  const Index regions = state.regions();
  for (Index k = 0; k < regions; ++k) {
    work_[k].recovery = logistic(logits[k]);
    work_[k].sum.setZero();
  }
  for (const Bundle& bundle : bundles_) {
    Lanes room = Lanes::Ones();
    Lanes claimed = Lanes::Zero();
    for (Index k = 0; k < regions; ++k) {
      const Parts& parts = bundle.parts[k];
      Work& work = work_[k];
      const Lanes inverse = (parts.rate + bundle.effort * work.recovery).inverse();
      work.pinned = bundle.effort * work.recovery * inverse;
      work.moved = parts.invariant * inverse;
      claimed += parts.slack * work.moved;
      room -= (1 - parts.slack) * work.moved;
    }
    if (!(room.minCoeff() > 0)) return false;
    const Lanes stretch = room / claimed;
    for (Index k = 0; k < regions; ++k) {
      work_[k].moved *= bundle.parts[k].slack * stretch + (1 - bundle.parts[k].slack);
    }
    pull_of_priors(state, bundle);

    // `pull` is the derivative with respect to a part's log proportion.
    Lanes slack_pull = Lanes::Constant(-1);
    for (Index k = 0; k < regions; ++k) {
      Work& work = work_[k];
      const Lanes expected = bundle.effort * work.recovery * work.moved;
      const Lanes pull = bundle.parts[k].power - expected - work.prior_pull;
      slack_pull += bundle.parts[k].slack * pull;
      work.sum -= bundle.weight * (expected + work.pinned * pull);
    }
    slack_pull *= bundle.weight / room;
    for (Work& work : work_) work.sum += work.pinned * work.moved * slack_pull;
  }
  for (Index k = 0; k < regions; ++k) {
    const BetaPrior& prior = state.prior_in(block_)[k];
    const double r = work_[k].recovery;
    const double slope = work_[k].sum.sum() + state.found_by_block(k, block_) + prior.shape1;
    result[k] = slope * (1 - r) - prior.shape2 * r;
  }
  if (state.logit_prior.active()) {
    result -= state.logit_prior.precision * (logits - state.logit_prior.mean.col(block_));
  }
  return true;
}

// The derivatives of log H (see cell.h) with respect to the log proportions. Under uniform weights
// only the largest weight has one; a steep ramp picks it out without a branch.
void RidgeGradient::pull_of_priors(const Distribution& state, const Bundle& bundle) {
  constexpr double kRamp = 1e-6;
  Lanes largest = Lanes::Zero();
  Lanes total = Lanes::Zero();
  for (std::size_t k = 0; k < work_.size(); ++k) {
    const Lanes weight = work_[k].moved * bundle.parts[k].inverse_upper;
    work_[k].prior_pull = weight;
    largest = largest.max(weight);
    total += weight;
  }
  const Lanes foot = largest * (1 - kRamp);
  const Lanes ramp = bundle.weights_power / (largest * kRamp);
  const Lanes share = bundle.dirichlet_power / total;
  for (Work& work : work_) {
    work.prior_pull = (work.prior_pull - foot).max(0) * ramp + work.prior_pull * share;
  }
  for (Index lane = 0; lane < kLanes && bundle.has_sticks; ++lane) {
    const Cell& cell = state.cells[bundle.cell[lane]];
    if (cell.prior == ProportionPrior::kStickBreaking) pull_of_stick(cell, lane);
  }
}

void RidgeGradient::pull_of_stick(const Cell& cell, Index lane) {
  double tail = 0;
  for (auto part = cell.parts.rbegin(); part != cell.parts.rend(); ++part) {
    tail += work_[part->region].moved[lane] * part->inverse_upper;
    work_[part->region].prior_pull[lane] = tail;
  }
  double factor = 1 / tail;
  for (const Part& part : cell.parts) {
    Work& work = work_[part.region];
    if (&part != &cell.parts.back()) factor += 1 / work.prior_pull[lane];
    work.prior_pull[lane] = factor * work.moved[lane] * part.inverse_upper;
  }
}

}  // namespace reencounter
