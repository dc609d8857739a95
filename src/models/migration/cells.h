// From the weights of the regions to proportions, and with recovery to the chance that a bird which
// dies is reported.
//
// The reencounters fix weight + log recovery, so log recovery is the offset of the weights'
// hierarchy: when recovery moves, the weights follow along the ridge as far as the data hold them
// to it. Caps are hard. A capped region gets its cap times its softmax share, and the others share
// the rest by their weights.
#ifndef REENCOUNTER_MODELS_MIGRATION_CELLS_H_
#define REENCOUNTER_MODELS_MIGRATION_CELLS_H_

#include "models/migration/evidence.h"
#include "models/migration/hierarchy.h"
#include "models/migration/likelihood.h"

namespace reencounter {

template <typename Real>
class Cells {
 public:
  Cells(const TableInputs& inputs, const Likelihood& likelihood, Hierarchy<Real> weights);
  Hierarchy<Real>& weights() { return weights_; }
  const Hierarchy<Real>& weights() const { return weights_; }
  const Tiles<Real>& proportions() const { return proportion_; }

  // The passes, in their order. Plain matrices are by cell of a kind or a group, and `terms` is
  // null if no term crosses the hierarchy. The second needs the values of the hierarchy's root, and
  // the last the gradient in its messages.
  void rise(const Vector& sd, const double* log_recovery, const double* terms);
  void descend(Given given, const Vector& point);
  void report(const double* recovery, Matrix& reported);
  void differentiate_descent(const Matrix& of_reported, Vector& of_coordinates, Vector& of_log_sd);
  void differentiate_rise(Vector& of_log_sd, double* of_log_recovery, double* of_terms);

  // Until there are draws, each count stands for itself.
  void add_counts(Evidence& evidence) const;
  // After the passes.
  void add_point(Evidence& evidence);
  void set_evidence(const Matrix& evidence) { evidence_.read(evidence.data()); }

 private:
  void softmax();
  void differentiate_softmax();

  Hierarchy<Real> weights_;
  // A stay is a unit in one season and period. It has a column of its group, and one of its kind.
  Links group_of_stay_, kind_of_stay_;
  // By stay: how much of its group's information on a cell comes from its reencounters.
  Tiles<Real> stay_share_;
  Tiles<Real> birds_, tracked_, found_by_kind_;
  Tiles<Real> cap_, free_;  // the cap or zero; one where there is none
  Tiles<Real> evidence_;
  // By cell of a group, of a kind and of a stay, and by stay.
  Tiles<Real> terms_, offset_, share_, proportion_, of_logs_, of_offset_;
  Tiles<Real> by_kind_;
  Tiles<Real> product_, fetched_;
  Tiles<Real> reported_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_CELLS_H_
