// The likelihood of the migration model.
//
// A set's reencounters, given their number, are multinomial with weights proportion * exposure *
// recovery, whose sum is the set's chance c. Their number is binomial in the number ringed, at
// logit(c) plus the set's deviation; Poisson if recaptures give the number ringed; and left out if
// nothing does. It comes in two parts, because the deviations are placed once c is known.
//
// The live birds of a stratum, given their number, are multinomial with weights proportion * their
// own reporting, so they say nothing of survival. Tracks are multinomial with the proportions.
#ifndef REENCOUNTER_MODELS_MIGRATION_LIKELIHOOD_H_
#define REENCOUNTER_MODELS_MIGRATION_LIKELIHOOD_H_

#include <vector>

#include "distribution/m_array.h"
#include "engine/model.h"
#include "models/migration/exposure.h"

namespace reencounter {

// Calls `use(entries, weight)` for each.
template <typename Use>
void for_each_mixture(const TableInputs& in, const Use& use) {
  const Indices& mixture = in.entry_mixture;
  for (Index first = 0, end = 0; first < mixture.size(); first = end) {
    while (end < mixture.size() && mixture[end] == mixture[first]) ++end;
    use(Span{first, end - first}, in.mixture_weight[mixture[first]]);
  }
}

class MigrationLikelihood {
 public:
  explicit MigrationLikelihood(const TableInputs& inputs);

  // All but the sets' numbers of reencounters, without constants. Does not read the deviations.
  double of_cells(const Rates& rates);
  // Then those numbers, and the recaptures.
  double of_totals(const Rates& rates);
  double log_constant() const { return log_constant_; }

  // By set; zero where no number ringed is to be had.
  const Matrix& odds() const { return odds_; }
  // By set: as given, or from recaptures, or NaN.
  const Vector& ringed() const { return ringed_; }
  const Vector& found_by_set() const { return found_by_set_; }
  // These three count dead and live birds. By cell of a group, tracks count too.
  const Vector& found_by_stratum() const { return found_by_stratum_; }
  const Matrix& birds() const { return birds_; }
  const Matrix& found_by_recovery() const { return found_by_recovery_; }
  const Exposure& exposure() const { return exposure_; }
  const Vector& reported() const { return reported_; }

  Exposure& exposure() { return exposure_; }
  // Sets ringed() from the recaptures.
  void estimate_ringed(const Rates& rates);
  // Sets the gradient in the chances of return and recapture, given each set's reencounters less
  // those expected.
  void differentiate_recaptures(const Rates& rates, const Matrix& surplus, Vector& gradient) const;

 private:
  bool is_counted(Index set) const { return !std::isnan(ringed_[set]); }
  static Chance return_rate(const Rates& rates) { return Chance(rates.logit_recapture[0]); }
  static Chance recapture(const Rates& rates, Index origin) {
    return Chance(rates.logit_recapture[1 + origin]);
  }
  void count_constants();

  const TableInputs* in_;
  Exposure exposure_;
  std::vector<MArray> m_arrays_;
  Matrix birds_;
  Matrix found_by_recovery_;
  Vector found_by_set_, found_by_stratum_, live_by_stratum_;
  Vector ringed_;
  double log_constant_ = 0;
  Vector reported_;  // by stratum
  Matrix odds_;
};

// The chance that a bird of each set is reported, or NaN. Then, unless margins are asked for, the
// chance of each cell: among the birds ringed; among those found, if their number ringed is
// unknown; or its Poisson mean, if recaptures give that. Otherwise the reencounters expected, given
// each set's number: by region and margin, live birds too; and if there are years, by years since
// ringing, age and species, and by calendar year and species.
Vector predict_migration(const MigrationInputs& inputs, const Rates& rates,
                         const MigrationLikelihood& likelihood);

// The mean of those chances of cells, with a row for every region and a column for the set and time
// of each cell of `found`. `rates` and `likelihood` must follow the draws.
Matrix mean_by_region(const MigrationInputs& inputs, const Rates& rates,
                      const MigrationLikelihood& likelihood, const DrawSource& draws);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_LIKELIHOOD_H_
