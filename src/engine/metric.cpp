#include "engine/metric.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace reencounter {

namespace {

using EigenSolver = Eigen::SelfAdjointEigenSolver<Matrix>;

constexpr Index kLeastDrawsForDirections = 20;
// A direction whose variance is within this factor of one is not worth its cost.
constexpr double kLeastStretch = 2;
// Directions are sought in a space no larger than this, which takes well under a second.
constexpr Index kLargestSearch = 240;
// Of more coordinates than that, only a share is searched, or the directions would drown in the
// noise of so few draws.
constexpr Index kShareChosen = 16;
constexpr Index kMostChosen = 640;

Matrix power_of(const EigenSolver& parts, double power) {
  const Vector values = parts.eigenvalues().array().max(1e-12).pow(power);
  return parts.eigenvectors() * values.asDiagonal() * parts.eigenvectors().transpose();
}

// An orthonormal basis of the space that the columns span.
Matrix basis_of(const Matrix& columns) {
  const EigenSolver parts(columns.transpose() * columns);
  const Vector& values = parts.eigenvalues();
  const Index rank = (values.array() > 1e-9 * values.maxCoeff()).count();
  const Vector lengths = values.tail(rank).array().rsqrt();
  return columns * (parts.eigenvectors().rightCols(rank) * lengths.asDiagonal());
}

}  // namespace

void Metric::Sample::add(const Floats& given) {
  const auto point = given.cast<double>();
  if (heads.size() == 0) mean = squares = Vector::Zero(point.size());
  heads.add() = given.head(heads.length());
  const double share = 1 / static_cast<double>(heads.size());
  squares.array() += (1 - share) * (point - mean).array().square();
  mean += share * (point - mean);
}

Vector Metric::Sample::spread() const {
  return (squares / static_cast<double>(heads.size())).cwiseSqrt();
}

Matrix Metric::Sample::scaled(const std::vector<Index>& chosen, const Vector& by) const {
  const auto rows = static_cast<Index>(chosen.size());
  const auto all = heads.size();
  const Index taken = rows <= kLargestSearch ? all : std::min(all, kLargestSearch / 2);
  Matrix result(rows, taken);
  for (Index j = 0; j < taken; ++j) {
    const auto head = heads[j * all / taken];
    for (Index i = 0; i < rows; ++i)
      result(i, j) = by[chosen[i]] * (head[chosen[i]] - mean[chosen[i]]);
  }
  return result / std::sqrt(static_cast<double>(taken));
}

Metric::Metric(Index size, Index coupled)
    : draws_(coupled),
      gradients_(coupled),
      centre_(Floats::Zero(size)),
      scale_(Floats::Ones(size)),
      coupled_(coupled) {}

void Metric::observe(const Floats& draw, const Floats& gradient) {
  draws_.add(draw);
  gradients_.add(gradient);
}

void Metric::learn() {
  const Sample draws = std::exchange(draws_, Sample(coupled_));
  const Sample gradients = std::exchange(gradients_, Sample(coupled_));
  if (draws.heads.size() == 0) return;
  const Vector ratio = draws.spread().cwiseQuotient(gradients.spread());
  // A chain that stood still has nothing to teach.
  if (!ratio.allFinite() || ratio.minCoeff() < 1e-14) return;
  const Vector scale = ratio.cwiseSqrt();
  scale_ = scale.cast<float>();
  chosen_.clear();
  if (draws.heads.size() >= kLeastDrawsForDirections) {
    choose_coordinates(draws.spread().cwiseProduct(gradients.spread()));
    learn_directions(draws.scaled(chosen_, scale.cwiseInverse()), gradients.scaled(chosen_, scale));
  }
  // A Newton step from the mean, which for a normal posterior removes its Monte Carlo error.
  Floats step = gradients.mean.cast<float>();
  complete_gradient(step);
  step.array() *= scale_.array();
  centre_ = draws.mean.cast<float>();
  Floats centre = centre_ + scale_.cwiseProduct(step);
  complete_position(step, centre);
  centre_ = centre;
}

