// A linear map A under which a posterior is close to a standard normal, for Hamiltonian moves.
//
// A = D (I + U S U'), with D and S diagonal and U a few orthonormal directions among the leading
// coordinates. It is learnt from draws and the gradients there: for a normal posterior their
// covariances are each other's inverse, so the geometric mean of the first and the inverse of the
// second needs far fewer draws than the first alone.
#ifndef REENCOUNTER_ENGINE_METRIC_H_
#define REENCOUNTER_ENGINE_METRIC_H_

#include "engine/types.h"

namespace reencounter {

class Metric {
 public:
  // Correlations are learnt among the first `coupled` coordinates.
  Metric(Index size, Index coupled) : scale_(Vector::Ones(size)), directions_(coupled, 0) {}

  // Each column is one draw. Too few of them teach only the scales.
  void learn(Matrix draws, Matrix gradients);

  // position += step * A momentum
  void advance(Vector& position, const Vector& momentum, double step);
  // gradient = A' gradient
  void whiten(Vector& gradient);

 private:
  void learn_directions(Matrix draws, Matrix gradients);
  void stretch(Vector& x);

  Vector scale_;
  Matrix directions_;
  Vector stretches_;
  Vector along_;
  Vector moved_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_METRIC_H_
