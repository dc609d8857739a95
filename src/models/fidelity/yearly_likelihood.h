// The likelihood of capture histories when survival differs by year and age, with its gradient.
//
// A history is a product of chances: of each year that the bird is known to have survived or
// stayed, of each capture, and of never being heard of after the last. All these are held in one
// vector, so the likelihood is a sum of count * log(chance), whatever the number of birds. Only
// a bird that turns up elsewhere or dead needs a sum over the year in which it left: a `Path`.
#ifndef REENCOUNTER_MODELS_FIDELITY_YEARLY_LIKELIHOOD_H_
#define REENCOUNTER_MODELS_FIDELITY_YEARLY_LIKELIHOOD_H_

#include <vector>

#include "models/fidelity/extended_inputs.h"

namespace reencounter {

// One group's chances, or the derivatives with respect to them. `death` is one minus `survival`,
// and is kept for its precision; it has no derivative of its own.
struct YearlyRates {
  explicit YearlyRates(const ExtendedInputs& in)
      : survival(Matrix::Zero(in.years() - 1, in.ages())), death(survival) {}
  Matrix survival;  // interval by age
  Matrix death;
  Eigen::Array2d fidelity{1, 1};  // by age
  double log_missed = 0;          // in one day
  double elsewhere = 0;
  double recovery = 0;
  // A new bird is one of these three.
  double known = 0;    // a resident, caught twice in its first year
  double unknown = 1;  // a resident that was not
  double transient = 0;
};

// In the order of `tally_kinds` in R/model-fidelity-tallies.R.
enum class Tally {
  kSurvived,
  kDied,
  kStayed,
  kCaughtHome,
  kCaughtAway,
  kMissedAway,
  kReported,
  kKnown,
  kUnknown,
  kLastHome,
  kLastAway,
  kOnlyMarked,  // never heard of after marking, so perhaps a transient
  kMissedDays,
  kMoved,        // from its last capture at home to its first elsewhere
  kFound,        // from its last capture, at home, to the year in which its last interval began
  kFoundMarked,  // the same for a bird that may be a transient
};

// What some birds did.
struct Tallies {
  struct Path {
    Tally kind;
    double count;
    Index site;
    Index from;
    Index until;
    Index young;
  };
  // Chances that have the same count need only one logarithm.
  struct Factors {
    double count;
    std::vector<Index> slots;
  };
  std::vector<Factors> factors;
  std::vector<Path> paths;
  double missed_days = 0;
};

class YearlyLikelihood {
 public:
  // The inputs must outlive it.
  explicit YearlyLikelihood(const ExtendedInputs& in);

  // `rows` has a column per entry: owner, kind, count, site or level of effort, year, later year,
  // and the years that the bird is still young.
  std::vector<Tallies> read(const Matrix& rows, Index owners) const;

  // Cost O(sites * years * (young years + 1)), as is that of the gradient.
  void prepare(const YearlyRates& rates);
  double log_probability(const Tallies& birds, const YearlyRates& rates);
  // Of the last log_probability().
  void differentiate(const Tallies& birds, const YearlyRates& rates, YearlyRates& slopes);

 private:
  Index slot(Tally kind, Index where = 0, Index year = 0, Index young = 0) const;
  double log_path(const Tallies::Path& path, const YearlyRates& rates);
  void unseen(Index year, Index young, const YearlyRates& rates);
  void unseen_slopes(Index year, Index young, const YearlyRates& rates, YearlyRates& slopes);

  const ExtendedInputs* in_;
  Index patterns_;
  Indices pattern_;  // by site
  Indices starts_;   // by kind: its first slot
  Matrix days_;      // site by year
  Vector level_missed_;
  Matrix missed_;  // site by year
  Vector chances_;
  Vector weights_;  // the derivatives with respect to the chances
  // Those of the paths, with respect to the two fidelities, log_missed, elsewhere, unknown and
  // transient.
  Eigen::Array<double, 6, 1> path_slopes_;
};

inline Index YearlyLikelihood::slot(Tally kind, Index where, Index year, Index young) const {
  const Index start = starts_[static_cast<Index>(kind)];
  const Index column = young * in_->years() + year;
  switch (kind) {
    case Tally::kSurvived:
    case Tally::kDied:
      return start + in_->age(young) * (in_->years() - 1) + year;
    case Tally::kStayed:
      return start + in_->age(young);
    case Tally::kLastHome:
    case Tally::kOnlyMarked:
      return start + column * in_->sites() + where;
    case Tally::kLastAway:
      return start + column * (patterns_ + 1) + where;
    default:
      return start + where;
  }
}

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_YEARLY_LIKELIHOOD_H_
