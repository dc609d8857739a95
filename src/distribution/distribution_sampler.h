// A sweep over proportions and recovery, and a way for a model to change the exposure.
#ifndef REENCOUNTER_DISTRIBUTION_DISTRIBUTION_SAMPLER_H_
#define REENCOUNTER_DISTRIBUTION_DISTRIBUTION_SAMPLER_H_

#include <vector>

#include "distribution/distribution.h"
#include "distribution/proportion_moves.h"
#include "distribution/recovery_moves.h"
#include "distribution/ridge_moves.h"
#include "distribution/swap_move.h"

namespace reencounter {

class DistributionSampler {
 public:
  explicit DistributionSampler(const DistributionInputs& inputs);
  Distribution& state() { return state_; }
  const Distribution& state() const { return state_; }

  // The exposure must be set first.
  void start(Rng& rng);
  void sweep(const Sweep& sweep);
  // Its own, and then those of the model.
  Moves moves(const Moves& further) const;

  // The log ratio of a move to another exposure, with recovery and proportions following.
  double propose_exposure(const Matrix& exposure);
  void accept_exposure(const Matrix& exposure);

  // The state's values, then the two beta shapes of each region if they are estimated.
  Index size() const { return state_.size() + 2 * recovery_moves_.pooled_regions(); }
  void get_values(Eigen::Ref<Vector> values) const;
  void set_values(const Eigen::Ref<const Vector>& values);

 private:
  void adapt(const Sweep& sweep);

  Distribution state_;
  ProportionMoves proportion_moves_;
  RecoveryMoves recovery_moves_;
  Ridge ridge_;
  std::vector<RidgeMoves> ridge_moves_;
  std::vector<SwapMove> swap_moves_;
  std::vector<Pace> paces_;  // by block
  Vector shift_;
  Vector effort_;
  Vector reported_sum_;
  double seen_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_DISTRIBUTION_SAMPLER_H_
