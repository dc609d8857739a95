// The likelihood of the migration model, and its gradient.
//
// A set's reencounters, given their number, are multinomial with weights proportion * exposure *
// recovery, whose sum is the set's chance c. Their number is binomial in the number ringed, at
// logit(c) plus the set's deviation; Poisson if recaptures give the number ringed; and left out if
// nothing does. It comes in two parts, because the deviations are placed once c is known.
#ifndef REENCOUNTER_MODELS_MIGRATION_LIKELIHOOD_H_
#define REENCOUNTER_MODELS_MIGRATION_LIKELIHOOD_H_

#include <vector>

#include "distribution/m_array.h"
#include "models/migration/exposure.h"

namespace reencounter {

class Likelihood {
 public:
  explicit Likelihood(const MigrationInputs& inputs);

  // All but the sets' numbers of reencounters, without constants. Does not read the deviations.
  double of_cells(const Rates& rates);
  // Then those numbers, and the recaptures.
  double of_totals(const Rates& rates);
  double log_constant() const { return log_constant_; }

  // By set; zero where no number ringed is to be had.
  const Matrix& odds() const { return odds_; }
  const Matrix& total_score() const { return total_score_; }
  const Matrix& total_information() const { return total_information_; }
  // By set: as given, or from recaptures, or NaN.
  const Vector& ringed() const { return ringed_; }
  const Vector& found_by_set() const { return found_by_set_; }
  // By cell of a group: its reencounters and tracks.
  const Matrix& birds() const { return birds_; }
  const Matrix& found_by_recovery() const { return found_by_recovery_; }
  const Exposure& exposure() const { return exposure_; }
  const Matrix& reported() const { return reported_; }

  // After both parts. `of_odds` is the gradient of the whole target in odds().
  void differentiate(const Rates& rates, const Matrix& of_odds, Rates& gradient);

 private:
  bool is_counted(Index set) const { return !std::isnan(ringed_[set]); }
  Index first_recapture() const { return in_->survivals * in_->species; }
  void count_constants();

  const MigrationInputs* in_;
  Exposure exposure_;
  std::vector<MArray> m_arrays_;
  Matrix birds_;
  Matrix found_by_recovery_;
  Vector found_by_set_;
  Vector ringed_;
  double log_constant_ = 0;
  Matrix reported_;  // season and period by unit
  Matrix odds_;
  Matrix total_score_;
  Matrix total_information_;
  Vector of_chances_;
  Matrix of_reported_;
};

// The chance that a bird of each set is reported, or NaN. Then, if `margins` is not set, the share
// of its set's reencounters that each cell has. Otherwise the reencounters expected, given each
// set's number: by cell of a unit; and if there are years, by years since ringing, age and species,
// and by calendar year and species.
Vector predict_migration(const MigrationInputs& inputs, const Rates& rates,
                         const Likelihood& likelihood);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_LIKELIHOOD_H_
