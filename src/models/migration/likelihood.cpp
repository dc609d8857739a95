#include "models/migration/likelihood.h"

namespace reencounter {

namespace {

void add_logs(const Matrix& values, const Matrix& counts, LogSum& logs) {
  for (Index j = 0; j < counts.size(); ++j) {
    if (counts(j) > 0) logs.add(values(j), counts(j));
  }
}

}  // namespace

Likelihood::Likelihood(const MigrationInputs& inputs)
    : in_(&inputs),
      exposure_(inputs),
      birds_(inputs.tracked),
      found_by_recovery_(
          Matrix::Zero(inputs.regions, inputs.seasons * inputs.periods * inputs.kinds())),
      found_by_set_(Vector::Zero(inputs.sets())),
      ringed_(inputs.set_ringed),
      reported_(inputs.seasons * inputs.periods, inputs.units()),
      odds_(Matrix::Zero(1, inputs.sets())),
      total_score_(odds_),
      total_information_(odds_),
      of_chances_(inputs.sets()),
      of_reported_(reported_.rows(), reported_.cols()) {
  for (Index j = 0; j < inputs.found.size(); ++j) {
    const Index unit = inputs.set_unit[inputs.found_set[j]];
    const Index time = inputs.found_time[j];
    const Index q = inputs.dated() ? inputs.season[time % inputs.steps()] : time;
    const Index column = inputs.recovery_column(unit, inputs.period_of(time / inputs.steps()), q);
    birds_(inputs.found_region[j], inputs.unit_group[unit] * inputs.seasons + q) += inputs.found[j];
    found_by_recovery_(inputs.found_region[j], column) += inputs.found[j];
    found_by_set_[inputs.found_set[j]] += inputs.found[j];
  }
  const Index columns = inputs.recaptures.rows() + 1;
  for (Index g = 0; g < inputs.origins_recaptured(); ++g) {
    m_arrays_.emplace_back(inputs.recaptures.middleCols(g * columns, columns));
    if (inputs.recapture_set[g] > 0) ringed_[inputs.recapture_set[g] - 1] = 0;
  }
  count_constants();
}

void Likelihood::count_constants() {
  log_constant_ = log_factorials(in_->tracked.colwise().sum()) - log_factorials(in_->tracked) -
                  log_factorials(in_->found);
  for (const MArray& origin : m_arrays_) log_constant_ += origin.log_constant;
  for (Index i = 0; i < in_->sets(); ++i) {
    if (!is_counted(i)) {
      log_constant_ += log_gamma(found_by_set_[i] + 1);
    } else if (!std::isnan(in_->set_ringed[i])) {
      log_constant_ += log_gamma(ringed_[i] + 1) - log_gamma(ringed_[i] - found_by_set_[i] + 1);
    }
  }
}

double Likelihood::of_cells(const Rates& rates) {
  for (Index u = 0; u < in_->units(); ++u) {
    const double* recovery = &rates.recovery(0, in_->recovery_column(u, 0, 0));
    for (Index p = 0, row = 0; p < in_->periods; ++p) {
      const double* proportion = &rates.proportion(0, in_->unit_group[u] * in_->seasons);
      for (Index q = 0; q < in_->seasons; ++q, ++row) {
        double sum = 0;
        for (Index k = 0; k < in_->regions; ++k) sum += *proportion++ * *recovery++;
        reported_(row, u) = sum;
      }
    }
  }
  double sum = exposure_.evaluate(rates, reported_);
  LogSum logs;
  add_logs(rates.proportion, birds_, logs);
  add_logs(rates.recovery, found_by_recovery_, logs);
  for (Index i = 0; i < in_->sets(); ++i) {
    const double chance = exposure_.chances()[i];
    const double log_chance = std::log(chance);
    sum -= times_log(found_by_set_[i], log_chance);
    if (is_counted(i)) odds_(i) = log_chance - std::log(1 - chance);
  }
  return sum + logs.value();
}

double Likelihood::of_totals(const Rates& rates) {
  double sum = 0;
  for (Index g = 0; g < in_->origins_recaptured(); ++g) {
    const Chance returns(rates.logit_chance[first_recapture()]);
    const Chance p(rates.logit_chance[first_recapture() + 1 + g]);
    sum += m_arrays_[g].log_likelihood(returns, p);
    if (in_->recapture_set[g] > 0)
      ringed_[in_->recapture_set[g] - 1] = m_arrays_[g].ringed(returns, p);
  }
  for (Index i = 0; i < in_->sets(); ++i) {
    if (!is_counted(i)) continue;
    const double logit = odds_(i) + rates.deviation(i);
    const double odds = std::exp(logit);
    const double never = 1 / (1 + odds);
    const double found = found_by_set_[i];
    const double expected = ringed_[i] * odds * never;
    if (std::isnan(in_->set_ringed[i])) {
      sum += times_log(found, std::log(expected)) - expected;
      total_score_(i) = (found - expected) * never;
    } else {
      // log1p() is several times slower, and is needed only for small odds.
      sum += times_log(found, logit) -
             ringed_[i] * (odds < 0.002 ? log_one_plus(odds) : std::log(1 + odds));
      total_score_(i) = found - expected;
      total_information_(i) = expected * never;
    }
  }
  return sum;
}

void Likelihood::differentiate(const Rates& rates, const Matrix& of_odds, Rates& gradient) {
  for (Index i = 0; i < in_->sets(); ++i) {
    const double chance = exposure_.chances()[i];
    of_chances_[i] = ((is_counted(i) ? of_odds(i) / (1 - chance) : 0) - found_by_set_[i]) / chance;
  }
  gradient.logit_chance.setZero();
  exposure_.differentiate(reported_, of_chances_, of_reported_, gradient);
  for (Index g = 0; g < in_->origins_recaptured(); ++g) {
    const Index i = in_->recapture_set[g] - 1;
    const double surplus =
        i < 0 ? 0 : found_by_set_[i] - ringed_[i] * logistic(odds_(i) + rates.deviation(i));
    const Index first = first_recapture();
    const Eigen::Vector2d slopes = m_arrays_[g].gradient(
        Chance(rates.logit_chance[first]), Chance(rates.logit_chance[first + 1 + g]), surplus);
    gradient.logit_chance[first] += slopes[0];
    gradient.logit_chance[first + 1 + g] = slopes[1];
  }
  gradient.proportion = birds_;
  gradient.recovery = found_by_recovery_;
  for (Index u = 0; u < in_->units(); ++u) {
    Index r = in_->recovery_column(u, 0, 0) * in_->regions;
    for (Index p = 0, row = 0; p < in_->periods; ++p) {
      Index m = in_->unit_group[u] * in_->seasons * in_->regions;
      for (Index q = 0; q < in_->seasons; ++q, ++row) {
        for (Index k = 0; k < in_->regions; ++k, ++m, ++r) {
          const double slope = of_reported_(row, u) * rates.proportion(m) * rates.recovery(r);
          gradient.proportion(m) += slope;
          gradient.recovery(r) += slope;
        }
      }
    }
  }
}

}  // namespace reencounter
