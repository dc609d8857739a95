#include "models/division/division.h"

#include <Eigen/QR>
#include <algorithm>
#include <limits>

namespace reencounter {

Vector solve_division(const Matrix& found, const Vector& ringed) {
  // Columns are scaled first, so that a region with few reencounters is not taken for none.
  const Vector scale = found.colwise().norm().cwiseMax(1).cwiseInverse();
  Eigen::ColPivHouseholderQR<Matrix> decomposition(found * scale.asDiagonal());
  decomposition.setThreshold(1e-10);
  if (decomposition.rank() < found.cols()) {
    return Vector::Constant(found.cols(), std::numeric_limits<double>::quiet_NaN());
  }
  const Vector scaled = decomposition.solve(ringed);
  return scaled.cwiseProduct(scale);
}

Matrix resample_reencounters(const Matrix& expected, const Vector& ringed, Rng& rng) {
  Matrix found(expected.rows(), expected.cols());
  for (Index g = 0; g < expected.rows(); ++g) {
    double birds_left = ringed[g];
    double expected_left = std::max(ringed[g], expected.row(g).sum());
    for (Index k = 0; k < expected.cols(); ++k) {
      found(g, k) = rng.binomial(birds_left, std::min(expected(g, k) / expected_left, 1.));
      birds_left -= found(g, k);
      expected_left -= expected(g, k);
    }
  }
  return found;
}

}  // namespace reencounter
