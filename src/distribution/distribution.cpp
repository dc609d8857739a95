#include "distribution/distribution.h"

namespace reencounter {
namespace {

Cell make_cell(const DistributionInputs& inputs, Index index, Index group, const Matrix& found) {
  const auto upper = inputs.upper.col(index);
  const auto tracked = inputs.tracked.col(index);
  const auto alpha = inputs.alpha.col(group);
  const auto order = inputs.order.col(group);
  Cell cell;
  cell.prior = static_cast<ProportionPrior>(inputs.prior_kind[group]);
  for (Index j = 0; j < order.size(); ++j) {
    Part part;
    part.region = order[j];
    part.upper = upper[part.region];
    if (part.upper == 0) continue;
    part.inverse_upper = 1 / part.upper;
    part.capped = part.upper < 0.3 * upper.maxCoeff();
    part.alpha = alpha[part.region];
    part.count = found(part.region, index) + tracked[part.region];
    part.power = part.alpha + part.count;
    part.rate = alpha.dot(upper) / part.upper + tracked.sum();
    cell.alpha_sum += part.alpha;
    cell.parts.push_back(part);
  }
  return cell;
}

}  // namespace

Distribution::Distribution(const DistributionInputs& inputs) {
  const Matrix& found = inputs.found;
  const Matrix& tracked = inputs.tracked;
  const Matrix& shape1 = inputs.recovery_shape1;
  const Index groups = inputs.groups();
  const Index seasons = inputs.seasons();
  proportion.setZero(tracked.rows(), tracked.cols());
  exposure.setOnes(seasons, found.cols());
  found_by_block.setZero(shape1.rows(), shape1.cols());
  found_by_season.setZero(seasons, found.cols());
  effort.setZero(cell_count());
  recovery.resize(shape1.size());
  for (Index j = 0; j < shape1.size(); ++j) {
    recovery_prior.push_back({shape1(j), inputs.recovery_shape2(j)});
  }

  Matrix found_by_cell = Matrix::Zero(regions(), cell_count());
  std::vector<Index> sets_before(groups + 1, 0);
  log_constant = log_factorials(tracked.colwise().sum()) - log_factorials(tracked);
  log_constant -= log_factorials(found);
  for (Index i = 0; i < found.cols(); ++i) {
    Set set;
    set.group = inputs.group[i];
    set.poisson = std::isnan(inputs.ringed(i));
    if (!set.poisson) {
      set.ringed = set.at_risk = inputs.ringed(i);
      set.never = set.ringed - found.col(i).sum();
      log_constant += log_gamma(set.ringed + 1) - log_gamma(set.never + 1);
    }
    for (Index q = 0; q < seasons; ++q) {
      const auto counts = found.col(i).segment(q * regions(), regions());
      found_by_cell.col(q * groups + set.group) += counts;
      found_by_block.col(blocks() == 1 ? 0 : q) += counts;
      found_by_season(q, i) = counts.sum();
    }
    std::fill(sets_before.begin() + set.group + 1, sets_before.end(), i + 1);
    sets.push_back(set);
  }
  for (Index c = 0; c < cell_count(); ++c) {
    Cell cell = make_cell(inputs, c, c % groups, found_by_cell);
    cell.season = c / groups;
    cell.block = blocks() == 1 ? 0 : cell.season;
    cell.first_set = sets_before[c % groups];
    cell.end_set = sets_before[c % groups + 1];
    cells.push_back(cell);
  }
}

double Distribution::sets_ratio(const Vector& changes) const {
  double sum = 0;
  for (Index i = 0; i < set_count(); ++i) sum += set_ratio(i, changes[i]);
  return sum;
}

void Distribution::apply_to_sets(const Vector& changes) {
  for (Index i = 0; i < set_count(); ++i) sets[i].reported += changes[i];
}

void Distribution::find_effort(const Matrix& with_exposure, Vector& result) const {
  for (Index c = 0; c < cell_count(); ++c) {
    result[c] = 0;
    for (Index i = cells[c].first_set; i < cells[c].end_set; ++i) {
      result[c] += sets[i].at_risk * with_exposure(cells[c].season, i);
    }
  }
}

void Distribution::refresh() {
  for (Set& set : sets) set.reported = 0;
  for (Index c = 0; c < cell_count(); ++c) {
    const Chance* chances = recovery_in(cells[c].block);
    double sum = 0;
    for (Index k = 0; k < regions(); ++k) sum += proportion(k, c) * chances[k].value;
    apply_to_cell(cells[c], sum);
  }
  find_effort(exposure, effort);
}

// Proportions start at a prior draw, pulled towards the middle, and recovery at what the counts
// then imply, times or divided by about two.
void Distribution::start(Rng& rng) {
  find_effort(exposure, effort);
  Matrix expected = Matrix::Zero(regions(), blocks());
  for (Index c = 0; c < cell_count(); ++c) {
    auto m = proportion.col(c);
    if (!cells[c].draw_prior(rng, m.data())) m.setZero();
    for (const Part& part : cells[c].parts) m[part.region] += 0.2 * part.upper;
    m /= m.sum();
    expected.col(cells[c].block) += effort[c] * m;
  }
  for (Index j = 0; j < expected.size(); ++j) {
    const double guess = std::min((found_by_block(j) + 0.5) / (expected(j) + 1), 0.8);
    recovery[j] = Chance(logit(guess) + 0.7 * rng.normal());
  }
  refresh();
}

void Distribution::get_values(double* values) const {
  for (const Chance& chance : recovery) *values++ = chance.value;
  std::copy_n(proportion.data(), proportion.size(), values);
}

void Distribution::set_values(const double* values) {
  for (Chance& chance : recovery) chance = Chance(logit(*values++));
  std::copy_n(values, proportion.size(), proportion.data());
  refresh();
}

double Distribution::log_likelihood() const {
  double sum = log_constant;
  for (Index j = 0; j < found_by_block.size(); ++j) {
    sum += times_log(found_by_block(j), recovery[j].log);
  }
  for (Index j = 0; j < exposure.size(); ++j) {
    sum += times_log(found_by_season(j), std::log(exposure(j)));
  }
  for (Index c = 0; c < cell_count(); ++c) {
    for (const Part& part : cells[c].parts) {
      sum += times_log(part.count, std::log(proportion(part.region, c)));
    }
  }
  for (const Set& set : sets) {
    sum +=
        set.poisson ? -set.reported : times_log(set.never, std::log1p(-std::min(set.reported, 1.)));
  }
  return sum;
}

Vector Distribution::predict() const {
  Vector result(regions() * exposure.size());
  for (Index c = 0; c < cell_count(); ++c) {
    const Cell& cell = cells[c];
    const Chance* chances = recovery_in(cell.block);
    for (Index i = cell.first_set; i < cell.end_set; ++i) {
      for (Index k = 0; k < regions(); ++k) {
        result[(i * exposure.rows() + cell.season) * regions() + k] =
            proportion(k, c) * chances[k].value * exposure(cell.season, i);
      }
    }
  }
  return result;
}

}  // namespace reencounter
