// Straightens the ridge on which recovery and proportions trade off.
//
// If a share p_k of some birds' reencounters is from region k, their proportions are p_k / r_k up
// to a factor, and these sum to one. So the counts fix sum(p_k / r_k): when the contrasts between
// the regions' recoveries move, their common level must follow along a curve. The shear adds that
// curve to the effects which shift all regions alike, shared out by least squares under their
// priors. It depends on the contrasts and changes only the shifts, so its Jacobian is one.
#ifndef REENCOUNTER_MODELS_MIGRATION_SHEAR_H_
#define REENCOUNTER_MODELS_MIGRATION_SHEAR_H_

#include "models/migration/inputs.h"

namespace reencounter {

class Shear {
 public:
  // `found` is by cell of a kind.
  Shear(const MigrationInputs& inputs, const Matrix& found);

  // What to add to each effect.
  const Vector& at(const Vector& effects);
  // After at(): turns the gradient in the sheared effects into that in the plain ones.
  void differentiate(Vector& of_effects);

 private:
  Index curve_of(Index column) const {
    return column / (in_->seasons * in_->periods) * in_->seasons + column % in_->seasons;
  }

  const MigrationInputs* in_;
  Matrix share_;    // region by season and kind
  Matrix weights_;  // shift by season and kind
  Matrix sums_, means_, terms_;
  Vector curves_, shifts_, added_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_SHEAR_H_
