// Nested normal deviations, in coordinates in which their posterior is close to a standard normal.
//
// A deviation with many birds behind it wants the centred form, and one with few the non-centred.
// Here each gets what lies between. The likelihood of an observation's value is approximated by a
// normal one, of value + offset. Those are passed up the tree as in a Gaussian model, and each
// member is then its approximate conditional mean, given its parent, plus its conditional SD times
// its coordinate. The map is exact whatever the approximation, which affects only the speed.
//
// With precision P and information B from below, parent p, standard deviation s, f = 1 / (1 + s^2
// P) and coordinate z, the standardised deviation is u = s f (B + P (b - p)) + sqrt(f) z. The
// Jacobian is sqrt(f), and f P and f B go up.
//
// The shift b is zero unless the values go through a softmax, which cannot see a shift of all
// regions. Then b is an auxiliary variable with a coordinate of its own. Given the member's values
// v, it is normal with mean sum(P v - B) / sum(P) and precision sum(P).
//
// The cost is linear in the members.
#ifndef REENCOUNTER_MODELS_MIGRATION_HIERARCHY_H_
#define REENCOUNTER_MODELS_MIGRATION_HIERARCHY_H_

#include <vector>

#include "models/migration/inputs.h"

namespace reencounter {

// Coordinates are the sampler's. Standardised values are each a standard normal under the prior.
enum class Given { kCoordinates, kStandardised };

// The sums from which the normal approximations are made.
struct Approximation {
  // `weight` is the Fisher information, and `score` the gradient of the log-likelihood.
  void add(const Matrix& at, const Matrix& weight, const Matrix& score);

  Matrix position;
  Matrix precision;
  Matrix slope;
  double count = 0;
};

class Hierarchy {
 public:
  // Each member and observation has `copies` columns of `width` values.
  Hierarchy(const HierarchyInputs& inputs, Index width, Index copies, bool softmax);
  Index size() const { return size_; }
  void approximate(const Approximation& sums);

  // Fills in whichever of the two vectors is not given, and returns the log prior with its
  // Jacobian.
  double place(Given given, double* coordinates, double* standardised, const Vector& sd,
               const Matrix& offset);
  // By observation: the sum of its deviations.
  const Matrix& values() const { return values_; }
  const Matrix& values_of_level(Index level) const { return levels_[level + 1].value; }

  // After place(), from the gradient of the rest of the target in the values. The gradient in the
  // log standard deviations is added to, and the others are set.
  void differentiate(const Matrix& of_values, const double* coordinates, const double* standardised,
                     double* of_coordinates, Vector& of_log_sd, Matrix& of_offset);

 private:
  struct Level {
    Index sd_index = 0;
    double sd = 0;
    Index first = 0;  // of its coordinates
    Indices parent;   // by column
    Matrix precision, information, shrink, root, value;
    Vector shift;
    Matrix of_precision, of_information, of_shrink, of_value;
  };
  void pass_up(const Vector& sd, const Matrix& offset);
  double place_level(Level& level, const Matrix& above, Given given, double* z, double* u) const;
  double differentiate_level(Level& level, Level& above, const double* z, const double* u,
                             double* of_z) const;

  Index width_;
  bool softmax_;
  Index size_ = 0;
  std::vector<Level> levels_;  // the first is a root of zeros
  Indices member_;             // by column of the observations
  Matrix precision_;
  Matrix information_;
  Matrix values_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_HIERARCHY_H_
