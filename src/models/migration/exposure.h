// When the birds of each set die, and so how likely they are to be reported at all.
//
// Let H(t) be the chance of a report for a bird alive at step t that keeps one survival for ever.
// One pass backwards through the months of a year, and one through the years, give H at every step.
// A stretch of life from t to t' is then H(t) less H(t') times the chance of living that long, so a
// set costs the same however long it is followed. Without years of recovery every year is alike.
#ifndef REENCOUNTER_MODELS_MIGRATION_EXPOSURE_H_
#define REENCOUNTER_MODELS_MIGRATION_EXPOSURE_H_

#include <array>
#include <vector>

#include "models/migration/rates.h"

namespace reencounter {

class Exposure {
 public:
  explicit Exposure(const TableInputs& inputs);

  // `reported` is season and period by unit: the chance that a bird which dies is reported.
  void evaluate(const Rates& rates, const Matrix& reported);
  // The others come after evaluate().
  const Vector& chances() const { return chances_; }
  // The sum over reencounters of the log exposure at their time.
  double timing(const Rates& rates) const;
  // Sets the gradient in `reported`, years, young effects and chances, from that in chances().
  void differentiate(const Matrix& reported, const Vector& of_chances, Matrix& of_reported,
                     Rates& gradient);

  // The exposure of a set at a step of the calendar, or else in a season.
  double at(Index set, Index time) const;

 private:
  static constexpr Index kMostSteps = 12;

  // The survival of one species at one age.
  struct Life {
    void set(double log_yearly, Index steps, Index follow_up);
    double over_years(Index years) const {
      return years == 0 ? 1 : std::exp(static_cast<double>(years) * log_year);
    }
    // The slope of log(die) in log_step.
    double slope() const { return -alive[1] / die; }

    double log_year = 0;
    double log_step = 0;
    double die = 1;
    double die_in_year = 1;
    // The chance of outliving the follow-up, from the start and after a first year.
    std::array<double, 2> outlives{};
    std::array<double, kMostSteps + 1> alive{};  // after so many steps
    double of_log_step = 0;
    double steps_lived = 0;  // by the birds reported, if there are years
    double deaths = 0;
  };
  // Where a stretch of life starts or ends. Each has a weight for each species.
  enum Edge { kAdult, kAdultLost, kYoung, kYoungEnd, kGrown, kGrownLost, kEdges };
  // A term of a set's chance: the weight of an edge times H there, which is in the set's first
  // month. All but `steps_left` are places in the arrays of those names.
  struct Term {
    Index set, weight, life, year, within, from_year;
    Index steps_left;  // in its year
  };
  // The reencounters, by season, of the sets that are alike in species, age and ringing month.
  struct Cohort {
    Index set;
    Vector found;
  };

  Life& life(Index species, Index age) { return lives_[2 * species + age]; }
  const Life& life(Index species, Index age) const { return lives_[2 * species + age]; }
  void list_terms(Index set);
  void tally_reencounters();
  void look_ahead(Index unit, Index age, const Matrix& reported);
  void differentiate_ahead(Index unit, Index age, const Matrix& reported, Matrix& of_reported);
  template <typename Use>
  void for_each_month(Index set, const Use& use) const;
  void differentiate_timing(Rates& gradient);

  const TableInputs* in_;
  std::vector<Life> lives_;
  std::vector<Term> terms_;
  Indices ages_;  // by unit: 2 if it has young birds, else 1
  Matrix year_;   // one row of ones if there are no years
  // The two parts of H, with a column for each age and unit. The first is by step and period, up to
  // the end of the year and without its year effect. The second is by year, from its start.
  Matrix within_, from_year_;
  Matrix weight_;  // edge by species
  Matrix of_within_, of_from_year_, of_log_weight_, of_log_year_;
  Vector young_;
  Vector chances_;
  Matrix found_by_year_;
  std::vector<Cohort> cohorts_;
  Matrix by_season_;  // season by cohort: its exposure
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_EXPOSURE_H_
