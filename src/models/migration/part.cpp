#include "models/migration/part.h"

#include <algorithm>

namespace reencounter {

std::vector<Span> split_species(const MigrationInputs& inputs) {
  std::vector<Span> result;
  Index size = inputs.part_size;
  for (Index s = 0; s < inputs.species; ++s) {
    const Index groups = span_within(inputs.group_species, {s, 1}).size;
    const Index sets = span_within(inputs.set_species, {s, 1}).size;
    Inputs::require(sets > 0, "set_species", "leaves a species without sets");
    if (size >= inputs.part_size) {
      result.push_back({s, 0});
      size = 0;
    }
    ++result.back().size;
    size += groups * inputs.seasons * inputs.regions + sets;
  }
  return result;
}

Predictions::Predictions(const MigrationInputs& inputs)
    : map(inputs.map.offset),
      timing(inputs.timing.offset),
      logit_recapture(inputs.recapture_chances()) {}

template <typename Real>
SpeciesPart<Real>::SpeciesPart(const MigrationInputs& all, Span species)
    : in_(std::make_shared<const TableInputs>(all.of_species(species))),
      first_map_(span_within(all.map_species, species).first * all.regions),
      first_young_(species.first),
      first_year_(all.first_year() + species.first * all.years),
      first_survival_(all.first_survival() +
                      span_within(all.life_species, species).first * all.life_periods),
      likelihood_(*in_),
      cells_(*in_, likelihood_,
             {all.weight_levels,
              {all.regions, all.seasons, true, all.first_weight()},
              {all.shared_levels, all.weight_levels.levels() - all.shared_levels},
              span_within(all.group_species, species)}),
      totals_(*in_, likelihood_,
              {all.total_levels,
               {1, 1, false, all.first_total()},
               {0, all.total_levels.levels()},
               span_within(all.set_species, species)}),
      rates_(*in_),
      of_rates_(*in_),
      reported_(in_->strata()),
      of_reported_(in_->strata()),
      of_chances_(in_->sets()),
      of_log_sd_(all.coefficients.sds()) {}

template <typename Real>
void SpeciesPart<Real>::read_timing(const Predictions& all) {
  const auto read = [&](Index first, auto& own) {
    std::copy_n(all.timing.data() + first, own.size(), own.data());
  };
  read(first_young_, rates_.log_young);
  read(first_year_, rates_.log_year);
  read(first_survival_, rates_.logit_survival);
  rates_.logit_recapture = all.logit_recapture;
}

template <typename Real>
void SpeciesPart<Real>::place(Given given, const VectorOf<Real>& point, const Vector& sd,
                              const Predictions& all, const Tiles<Real>& recovery,
                              VectorOf<Real>& other) {
  read_timing(all);
  recovery.write(rates_.recovery.data());
  cells_.pass_down(given, point, all.map.data() + first_map_);
  cells_.proportions().write(rates_.proportion.data());
  log_density_ = cells_.weights().finish(given, other) + likelihood_.of_cells(rates_);
  totals_.place(given, point, sd, likelihood_.odds());
  totals_.deviations().observed().value.write(rates_.deviation.data());
  log_density_ += totals_.deviations().finish(given, other) + likelihood_.of_totals(rates_);
}

template <typename Real>
void SpeciesPart<Real>::differentiate_down(const VectorOf<Real>& coordinates, const Vector& sd,
                                           const Predictions& all, const Tiles<Real>& recovery,
                                           Predictions& of_all, VectorOf<Real>& gradient) {
  const bool has_recaptures = in_->origins_recaptured() > 0;
  Exposure& exposure = likelihood_.exposure();
  read_timing(all);
  cells_.pass_down(Given::kCoordinates, coordinates, all.map.data() + first_map_);
  cells_.report(recovery, reported_);
  exposure.evaluate(rates_, reported_);
  if (has_recaptures) {
    likelihood_.estimate_ringed(rates_);
    totals_.set_ringed(likelihood_.ringed());
  }
  of_log_sd_.setZero();
  totals_.differentiate(coordinates, sd, exposure.chances(), gradient, of_log_sd_, of_chances_);
  if (has_recaptures)
    likelihood_.differentiate_recaptures(rates_, totals_.surplus(), of_all.logit_recapture);
  exposure.differentiate(reported_, of_chances_, of_reported_, of_rates_);
  for (Index j = 0; j < in_->live.size(); ++j)
    of_reported_[in_->live_stratum[j]] -= in_->live[j] / reported_[in_->live_stratum[j]];
  const auto write = [&](Index first, const auto& own) {
    std::copy_n(own.data(), own.size(), of_all.timing.data() + first);
  };
  write(first_young_, of_rates_.log_young);
  write(first_year_, of_rates_.log_year);
  write(first_survival_, of_rates_.logit_survival);
  cells_.differentiate_down(coordinates, of_reported_, gradient, of_log_sd_,
                            of_all.map.data() + first_map_);
}

template class SpeciesPart<float>;
template class SpeciesPart<double>;

}  // namespace reencounter
