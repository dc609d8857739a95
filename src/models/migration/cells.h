// From the weights of the regions to proportions, and with recovery to the chance that a bird which
// dies is reported.
//
// The reencounters fix weight + log recovery, so log recovery is the offset of the weights'
// hierarchy: when recovery moves, the weights follow along the ridge as far as the data hold them
// to it. Caps are hard. A capped region gets its cap times its softmax share, and the others share
// the rest by their weights.
#ifndef REENCOUNTER_MODELS_MIGRATION_CELLS_H_
#define REENCOUNTER_MODELS_MIGRATION_CELLS_H_

#include "models/migration/filling.h"
#include "models/migration/likelihood.h"

namespace reencounter {

template <typename Real>
class Cells {
 public:
  Cells(const TableInputs& inputs, const MigrationLikelihood& likelihood, Hierarchy<Real> weights);
  Hierarchy<Real>& weights() { return weights_; }
  const Hierarchy<Real>& weights() const { return weights_; }
  const Tiles<Real>& proportions() const { return has_caps_ ? proportion_ : share_; }
  // The terms that cross the hierarchy. Its owner sets them before the passes, if there are any.
  Tiles<Real>& terms() { return terms_; }

  // The passes, in their order. The second needs the values of the hierarchy's root, and the last
  // the gradient in its P and B. That returns the gradient in the terms.
  void pass_up(const Vector& sd, const Tiles<Real>& log_recovery);
  void pass_down(Given given, const VectorOf<Real>& point, const double* log_maps);
  void report(const Tiles<Real>& recovery, Vector& reported);
  void differentiate_down(const VectorOf<Real>& coordinates, const Vector& of_reported,
                          VectorOf<Real>& of_coordinates, Vector& of_log_sd, double* of_log_maps);
  const Tiles<Real>& differentiate_up(Vector& of_log_sd, Tiles<Real>& of_log_recovery);

  // Until there are draws, each count stands for itself.
  void add_counts(GaussianApproximation& approximation) const;
  // After the passes.
  void add_point(const Tiles<Real>& log_recovery, GaussianApproximation& approximation);

 private:
  void find_offset(const Tiles<Real>& log_recovery, Tiles<Real>& offset);
  void exponentiate();
  void normalise();
  // Calls `use(region, column, weight, share)` with each entry's share of its mixture.
  template <typename Use>
  void share_out_mixtures(const Use& use);
  // Adds to each cell of a group the gradient in the logarithms of its strata's products.
  void add_products(Tiles<Real>& to);
  void differentiate_softmax();

  const TableInputs* in_;
  Hierarchy<Real> weights_;
  Filling<Real> filling_;
  // The two columns of each stratum.
  Links<Real> group_of_, recovery_of_;
  // By stratum: how much of its group's information on a cell comes from its reencounters.
  Tiles<Real> stratum_share_;
  Tiles<Real> birds_, tracked_, found_by_recovery_, counted_;
  bool has_caps_;
  Tiles<Real> cap_, free_;  // the cap or zero; one where there is none
  // By cell of a group and of a stratum, and by stratum: the products' sums, or the gradient in
  // them.
  Tiles<Real> terms_, share_, proportion_;
  Tiles<Real> product_;
  Tiles<Real> reported_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_CELLS_H_
