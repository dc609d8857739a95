// Lets two regions of a cell trade their proportions, with their recovery following.
//
// Birds that were hardly found anywhere must be where few rings are reported. If several regions
// could be that place, the posterior has a mode for each, and no small step joins them. Given the
// proportions, a small recovery is close to a gamma variate with rate D = shape2 + deaths, so each
// of the two logits shifts by log(old D / new D). The map is its own inverse and has Jacobian one.
#ifndef REENCOUNTER_DISTRIBUTION_SWAP_MOVE_H_
#define REENCOUNTER_DISTRIBUTION_SWAP_MOVE_H_

#include <vector>

#include "distribution/distribution.h"

namespace reencounter {

class SwapMove {
 public:
  SwapMove(const Distribution& state, Index block);
  void update(Distribution& state, Rng& rng);

 private:
  Index pick_cell(const Distribution& state, Rng& rng) const;
  double follow(const Distribution& state, Index c, Index k, Chance& recovery);

  Index block_;
  // By cell of the block: the parts that have the fewest birds; two or more, or else none.
  std::vector<std::vector<Part>> rarest_;
  Vector proposed_;
  Vector changes_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_SWAP_MOVE_H_
