// Normal approximations of the likelihood, to which a Hierarchy fits its coordinates.
#ifndef REENCOUNTER_MODELS_MIGRATION_EVIDENCE_H_
#define REENCOUNTER_MODELS_MIGRATION_EVIDENCE_H_

#include "engine/types.h"

namespace reencounter {

// The mean of the quadratic approximations at some points.
class Evidence {
 public:
  Evidence(Index width, Index columns) : sums_(Matrix::Zero(3 * width, columns)) {}
  Index points() const { return points_; }

  // `weight` is the Fisher information, and `score` the gradient of the log-likelihood.
  void add(const Matrix& at, const Matrix& weight, const Matrix& score) {
    sums_.topRows(at.rows()) += weight;
    sums_.middleRows(at.rows(), at.rows()) += at;
    sums_.bottomRows(at.rows()) += score;
    ++points_;
  }

  // The rows of the precision, then those of the information. The sums start again.
  Matrix take() {
    // Keeps the shift proper where there are no data.
    constexpr double kLeastPrecision = 1e-4;
    const Index width = sums_.rows() / 3;
    sums_ /= static_cast<double>(points_);
    Matrix result(2 * width, sums_.cols());
    result.topRows(width) = sums_.topRows(width).cwiseMax(kLeastPrecision);
    result.bottomRows(width) = result.topRows(width).cwiseProduct(sums_.middleRows(width, width)) +
                               sums_.bottomRows(width);
    sums_.setZero();
    points_ = 0;
    return result;
  }

 private:
  Matrix sums_;
  Index points_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_EVIDENCE_H_
