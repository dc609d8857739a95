// Independent normal effects, and sums of them.
//
// An effect whose SD s is estimated is partly centred, like a member of a Hierarchy: with
// f = 1 / (1 + s^2 P), its standardised value is s f B + sqrt(f) z. P and B are fitted to draws.
#ifndef REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_
#define REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_

#include "models/migration/hierarchy.h"

namespace reencounter {

class Effects {
 public:
  explicit Effects(const MigrationInputs& inputs);
  const Vector& values() const { return values_; }

  // As those of Hierarchy.
  double place(Given given, double* coordinates, double* standardised, const Vector& sd);
  void differentiate(const Vector& of_values, const double* coordinates, const double* standardised,
                     double* of_coordinates, Vector& of_log_sd) const;

  // Each column is one draw.
  void approximate(const Matrix& standardised, const Matrix& log_sd);

 private:
  const MigrationInputs* inputs_;
  Vector precision_;
  Vector information_;
  Vector spread_;
  Vector root_;
  Vector values_;
};

void sum_effects(const DesignInputs& design, const Vector& effects, Matrix& sums);
// Adds to the gradient in the effects, from that in their sums.
void spread_to_effects(const DesignInputs& design, const Matrix& of_sums, Vector& of_effects);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_
