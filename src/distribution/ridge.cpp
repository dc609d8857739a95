#include "distribution/ridge.h"

namespace reencounter {

Ridge::Ridge(const Distribution& state)
    : slack_(Matrix::Ones(state.regions(), state.cell_count())),
      logit_precision_(state.blocks(), Cholesky(state.regions())),
      odds_precision_(logit_precision_),
      coupling_(Matrix::Zero(state.regions(), state.cell_count())),
      moved_(coupling_),
      recovery_(state.recovery),
      changes_(state.set_count()),
      values_(state.regions()),
      pull_(state.regions()),
      logit_sum_(state.blocks(), Matrix::Zero(state.regions(), state.regions())),
      odds_sum_(logit_sum_),
      coupling_sum_(coupling_),
      proportion_sum_(coupling_),
      rate_sum_(coupling_) {}

// Moves a cell's proportions into moved_ and returns the new slack total, which must be positive.
double Ridge::follow(const Distribution& state, Index c, const double* recovery, double effort) {
  const Cell& cell = state.cells[c];
  const Chance* before = state.recovery_in(cell.block);
  const double effort_before = state.effort[c];
  const double* m = state.proportion.col(c).data();
  const double* slack = slack_.col(c).data();
  double* moved = moved_.col(c).data();
  double room = 0;
  double claimed = 0;
  for (const Part& part : cell.parts) {
    const Index k = part.region;
    const double inverse = 1 / (part.rate + effort * recovery[k]);
    const double scaled = m[k] * (part.rate + effort_before * before[k].value) * inverse;
    moved[k] = scaled;
    claimed += slack[k] * scaled;
    room += m[k] - (1 - slack[k]) * scaled;
  }
  const double stretch = room / claimed;
  for (const Part& part : cell.parts) {
    moved[part.region] *= slack[part.region] * stretch + (1 - slack[part.region]);
  }
  return room;
}

// With the Jacobian, each part's exponent is its power. Cost O(cells * regions).
double Ridge::ratio(const Distribution& state, Index block, const Matrix& exposure,
                    const Vector& effort) {
  const Chance* before = state.recovery_in(block);
  const Chance* after = recovery_in(block);
  double sum = 0;
  for (Index k = 0; k < state.regions(); ++k) {
    sum += state.recovery_ratio(k, block, after[k]);
    values_[k] = after[k].value;
  }
  LogSum logs;
  for (Index c = state.first_cell(block); c < state.first_cell(block + 1); ++c) {
    const Cell& cell = state.cells[c];
    const double room = follow(state, c, values_.data(), effort[c]);
    const double* m = state.proportion.col(c).data();
    const double* moved = moved_.col(c).data();
    double room_before = 0;
    double reported_before = 0;
    double reported = 0;
    for (const Part& part : cell.parts) {
      const Index k = part.region;
      if (!(moved[k] > kTiny)) return -kInfinity;
      logs.add(moved[k] / m[k], part.power);
      room_before += slack_(k, c) * m[k];
      reported_before += m[k] * before[k].value;
      reported += moved[k] * values_[k];
    }
    logs.add(room_before / room, 1);
    cell.add_scale_ratio(moved, m, logs);
    for (Index i = cell.first_set; i < cell.end_set; ++i) {
      changes_[i] +=
          exposure(cell.season, i) * reported - state.exposure(cell.season, i) * reported_before;
    }
  }
  return sum + logs.value();
}

void Ridge::accept(Distribution& state, Index block) {
  const Index first = state.first_cell(block);
  const Index count = state.first_cell(block + 1) - first;
  state.proportion.middleCols(first, count) = moved_.middleCols(first, count);
  std::copy_n(recovery_in(block), state.regions(), state.recovery_in(block));
}

// Adds the cell's Fisher information about log recovery, as its proportions follow: a diagonal
// term from the prior's resistance, and one of rank one from the slack parts'.
void Ridge::observe_cell(const Distribution& state, Index c, Matrix& curvature) {
  const Cell& cell = state.cells[c];
  const Chance* recovery = state.recovery_in(cell.block);
  const auto m = state.proportion.col(c);
  double room = 0;
  double resistance = 0;
  pull_.setZero();
  for (const Part& part : cell.parts) {
    const Index k = part.region;
    const double rate = part.rate + state.effort[c] * recovery[k].value;
    pull_[k] = m[k] * (1 - part.rate / rate);
    room += slack_(k, c) * m[k];
    resistance += slack_(k, c) * m[k] * rate;
    rate_sum_(k, c) += rate;
  }
  resistance /= square(std::max(room, 1e-12));
  const double pulls = pull_.sum();
  for (const Part& part : cell.parts) {
    const Index k = part.region;
    const double own = pull_[k] * part.rate;
    const double shared = resistance * pull_[k];
    curvature(k, k) += own;
    for (Index j = k; j < pull_.size(); ++j) curvature(j, k) += shared * pull_[j];
    coupling_sum_(k, c) += (1 - recovery[k].value) * (own + shared * pulls);
  }
}

void Ridge::observe(const Distribution& state) {
  seen_ += 1;
  proportion_sum_ += state.proportion;
  Matrix curvature(state.regions(), state.regions());
  for (Index block = 0; block < state.blocks(); ++block) {
    curvature.setZero();
    for (Index c = state.first_cell(block); c < state.first_cell(block + 1); ++c) {
      observe_cell(state, c, curvature);
    }
    const Chance* recovery = state.recovery_in(block);
    for (Index k = 0; k < state.regions(); ++k) {
      const double r = recovery[k].value;
      for (Index j = k; j < state.regions(); ++j) {
        logit_sum_[block](j, k) += curvature(j, k) * (1 - r) * (1 - recovery[j].value);
        odds_sum_[block](j, k) += curvature(j, k) * r * recovery[j].value;
      }
      // The floor keeps steps short where the posterior is a flat slope that ends in a wall.
      const BetaPrior& prior = state.prior_in(block)[k];
      const double own =
          (prior.shape1 + prior.shape2) * r * (1 - r) + state.logit_prior.precision + 0.3;
      logit_sum_[block](k, k) += own;
      odds_sum_[block](k, k) += (own + 1) * r * r + 1e-100;
    }
  }
}

void Ridge::retune(const Distribution& state) {
  for (Index block = 0; block < state.blocks(); ++block) {
    logit_precision_[block].factor(logit_sum_[block] / seen_);
    odds_precision_[block].factor(odds_sum_[block] / seen_);
    logit_sum_[block].setZero();
    odds_sum_[block].setZero();
  }
  coupling_ = coupling_sum_ / seen_;
  for (Index c = 0; c < state.cell_count(); ++c) choose_slack(state.cells[c], c);
  seen_ = 0;
  coupling_sum_.setZero();
  proportion_sum_.setZero();
  rate_sum_.setZero();
}

// The slack parts are those of lowest rate, as many as make their resistance least. More parts
// are preferred at up to five times the resistance, since a small slack total is soon used up.
void Ridge::choose_slack(const Cell& cell, Index c) {
  std::vector<Part> order = cell.parts;
  std::stable_sort(order.begin(), order.end(), [&](const Part& a, const Part& b) {
    return rate_sum_(a.region, c) < rate_sum_(b.region, c);
  });
  double room = 0;
  double resistance = 0;
  double power = 0;
  double least = kInfinity;
  std::size_t count = order.size();
  for (std::size_t j = 0; j < order.size(); ++j) {
    room += proportion_sum_(order[j].region, c);
    resistance += proportion_sum_(order[j].region, c) * rate_sum_(order[j].region, c);
    power += order[j].power;
    if (power < 1) continue;  // such a total is often next to nothing
    least = std::min(least, resistance / square(room));
    if (resistance / square(room) <= 5 * least) count = j + 1;
  }
  for (std::size_t j = 0; j < order.size(); ++j) slack_(order[j].region, c) = j < count ? 1 : 0;
}

}  // namespace reencounter
