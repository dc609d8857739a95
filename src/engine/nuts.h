// The no-U-turn sampler (Hoffman and Gelman 2014), which draws from a whole trajectory in
// proportion to the density (Betancourt 2017).
#ifndef REENCOUNTER_ENGINE_NUTS_H_
#define REENCOUNTER_ENGINE_NUTS_H_

#include <vector>

#include "engine/metric.h"
#include "engine/model.h"

namespace reencounter {

class Nuts {
 public:
  Nuts(Index size, Index coupled);

  // The density must be positive at `position`.
  void update(Vector& position, Density& density, const Sweep& sweep);
  // See Metric::learn(). The step size is then sought anew.
  void learn(Matrix draws, Matrix gradients);

 private:
  struct Point {
    Vector position;
    Vector momentum;
    Vector force;
  };
  // A stretch of the trajectory: the momenta at its two ends, and the sum of all.
  struct Span {
    Vector first;
    Vector last;
    Vector sum;
  };
  // What one transition has gathered so far.
  struct Walk {
    Density& density;
    Rng& rng;
    double energy;
    double step = 0;
    double log_weight = 0;  // of the stretch being built
    double acceptance = 0;
    double leaps = 0;
  };

  bool extend(int depth, Point& end, Span& span, Walk& walk);
  bool leap(Point& end, Walk& walk);
  static bool join(Span& span, Span& next);
  void adapt(double acceptance);

  Metric metric_;
  Point forward_;
  Point backward_;
  Vector candidate_;
  Span whole_;
  std::vector<Span> spans_;  // by depth

  // Dual averaging of the log step size.
  double log_step_ = -2;
  double settled_log_step_ = -2;
  double anchor_ = -1;
  double shortfall_ = 0;
  double seen_ = 0;
  int lessons_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_NUTS_H_
