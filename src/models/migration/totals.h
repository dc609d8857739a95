// The deviations of the sets' chances of a report, and the gradient of the likelihood of their
// numbers of reencounters. Those fix logit(c) + deviation, so logit(c) is the hierarchy's offset.
#ifndef REENCOUNTER_MODELS_MIGRATION_TOTALS_H_
#define REENCOUNTER_MODELS_MIGRATION_TOTALS_H_

#include "models/migration/likelihood.h"

namespace reencounter {

template <typename Real>
class Totals {
 public:
  Totals(const TableInputs& inputs, const MigrationLikelihood& likelihood,
         Hierarchy<Real> deviations);
  Hierarchy<Real>& deviations() { return deviations_; }

  // Sets the deviations, given logit(c).
  void place(Given given, const VectorOf<Real>& point, const Vector& sd, const Matrix& log_odds);
  // The same given c, and then the gradient.
  void differentiate(const VectorOf<Real>& coordinates, const Vector& sd, const Vector& chances,
                     VectorOf<Real>& of_coordinates, Vector& of_log_sd, Vector& of_chances);
  void set_ringed(const Vector& ringed);
  // The reencounters less those expected.
  Matrix surplus() const { return surplus_.plain(); }

  // As those of Cells.
  void add_counts(GaussianApproximation& approximation) const;
  void add_point(GaussianApproximation& approximation);

 private:
  void pass_down(Given given, const VectorOf<Real>& point, const Vector& sd);

  Hierarchy<Real> deviations_;
  // One or zero: whether a set has a number ringed, and whether that was given.
  Tiles<Real> counted_, given_;
  Tiles<Real> found_, ringed_;
  Tiles<Real> chance_, odds_, log_odds_, never_, surplus_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_TOTALS_H_
