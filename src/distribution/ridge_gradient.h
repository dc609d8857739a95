// The gradient of the log target with respect to a block's logit recovery, as the proportions
// follow the ridge (see ridge.h). It takes the never-found term as Poisson: any gradient that
// depends on the position alone leaves a Hamiltonian move exact, since Ridge::ratio() has the last
// word. Cells are handled four at a time, which vectorises and hides the divisions' latency.
#ifndef REENCOUNTER_DISTRIBUTION_RIDGE_GRADIENT_H_
#define REENCOUNTER_DISTRIBUTION_RIDGE_GRADIENT_H_

#include <vector>

#include "distribution/distribution.h"

namespace reencounter {

class RidgeGradient {
 public:
  RidgeGradient(const Distribution& state, Index block);
  // Fixes the ridge as the one through the current state. `slack` is region by cell.
  void begin(const Distribution& state, const Matrix& slack);
  // False where the proportions cannot follow.
  bool evaluate(const Distribution& state, const Vector& logits, Vector& result);

 private:
  static constexpr Index kLanes = 4;
  using Lanes = Eigen::Array<double, kLanes, 1, Eigen::DontAlign>;

  // One region in four cells. Where birds cannot be, its power and invariant are zero.
  struct Parts {
    Lanes power = Lanes::Zero();
    Lanes rate = Lanes::Ones();
    Lanes inverse_upper = Lanes::Zero();
    Lanes slack = Lanes::Zero();
    Lanes invariant = Lanes::Zero();
  };
  // The last bundle is filled up with copies of a cell, of weight zero.
  struct Bundle {
    std::vector<Parts> parts;
    Eigen::Array<Index, kLanes, 1, Eigen::DontAlign> cell;
    Lanes weight = Lanes::Zero();
    Lanes effort = Lanes::Zero();
    Lanes weights_power = Lanes::Zero();
    Lanes dirichlet_power = Lanes::Zero();
    bool has_sticks = false;
  };
  struct Work {
    double recovery = 0;
    Lanes moved = Lanes::Zero();
    Lanes pinned = Lanes::Zero();
    Lanes prior_pull = Lanes::Zero();
    Lanes sum = Lanes::Zero();
  };

  void pull_of_priors(const Distribution& state, const Bundle& bundle);
  void pull_of_stick(const Cell& cell, Index lane);

  Index block_;
  std::vector<Bundle> bundles_;
  std::vector<Work> work_;  // by region
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_RIDGE_GRADIENT_H_
