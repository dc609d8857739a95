// Metropolis kernels that tune themselves during warm-up.
#ifndef REENCOUNTER_ENGINE_KERNELS_H_
#define REENCOUNTER_ENGINE_KERNELS_H_

#include <algorithm>
#include <cmath>

#include "engine/model.h"

namespace reencounter {

// A step size that seeks a given acceptance rate (Robbins-Monro on the log scale).
class StepSize {
 public:
  StepSize(double initial, double target, double largest)
      : value_(initial), target_(target), largest_(largest) {}
  double value() const { return value_; }
  // The Metropolis test, from whose result the step learns.
  bool accept(double log_ratio, const Sweep& sweep) {
    if (sweep.adapting) {
      const double chance = std::isnan(log_ratio) ? 0 : std::exp(std::min(log_ratio, 0.));
      value_ = std::clamp(value_ * std::exp(sweep.gain * (chance - target_)), 1e-8, largest_);
    }
    return sweep.rng.accept(log_ratio);
  }

 private:
  double value_;
  double target_;
  double largest_;
};

// How often a move was accepted in the recent part of warm-up.
class AcceptanceRate {
 public:
  double value() const { return value_; }
  bool record(bool accepted, const Sweep& sweep) {
    if (sweep.adapting) value_ += 0.02 * ((accepted ? 1 : 0) - value_);
    return accepted;
  }

 private:
  double value_ = 0.3;
};

// How often per sweep to run an update, from how slowly it moved some quantities during warm-up.
// The rate need not be whole: 1.5 alternates between once and twice.
class Pace {
 public:
  // It aims at an autocorrelation of 1 - `renewal` from one sweep to the next.
  Pace(Index size, double least, double most, double renewal = 0.3);
  double rate() const { return rate_; }

  // Calls `update(sweep)`, which returns the quantities, as often as is due.
  template <typename Update>
  void run(const Sweep& sweep, const Update& update) {
    // The last sweep of a window must reach every kernel, and only once.
    due_ += sweep.adapting ? std::max(rate_, 1.) : rate_;
    for (; due_ >= 1; due_ -= 1) {
      Sweep turn = sweep;
      turn.retune = sweep.retune && due_ < 2;
      const Vector& quantities = update(turn);
      if (sweep.adapting) learn(quantities, turn.retune);
    }
  }

 private:
  void learn(const Vector& quantities, bool retune);

  double least_;
  double most_;
  double renewal_;
  double rate_ = 1;
  double due_ = 0;
  double seen_ = 0;
  Eigen::ArrayXd last_;
  Eigen::ArrayXd mean_;
  Eigen::ArrayXd squares_;
  Eigen::ArrayXd jumps_;
};

// The Cholesky factor L of a positive definite matrix, with products that do not allocate.
class Cholesky {
 public:
  explicit Cholesky(Index size = 0)
      : lower_(Matrix::Identity(size, size)), inverse_diagonal_(Vector::Ones(size)) {}
  // Reads the lower triangle. Keeps the old factor if the matrix is not positive definite.
  bool factor(const Matrix& matrix);
  void multiply(Vector& x) const;          // x = L x
  void solve(Vector& x) const;             // x = L^-1 x
  void solve_transposed(Vector& x) const;  // x = L^-T x

 private:
  Matrix lower_;
  Vector inverse_diagonal_;
};

// Updates a few unconstrained parameters together. It learns their mean and covariance, then
// mixes a random walk with jumps, which it prefers if they are accepted often: independent draws
// from a Student t, and reflections through the mean.
class BlockKernel {
 public:
  explicit BlockKernel(Index size, double scale = 0.5);

  // `log_ratio(proposed)` is the log of the target at `proposed` over that at `x`.
  template <typename LogRatio>
  bool update(Vector& x, const Sweep& sweep, const LogRatio& log_ratio) {
    const bool jumps = learnt_ && sweep.rng.uniform() < jump_share(sweep);
    bool accepted = false;
    if (jumps && sweep.rng.uniform() < 0.5) {
      propose_mirror(x, sweep.rng);
      accepted = sweep.rng.accept(log_ratio(proposed_));
    } else if (jumps) {
      const double correction = propose_jump(x, sweep.rng);
      accepted = jump_rate_.record(sweep.rng.accept(log_ratio(proposed_) + correction), sweep);
    } else {
      propose_walk(x, sweep.rng);
      accepted = step_.accept(log_ratio(proposed_), sweep);
    }
    if (accepted) x = proposed_;
    if (sweep.adapting) learn(x, accepted, sweep.retune);
    return accepted;
  }

 private:
  double jump_share(const Sweep& sweep) const;
  void propose_walk(const Vector& x, Rng& rng);
  void propose_mirror(const Vector& x, Rng& rng);
  double propose_jump(const Vector& x, Rng& rng);
  void learn(const Vector& x, bool moved, bool retune);

  StepSize step_;
  AcceptanceRate jump_rate_;
  bool learnt_ = false;
  Vector centre_;
  Cholesky spread_;
  Vector proposed_;
  Vector scratch_;
  double seen_ = 0;
  Index moves_ = 0;
  Vector mean_;
  Matrix squares_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_KERNELS_H_
