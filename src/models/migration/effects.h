// Independent normal effects, and the recovery that they give.
//
// An effect whose SD s is estimated is partly centred, like a member of a Level: with
// f = 1 / (1 + s^2 P), its standardised value is s f B + sqrt(f) z. The data fix only some
// combinations of a run of effects over the regions, so the run is first turned to axes along
// those, which leaves its prior as it is. The axes, P and B are fitted to draws. The shear comes
// last.
#ifndef REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_
#define REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_

#include "models/migration/centring.h"
#include "models/migration/level.h"
#include "models/migration/recovery.h"

namespace reencounter {

class Effects {
 public:
  // The centring must outlive it.
  Effects(const MigrationInputs& inputs, const Centring& centring, const Matrix& found_by_recovery);
  const Vector& values() const { return values_; }
  const Recovery& recovery() const { return recovery_; }

  // As those of Level, with the whole vectors. The gradients that the last is given are used up.
  void place(Given given, const Vector& point, const Vector& sd);
  double finish(Given given, Vector& point) const;
  void differentiate(Matrix& of_log_recovery, Vector& of_values, Vector& of_coordinates,
                     Vector& of_log_sd);
  // After differentiate(): the standardised values before the shear, then the gradient of the
  // likelihood in the unstandardised ones.
  Vector lesson() const;

 private:
  // From the axes of the runs, or to them.
  void turn(const Vector& from, bool to_axes, Vector& to) const;

  const MigrationInputs* in_;
  const Centring* centring_;
  Recovery recovery_;
  Vector spread_, root_, z_, turned_, plain_, u_, values_, of_plain_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_EFFECTS_H_
