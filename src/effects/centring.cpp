#include "effects/centring.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <utility>

namespace reencounter {

namespace {

constexpr Index kFewestForCentring = 12;
// At this ratio the two estimates of a variance below are equally good.
constexpr double kMostScoreNoise = 2;
// An axis is worth its cost if the data's precision along it is this share of the prior's.
constexpr double kLeastInformed = 0.15;
constexpr Index kEffectsAtOnce = 2000;

// The score of the likelihood is B - P times the effect, apart from what the other effects add to
// it. Where they add little, this regression is far less noisy than the draws alone, whose noise
// would tie an SD to thousands of effects that the data do not inform. Returns whether that is so.
bool regress_score(const Eigen::ArrayXd& spread, const Eigen::ArrayXd& u,
                   const Eigen::ArrayXd& slope, double& precision, double& information) {
  const Eigen::ArrayXd effect = spread * u, score = slope / spread;
  const Eigen::ArrayXd centred = effect - effect.mean();
  precision = std::max(-(centred * score).sum() / centred.square().sum(), 0.);
  information = (score + precision * effect).mean();
  const double noise = (score + precision * effect - information).square().mean();
  return noise * centred.square().mean() < kMostScoreNoise;
}

// Maximises the likelihood of the draws under a standard normal z: over a grid of P, and for each
// exactly over B.
void fit_centring(const Eigen::ArrayXd& spread, const Eigen::ArrayXd& u, double& precision,
                  double& information) {
  const Eigen::ArrayXd variance = spread.square();
  const double sum = (spread * u).sum();
  const double plain_squares = u.square().sum();
  const double scaled_squares = (u.square() * variance).sum();
  Eigen::ArrayXd narrowing;
  double best = -kInfinity;
  for (int step = 0; step < 24; ++step) {
    const double tried = step == 0 ? 0 : std::ldexp(0.125, step) / variance.mean();
    narrowing = 1 + variance * tried;
    LogProduct jacobian;
    for (Index i = 0; i < u.size(); ++i) jacobian.times(narrowing[i]);
    const double variances = (variance / narrowing).sum();
    const double fit =
        jacobian.value() - plain_squares - tried * scaled_squares + square(sum) / variances;
    if (fit < best - static_cast<double>(u.size())) break;
    if (fit > best) {
      best = fit;
      precision = tried;
      information = sum / variances;
    }
  }
}

// Reflections that take the first coordinates to the axes along which the scores vary enough.
Centre::Turn informed_axes(Index first, const Matrix& scores, double least) {
  const Index size = scores.rows();
  Centre::Turn turn{first, Matrix(size, 0), Matrix(size, 0)};
  if (!(scores.squaredNorm() > least)) return turn;
  const Eigen::SelfAdjointEigenSolver<Matrix> parts(scores * scores.transpose());
  if (parts.info() != Eigen::Success) return turn;
  const Index rank = std::min((parts.eigenvalues().array() > least).count(), size - 1);
  Matrix axes = parts.eigenvectors().rowwise().reverse().leftCols(rank);
  turn.left = turn.right = Matrix::Zero(size, rank);
  for (Index j = 0; j < rank; ++j) {
    Vector normal = axes.col(j);
    normal[j] += std::copysign(1., normal[j]);
    normal *= std::sqrt(2.) / normal.norm();
    axes -= normal * (normal.transpose() * axes);
    turn.left.col(j) = -(normal + turn.left * (turn.right.transpose() * normal)).eval();
    turn.right.col(j) = normal;
  }
  return turn;
}

}  // namespace

Centring::Centring(const CoefficientInputs& inputs)
    : in_(&inputs),
      centre_{{}, Vector::Zero(inputs.effects()), Vector::Zero(inputs.effects())},
      draws_(3 * inputs.effects()) {}

bool Centring::refit(Index draws) {
  draws_.keep(draws);
  if (draws_.size() < kFewestForCentring) return true;
  if (next_effect_ == 0) centre_.turns.clear();
  const Index end = std::min(next_effect_ + kEffectsAtOnce, in_->effects());
  while (next_effect_ < end) {
    const bool in_run =
        next_run_ < in_->run_first.size() && in_->run_first[next_run_] == next_effect_;
    const Span own{next_effect_, in_run ? in_->run_size[next_run_++] : 1};
    if (in_->sd[own.first] > 0) fit(own, in_run);
    next_effect_ = own.end();
  }
  if (next_effect_ < in_->effects()) return false;
  next_effect_ = next_run_ = 0;
  return true;
}

void Centring::fit(Span effects, bool turns) {
  Matrix u(effects.size, draws_.size()), slopes = u;
  Eigen::ArrayXd spread(u.cols());
  for (Index j = 0; j < u.cols(); ++j) {
    const Eigen::Map<const MatrixOf<float>> all(draws_[j].data(), in_->effects(), 3);
    const auto own = all.middleRows(effects.first, effects.size).cast<double>();
    spread[j] = own(0, 0);
    u.col(j) = own.col(1);
    slopes.col(j) = own.col(2);
  }
  if (turns) {
    const double least = kLeastInformed * static_cast<double>(u.cols()) / spread.square().mean();
    Centre::Turn turn =
        informed_axes(effects.first, slopes * spread.inverse().matrix().asDiagonal(), least);
    for (Matrix* x : {&u, &slopes}) *x += turn.right * (turn.left.transpose() * *x);
    if (turn.left.cols() > 0) centre_.turns.push_back(std::move(turn));
  }
  for (Index i = 0; i < effects.size; ++i) {
    double &precision = centre_.precision[effects.first + i],
           &information = centre_.information[effects.first + i];
    const Eigen::ArrayXd own = u.row(i);
    if (!regress_score(spread, own, slopes.row(i), precision, information))
      fit_centring(spread, own, precision, information);
  }
}

}  // namespace reencounter
