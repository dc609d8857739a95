#include "engine/kernels.h"

#include <Eigen/Cholesky>

#include "engine/math.h"

namespace reencounter {
namespace {
constexpr double kDegreesOfFreedom = 4;
}  // namespace

Pace::Pace(Index size, double least, double most, double renewal)
    : least_(least),
      most_(most),
      renewal_(renewal),
      last_(Eigen::ArrayXd::Zero(size)),
      mean_(last_),
      squares_(last_),
      jumps_(last_) {}

// Squared jumps over twice the variance are one minus the autocorrelation. The slowest quantity
// sets the rate.
void Pace::learn(const Vector& quantities, bool retune) {
  seen_ += 1;
  if (seen_ > 1) jumps_ += (quantities.array() - last_).square();
  last_ = quantities;
  squares_ += (last_ - mean_).square() * ((seen_ - 1) / seen_);
  mean_ += (last_ - mean_) / seen_;
  if (!retune || seen_ < 25 || last_.size() == 0) return;
  const double slowest = ((jumps_ + kTiny) / (2 * squares_ + kTiny)).minCoeff();
  if (slowest > 0) rate_ = std::clamp(renewal_ / slowest, least_, most_);
  seen_ = 0;
  mean_ = squares_ = jumps_.setZero();
}

bool Cholesky::factor(const Matrix& matrix) {
  const Eigen::LLT<Matrix> decomposition(matrix);
  if (decomposition.info() != Eigen::Success || !decomposition.matrixLLT().allFinite()) {
    return false;
  }
  lower_ = decomposition.matrixLLT();
  inverse_diagonal_ = lower_.diagonal().cwiseInverse();
  return true;
}

// Plain loops: at the sizes met here, Eigen's triangular kernels spend their time setting up.
void Cholesky::multiply(Vector& x) const {
  for (Index j = x.size() - 1; j >= 0; --j) {
    for (Index i = j + 1; i < x.size(); ++i) x[i] += lower_(i, j) * x[j];
    x[j] *= lower_(j, j);
  }
}

void Cholesky::solve(Vector& x) const {
  for (Index j = 0; j < x.size(); ++j) {
    x[j] *= inverse_diagonal_[j];
    for (Index i = j + 1; i < x.size(); ++i) x[i] -= lower_(i, j) * x[j];
  }
}

void Cholesky::solve_transposed(Vector& x) const {
  for (Index j = x.size() - 1; j >= 0; --j) {
    for (Index i = j + 1; i < x.size(); ++i) x[j] -= lower_(i, j) * x[i];
    x[j] *= inverse_diagonal_[j];
  }
}

BlockKernel::BlockKernel(Index size, double scale)
    : step_(scale, size == 1 ? 0.44 : 0.3, 1e3),
      centre_(Vector::Zero(size)),
      spread_(size),
      proposed_(size),
      scratch_(size),
      mean_(Vector::Zero(size)),
      squares_(Matrix::Zero(size, size)) {}

double BlockKernel::jump_share(const Sweep& sweep) const {
  if (sweep.adapting) return 0.5;
  return jump_rate_.value() > 0.1 ? 0.8 : 0.2;
}

void BlockKernel::propose_walk(const Vector& x, Rng& rng) {
  for (Index i = 0; i < x.size(); ++i) proposed_[i] = step_.value() * rng.normal();
  spread_.multiply(proposed_);
  proposed_ += x;
}

// A symmetric proposal that makes successive draws less alike than independent ones, and that
// crosses between two modes.
void BlockKernel::propose_mirror(const Vector& x, Rng& rng) {
  for (Index i = 0; i < x.size(); ++i) proposed_[i] = 0.4 * rng.normal();
  spread_.multiply(proposed_);
  proposed_ += 2 * centre_ - x;
}

// Returns log q(x) - log q(proposed) for the multivariate t density q.
double BlockKernel::propose_jump(const Vector& x, Rng& rng) {
  const double widen = std::sqrt(0.5 * kDegreesOfFreedom / rng.gamma(0.5 * kDegreesOfFreedom));
  for (Index i = 0; i < x.size(); ++i) proposed_[i] = widen * rng.normal();
  const double there = kDegreesOfFreedom + proposed_.squaredNorm();
  spread_.multiply(proposed_);
  proposed_ += centre_;
  scratch_ = x - centre_;
  spread_.solve(scratch_);
  const double here = kDegreesOfFreedom + scratch_.squaredNorm();
  return 0.5 * (kDegreesOfFreedom + static_cast<double>(x.size())) * std::log(there / here);
}

// Welford's running covariance, over one window of warm-up. A window goes on until the kernel has
// moved in every direction: a covariance made of rounding errors would freeze it for good.
void BlockKernel::learn(const Vector& x, bool moved, bool retune) {
  seen_ += 1;
  if (moved) ++moves_;
  scratch_ = x - mean_;
  mean_ += scratch_ / seen_;
  for (Index j = 0; j < x.size(); ++j) squares_.col(j) += scratch_ * (x[j] - mean_[j]);
  const auto size = static_cast<double>(x.size());
  if (!retune || seen_ < 15 * size || moves_ <= x.size()) return;

  // Few draws overstate correlations, so the diagonal gains a share that fades with their number.
  Matrix covariance = squares_ / seen_;
  covariance.diagonal() *= 1 + 3 / seen_;
  if (spread_.factor(covariance)) {
    centre_ = mean_;
    step_ = StepSize(2.4 / std::sqrt(size), size == 1 ? 0.44 : 0.3, 1e3);
    learnt_ = true;
  }
  seen_ = 0;
  moves_ = 0;
  mean_.setZero();
  squares_.setZero();
}

}  // namespace reencounter
