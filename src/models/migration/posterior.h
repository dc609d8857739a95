// The posterior of the migration model, in coordinates that suit Hamiltonian moves.
//
// They are the log standard deviations, the logit chances, the effects (effects.h), the hierarchy
// of weights (cells.h) and that of the sets' totals (totals.h). `Real` is the precision of the work
// by cell and by set.
#ifndef REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_
#define REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_

#include <vector>

#include "engine/model.h"
#include "models/migration/part.h"

namespace reencounter {

template <typename Real>
class MigrationPosterior {
 public:
  // The inputs and the centring must outlive it. Its parts still need their evidence.
  MigrationPosterior(const MigrationInputs& inputs, const Centring& centring);

  // Moves to a point, and returns its log density.
  double place(Given given, const Vector& point, const Team& team);
  // These five are as place() left them.
  const Vector& coordinates() const { return coordinates_; }
  const Vector& standardised() const { return standardised_; }
  const Common& common() const { return common_; }
  const Hierarchy<Real>& top() const { return top_; }
  const std::vector<SpeciesPart<Real>>& parts() const { return parts_; }
  std::vector<SpeciesPart<Real>>& parts() { return parts_; }

  void differentiate(const Vector& coordinates, Vector& gradient, const Team& team);

 private:
  void rise_and_turn(Given given, const Vector& point, const Team& team);
  template <typename Work>
  void each_part(const Team& team, const Work& work);

  const MigrationInputs* in_;
  std::vector<SpeciesPart<Real>> parts_;
  Common common_;
  Hierarchy<Real> top_;
  Vector coordinates_, standardised_, of_log_sd_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_
