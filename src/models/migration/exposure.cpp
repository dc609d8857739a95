#include "models/migration/exposure.h"

#include <map>
#include <tuple>

namespace reencounter {

void Exposure::Life::set(double log_yearly, Index steps, Index follow_up) {
  log_year = log_yearly;
  log_step = log_yearly / static_cast<double>(steps);
  die = -std::expm1(log_step);
  const double survival = std::exp(log_step);
  if (follow_up > 0) outlives = {over_years(follow_up), over_years(follow_up - 1)};
  alive[0] = 1;
  for (Index d = 1; d <= steps; ++d) alive[d] = alive[d - 1] * survival;
}

Exposure::Exposure(const MigrationInputs& inputs)
    : in_(&inputs),
      lives_(2 * inputs.species),
      ahead_(2 * inputs.units()),
      first_year_(inputs.sets()),
      first_month_(inputs.sets()),
      species_(inputs.sets()),
      first_set_(Indices::Zero(inputs.units() + 1)),
      ages_(Indices::Ones(inputs.units())),
      year_(Matrix::Ones(std::max<Index>(inputs.years(), 1), inputs.species)),
      chances_(inputs.sets()),
      found_by_year_(Matrix::Zero(inputs.years(), inputs.species)) {
  Inputs::require(inputs.steps() > 0 && inputs.steps() <= kMostSteps, "season",
                  "has the wrong length");
  // Without a survival, every bird dies in its first step.
  for (Life& one : lives_) one.set(-kInfinity, inputs.steps(), inputs.follow_up);
  const Ahead zeros{Matrix::Zero(inputs.steps() + 1, inputs.periods),
                    Vector::Zero(year_.rows() + 1)};
  ahead_.assign(ahead_.size(), zeros);
  of_ahead_.fill(zeros);
  for (Index i = 0; i < inputs.sets(); ++i) {
    first_year_[i] = inputs.set_start[i] / inputs.steps();
    first_month_[i] = inputs.set_start[i] % inputs.steps();
    species_[i] = inputs.species_of_set(i);
    first_set_[inputs.set_unit[i] + 1] += 1;
    if (inputs.set_young[i] == 1) ages_[inputs.set_unit[i]] = 2;
  }
  for (Index u = 0; u < inputs.units(); ++u) first_set_[u + 1] += first_set_[u];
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

template <typename Use>
void Exposure::for_each_term(Index set, const Use& use) const {
  const Index species = species_[set];
  const Index young = in_->set_young[set];
  const Index first = first_year_[set];
  const auto add = [&](Index age, Index later, double weight, Index adult_years,
                       Index young_years) {
    if (weight == 0 || (in_->dated() && first + later >= in_->years())) return;
    use(Term{age, in_->dated() ? first + later : 0, weight, static_cast<double>(adult_years),
             static_cast<double>(young_years)});
  };
  const double grown = young == 1 ? life(species, 1).alive[in_->steps()] : 1;
  if (young == 1) {
    add(1, 0, young_[species], 0, 0);
    add(1, 1, -young_[species] * grown, 0, 1);
  }
  if (in_->follow_up == 1 && young == 1) return;
  add(0, young, grown, 0, young);
  if (in_->follow_up > 0 && in_->survivals > 0) {
    const Index years = in_->follow_up - young;
    add(0, in_->follow_up, -grown * life(species, 0).outlives[young], years, young);
  }
}

// Without years: for each step after ringing, its season, the exposure there as an adult and in the
// first year, and the slope of the logarithm of the former in the adults' log_step.
template <typename Use>
void Exposure::for_each_month(Index set, const Use& use) const {
  const Index steps = in_->steps();
  const Index species = species_[set];
  const Index young = in_->set_young[set];
  const Life& adult = life(species, 0);
  const Life& first = life(species, 1);
  const double dies = -std::expm1(adult.log_year);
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
  const Index species = in_->kind_species[in_->unit_kind[unit]];
  const Life& own = life(species, age);
  Ahead& h = ahead(unit, age);
  for (Index p = 0; p < in_->periods; ++p) {
    for (Index m = in_->steps() - 1; m >= 0; --m) {
      h.within(m, p) = own.die * reported(p * in_->seasons + in_->season[m], unit) +
                       own.alive[1] * h.within(m + 1, p);
    }
  }
  if (!in_->dated()) h.from_year[1] = h.within(0, 0) / -std::expm1(own.log_year);
  for (Index y = in_->years() - 1; y > 0 && in_->survivals > 0; --y) {
    h.from_year[y] = year_(y, species) * h.within(0, in_->period_of(y)) +
                     own.alive[in_->steps()] * h.from_year[y + 1];
  }
}

double Exposure::evaluate(const Rates& rates, const Matrix& reported) {
  const Index steps = in_->steps();
  for (Index j = 0; j < in_->survivals * in_->species; ++j) {
    life(j / in_->survivals, j % in_->survivals)
        .set(Chance(rates.logit_chance[j]).log, steps, in_->follow_up);
  }
  if (in_->dated()) year_ = rates.log_year.array().exp();
  young_ = rates.log_young.array().exp();
  for (Index u = 0; u < in_->units(); ++u) {
    const Index species = in_->kind_species[in_->unit_kind[u]];
    for (Index age = 0; age < ages_[u]; ++age) look_ahead(u, age, reported);
    for (Index i = first_set_[u]; i < first_set_[u + 1]; ++i) {
      const Index month = first_month_[i];
      double sum = 0;
      for_each_term(i, [&](const Term& term) {
        const Ahead& h = ahead(u, term.age);
        sum += term.weight *
               (year_(term.year, species) * h.within(month, in_->period_of(term.year)) +
                life(species, term.age).alive[steps - month] * h.from_year[term.year + 1]);
      });
      chances_[i] = sum;
    }
  }
  double sum = timing() + found_by_year_.cwiseProduct(rates.log_year).sum();
  for (Index s = 0; s < in_->species; ++s) sum += times_log(life(s, 1).deaths, rates.log_young[s]);
  return sum;
}

double Exposure::timing() {
  LogSum logs;
  double sum = 0;
  for (const Life& one : lives_) {
    sum += times_log(one.steps_lived, one.log_step);
    logs.add(one.die, one.deaths);
  }
  by_season_.setZero();
  for (Index c = 0; c < by_season_.cols(); ++c) {
    for_each_month(cohorts_[c].set, [&](double, Index q, double adult, double young, double) {
      by_season_(q, c) += adult + young;
    });
    for (Index q = 0; q < in_->seasons; ++q) logs.add(by_season_(q, c), cohorts_[c].found[q]);
  }
  return sum + logs.value();
}

void Exposure::differentiate_timing(Rates& gradient) {
  for (Life& one : lives_) one.of_log_step = one.steps_lived + one.deaths * one.slope();
  gradient.log_year = found_by_year_;
  for (Index s = 0; s < in_->species; ++s) gradient.log_young[s] = life(s, 1).deaths;
  for (Index c = 0; c < by_season_.cols(); ++c) {
    const Index set = cohorts_[c].set;
    const Index species = species_[set];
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
  const Index steps = in_->steps();
  const auto yearly = static_cast<double>(steps);
  differentiate_timing(gradient);
  of_reported.setZero();
  for (Index u = 0; u < in_->units(); ++u) {
    const Index species = in_->kind_species[in_->unit_kind[u]];
    for (Index i = first_set_[u]; i < first_set_[u + 1]; ++i) {
      const Index month = first_month_[i];
      for_each_term(i, [&](const Term& term) {
        const Ahead& h = ahead(u, term.age);
        const Index period = in_->period_of(term.year);
        const double of_now = of_chances[i] * term.weight * year_(term.year, species);
        const double of_later =
            of_chances[i] * term.weight * life(species, term.age).alive[steps - month];
        const double now = of_now * h.within(month, period);
        const double later = of_later * h.from_year[term.year + 1];
        of_ahead_[term.age].within(month, period) += of_now;
        of_ahead_[term.age].from_year[term.year + 1] += of_later;
        if (in_->dated()) gradient.log_year(term.year, species) += now;
        if (term.age == 1) gradient.log_young[species] += now + later;
        life(species, term.age).of_log_step += later * static_cast<double>(steps - month);
        life(species, 0).of_log_step += (now + later) * yearly * term.adult_years;
        life(species, 1).of_log_step += (now + later) * yearly * term.young_years;
      });
    }
    for (Index age = 0; age < ages_[u]; ++age)
      differentiate_ahead(u, age, reported, of_reported, gradient);
  }
  for (Index j = 0; j < in_->survivals * in_->species; ++j) {
    const Life& own = life(j / in_->survivals, j % in_->survivals);
    gradient.logit_chance[j] = own.of_log_step / yearly * -std::expm1(own.log_year);
  }
}

// Leaves of_ahead_ at zero for the next unit.
void Exposure::differentiate_ahead(Index unit, Index age, const Matrix& reported,
                                   Matrix& of_reported, Rates& gradient) {
  const Index steps = in_->steps();
  const Index species = in_->kind_species[in_->unit_kind[unit]];
  Life& own = life(species, age);
  const Ahead& h = ahead(unit, age);
  Ahead& of = of_ahead_[age];
  double of_survival = 0;
  if (!in_->dated()) {
    const double through = of.from_year[1] / -std::expm1(own.log_year);
    of.within(0, 0) += through;
    of_survival = through * h.from_year[1];
  }
  for (Index y = 1; y < in_->years() && in_->survivals > 0; ++y) {
    const double of_now = of.from_year[y] * year_(y, species);
    of.within(0, in_->period_of(y)) += of_now;
    gradient.log_year(y, species) += of_now * h.within(0, in_->period_of(y));
    of.from_year[y + 1] += of.from_year[y] * own.alive[steps];
    of_survival += of.from_year[y] * h.from_year[y + 1];
  }
  double of_step = 0;
  for (Index p = 0; p < in_->periods; ++p) {
    for (Index m = 0; m < steps; ++m) {
      const Index row = p * in_->seasons + in_->season[m];
      of_reported(row, unit) += of.within(m, p) * own.die;
      of.within(m + 1, p) += of.within(m, p) * own.alive[1];
      of_step += of.within(m, p) * (h.within(m + 1, p) - reported(row, unit));
    }
  }
  own.of_log_step +=
      of_step * own.alive[1] + of_survival * own.alive[steps] * static_cast<double>(steps);
  of.within.setZero();
  of.from_year.setZero();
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
  const Index species = species_[set];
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
