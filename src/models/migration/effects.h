// Independent normal effects.
//
// An effect whose SD s is estimated is partly centred, like a member of a Hierarchy: with
// f = 1 / (1 + s^2 P), its standardised value is s f B + sqrt(f) z. P and B are fitted to draws.
// The shear comes after that.
#ifndef REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_
#define REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_

#include "models/migration/hierarchy.h"
#include "models/migration/shear.h"

namespace reencounter {

class Effects {
 public:
  Effects(const MigrationInputs& inputs, const Matrix& found_by_recovery);
  const Vector& values() const { return values_; }

  // The standardised values before the shear.
  const Vector& plain() const { return plain_; }

  // As those of Hierarchy.
  double place(Given given, double* coordinates, double* standardised, const Vector& sd);
  void differentiate(Vector& of_values, const double* coordinates, const double* standardised,
                     double* of_coordinates, Vector& of_log_sd);

  // Each column is one draw of plain().
  void approximate(const Matrix& standardised, const Matrix& log_sd);

 private:
  const MigrationInputs* inputs_;
  Shear shear_;
  Vector precision_;
  Vector information_;
  Vector spread_;
  Vector root_;
  Vector plain_;
  Vector values_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_
