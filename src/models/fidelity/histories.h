// The likelihood of capture histories, with the yearly states summed out.
//
// A history has up to three stretches: at the site of marking until its last capture there; then
// either never seen again, or unseen until its first capture elsewhere; then elsewhere until its
// last capture, and never seen after. Each stretch depends on a site and two years at most, so
// the likelihood needs only counts of stretches, whatever the number of birds.
#ifndef REENCOUNTER_MODELS_FIDELITY_HISTORIES_H_
#define REENCOUNTER_MODELS_FIDELITY_HISTORIES_H_

#include <vector>

#include "engine/math.h"
#include "models/fidelity/inputs.h"

namespace reencounter {

// One group's parameters, from logit(stay), logit(daily capture), and the logit of the chance
// that a bird which does not stay has dispersed, not died.
struct FidelityRates {
  FidelityRates(const Vector& logits, const Chance& capture_elsewhere)
      : stay(logits[0]), capture(logits[1]), elsewhere(capture_elsewhere) {
    const Chance disperses(logits[2]);
    log_leave = stay.log_complement + disperses.log;
    log_die = stay.log_complement + disperses.log_complement;
    leave = std::exp(log_leave);
    die = std::exp(log_die);
    survival = stay.value + leave;
    log_survival = std::log(survival);
  }
  Chance stay;
  Chance capture;
  Chance elsewhere;
  double log_leave = 0;
  double log_die = 0;
  double leave = 0;
  double die = 0;
  double survival = 0;
  double log_survival = 0;
};

// The counts of some birds' stretches. R/model-fidelity-histories.R lays them out.
struct Stretches {
  // `rows` has the columns kind, count, and up to three indices.
  void add(const Eigen::Ref<const Vector>& row) {
    const Entry entry{row[1], static_cast<Index>(row[2]), static_cast<Index>(row[3]),
                      static_cast<Index>(row[4])};
    switch (static_cast<int>(row[0])) {
      case 0:
        stayed += entry.count;
        break;
      case 1:
        missed_days += entry.count;
        break;
      case 2:
        caught_away += entry.count;
        break;
      case 3:
        missed_away += entry.count;
        break;
      case 4:
        years_away += entry.count;
        break;
      case 5:
        caught_home.push_back(entry);
        break;
      case 6:
        last_home.push_back(entry);
        break;
      case 7:
        moved.push_back(entry);
        break;
      default:
        last_away.push_back(entry);
    }
  }
  struct Entry {
    double count;
    Index where;  // a site, or for caught_home a level of effort
    Index year;
    Index until;
  };
  double stayed = 0;
  double missed_days = 0;
  double caught_away = 0;  // after the first capture elsewhere
  double missed_away = 0;
  double years_away = 0;
  std::vector<Entry> caught_home;
  std::vector<Entry> last_home;
  std::vector<Entry> moved;
  std::vector<Entry> last_away;
};

// `rows` has one column per entry: its owner, then what Stretches::add() reads.
inline std::vector<Stretches> read_stretches(const Matrix& rows, Index owners) {
  std::vector<Stretches> result(owners);
  for (Index j = 0; j < rows.cols(); ++j) {
    result[static_cast<Index>(rows(0, j))].add(rows.col(j).tail(5));
  }
  return result;
}

// The probabilities of the stretches under one group's rates.
class Histories {
 public:
  explicit Histories(const FidelityInputs& inputs)
      : days_(inputs.days),
        level_(inputs.effort_level),
        others_work_(inputs.others_work),
        missed_(days_.size()),
        unseen_home_(level_.rows(), level_.cols()),
        unseen_away_(level_.rows(), level_.cols()) {}

  // Cost O(sites * years).
  void prepare(const FidelityRates& rates) {
    for (Index i = 0; i < days_.size(); ++i) {
      missed_[i] = std::exp(times_log(days_[i], rates.capture.log_complement));
    }
    const Index last = level_.cols() - 1;
    unseen_home_.col(last).setOnes();
    unseen_away_.col(last).setOnes();
    for (Index t = last - 1; t >= 0; --t) {
      for (Index c = 0; c < level_.rows(); ++c) {
        const double away = missed_away(c, t + 1, rates) * unseen_away_(c, t + 1);
        unseen_away_(c, t) = rates.die + rates.survival * away;
        unseen_home_(c, t) = rates.die + rates.leave * away +
                             rates.stay.value * missed_[level_(c, t + 1)] * unseen_home_(c, t + 1);
      }
    }
  }

  double log_probability(const Stretches& birds, const FidelityRates& rates) const {
    LogSum logs;
    for (const auto& entry : birds.caught_home) {
      logs.add(-std::expm1(days_[entry.where] * rates.capture.log_complement), entry.count);
    }
    for (const auto& entry : birds.last_home) {
      logs.add(unseen_home_(entry.where, entry.year), entry.count);
    }
    for (const auto& entry : birds.moved) logs.add(first_seen_away(entry, rates), entry.count);
    for (const auto& entry : birds.last_away) {
      logs.add(unseen_away_(entry.where, entry.year), entry.count);
    }
    return logs.value() + times_log(birds.stayed, rates.stay.log) +
           times_log(birds.missed_days, rates.capture.log_complement) +
           times_log(birds.years_away, rates.log_survival) +
           times_log(birds.caught_away, rates.elsewhere.log) +
           times_log(birds.missed_away, rates.elsewhere.log_complement);
  }

 private:
  // A bird that has left a site cannot be caught in a year when no other site works.
  double missed_away(Index site, Index year, const FidelityRates& rates) const {
    return 1 - rates.elsewhere.value * others_work_(site, year);
  }

  // Summed over the year in which the bird left.
  double first_seen_away(const Stretches::Entry& entry, const FidelityRates& rates) const {
    double home = 1;
    double away = 0;
    for (Index t = entry.year + 1; t <= entry.until; ++t) {
      away = away * missed_away(entry.where, t - 1, rates) * rates.survival + home * rates.leave;
      home *= rates.stay.value * missed_[level_(entry.where, t)];
    }
    return away * rates.elsewhere.value;
  }

  Vector days_;                                                 // the distinct efforts
  Eigen::Matrix<Index, Eigen::Dynamic, Eigen::Dynamic> level_;  // site by year, into days_
  Matrix others_work_;
  Vector missed_;
  Matrix unseen_home_;
  Matrix unseen_away_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_HISTORIES_H_
