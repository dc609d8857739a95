#include "distribution/proportion_moves.h"

#include "distribution/moves.h"

namespace reencounter {

ProportionMoves::ProportionMoves(const Distribution& state)
    : prior_rate_(state.cell_count()),
      gamma_rate_(state.proportion.size()),
      proposed_(state.regions()),
      rate_(state.regions()) {}

// Where prior draws are accepted often they are the best move, and the only one needed.
void ProportionMoves::update(Distribution& state, Index block, const Sweep& sweep) {
  for (Index c = state.first_cell(block); c < state.first_cell(block + 1); ++c) {
    if (state.cells[c].parts.size() == 1) continue;
    const double rate = prior_rate_[c].value();
    const bool sparse = rate > 0.45 && sweep.runs(kProportionPrior);
    if (sweep.runs(kProportionPrior) && (rate > 0.03 || sweep.adapting)) {
      const int tries = sparse && rate < 0.8 ? 2 : 1;
      for (int i = 0; i < tries; ++i) {
        prior_rate_[c].record(draw_from_prior(state, c, sweep.rng), sweep);
      }
    }
    if (!sparse) exchange_all(state, c, sweep);
  }
}

// An independence proposal from the prior: the ratio is that of the likelihoods. Cost O(regions).
bool ProportionMoves::draw_from_prior(Distribution& state, Index c, Rng& rng) {
  const Cell& cell = state.cells[c];
  if (!cell.draw_prior(rng, proposed_.data())) return false;
  double* m = state.proportion.col(c).data();
  const Chance* recovery = state.recovery_in(cell.block);
  LogSum found;
  double change = 0;
  for (const Part& part : cell.parts) {
    const Index k = part.region;
    if (part.count > 0) found.add(proposed_[k] / m[k], part.count);
    change += (proposed_[k] - m[k]) * recovery[k].value;
  }
  if (!rng.accept(found.value() + state.cell_ratio(cell, change))) return false;
  for (const Part& part : cell.parts) m[part.region] = proposed_[part.region];
  state.apply_to_cell(cell, change);
  return true;
}

// Each part trades birds with a hub: one that the data pin no more than itself, so that it does not
// hold the trade back. It is picked at random, or else is the part that is pinned least.
void ProportionMoves::exchange_all(Distribution& state, Index c, const Sweep& sweep) {
  const std::vector<Part>& parts = state.cells[c].parts;
  const Part& loosest = fit_gammas(state, c);
  for (const Part& part : parts) {
    proposed_[part.region] = state.proportion(part.region, c);
  }
  for (const Part& part : parts) {
    if (&part == &loosest) continue;
    const Part& other = parts[sweep.rng.below(parts.size())];
    const bool loose =
        other.power * square(rate_[part.region]) > 0.7 * part.power * square(rate_[other.region]);
    const Part& hub = loose && &other != &part ? other : loosest;
    AcceptanceRate& rate = gamma_rate_[c * state.regions() + part.region];
    if (sweep.runs(kProportionGamma)) {
      rate.record(draw_from_gamma(state, c, part, hub, sweep.rng), sweep);
    }
    // The walk reaches tails that are heavier than the gamma's.
    const bool poor = rate.value() < 0.3 || part.capped;
    if (sweep.runs(kProportionWalk) && (poor || (sweep.index + c) % 8 == 0)) {
      walk(state, c, part, hub, sweep.rng);
      if (part.capped && part.count > 0) walk(state, c, part, hub, sweep.rng);
    }
  }
}

// The proportions are close to independent Gamma(power, rate) variates given that they sum to
// one. That holds for any common shift of the rates; Newton's method finds the shift that makes
// the means sum to one. Returns the part of largest variance. Nothing here may read the cell's
// proportions, or the proposals would not be reversible.
const Part& ProportionMoves::fit_gammas(const Distribution& state, Index c) {
  const Cell& cell = state.cells[c];
  const Chance* recovery = state.recovery_in(cell.block);
  double shift = -kInfinity;
  double total = 0;
  double centre = 0;
  for (const Part& part : cell.parts) {
    rate_[part.region] = part.rate + state.effort[c] * recovery[part.region].value;
    shift = std::max(shift, part.power - rate_[part.region]);
    total += part.power;
    centre += part.power * rate_[part.region];
  }
  shift = std::max(shift, total - centre / total);  // both are lower bounds
  const Part* hub = &cell.parts.front();
  for (int i = 0; i < 20; ++i) {
    double mean = 0;
    double variance = 0;
    double largest = 0;
    for (const Part& part : cell.parts) {
      rate_[part.region] += shift;
      const double inverse = 1 / rate_[part.region];
      const double own = part.power * inverse * inverse;
      mean += part.power * inverse;
      variance += own;
      hub = own > largest ? &part : hub;
      largest = std::max(largest, own);
    }
    if (square(mean - 1) < 0.1 * variance) break;
    shift = mean * (mean - 1) / variance;
  }
  return *hub;
}

// An independence proposal for one proportion, on the simplex, where the Jacobian is one. The
// part's own power cancels against the gamma density.
bool ProportionMoves::draw_from_gamma(Distribution& state, Index c, const Part& part,
                                      const Part& hub, Rng& rng) {
  const double* m = state.proportion.col(c).data();
  const double drawn = rng.gamma(part.power) / rate_[part.region];
  const double left = m[hub.region] + m[part.region] - drawn;
  if (!(drawn > kTiny && left > kTiny)) return false;
  proposed_[part.region] = drawn;
  proposed_[hub.region] = left;
  LogSum logs;
  logs.add(left / m[hub.region], hub.power - 1);
  return exchange(state, c, part, hub, logs, rate_[part.region] * (drawn - m[part.region]), rng);
}

// A random walk on log(part / hub) that keeps their sum. The Jacobian is part * hub, which raises
// each exponent from power - 1 to power.
bool ProportionMoves::walk(Distribution& state, Index c, const Part& part, const Part& hub,
                           Rng& rng) {
  const double* m = state.proportion.col(c).data();
  const double own = part.power / rate_[part.region];
  const double share = own / (own + hub.power / rate_[hub.region]);
  const auto precision = [](double power) { return power * power / (power + 0.5); };
  const double step = 2.4 / std::sqrt(square(1 - share) * precision(part.power) +
                                      square(share) * precision(hub.power));
  const double raised = m[part.region] * std::exp(step * rng.normal());
  const double scale = (m[part.region] + m[hub.region]) / (raised + m[hub.region]);
  if (!(raised * scale > kTiny && m[hub.region] * scale > kTiny)) return false;
  proposed_[part.region] = raised * scale;
  proposed_[hub.region] = m[hub.region] * scale;
  LogSum logs;
  logs.add(raised * scale / m[part.region], part.power);
  logs.add(scale, hub.power);
  return exchange(state, c, part, hub, logs, 0, rng);
}

// Completes the ratio of a proposal for two parts. Leaves proposed_ equal to the state.
bool ProportionMoves::exchange(Distribution& state, Index c, const Part& part, const Part& hub,
                               LogSum logs, double log_ratio, Rng& rng) {
  const Cell& cell = state.cells[c];
  double* m = state.proportion.col(c).data();
  const Chance* recovery = state.recovery_in(cell.block);
  const double change = (proposed_[part.region] - m[part.region]) *
                        (recovery[part.region].value - recovery[hub.region].value);
  cell.add_scale_ratio(proposed_.data(), m, logs);
  log_ratio += logs.value() + state.cell_ratio(cell, change);
  const bool accepted = rng.accept(log_ratio);
  if (accepted) {
    m[part.region] = proposed_[part.region];
    m[hub.region] = proposed_[hub.region];
    state.apply_to_cell(cell, change);
  } else {
    proposed_[part.region] = m[part.region];
    proposed_[hub.region] = m[hub.region];
  }
  return accepted;
}

}  // namespace reencounter
