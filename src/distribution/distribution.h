// The state and likelihood that the connectivity and seasonal models share.
//
// A set is birds ringed together; a group is the sets that share their proportions; a cell is a
// group in one season; a block is the cells that share their recovery probabilities. A bird of
// set i is found in region k and season q with probability proportion * recovery * exposure.
// Exposure is the share of deaths in that season, or, for a set whose number ringed is unknown
// and whose counts are Poisson, the estimated number ringed.
#ifndef REENCOUNTER_DISTRIBUTION_DISTRIBUTION_H_
#define REENCOUNTER_DISTRIBUTION_DISTRIBUTION_H_

#include <vector>

#include "distribution/cell.h"
#include "distribution/inputs.h"
#include "engine/math.h"
#include "engine/model.h"

namespace reencounter {

struct Set {
  Index group = 0;
  bool poisson = false;
  double ringed = 0;
  double never = 0;  // never found
  // The slope of the never-found term: one for a Poisson set, else about the number ringed.
  double at_risk = 1;
  // The chance that a bird is found at all, or the Poisson mean.
  double reported = 0;
};

// A normal prior on logit recovery, for a model that sets all the beta shapes to zero. It is
// absent while its precision is zero.
struct LogitPrior {
  bool active() const { return precision > 0; }
  double log_ratio(Index k, Index block, double to, double from) const {
    return -0.5 * precision * (to - from) * (to + from - 2 * mean(k, block));
  }
  // The beta distribution that has the same mode and curvature on the logit scale.
  BetaPrior nearest_beta(Index k, Index block) const {
    const double odds = std::exp(std::clamp(mean(k, block), -30., 30.));
    return {precision * (1 + odds), precision * (1 + 1 / odds)};
  }

  Matrix mean;  // region by block
  double precision = 0;
};

struct Distribution {
  explicit Distribution(const DistributionInputs& inputs);

  Index regions() const { return proportion.rows(); }
  Index blocks() const { return found_by_block.cols(); }
  Index cell_count() const { return proportion.cols(); }
  Index set_count() const { return exposure.cols(); }
  // The cells of a block are those from first_cell(block) up to first_cell(block + 1).
  Index first_cell(Index block) const { return block * (cell_count() / blocks()); }
  Chance* recovery_in(Index block) { return &recovery[block * regions()]; }
  const Chance* recovery_in(Index block) const { return &recovery[block * regions()]; }
  BetaPrior* prior_in(Index block) { return &recovery_prior[block * regions()]; }
  const BetaPrior* prior_in(Index block) const { return &recovery_prior[block * regions()]; }

  // The change in the never-found term when `reported` of a set changes by `change`.
  double set_ratio(Index i, double change) const {
    const Set& set = sets[i];
    if (set.poisson) return -change;
    return set.never == 0 ? 0 : set.never * log_one_plus(change / (set.reported - 1));
  }
  double sets_ratio(const Vector& changes) const;
  void apply_to_sets(const Vector& changes);

  // The same, when sum(proportion * recovery) of one cell changes by `change`.
  double cell_ratio(const Cell& cell, double change) const {
    double sum = 0;
    for (Index i = cell.first_set; i < cell.end_set; ++i) {
      sum += set_ratio(i, exposure(cell.season, i) * change);
    }
    return sum;
  }
  void apply_to_cell(const Cell& cell, double change) {
    for (Index i = cell.first_set; i < cell.end_set; ++i) {
      sets[i].reported += exposure(cell.season, i) * change;
    }
  }

  // The log ratio from the prior and the birds found, when one logit recovery moves to `to`.
  double recovery_ratio(Index k, Index block, const Chance& to) const {
    const Chance& from = recovery_in(block)[k];
    const BetaPrior& prior = prior_in(block)[k];
    const double sum = (prior.shape1 + found_by_block(k, block)) * (to.log - from.log) +
                       prior.shape2 * (to.log_complement - from.log_complement);
    return logit_prior.active() ? sum + logit_prior.log_ratio(k, block, to.logit, from.logit) : sum;
  }
  // Adds the changes in `reported` when one recovery probability changes by `step`.
  void add_recovery_step(Index k, Index block, double step, Vector& changes) const {
    for (Index c = first_cell(block), end = first_cell(block + 1); c < end; ++c) {
      const Cell& cell = cells[c];
      for (Index i = cell.first_set; i < cell.end_set; ++i) {
        changes[i] += exposure(cell.season, i) * proportion(k, c) * step;
      }
    }
  }
  // Roughly how many birds died in a region, reported or not.
  double deaths(Index k, Index block) const {
    double sum = 0;
    for (Index c = first_cell(block), end = first_cell(block + 1); c < end; ++c) {
      sum += effort[c] * proportion(k, c);
    }
    return sum;
  }

  // The birds that would be found in each cell if every ring were reported.
  void find_effort(const Matrix& with_exposure, Vector& result) const;
  // Recomputes `reported` and `effort` from the parameters.
  void refresh();
  void start(Rng& rng);

  // Recovery by block, then proportions by cell, with regions running fastest.
  Index size() const { return found_by_block.size() + proportion.size(); }
  void get_values(double* values) const;
  void set_values(const double* values);
  double log_likelihood() const;
  // By region, then season, then set.
  Vector predict() const;

  std::vector<Cell> cells;  // by group, then season
  std::vector<Set> sets;    // those of a group are neighbours
  Matrix found_by_block;    // region by block
  Matrix found_by_season;   // season by set
  double log_constant = 0;

  std::vector<BetaPrior> recovery_prior;
  LogitPrior logit_prior;
  std::vector<Chance> recovery;
  Matrix proportion;  // region by cell
  Matrix exposure;    // season by set
  Vector effort;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_DISTRIBUTION_H_
