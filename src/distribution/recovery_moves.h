// Moves on recovery probabilities and their beta shapes, with the proportions held fixed.
#ifndef REENCOUNTER_DISTRIBUTION_RECOVERY_MOVES_H_
#define REENCOUNTER_DISTRIBUTION_RECOVERY_MOVES_H_

#include <vector>

#include "distribution/distribution.h"
#include "engine/kernels.h"

namespace reencounter {

class RecoveryMoves {
 public:
  // `hyperpriors` has a column for each region whose shapes are estimated (all or none): the
  // gamma shape and rate of the first beta shape, then those of the second.
  RecoveryMoves(const Distribution& state, Matrix hyperpriors);
  Index pooled_regions() const { return hyperpriors_.cols(); }
  void update(Distribution& state, const Sweep& sweep);
  static void set_shapes(Distribution& state, Index k, const BetaPrior& shapes);

 private:
  void count_unreported(const Distribution& state, Index k);
  double propose(const Distribution& state, Index k, Index block, const BetaPrior& prior, Rng& rng);
  double propose_under_normal(const Distribution& state, Index k, Index block, Rng& rng);
  void update_shapes(Distribution& state, Index k, const Sweep& sweep);
  void draw_shapes_from_prior(Distribution& state, Index k, Rng& rng);
  double shapes_density(const Distribution& state, Index k, const BetaPrior& shapes) const;
  double propose_unseen(const Distribution& state, Index k, const BetaPrior& shapes, Rng& rng);
  void accept_shapes(Distribution& state, Index k, const BetaPrior& shapes);

  Matrix hyperpriors_;
  std::vector<BlockKernel> kernels_;
  Vector log_shapes_;
  Vector unreported_;             // by block
  std::vector<Chance> proposed_;  // by block
  Vector changes_;                // by set
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_RECOVERY_MOVES_H_
