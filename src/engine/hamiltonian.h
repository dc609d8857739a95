// Hamiltonian moves for a posterior that a Metric brings close to a standard normal.
//
// Under that normal, position and momentum turn in circles. A leap makes that turn exactly, and
// only the rest of the force is given in kicks (Shahbaba et al. 2014), so coordinates that are
// normal cost no accuracy, however many they are. A trajectory has a random length and is accepted
// or rejected whole. Only that test needs the exact density: any force that depends on the position
// alone leaves the move exact.
//
// One step size cannot suit a posterior whose curvature varies. A trajectory that fails badly is
// tried again with shorter steps, as a delayed rejection (Modi, Barnett and Carpenter 2024).
#ifndef REENCOUNTER_ENGINE_HAMILTONIAN_H_
#define REENCOUNTER_ENGINE_HAMILTONIAN_H_

#include "engine/metric.h"
#include "engine/model.h"

namespace reencounter {

class Hamiltonian {
 public:
  Hamiltonian(Index size, Index coupled);

  // The density must be positive at `position`.
  void update(Vector& position, Density& density, const Sweep& sweep);
  // See Metric. After learn(), the step size is sought anew, and the density may have changed.
  void observe(const Vector& position, const Vector& force) { metric_.observe(position, force); }
  void learn();

 private:
  // All but the position and the log density are in the coordinates of the metric.
  struct Point {
    double energy() const { return 0.5 * momentum.squaredNorm() - log_density; }
    Vector position, white, momentum, force;
    double log_density = 0;
  };
  struct Path {
    double step;
    int leaps;
    bool brakes;
  };

  Path choose_path(const Sweep& sweep) const;
  double travel(const Point& from, Path path, Density& density, Point& to);
  bool retry(double first_ratio, Path path, Density& density, Rng& rng);
  void adapt(double acceptance);

  Metric metric_;
  Point here_, there_, ghost_;
  Vector turned_;
  bool knows_here_ = false;

  // Dual averaging of the log step size (Hoffman and Gelman 2014).
  double log_step_ = -2;
  double settled_log_step_ = -2;
  double anchor_ = -1;
  double shortfall_ = 0;
  double seen_ = 0;
  int lessons_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_HAMILTONIAN_H_
