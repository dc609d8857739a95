// Matrix products, with the vector instructions of simd.h.
#ifndef REENCOUNTER_ENGINE_PRODUCT_H_
#define REENCOUNTER_ENGINE_PRODUCT_H_

#include "engine/tiles.h"

namespace reencounter {

// For result += left * right, with several lefts and results one after the other. All are stored
// column by column.
struct ProductShape {
  Index rows, inner, columns;
  Index copies = 1;
};

template <typename Real>
void add_product(const Real* left, const Real* right, Real* result, const ProductShape& shape);

// The identity plus left * right', both of few columns.
template <typename Real>
class LowRank {
 public:
  LowRank() = default;
  LowRank(const Matrix& left, const Matrix& right)
      : left_(left.cast<Real>()), right_(right.cast<Real>()), along_(left.cols()) {}
  // Multiplies `x` by it, or by its transpose.
  void apply(Real* x, bool transposed = false);

 private:
  MatrixOf<Real> left_, right_;
  VectorOf<Real> along_;
};

// A matrix that multiplies tiles. Each of its numbers is stored four times, once for each lane.
template <typename Real>
class TileBasis {
 public:
  explicit TileBasis(const Matrix& basis);
  // tiles = start + basis * coefficients
  void expand(const Tiles<Real>& coefficients, const Tiles<Real>& start, Tiles<Real>& tiles) const;
  // coefficients = basis' * tiles
  void project(const Tiles<Real>& tiles, Tiles<Real>& coefficients) const;

 private:
  Tiles<Real> basis_;  // a tile for each column
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_PRODUCT_H_
