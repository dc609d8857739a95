// The arrays that all of the engine uses.
#ifndef REENCOUNTER_ENGINE_TYPES_H_
#define REENCOUNTER_ENGINE_TYPES_H_

#include <Eigen/Core>

namespace reencounter {

using Eigen::Index;
template <typename Real>
using MatrixOf = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
template <typename Real>
using VectorOf = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
using Matrix = MatrixOf<double>;
using Vector = VectorOf<double>;
using Floats = VectorOf<float>;
using Indices = VectorOf<Index>;
using IndexMatrix = MatrixOf<Index>;

struct Span {
  Index end() const { return first + size; }
  Index first = 0;
  Index size = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_TYPES_H_
