#include "engine/metric.h"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <utility>
#include <vector>

namespace reencounter {

namespace {

using EigenSolver = Eigen::SelfAdjointEigenSolver<Matrix>;

constexpr Index kLeastDrawsForDirections = 20;
// A direction whose variance is within this factor of one is not worth its cost.
constexpr double kLeastStretch = 1.6;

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

void Metric::learn(Matrix draws, Matrix gradients) {
  const auto count = static_cast<double>(draws.cols());
  for (Matrix* sample : {&draws, &gradients}) {
    const Vector mean = sample->rowwise().mean();
    *sample = (sample->colwise() - mean) / std::sqrt(count);
  }
  const Vector ratio = draws.rowwise().norm().cwiseQuotient(gradients.rowwise().norm());
  // A chain that stood still has nothing to teach.
  if (!ratio.allFinite() || ratio.minCoeff() < 1e-14) return;
  scale_ = ratio.cwiseSqrt();
  const Index coupled = directions_.rows();
  directions_.resize(coupled, 0);
  if (draws.cols() < kLeastDrawsForDirections) return;
  learn_directions(scale_.head(coupled).cwiseInverse().asDiagonal() * draws.topRows(coupled),
                   scale_.head(coupled).asDiagonal() * gradients.topRows(coupled));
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
  if (mean.info() != Eigen::Success) return;

  std::vector<Index> kept;
  for (Index j = 0; j < mean.eigenvalues().size(); ++j) {
    if (std::abs(std::log(mean.eigenvalues()[j])) > std::log(kLeastStretch)) kept.push_back(j);
  }
  Matrix directions(draws.rows(), kept.size());
  stretches_.resize(directions.cols());
  for (Index j = 0; j < directions.cols(); ++j) {
    directions.col(j) = mean.eigenvectors().col(kept[j]);
    stretches_[j] = std::sqrt(mean.eigenvalues()[kept[j]]) - 1;
  }
  directions_ = basis.size() == 0 ? directions : Matrix(basis * directions);
}

void Metric::stretch(Vector& x) {
  if (directions_.cols() == 0) return;
  along_.noalias() = directions_.transpose() * x.head(directions_.rows());
  along_.array() *= stretches_.array();
  x.head(directions_.rows()).noalias() += directions_ * along_;
}

void Metric::advance(Vector& position, const Vector& momentum, double step) {
  moved_ = momentum;
  stretch(moved_);
  position.array() += step * scale_.array() * moved_.array();
}

void Metric::whiten(Vector& gradient) {
  gradient.array() *= scale_.array();
  stretch(gradient);
}

}  // namespace reencounter
