// A map x = centre + A y under which a posterior is close to a standard normal in y.
//
// A = D (I + U S U'), with D and S diagonal and U a few orthonormal directions among the leading
// coordinates that are most entangled with others. It is learnt from draws and the gradients there:
// for a normal posterior their covariances are each other's inverse, so the geometric mean of the
// first and the inverse of the second needs far fewer draws than the first alone.
#ifndef REENCOUNTER_ENGINE_METRIC_H_
#define REENCOUNTER_ENGINE_METRIC_H_

#include <vector>

#include "engine/product.h"
#include "engine/recent.h"

namespace reencounter {

class Metric {
 public:
  // Correlations are learnt among the first `coupled` coordinates.
  Metric(Index size, Index coupled);

  // Learns from what was observed since the last time. Too few draws teach only the scales.
  void observe(const Floats& draw, const Floats& gradient);
  void learn();

  void to_white(const Vector& position, Floats& white);

  // The way back is taken apart for a trajectory: x is centre() + scale() y, and then
  // complete_position(). The gradient in y is scale() times that in x, after complete_gradient().
  const Floats& centre() const { return centre_; }
  const Floats& scale() const { return scale_; }
  void complete_position(const Floats& white, Floats& position);
  void complete_gradient(Floats& gradient);

 private:
  // Of draws or of gradients.
  struct Sample {
    explicit Sample(Index coupled) : heads(coupled) {}
    void add(const Floats& point);
    Vector spread() const;
    // Some of the leading coordinates, as columns whose cross product is their covariance.
    Matrix scaled(const std::vector<Index>& chosen, const Vector& by) const;

    Vector mean, squares;
    RecentDraws heads;
  };
  void learn_directions(Matrix draws, Matrix gradients);
  void choose_coordinates(const Vector& entanglement);
  // Leaves in gathered_ the chosen coordinates of x, times I + U S U' or its inverse.
  void stretch(LowRank<float>& by, const Floats& x);

  Sample draws_, gradients_;
  Floats centre_, scale_;
  Index coupled_;
  std::vector<Index> chosen_;  // the coordinates that the directions have
  LowRank<float> stretch_, shrink_;
  Floats gathered_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_METRIC_H_
