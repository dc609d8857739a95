// The ridge along which recovery and proportions trade off, and how proportions follow it.
//
// The data inform the products proportion * recovery. A proportion is close to a gamma variate
// with rate = part.rate + effort * recovery, so proportion * rate is nearly independent of
// recovery. A move along the ridge changes recovery or exposure and keeps that product for the
// parts that the data pin. The other, "slack" parts share what is left, in proportion to the same
// rule. On the simplex the Jacobian of this map is
//   prod(new / old over all parts) * (old slack total) / (new slack total).
#ifndef REENCOUNTER_DISTRIBUTION_RIDGE_H_
#define REENCOUNTER_DISTRIBUTION_RIDGE_H_

#include <vector>

#include "distribution/distribution.h"
#include "engine/kernels.h"

namespace reencounter {

class Ridge {
 public:
  explicit Ridge(const Distribution& state);

  // Proposals. Begin, set recovery_in() of the blocks concerned, and add up ratio() of each and
  // ratio_of_sets(); then accept each block and the sets, or do nothing.
  void begin() { changes_.setZero(); }
  Chance* recovery_in(Index block) { return &recovery_[block * moved_.rows()]; }
  double ratio(const Distribution& state, Index block, const Matrix& exposure,
               const Vector& effort);
  double ratio_of_sets(const Distribution& state) const { return state.sets_ratio(changes_); }
  void accept(Distribution& state, Index block);
  void accept_sets(Distribution& state) const { state.apply_to_sets(changes_); }

  // Warm-up: averages the curvature over a window, and then sets what the next functions return.
  void observe(const Distribution& state);
  void retune(const Distribution& state);
  // Region by cell: one for a slack part, else zero.
  const Matrix& slack() const { return slack_; }
  // Precision matrices of a block's logit recovery, and of its odds against recovery.
  const Cholesky& logit_precision(Index block) const { return logit_precision_[block]; }
  const Cholesky& odds_precision(Index block) const { return odds_precision_[block]; }
  // The cross-precision of logit recovery with the log effort of each cell: region by cell.
  const Matrix& coupling() const { return coupling_; }

 private:
  double follow(const Distribution& state, Index c, const double* recovery, double effort);
  void observe_cell(const Distribution& state, Index c, Matrix& curvature);
  void choose_slack(const Cell& cell, Index c);

  Matrix slack_;
  std::vector<Cholesky> logit_precision_;
  std::vector<Cholesky> odds_precision_;
  Matrix coupling_;

  Matrix moved_;
  std::vector<Chance> recovery_;
  Vector changes_;
  Vector values_;
  Vector pull_;

  double seen_ = 0;
  std::vector<Matrix> logit_sum_;
  std::vector<Matrix> odds_sum_;
  Matrix coupling_sum_;
  Matrix proportion_sum_;
  Matrix rate_sum_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_RIDGE_H_
