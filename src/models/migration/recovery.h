// From the effects to recovery, with a shear that straightens the ridge on which recovery and
// proportions trade off.
//
// If a share p_k of some birds' reencounters is from region k, their proportions are p_k / r_k up
// to a factor, and these sum to one. So the counts fix sum(p_k / r_k): when the contrasts between
// the regions' recoveries move, their common level must follow along a curve. The shear adds that
// curve to the effects which shift all regions alike, shared out by least squares under their
// priors. It depends on the contrasts and changes only the shifts, so its Jacobian is one.
#ifndef REENCOUNTER_MODELS_MIGRATION_RECOVERY_H_
#define REENCOUNTER_MODELS_MIGRATION_RECOVERY_H_

#include <vector>

#include "models/migration/design.h"

namespace reencounter {

class Recovery {
 public:
  // `found` is by cell of a kind.
  Recovery(const MigrationInputs& inputs, const Matrix& found);

  // Sets recovery, from effects that have been sheared or not, and returns what the shear adds.
  const Vector& place(const Vector& effects, bool sheared);
  // By cell of a kind.
  const Matrix& values() const { return values_; }
  const Matrix& logs() const { return logs_; }
  // Turns the gradient in the sheared effects into that in the plain ones, and adds to it from the
  // gradient in logs(), which it uses up.
  void differentiate(Matrix& of_logs, Vector& of_effects);

 private:
  // The factor of a shift in a column.
  struct Reach {
    Index shift;
    Index column;
    double factor;
  };
  void weigh_shifts(const Matrix& found);
  void shear(const Vector& effects);
  // Sums over each shift's effects; and from shifts to columns and back, adding to the second.
  void sum_runs(const Vector& effects, Vector& by_shift) const;
  void to_columns(const Vector& by_shift, Vector& by_column) const;
  void to_shifts(const Vector& by_column, Vector& by_shift) const;

  const MigrationInputs* in_;
  Design design_;
  std::vector<Reach> reach_;
  Matrix share_;       // p, by cell of a kind
  Vector weight_;      // of each column's curve
  Matrix covariance_;  // of the shifts
  Vector sizes_;       // of the shifts
  Matrix logs_, values_, terms_;
  Vector by_column_, by_shift_, shifts_, added_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_RECOVERY_H_
