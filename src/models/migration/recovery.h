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

#include <cstddef>
#include <vector>

#include "models/migration/inputs.h"

namespace reencounter {

// Of one part's columns.
template <typename Real>
struct RecoveryCells {
  Tiles<Real> logs, values, of_logs;
};

template <typename Real>
class Recovery {
 public:
  // `found` is by cell of recovery, and `parts` are runs of its columns.
  Recovery(const MigrationInputs& inputs, const Matrix& found, const std::vector<Span>& parts);
  RecoveryCells<Real>& cells(std::size_t part) { return parts_[part].cells; }

  // Sets recovery from the coefficients, and tells them of the shear.
  void place(Given given, Coefficients<Real>& coefficients);
  // Adds to the gradient in the effects before the shear. The gradient in the logs is used up.
  void differentiate(const Coefficients<Real>& coefficients, VectorOf<Real>& of_effects);

 private:
  // The factor of a shift in a column.
  struct Reach {
    Index shift;
    Index column;
    double factor;
  };
  struct Part {
    Span columns;
    RecoveryCells<Real> cells;
    Tiles<Real> share, ratio;  // p, and p / r before the shear
    Tiles<Real> by_column;
  };
  // Returns p.
  Matrix weigh_shifts(const Matrix& found);
  void exponentiate(Part& part);
  void find_shifts(const VectorOf<Real>& effects);
  void shift(Part& part);
  void differentiate_shifts(const Coefficients<Real>& coefficients, VectorOf<Real>& of_effects);
  // With yearly steps the link of dead recoveries is the logit, and else the log.
  bool is_logit(Index column) const { return in_->steps() == 1 && in_->recovery_live[column] == 0; }
  // From shifts to columns and back, adding to the second.
  void to_columns(const Vector& by_shift, Vector& by_column) const;
  void to_shifts(const Vector& by_column, Vector& by_shift) const;

  const MigrationInputs* in_;
  Predictor<Real> predictor_;
  std::vector<Part> parts_;
  std::vector<Reach> reach_;
  Vector weight_;      // of each column's curve
  Matrix covariance_;  // of the shifts
  Vector sizes_;       // of the shifts
  Vector totals_;      // sum(p / r)
  Vector by_column_, by_shift_, shifts_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_RECOVERY_H_
