#include "models/migration/part.h"

#include <algorithm>

namespace reencounter {

namespace {

// The levels of the weights below the top one.
Span lower_levels(const MigrationInputs& in) {
  return {1, std::max<Index>(in.weight_levels.levels() - 1, 0)};
}

}  // namespace

std::vector<Span> split_species(const MigrationInputs& inputs) {
  std::vector<Span> result;
  Index size = inputs.part_size;
  for (Index s = 0; s < inputs.species; ++s) {
    const Index groups = inputs.groups_of({s, 1}).size;
    const Index sets = inputs.sets_of({s, 1}).size;
    Inputs::require(sets > 0, "set_unit", "leaves a species without sets");
    if (size >= inputs.part_size) {
      result.push_back({s, 0});
      size = 0;
    }
    ++result.back().size;
    size += groups * inputs.seasons * inputs.regions + sets;
  }
  return result;
}

Common::Common(const MigrationInputs& inputs, const Centring& centring,
               const Matrix& found_by_recovery)
    : sd(inputs.sds()),
      effects(inputs, centring, found_by_recovery),
      term_design(inputs.weight_design, inputs.regions),
      terms(inputs.regions, term_design.empty() ? 0 : inputs.tracked.cols()),
      of_effects(inputs.effects()),
      of_log_recovery(found_by_recovery),
      of_terms(terms.rows(), terms.cols()) {}

template <typename Real>
SpeciesPart<Real>::SpeciesPart(const MigrationInputs& all, Span species)
    : all_(&all),
      in_(std::make_shared<const TableInputs>(all, species)),
      species_(species),
      first_of_kinds_(all.kinds_of(species).first * all.periods * all.seasons * all.regions),
      first_of_groups_(all.groups_of(species).first * all.seasons * all.regions),
      likelihood_(*in_),
      cells_(*in_, likelihood_,
             {all.weight_levels,
              {all.regions, all.seasons, true, all.first_weight()},
              lower_levels(all),
              all.groups_of(species)}),
      totals_(*in_, likelihood_,
              {all.total_levels,
               {1, 1, false, all.first_total()},
               {0, all.total_levels.levels()},
               all.sets_of(species)}),
      year_basis_(all.year_basis.cast<Real>()),
      waves_(year_basis_.cols()),
      rates_(*in_),
      of_rates_(*in_),
      reported_(all.seasons * all.periods, in_->units()),
      of_reported_(reported_.rows(), reported_.cols()),
      of_chances_(in_->sets()),
      of_log_sd_(all.sds()) {}

template <typename Real>
void SpeciesPart<Real>::rise(const Common& common) {
  cells_.rise(common.sd, &common.effects.recovery().logs()(first_of_kinds_),
              common.terms.size() > 0 ? &common.terms(first_of_groups_) : nullptr);
}

// The chances, and the effects of age and year.
template <typename Real>
void SpeciesPart<Real>::set_times(const Vector& point, const Vector& effects) {
  rates_.logit_chance = point.segment(first_chance(), in_->chances());
  for (Index s = 0; s < species_.size; ++s) {
    if (all_->young_effects.size() > 0)
      rates_.log_young[s] = effects[all_->young_effects[species_.first + s]];
    if (waves_.size() == 0) continue;
    for (Index j = 0; j < waves_.size(); ++j)
      waves_[j] = static_cast<Real>(effects[all_->year_effects(j, species_.first + s)]);
    years_.noalias() = year_basis_ * waves_;
    rates_.log_year.col(s) = years_.template cast<double>();
  }
}

template <typename Real>
void SpeciesPart<Real>::differentiate_times(Vector& gradient, Vector& of_effects) {
  gradient.segment(first_chance(), in_->chances()) = of_rates_.logit_chance;
  for (Index s = 0; s < species_.size; ++s) {
    if (all_->young_effects.size() > 0)
      of_effects[all_->young_effects[species_.first + s]] = of_rates_.log_young[s];
    if (waves_.size() == 0) continue;
    years_ = of_rates_.log_year.col(s).cast<Real>();
    waves_.noalias() = year_basis_.transpose() * years_;
    for (Index j = 0; j < waves_.size(); ++j)
      of_effects[all_->year_effects(j, species_.first + s)] = waves_[j];
  }
}

template <typename Real>
void SpeciesPart<Real>::place(Given given, const Vector& point, const Common& common,
                              Vector& other) {
  set_times(point, common.effects.values());
  std::copy_n(&common.effects.recovery().values()(first_of_kinds_), rates_.recovery.size(),
              rates_.recovery.data());
  cells_.descend(given, point);
  cells_.proportions().write(rates_.proportion.data());
  log_density_ = cells_.weights().finish(given, other) + likelihood_.of_cells(rates_);
  totals_.place(given, point, common.sd, likelihood_.odds());
  totals_.deviations().observed().value.write(rates_.deviation.data());
  log_density_ += totals_.deviations().finish(given, other) + likelihood_.of_totals(rates_);
}

template <typename Real>
void SpeciesPart<Real>::differentiate_descent(const Vector& coordinates, Common& common,
                                              Vector& gradient) {
  const bool has_recaptures = in_->origins_recaptured() > 0;
  Exposure& exposure = likelihood_.exposure();
  set_times(coordinates, common.effects.values());
  cells_.descend(Given::kCoordinates, coordinates);
  cells_.report(&common.effects.recovery().values()(first_of_kinds_), reported_);
  exposure.evaluate(rates_, reported_);
  if (has_recaptures) {
    likelihood_.estimate_ringed(rates_);
    totals_.set_ringed(likelihood_.ringed());
  }
  of_log_sd_.setZero();
  totals_.differentiate(coordinates, common.sd, exposure.chances(), gradient, of_log_sd_,
                        of_chances_);
  if (has_recaptures) likelihood_.differentiate_recaptures(rates_, totals_.surplus(), of_rates_);
  exposure.differentiate(reported_, of_chances_, of_reported_, of_rates_);
  differentiate_times(gradient, common.of_effects);
  cells_.differentiate_descent(of_reported_, gradient, of_log_sd_);
}

template <typename Real>
void SpeciesPart<Real>::differentiate_rise(Common& common) {
  cells_.differentiate_rise(of_log_sd_, &common.of_log_recovery(first_of_kinds_),
                            common.terms.size() > 0 ? &common.of_terms(first_of_groups_) : nullptr);
}

template class SpeciesPart<float>;
template class SpeciesPart<double>;

}  // namespace reencounter
