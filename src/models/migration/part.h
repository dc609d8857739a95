// The share of the posterior that belongs to a run of species. Parts meet only in the effects, the
// standard deviations and the top level of the weights, so they can be worked on side by side.
#ifndef REENCOUNTER_MODELS_MIGRATION_PART_H_
#define REENCOUNTER_MODELS_MIGRATION_PART_H_

#include <memory>
#include <vector>

#include "models/migration/cells.h"
#include "models/migration/effects.h"
#include "models/migration/totals.h"

namespace reencounter {

// Runs of species with at least `part_size` cells and sets, as far as there are so many.
std::vector<Span> split_species(const MigrationInputs& inputs);

// What the parts read, and the gradients in it, of which each part sets its own entries.
struct Common {
  Common(const MigrationInputs& inputs, const Centring& centring, const Matrix& found_by_recovery);

  Vector sd;
  Effects effects;
  Design term_design;
  Matrix terms;  // by cell of a group: the terms that cross the hierarchy. Empty if there are none
  Vector of_effects;
  Matrix of_log_recovery, of_terms;
};

template <typename Real>
class SpeciesPart {
 public:
  SpeciesPart(const MigrationInputs& all, Span species);
  Cells<Real>& cells() { return cells_; }
  const Cells<Real>& cells() const { return cells_; }
  Totals<Real>& totals() { return totals_; }
  const TableInputs& inputs() const { return *in_; }
  void set_evidence(const Matrix& of_cells, const Matrix& of_totals) {
    cells_.set_evidence(of_cells);
    totals_.set_evidence(of_totals);
  }
  // After place().
  const Rates& rates() const { return rates_; }
  const Likelihood& likelihood() const { return likelihood_; }
  double log_density() const { return log_density_; }
  // After the gradient.
  const Vector& of_log_sd() const { return of_log_sd_; }

  // Comes first. The top level of the weights goes between this and either of the next two.
  void rise(const Common& common);
  // Fills in its entries of `other`, which is whichever was not given.
  void place(Given given, const Vector& point, const Common& common, Vector& other);
  void differentiate_descent(const Vector& coordinates, Common& common, Vector& gradient);
  // After the gradient of the top level.
  void differentiate_rise(Common& common);

 private:
  using Basis = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
  using Column = Eigen::Matrix<Real, Eigen::Dynamic, 1>;
  Index first_chance() const { return all_->sds() + species_.first * all_->survivals; }
  void set_times(const Vector& point, const Vector& effects);
  void differentiate_times(Vector& gradient, Vector& of_effects);

  const MigrationInputs* all_;
  std::shared_ptr<const TableInputs> in_;
  Span species_;
  Index first_of_kinds_, first_of_groups_;  // cells
  Likelihood likelihood_;
  Cells<Real> cells_;
  Totals<Real> totals_;
  Basis year_basis_;
  Column waves_, years_;
  Rates rates_, of_rates_;
  Matrix reported_, of_reported_;
  Vector of_chances_, of_log_sd_;
  double log_density_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_PART_H_
