#include "models/migration/species.h"

#include "effects/owners.h"
#include "models/migration/values.h"

namespace reencounter {

namespace {

Indices repeated_each(const Indices& x, Index times) {
  Indices result(x.size() * times);
  for (Index j = 0; j < result.size(); ++j) result[j] = x[j / times];
  return result;
}

// The species of each member of all levels, from the top.
Indices member_owners(const HierarchyInputs& levels, const Indices& species, Index shared_levels) {
  Indices owners(levels.members());
  for (Index i = 0; i < species.size(); ++i) {
    Index member = levels.member[i];
    for (Index l = levels.levels() - 1; l >= 0; member = levels.parent[l--][member])
      owners[levels.members(l) + member] = l < shared_levels ? Model::kShared : species[i];
  }
  return owners;
}

}  // namespace

Owners::Owners(const MigrationInputs& in)
    : weights(repeated_each(in.group_species, in.seasons)),
      timing(in.timing.offset.cols()),
      effects(Indices::Constant(in.coefficients.effects(), Model::kIdle)),
      chances(Indices::Constant(in.coefficients.chances(), Model::kIdle)) {
  const Indices species = Indices::LinSpaced(in.species, 0, in.species - 1);
  timing << species, repeated_each(species, in.years),
      repeated_each(in.life_species, in.life_periods);
  claim_effects(in.recovery, in.recovery_species, effects);
  claim_effects(in.weights, weights, effects);
  claim_effects(in.map, in.map_species, effects);
  claim_effects(in.timing, timing, effects);
  for (Index life = 0; life < in.life_chance.size(); ++life)
    chances[in.life_chance[life]] = in.life_species[life];
  for (Index j = 0; j < in.recovery_columns(); ++j) {
    if (in.recovery_chance[j] > 0) chances[in.recovery_chance[j] - 1] = in.recovery_species[j];
  }

  const ValueLayout layout(in);
  values.setConstant(layout.reported() + in.coordinates(), Model::kShared);
  const auto set = [this](Span span, const Indices& owners) {
    if (span.size > 0)
      values.segment(span.first, span.size) = repeated_each(owners, span.size / owners.size());
  };
  set(layout.chances, chances);
  set(layout.young, species);
  set(layout.reported_effects,
      in.reported_effects.unaryExpr([this](Index j) { return effects[j]; }));
  set(layout.lives, in.life_species);
  set(layout.recovery, in.recovery_species);
  set(layout.years, species);
  set(layout.proportions, in.group_species);
  set(layout.deviations, in.set_species);
  set(layout.effects, effects);
  const Indices members = member_owners(in.weight_levels, in.group_species, in.shared_levels);
  set(layout.levels, members.head(in.weight_levels.members(in.stored_levels)));

  const Index first = layout.reported();
  set({first + in.coefficients.sds(), chances.size()}, chances);
  set({first + in.coefficients.first_effect(), effects.size()}, effects);
  set({first + in.first_weight(), in.first_total() - in.first_weight()}, members);
  set({first + in.first_total(), in.total_levels.members()},
      member_owners(in.total_levels, in.set_species, 0));
}

MigrationInputs species_alone(const MigrationInputs& all, const Owners& owners, Index species) {
  MigrationInputs own = all;
  static_cast<TableInputs&>(own) = all.of_species({species, 1});
  own.coefficients = of_block(all.coefficients, owners.effects, owners.chances, species);
  own.recovery = of_block(all.recovery, all.recovery_species, owners.effects, species);
  own.weights = of_block(all.weights, owners.weights, owners.effects, species);
  own.map = of_block(all.map, all.map_species, owners.effects, species);
  own.timing = of_block(all.timing, owners.timing, owners.effects, species);
  own.weight_levels =
      of_block(all.weight_levels, span_within(all.group_species, {species, 1}), all.shared_levels);
  own.total_levels = of_block(all.total_levels, span_within(all.set_species, {species, 1}), 0);
  own.shared_levels = 0;
  own.stored_levels = all.stored_levels - all.shared_levels;
  if (all.shared_levels > 0) own.given_weights.setZero(all.regions, all.seasons);

  const Kept effects(owners.effects, species, true), chances(owners.chances, species, false);
  own.effect_units = effects.of(all.effect_units);
  const Kept columns(all.recovery_species, species, false);
  if (all.survives) own.life_chance = Kept(all.life_species, species, false).of(all.life_chance);
  for (Index j = 0; j < own.life_chance.size(); ++j)
    own.life_chance[j] = chances.number[own.life_chance[j]];
  own.recovery_live = columns.of(all.recovery_live);
  own.recovery_pool = columns.of(all.recovery_pool);
  own.recovery_chance = columns.of(all.recovery_chance).unaryExpr([&](Index j) {
    return j > 0 ? chances.number[j - 1] + 1 : 0;
  });
  keep_runs(own.shift_first, own.shift_size, owners.effects, species);
  const Kept reported(all.reported_effects.unaryExpr([&](Index j) { return owners.effects[j]; }),
                      species, false);
  own.reported_effects =
      reported.of(all.reported_effects).unaryExpr([&](Index j) { return effects.number[j]; });
  return own;
}

}  // namespace reencounter
