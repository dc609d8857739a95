// The share of the posterior that belongs to a run of species. Parts meet only in the coefficients
// and the top level of the weights, so they can be worked on side by side.
#ifndef REENCOUNTER_MODELS_MIGRATION_PART_H_
#define REENCOUNTER_MODELS_MIGRATION_PART_H_

#include <memory>
#include <vector>

#include "models/migration/cells.h"
#include "models/migration/totals.h"

namespace reencounter {

// Runs of species with at least `part_size` cells and sets, as far as there are so many.
std::vector<Span> split_species(const MigrationInputs& inputs);

// What the parts read, for all species; or the gradient in it, of which each sets its own entries.
struct Predictions {
  explicit Predictions(const MigrationInputs& inputs);

  Matrix map, timing;
  Vector logit_recapture;
};

template <typename Real>
class SpeciesPart {
 public:
  SpeciesPart(const MigrationInputs& all, Span species);
  Cells<Real>& cells() { return cells_; }
  const Cells<Real>& cells() const { return cells_; }
  Totals<Real>& totals() { return totals_; }
  const TableInputs& inputs() const { return *in_; }
  // After place().
  const Rates& rates() const { return rates_; }
  const MigrationLikelihood& likelihood() const { return likelihood_; }
  double log_density() const { return log_density_; }
  // After the gradient.
  const Vector& of_log_sd() const { return of_log_sd_; }

  // The top level of the weights goes between Cells::pass_up() and either of these. The first fills
  // in its entries of `other`, which is whichever was not given.
  void place(Given given, const VectorOf<Real>& point, const Vector& sd, const Predictions& all,
             const Tiles<Real>& recovery, VectorOf<Real>& other);
  void differentiate_down(const VectorOf<Real>& coordinates, const Vector& sd,
                          const Predictions& all, const Tiles<Real>& recovery, Predictions& of_all,
                          VectorOf<Real>& gradient);
  // After the gradient of the top level. Returns the gradient in the terms of the weights.
  const Tiles<Real>& differentiate_up(Tiles<Real>& of_log_recovery) {
    return cells_.differentiate_up(of_log_sd_, of_log_recovery);
  }

 private:
  void read_timing(const Predictions& all);

  std::shared_ptr<const TableInputs> in_;
  // Its first entries in the Predictions.
  Index first_map_, first_young_, first_year_, first_survival_;
  MigrationLikelihood likelihood_;
  Cells<Real> cells_;
  Totals<Real> totals_;
  Rates rates_, of_rates_;
  Vector reported_, of_reported_, of_chances_, of_log_sd_;
  double log_density_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_PART_H_
