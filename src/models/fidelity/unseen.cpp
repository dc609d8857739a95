// The chances that a bird is never heard of again, and their derivatives.
#include <algorithm>

#include "models/fidelity/yearly_likelihood.h"

namespace reencounter {

// The chances of never being heard of after `year`, from those of the next year:
//   away = lost + survival * missed elsewhere * away'
//   home = lost + survival * (fidelity * missed * home' + (1 - fidelity) * missed elsewhere *
//   away')
// where `lost` is the chance of an unreported death.
void YearlyLikelihood::unseen(Index year, Index young, const YearlyRates& rates) {
  const Index age = in_->age(young);
  const Index older = std::max<Index>(young - 1, 0);
  const double survival = rates.survival(year, age);
  const double stay = survival * rates.fidelity[age];
  const double lost = rates.death(year, age) * (year < in_->followed ? 1 - rates.recovery : 1);
  const Index away = slot(Tally::kLastAway, 0, year, young);
  const Index next_away = slot(Tally::kLastAway, 0, year + 1, older);
  auto home = chances_.segment(slot(Tally::kLastHome, 0, year, young), in_->sites()).array();
  const auto next = chances_.segment(slot(Tally::kLastHome, 0, year + 1, older), in_->sites());
  home = stay * missed_.col(year + 1).array() * next.array();
  for (Index p = 0, first = 0; p < patterns_; first = in_->pattern_end[p++]) {
    const double later =
        (1 - rates.elsewhere * in_->others_work(p, year + 1)) * chances_[next_away + p];
    chances_[away + p] = lost + survival * later;
    home.segment(first, in_->pattern_end[p] - first) += lost + (survival - stay) * later;
  }
  if (!in_->transients) return;
  chances_[away + patterns_] = lost + survival * chances_[next_away + patterns_];
  chances_.segment(slot(Tally::kOnlyMarked, 0, year, young), in_->sites()) =
      rates.unknown * home + rates.transient * chances_[away + patterns_];
}

// The chain rule through unseen(): it adds to the slopes, and to the weights of the next year.
void YearlyLikelihood::unseen_slopes(Index year, Index young, const YearlyRates& rates,
                                     YearlyRates& slopes) {
  const Index age = in_->age(young);
  const Index older = std::max<Index>(young - 1, 0);
  const Index sites = in_->sites();
  const double survival = rates.survival(year, age);
  const double fidelity = rates.fidelity[age];
  const Index home = slot(Tally::kLastHome, 0, year, young);
  const Index next = slot(Tally::kLastHome, 0, year + 1, older);
  const Index away = slot(Tally::kLastAway, 0, year, young);
  const Index next_away = slot(Tally::kLastAway, 0, year + 1, older);
  auto weight = weights_.segment(home, sites);
  if (in_->transients) {
    const auto marked = weights_.segment(slot(Tally::kOnlyMarked, 0, year, young), sites);
    const double all = marked.sum();
    weight += rates.unknown * marked;
    weights_[away + patterns_] += rates.transient * all;
    slopes.unknown += marked.dot(chances_.segment(home, sites));
    slopes.transient += all * chances_[away + patterns_];
  }
  double of_lost = weights_[away + patterns_];
  double of_survival = of_lost * chances_[next_away + patterns_];
  weights_[next_away + patterns_] += survival * of_lost;
  double of_leaving = 0;
  for (Index p = 0, first = 0; p < patterns_; first = in_->pattern_end[p++]) {
    const double at_home = weight.segment(first, in_->pattern_end[p] - first).sum();
    const double exposed = in_->others_work(p, year + 1);
    const double missed = 1 - rates.elsewhere * exposed;
    const double of_later = survival * (weights_[away + p] + (1 - fidelity) * at_home);
    of_lost += at_home + weights_[away + p];
    of_survival += weights_[away + p] * missed * chances_[next_away + p];
    of_leaving += at_home * missed * chances_[next_away + p];
    slopes.elsewhere -= of_later * exposed * chances_[next_away + p];
    weights_[next_away + p] += of_later * missed;
  }
  weight.array() *= missed_.col(year + 1).array();
  weights_.segment(next, sites) += survival * fidelity * weight;
  weight.array() *= chances_.segment(next, sites).array();
  const double of_staying = weight.sum();
  slopes.log_missed += survival * fidelity * weight.dot(days_.col(year + 1));
  slopes.fidelity[age] += survival * (of_staying - of_leaving);
  const bool followed = year < in_->followed;
  slopes.survival(year, age) += of_survival + fidelity * of_staying + (1 - fidelity) * of_leaving -
                                of_lost * (followed ? 1 - rates.recovery : 1);
  if (followed) slopes.recovery -= of_lost * rates.death(year, age);
}

}  // namespace reencounter
