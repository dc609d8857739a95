#include "distribution/swap_move.h"

#include <algorithm>
#include <utility>

namespace reencounter {
namespace {

std::vector<Part> rarest_parts(std::vector<Part> parts) {
  if (parts.size() < 2) return {};
  std::stable_sort(parts.begin(), parts.end(),
                   [](const Part& a, const Part& b) { return a.count < b.count; });
  while (parts.back().count > parts[1].count) parts.pop_back();
  return parts;
}

}  // namespace

SwapMove::SwapMove(const Distribution& state, Index block)
    : block_(block), proposed_(state.regions()), changes_(state.set_count()) {
  for (Index c = state.first_cell(block); c < state.first_cell(block + 1); ++c) {
    rarest_.push_back(rarest_parts(state.cells[c].parts));
  }
}

// Cost O(sets + regions).
void SwapMove::update(Distribution& state, Rng& rng) {
  const Index c = pick_cell(state, rng);
  const std::vector<Part>& parts = rarest_[c - state.first_cell(block_)];
  if (parts.empty()) return;
  const std::size_t first = rng.below(parts.size());
  const Part& one = parts[first];
  const Part& other = parts[(first + 1 + rng.below(parts.size() - 1)) % parts.size()];

  const auto m = state.proportion.col(c);
  proposed_ = m;
  std::swap(proposed_[one.region], proposed_[other.region]);
  LogSum logs;
  logs.add(m[other.region] / m[one.region], one.power - other.power);
  state.cells[c].add_scale_ratio(proposed_.data(), m.data(), logs);

  changes_.setZero();
  Chance to_one;
  Chance to_other;
  double log_ratio = logs.value() + follow(state, c, one.region, to_one);
  log_ratio += follow(state, c, other.region, to_other);
  if (!rng.accept(log_ratio + state.sets_ratio(changes_))) return;
  state.proportion.col(c) = proposed_;
  state.recovery_in(block_)[one.region] = to_one;
  state.recovery_in(block_)[other.region] = to_other;
  state.apply_to_sets(changes_);
}

// In proportion to effort, since only a cell with many of the block's birds can sway its recovery.
Index SwapMove::pick_cell(const Distribution& state, Rng& rng) const {
  Index c = state.first_cell(block_);
  const Index last = state.first_cell(block_ + 1) - 1;
  double left = rng.uniform() * state.effort.segment(c, last + 1 - c).sum();
  for (; c < last && left > state.effort[c]; ++c) left -= state.effort[c];
  return c;
}

// Sets one region's new recovery, adds to changes_, and returns the recovery's own log ratio.
double SwapMove::follow(const Distribution& state, Index c, Index k, Chance& recovery) {
  const Chance& before = state.recovery_in(block_)[k];
  const double step = proposed_[k] - state.proportion(k, c);
  // The added one keeps D positive where the prior is not a beta.
  const double rate = 1 + state.prior_in(block_)[k].shape2 + state.deaths(k, block_);
  recovery = Chance(before.logit - std::log1p(state.effort[c] * step / rate));
  state.add_recovery_step(k, block_, recovery.value - before.value, changes_);
  const Cell& cell = state.cells[c];
  for (Index i = cell.first_set; i < cell.end_set; ++i) {
    changes_[i] += state.exposure(cell.season, i) * step * recovery.value;
  }
  return state.recovery_ratio(k, block_, recovery);
}

}  // namespace reencounter
