#include "models/migration/likelihood.h"

namespace reencounter {

namespace {

Index season_at(const MigrationInputs& in, Index time) {
  return in.dated() ? in.season[time % in.steps()] : time;
}

Vector cell_shares(const MigrationInputs& in, const Rates& rates, const Exposure& exposure) {
  Vector shares(in.found.size());
  for (Index j = 0; j < shares.size(); ++j) {
    const Index i = in.found_set[j];
    const Index k = in.found_region[j];
    const Index time = in.found_time[j];
    const Index unit = in.set_unit[i];
    const Index q = season_at(in, time);
    shares[j] = rates.proportion(k, in.unit_group[unit] * in.seasons + q) *
                rates.recovery(k, in.recovery_column(unit, in.period_of(time / in.steps()), q)) *
                exposure.at(i, time) / std::max(exposure.chances()[i], kTiny);
  }
  return shares;
}

Vector expected_margins(const MigrationInputs& in, const Rates& rates,
                        const Likelihood& likelihood) {
  Matrix exposed = Matrix::Zero(in.seasons * in.periods, in.units());
  Matrix by_lag = Matrix::Zero(in.years(), 2 * in.species);
  Matrix by_year = Matrix::Zero(in.years(), in.species);
  for (Index i = 0; i < in.sets(); ++i) {
    if (likelihood.found_by_set()[i] == 0) continue;
    const double birds = likelihood.found_by_set()[i] / likelihood.exposure().chances()[i];
    const Index first = in.dated() ? in.set_start[i] : 0;
    Index end = in.dated() ? in.steps() * in.years() : in.seasons;
    if (in.dated() && in.follow_up > 0) end = std::min(end, first + in.follow_up * in.steps());
    for (Index time = first; time < end; ++time) {
      const double deaths = birds * likelihood.exposure().at(i, time);
      const Index row = in.period_of(time / in.steps()) * in.seasons + season_at(in, time);
      exposed(row, in.set_unit[i]) += deaths;
      if (!in.dated()) continue;
      const double found = deaths * likelihood.reported()(row, in.set_unit[i]);
      by_lag((time - first) / in.steps(), 2 * in.species_of_set(i) + in.set_young[i]) += found;
      by_year(time / in.steps(), in.species_of_set(i)) += found;
    }
  }
  Matrix by_cell = Matrix::Zero(in.regions, in.seasons * in.units());
  for (Index u = 0; u < in.units(); ++u) {
    for (Index row = 0; row < exposed.rows(); ++row) {
      const Index q = row % in.seasons;
      by_cell.col(u * in.seasons + q) +=
          exposed(row, u) *
          rates.proportion.col(in.unit_group[u] * in.seasons + q)
              .cwiseProduct(rates.recovery.col(in.recovery_column(u, row / in.seasons, q)));
    }
  }
  Vector result(by_cell.size() + by_lag.size() + by_year.size());
  double* at = result.data();
  for (const Matrix* margin : {&by_cell, &by_lag, &by_year})
    at = std::copy_n(margin->data(), margin->size(), at);
  return result;
}

}  // namespace

Vector predict_migration(const MigrationInputs& inputs, const Rates& rates,
                         const Likelihood& likelihood) {
  const Vector rest = inputs.margins ? expected_margins(inputs, rates, likelihood)
                                     : cell_shares(inputs, rates, likelihood.exposure());
  Vector result(inputs.sets() + rest.size());
  for (Index i = 0; i < inputs.sets(); ++i) {
    const double ringed = likelihood.ringed()[i];
    result[i] = std::isnan(ringed) ? ringed : logistic(likelihood.odds()(i) + rates.deviation(i));
  }
  result.tail(rest.size()) = rest;
  return result;
}

}  // namespace reencounter
