// Hamiltonian Monte Carlo for a posterior that a Metric brings close to a standard normal, with
// its warm-up.
//
// Under that normal, position and momentum turn in circles. Split HMC makes that turn exactly, and
// integrates only the rest of the gradient (Shahbaba et al. 2014), so coordinates that are normal
// cost no accuracy, however many they are. A trajectory has a random length and is accepted or
// rejected whole. Only that test needs the exact density: any rough gradient that depends on the
// position alone leaves the move exact. So a trajectory is followed in single precision.
//
// The error in the energy adds up over the coordinates. Where they are many, each step has two
// stages, weighted to make that error small (Blanes, Casas and Sanz-Serna 2014).
//
// One step size cannot suit a posterior whose curvature varies. A trajectory that fails badly is
// tried again with shorter steps, as a delayed rejection (Modi, Barnett and Carpenter 2024). It is
// a divergence if the error in the energy explodes both times.
#ifndef REENCOUNTER_ENGINE_HAMILTONIAN_H_
#define REENCOUNTER_ENGINE_HAMILTONIAN_H_

#include <cstdint>

#include "engine/metric.h"
#include "engine/model.h"

namespace reencounter {

// A density whose coordinates may be fitted to the draws of warm-up. By default they are not.
class Target : public Density {
 public:
  // A point in a form that does not depend on that fit, and back.
  virtual Vector standardised(const Vector& position) { return position; }
  virtual Vector coordinates(const Vector& point) { return point; }
  // Takes note of the draw at which rough_gradient() was last called.
  virtual void observe() {}
  // Fits the coordinates at the end of an adaptation window, to so many of the latest draws. It is
  // called until it returns true, so that long work can be done in pieces.
  virtual bool refit(Index /*draws*/) { return true; }
};

struct TrajectorySettings {
  double acceptance = 0.85;  // which warm-up aims at
  // The mean length, in radians of the turn. A quarter turn would do for a normal posterior, but
  // the slowest quantities are those that are not normal.
  double length = 3.5;
  double spread = 0.6;  // the largest departure from it, as a share
};

class Hamiltonian {
 public:
  // Correlations are learnt among the first `coupled` coordinates.
  Hamiltonian(Index size, Index coupled, TrajectorySettings settings = {});

  // Where the chain stands. The density must be positive there.
  const Vector& position() const { return here_.position; }
  void set_position(const Vector& position);

  // As those of Model.
  void sweep(Target& target, const Sweep& sweep);
  bool catch_up(Target& target);
  std::int64_t divergences() const { return divergences_; }

 private:
  // The gradient is as Metric::complete_gradient() leaves it.
  struct Point {
    double energy() const { return 0.5 * momentum.cast<double>().squaredNorm() - log_density; }
    Vector position;
    Floats white, momentum, gradient;
    double log_density = 0;
  };
  struct Trajectory {
    double step_size;  // for each gradient
    int gradients;
    bool limits_momentum;
  };

  void transition(Density& density, const Sweep& sweep);
  Trajectory choose_trajectory(const Sweep& sweep) const;
  double integrate(const Point& from, Trajectory trajectory, Density& density, Point& to);
  bool leap(const Floats& gradient, double kick, double drift, bool limits, Point& point);
  bool retry(double first_ratio, Trajectory trajectory, Density& density, Rng& rng);
  void adapt_step_size(double acceptance);
  void remember(Target& target);

  TrajectorySettings settings_;
  Metric metric_;
  Point here_, there_, ghost_;
  Floats position_, gradient_;
  int stages_;
  bool knows_here_ = false;
  std::int64_t divergences_ = 0;

  // Dual averaging of the log step size (Hoffman and Gelman 2014).
  double log_step_ = -2;
  double settled_log_step_ = -2;
  double anchor_ = -1;
  double shortfall_ = 0;
  double seen_ = 0;

  int windows_ = 0;
  // The latest draws of warm-up, standardised, and how many the metric has still to see.
  RecentDraws draws_;
  Index unseen_ = 0;
  bool refitting_ = false;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_HAMILTONIAN_H_
