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
  explicit Exposure(const MigrationInputs& inputs);

  // `reported` is season and period by unit: the chance that a bird which dies is reported. Returns
  // the sum over reencounters of the log exposure at their time.
  double evaluate(const Rates& rates, const Matrix& reported);
  const Vector& chances() const { return chances_; }
  // Sets the gradient in `reported`, years, young effects and chances, from that in chances().
  void differentiate(const Matrix& reported, const Vector& of_chances, Matrix& of_reported,
                     Rates& gradient);

  // After evaluate(): the exposure of a set at a step of the calendar, or else in a season.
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
    // The chance of outliving the follow-up, from the start and after a first year.
    std::array<double, 2> outlives{};
    std::array<double, kMostSteps + 1> alive{};  // after so many steps
    double of_log_step = 0;
    double steps_lived = 0;  // by the birds reported, if there are years
    double deaths = 0;
  };
  // H for one unit and age.
  struct Ahead {
    Matrix within;  // step by period: up to the end of the year, without its year effect
    Vector from_year;
  };
  // A term of a set's chance: `weight` times H at `age` and `year`, in the set's first month.
  struct Term {
    Index age, year;
    double weight;
    double adult_years, young_years;  // the powers of the yearly survivals in the weight
  };
  // The reencounters, by season, of the sets that are alike in species, age and ringing month.
  struct Cohort {
    Index set;
    Vector found;
  };

  Life& life(Index species, Index age) { return lives_[2 * species + age]; }
  const Life& life(Index species, Index age) const { return lives_[2 * species + age]; }
  Ahead& ahead(Index unit, Index age) { return ahead_[2 * unit + age]; }
  void tally_reencounters();
  void look_ahead(Index unit, Index age, const Matrix& reported);
  void differentiate_ahead(Index unit, Index age, const Matrix& reported, Matrix& of_reported,
                           Rates& gradient);
  template <typename Use>
  void for_each_term(Index set, const Use& use) const;
  template <typename Use>
  void for_each_month(Index set, const Use& use) const;
  double timing();
  void differentiate_timing(Rates& gradient);

  const MigrationInputs* in_;
  std::vector<Life> lives_;
  std::vector<Ahead> ahead_;
  std::array<Ahead, 2> of_ahead_;
  Indices first_year_;  // by set, like the next two
  Indices first_month_;
  Indices species_;
  Indices first_set_;  // by unit, and one more
  Indices ages_;       // by unit: 2 if it has young birds, else 1
  Matrix year_;        // one row of ones if there are no years
  Vector young_;
  Vector chances_;
  Matrix found_by_year_;
  std::vector<Cohort> cohorts_;
  Matrix by_season_;  // season by cohort: its exposure
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_EXPOSURE_H_
