// Moves of one block's recovery along the ridge.
#ifndef REENCOUNTER_DISTRIBUTION_RIDGE_MOVES_H_
#define REENCOUNTER_DISTRIBUTION_RIDGE_MOVES_H_

#include <vector>

#include "distribution/ridge.h"
#include "distribution/ridge_gradient.h"

namespace reencounter {

class RidgeMoves {
 public:
  RidgeMoves(const Distribution& state, Index block);
  // A block that is `slow` to mix also gets the moves that the others can do without. Returns the
  // log recovery of the regions with reencounters.
  const Vector& update(Distribution& state, Ridge& ridge, bool slow, const Sweep& sweep);
  Index seen_regions() const { return seen_logits_.size(); }

 private:
  void flow(Distribution& state, Ridge& ridge, const Sweep& sweep);
  void walk_odds(Distribution& state, Ridge& ridge, const Sweep& sweep);
  void leap(Distribution& state, Ridge& ridge, const Sweep& sweep);
  void read_logits(const Distribution& state);
  double ratio(const Distribution& state, Ridge& ridge) const;
  void accept(Distribution& state, Ridge& ridge) const;

  Index block_;
  std::vector<Index> seen_;  // the regions with reencounters
  bool thin_;
  RidgeGradient gradient_;
  StepSize flow_step_{0.5, 0.7, 1};
  StepSize walk_step_{1, 0.3, 10};
  BlockKernel leap_kernel_;
  Vector logits_;
  Vector seen_logits_;
  Vector momentum_;
  Vector force_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_RIDGE_MOVES_H_
