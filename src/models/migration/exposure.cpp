#include "models/migration/exposure.h"

#include <map>
#include <tuple>

namespace reencounter {

void Exposure::Life::set(double log_yearly, Index steps, Index follow_up) {
  log_year = log_yearly;
  log_step = log_yearly / static_cast<double>(steps);
  die = -std::expm1(log_step);
  die_in_year = steps == 1 ? die : -std::expm1(log_year);
  const double survival = std::exp(log_step);
  if (follow_up > 0) outlives = {over_years(follow_up), over_years(follow_up - 1)};
  alive[0] = 1;
  for (Index d = 1; d <= steps; ++d) alive[d] = alive[d - 1] * survival;
}

Exposure::Exposure(const TableInputs& inputs)
    : in_(&inputs),
      lives_(2 * inputs.species),
      ages_(Indices::Ones(inputs.units())),
      year_(Matrix::Ones(std::max<Index>(inputs.years(), 1), inputs.species)),
      within_(Matrix::Zero(inputs.steps() * inputs.periods, 2 * inputs.units())),
      from_year_(Matrix::Zero(year_.rows() + 1, 2 * inputs.units())),
      weight_(kEdges, inputs.species),
      of_within_(within_),
      of_from_year_(from_year_),
      of_log_weight_(kEdges, inputs.species),
      of_log_year_(year_),
      chances_(inputs.sets()),
      found_by_year_(Matrix::Zero(inputs.years(), inputs.species)) {
  Inputs::require(inputs.steps() > 0 && inputs.steps() <= kMostSteps, "season",
                  "has the wrong length");
  // Without a survival, every bird dies in its first step.
  for (Life& one : lives_) one.set(-kInfinity, inputs.steps(), inputs.follow_up);
  for (Index i = 0; i < inputs.sets(); ++i) list_terms(i);
  tally_reencounters();
}

void Exposure::tally_reencounters() {
  const Index steps = in_->steps();
  std::map<std::tuple<Index, Index, Index>, std::size_t> cohort_of;
  for (Index j = 0; j < in_->found.size(); ++j) {
    const Index i = in_->found_set[j];
    const Index species = in_->species_of_set(i);
    const Index young = in_->set_young[i];
    const double n = in_->found[j];
    if (n == 0) continue;
    if (in_->dated()) {
      const Index lived = in_->found_time[j] - in_->set_start[i];
      const Index as_young = young * std::min(lived, steps);
      life(species, 0).steps_lived += n * static_cast<double>(lived - as_young);
      life(species, 1).steps_lived += n * static_cast<double>(as_young);
      life(species, lived < steps ? young : 0).deaths += n;
      found_by_year_(in_->found_time[j] / steps, species) += n;
    } else {
      const auto entry =
          cohort_of.emplace(std::tuple(species, young, in_->set_start[i]), cohorts_.size());
      if (entry.second) cohorts_.push_back({i, Vector::Zero(in_->seasons)});
      cohorts_[entry.first->second].found[in_->found_time[j]] += n;
    }
  }
  by_season_.resize(in_->seasons, static_cast<Index>(cohorts_.size()));
}

void Exposure::list_terms(Index set) {
  const Index steps = in_->steps();
  const Index species = in_->species_of_set(set);
  const Index unit = in_->set_unit[set];
  const Index young = in_->set_young[set];
  const Index month = in_->set_start[set] % steps;
  const auto add = [&](Edge edge, Index age, Index years_later) {
    const Index year = in_->dated() ? in_->set_start[set] / steps + years_later : 0;
    if (year >= year_.rows()) return;
    const Index column = 2 * unit + age;
    terms_.push_back({set, species * kEdges + edge, 2 * species + age,
                      species * year_.rows() + year,
                      column * within_.rows() + in_->period_of(year) * steps + month,
                      column * from_year_.rows() + year + 1, steps - month});
  };
  ages_[unit] = std::max(ages_[unit], young + 1);
  add(young == 1 ? kYoung : kAdult, young, 0);
  if (in_->survivals == 0) return;
  if (young == 1) add(kYoungEnd, 1, 1);
  if (young == 1 && in_->follow_up == 1) return;
  if (young == 1) add(kGrown, 0, 1);
  if (in_->follow_up > 0) add(young == 1 ? kGrownLost : kAdultLost, 0, in_->follow_up);
}

// Without years: for each step after ringing, its season, the exposure there as an adult and in the
// first year, and the slope of the logarithm of the former in the adults' log_step.
template <typename Use>
void Exposure::for_each_month(Index set, const Use& use) const {
  const Index steps = in_->steps();
  const Index species = in_->species_of_set(set);
  const Index young = in_->set_young[set];
  const Life& adult = life(species, 0);
  const Life& first = life(species, 1);
  const double dies = adult.die_in_year;
  double weight = adult.die / dies * (young == 1 ? first.alive[steps] : 1);
  double slope = adult.slope() + static_cast<double>(steps) * adult.alive[steps] / dies;
  if (in_->follow_up > 0) {
    const Index years = in_->follow_up - young;
    const double outlives = adult.outlives[young];
    weight *= 1 - outlives;
    if (outlives < 1) slope -= static_cast<double>(years * steps) * outlives / (1 - outlives);
  }
  const double as_young = young == 1 ? young_[species] * first.die : 0;
  for (Index d = 0, month = in_->set_start[set]; d < steps;
       ++d, month = month + 1 == steps ? 0 : month + 1) {
    use(static_cast<double>(d), in_->season[month], weight * adult.alive[d],
        as_young * first.alive[d], slope + static_cast<double>(d));
  }
}

void Exposure::look_ahead(Index unit, Index age, const Matrix& reported) {
  const Index steps = in_->steps();
  const Index species = in_->kind_species[in_->unit_kind[unit]];
  const Life& own = life(species, age);
  double* within = &within_(0, 2 * unit + age);
  double* from_year = &from_year_(0, 2 * unit + age);
  for (Index p = 0; p < in_->periods; ++p) {
    const double* by_season = &reported(p * in_->seasons, unit);
    double ahead = 0;
    for (Index m = steps - 1; m >= 0; --m)
      within[p * steps + m] = ahead = own.die * by_season[in_->season[m]] + own.alive[1] * ahead;
  }
  if (!in_->dated()) from_year[1] = within[0] / own.die_in_year;
  if (in_->survivals == 0) return;
  double ahead = 0;
  for (Index y = in_->years() - 1; y > 0; --y) {
    from_year[y] = ahead =
        year_(y, species) * within[in_->period_of(y) * steps] + own.alive[steps] * ahead;
  }
}

void Exposure::evaluate(const Rates& rates, const Matrix& reported) {
  const Index steps = in_->steps();
  if (in_->dated()) year_ = rates.log_year.array().exp();
  young_ = rates.log_young.array().exp();
  for (Index s = 0; s < in_->species; ++s) {
    for (Index age = 0; age < in_->survivals; ++age) {
      const Chance survival(rates.logit_chance[s * in_->survivals + age]);
      life(s, age).set(survival.log, steps, in_->follow_up);
    }
    const double grown = life(s, 1).alive[steps];
    const auto& outlives = life(s, 0).outlives;
    weight_.col(s) << 1, -outlives[0], young_[s], -young_[s] * grown, grown, -grown * outlives[1];
  }
  for (Index u = 0; u < in_->units(); ++u) {
    for (Index age = 0; age < ages_[u]; ++age) look_ahead(u, age, reported);
  }
  chances_.setZero();
  for (const Term& term : terms_) {
    chances_[term.set] += weight_(term.weight) *
                          (year_(term.year) * within_(term.within) +
                           lives_[term.life].alive[term.steps_left] * from_year_(term.from_year));
  }
  by_season_.setZero();
  for (Index c = 0; c < by_season_.cols(); ++c) {
    for_each_month(cohorts_[c].set, [&](double, Index q, double adult, double young, double) {
      by_season_(q, c) += adult + young;
    });
  }
}

double Exposure::timing(const Rates& rates) const {
  LogSum logs;
  double sum = found_by_year_.cwiseProduct(rates.log_year).sum();
  for (Index s = 0; s < in_->species; ++s) sum += times_log(life(s, 1).deaths, rates.log_young[s]);
  for (const Life& one : lives_) {
    sum += times_log(one.steps_lived, one.log_step);
    logs.add(one.die, one.deaths);
  }
  for (Index c = 0; c < by_season_.cols(); ++c) {
    for (Index q = 0; q < in_->seasons; ++q) logs.add(by_season_(q, c), cohorts_[c].found[q]);
  }
  return sum + logs.value();
}

void Exposure::differentiate_timing(Rates& gradient) {
  for (Life& one : lives_) one.of_log_step = one.steps_lived + one.deaths * one.slope();
  for (Index s = 0; s < in_->species; ++s) gradient.log_young[s] = life(s, 1).deaths;
  for (Index c = 0; c < by_season_.cols(); ++c) {
    const Index set = cohorts_[c].set;
    const Index species = in_->species_of_set(set);
    const auto young_steps = static_cast<double>(in_->set_young[set] * in_->steps());
    const double young_slope = life(species, 1).slope();
    for_each_month(set, [&](double d, Index q, double adult, double young, double slope) {
      if (cohorts_[c].found[q] == 0) return;
      const double weight = cohorts_[c].found[q] / by_season_(q, c);
      life(species, 0).of_log_step += weight * adult * slope;
      life(species, 1).of_log_step += weight * (adult * young_steps + young * (d + young_slope));
      gradient.log_young[species] += weight * young;
    });
  }
}

void Exposure::differentiate(const Matrix& reported, const Vector& of_chances, Matrix& of_reported,
                             Rates& gradient) {
  differentiate_timing(gradient);
  for (Matrix* sums : {&of_reported, &of_within_, &of_from_year_, &of_log_weight_, &of_log_year_})
    sums->setZero();
  for (const Term& term : terms_) {
    Life& own = lives_[term.life];
    const double of_ahead = of_chances[term.set] * weight_(term.weight);
    const double of_now = of_ahead * year_(term.year);
    const double of_later = of_ahead * own.alive[term.steps_left];
    const double now = of_now * within_(term.within);
    const double later = of_later * from_year_(term.from_year);
    of_within_(term.within) += of_now;
    of_from_year_(term.from_year) += of_later;
    of_log_year_(term.year) += now;
    of_log_weight_(term.weight) += now + later;
    own.of_log_step += later * static_cast<double>(term.steps_left);
  }
  for (Index u = 0; u < in_->units(); ++u) {
    for (Index age = 0; age < ages_[u]; ++age) differentiate_ahead(u, age, reported, of_reported);
  }
  if (in_->dated()) gradient.log_year = found_by_year_ + of_log_year_;
  const auto followed = static_cast<double>(in_->follow_up);
  for (Index s = 0; s < in_->species; ++s) {
    const auto of = of_log_weight_.col(s);
    gradient.log_young[s] += of[kYoung] + of[kYoungEnd];
    const std::array<double, 2> of_log_yearly{
        followed * of[kAdultLost] + (followed - 1) * of[kGrownLost],
        of[kYoungEnd] + of[kGrown] + of[kGrownLost]};
    for (Index age = 0; age < in_->survivals; ++age) {
      const Life& own = life(s, age);
      gradient.logit_chance[s * in_->survivals + age] =
          (of_log_yearly[age] + own.of_log_step / static_cast<double>(in_->steps())) *
          own.die_in_year;
    }
  }
}

void Exposure::differentiate_ahead(Index unit, Index age, const Matrix& reported,
                                   Matrix& of_reported) {
  const Index steps = in_->steps();
  const Index species = in_->kind_species[in_->unit_kind[unit]];
  const Life& own = life(species, age);
  const double* within = &within_(0, 2 * unit + age);
  const double* from_year = &from_year_(0, 2 * unit + age);
  double* of_within = &of_within_(0, 2 * unit + age);
  const double* of_from_year = &of_from_year_(0, 2 * unit + age);
  double of_survival = 0;
  if (!in_->dated()) {
    const double through = of_from_year[1] / own.die_in_year;
    of_within[0] += through;
    of_survival = through * from_year[1];
  }
  double of_ahead = 0;
  for (Index y = 1; y < in_->years() && in_->survivals > 0; ++y) {
    of_ahead = of_from_year[y] + own.alive[steps] * of_ahead;
    const Index first = in_->period_of(y) * steps;
    const double of_now = of_ahead * year_(y, species);
    of_within[first] += of_now;
    of_log_year_(y, species) += of_now * within[first];
    of_survival += of_ahead * from_year[y + 1];
  }
  double of_step = 0;
  for (Index p = 0; p < in_->periods; ++p, within += steps, of_within += steps) {
    const double* by_season = &reported(p * in_->seasons, unit);
    double* of_season = &of_reported(p * in_->seasons, unit);
    of_ahead = 0;
    for (Index m = 0; m < steps; ++m) {
      of_ahead = of_within[m] + own.alive[1] * of_ahead;
      of_season[in_->season[m]] += of_ahead * own.die;
      of_step += of_ahead * ((m + 1 < steps ? within[m + 1] : 0) - by_season[in_->season[m]]);
    }
  }
  life(species, age).of_log_step +=
      of_step * own.alive[1] + of_survival * own.alive[steps] * static_cast<double>(steps);
}

double Exposure::at(Index set, Index time) const {
  if (!in_->dated()) {
    double sum = 0;
    for_each_month(set, [&](double, Index q, double adult, double young, double) {
      if (q == time) sum += adult + young;
    });
    return sum;
  }
  const Index steps = in_->steps();
  const Index species = in_->species_of_set(set);
  const Index young = in_->set_young[set];
  const Index lived = time - in_->set_start[set];
  const Index years = lived / steps;
  if (lived < 0 || (in_->follow_up > 0 && years >= in_->follow_up)) return 0;
  const Life& own = life(species, years == 0 ? young : 0);
  double weight = year_(time / steps, species) * own.alive[lived % steps] * own.die;
  if (young == 1) weight *= years == 0 ? young_[species] : life(species, 1).alive[steps];
  return years > young ? weight * own.over_years(years - young) : weight;
}

}  // namespace reencounter