// The SD of a coordinate times that of its gradient is one if it is normal and independent of the
// others, and else larger.
void Metric::choose_coordinates(const Vector& entanglement) {
  chosen_.resize(coupled_);
  std::iota(chosen_.begin(), chosen_.end(), 0);
  std::stable_sort(chosen_.begin(), chosen_.end(),
                   [&](Index a, Index b) { return entanglement[a] > entanglement[b]; });
  chosen_.resize(
      std::min(coupled_, std::clamp(coupled_ / kShareChosen, kLargestSearch, kMostChosen)));
  std::sort(chosen_.begin(), chosen_.end());
}

void Metric::learn_directions(Matrix draws, Matrix gradients) {
  const Index coupled = draws.rows();
  Matrix basis;
  if (coupled > 2 * draws.cols()) {
    Matrix both(coupled, 2 * draws.cols());
    both << draws, gradients;
    basis = basis_of(both);
    draws = basis.transpose() * draws;
    gradients = basis.transpose() * gradients;
  }
  // The fewer the draws, the more both covariances are drawn towards the identity.
  const double ridge = 0.1 * static_cast<double>(coupled) / static_cast<double>(draws.cols());
  const auto covariance = [ridge](const Matrix& sample) {
    Matrix result = sample * sample.transpose();
    result.diagonal().array() += ridge;
    return result;
  };
  const EigenSolver precision(covariance(gradients));
  const Matrix root = power_of(precision, 0.5);
  const Matrix inverse_root = power_of(precision, -0.5);
  const Matrix middle = power_of(EigenSolver(root * covariance(draws) * root), 0.5);
  const EigenSolver mean(inverse_root * middle * inverse_root);
  if (mean.info() != Eigen::Success) return chosen_.clear();

  std::vector<Index> kept;
  for (Index j = 0; j < mean.eigenvalues().size(); ++j) {
    if (std::abs(std::log(mean.eigenvalues()[j])) > std::log(kLeastStretch)) kept.push_back(j);
  }
  Matrix directions(draws.rows(), kept.size());
  Eigen::ArrayXd stretches(directions.cols());
  for (Index j = 0; j < directions.cols(); ++j) {
    directions.col(j) = mean.eigenvectors().col(kept[j]);
    stretches[j] = std::sqrt(mean.eigenvalues()[kept[j]]);
  }
  if (basis.size() > 0) directions = basis * directions;
  stretch_ = {directions * (stretches - 1).matrix().asDiagonal(), directions};
  shrink_ = {directions * (stretches.inverse() - 1).matrix().asDiagonal(), directions};
  if (kept.empty()) chosen_.clear();
}

void Metric::stretch(LowRank<float>& by, const Floats& x) {
  gathered_.resize(static_cast<Index>(chosen_.size()));
  for (Index i = 0; i < gathered_.size(); ++i) gathered_[i] = x[chosen_[i]];
  if (!chosen_.empty()) by.apply(gathered_.data());
}

void Metric::to_white(const Vector& position, Floats& white) {
  white = (position.cast<float>() - centre_).cwiseQuotient(scale_);
  stretch(shrink_, white);
  for (Index i = 0; i < gathered_.size(); ++i) white[chosen_[i]] = gathered_[i];
}

void Metric::complete_position(const Floats& white, Floats& position) {
  stretch(stretch_, white);
  for (Index i = 0; i < gathered_.size(); ++i) {
    const Index j = chosen_[i];
    position[j] = centre_[j] + scale_[j] * gathered_[i];
  }
}

void Metric::complete_gradient(Floats& gradient) {
  for (const Index j : chosen_) gradient[j] *= scale_[j];
  stretch(stretch_, gradient);
  for (Index i = 0; i < gathered_.size(); ++i)
    gradient[chosen_[i]] = gathered_[i] / scale_[chosen_[i]];
}

}  // namespace reencounter
