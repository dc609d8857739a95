#include "models/migration/inputs.h"

#include <algorithm>

namespace reencounter {

namespace {

constexpr Index kAny = Inputs::kAny;

Indices sorted_indices(Inputs& in, const std::string& name, Index size, Index end) {
  Indices result = in.indices(name, size, end);
  Inputs::require(std::is_sorted(result.data(), result.data() + result.size()), name,
                  "is not sorted");
  return result;
}

Indices slice(const Indices& all, Span span, Index less = 0) {
  return all.segment(span.first, span.size).array() - less;
}

}  // namespace

Span span_within(const Indices& sorted, Span values) {
  return {(sorted.array() < values.first).count(),
          (sorted.array() >= values.first && sorted.array() < values.end()).count()};
}

HierarchyInputs::HierarchyInputs(Inputs& in, const std::string& prefix, Index sds,
                                 Index observations)
    : sd(in.indices(prefix + "sd", kAny, sds)) {
  Index above = 1;
  for (Index level = 0; level < sd.size(); ++level) {
    parent.push_back(
        sorted_indices(in, prefix + "parent" + std::to_string(level + 1), kAny, above));
    above = parent.back().size();
  }
  member = sorted_indices(in, prefix + "member", observations, above);
}

Index HierarchyInputs::members(Index top) const {
  Index sum = 0;
  for (Index level = 0; level < top; ++level) sum += parent[level].size();
  return sum;
}

DesignInputs::DesignInputs(Inputs& in, const std::string& prefix, Index effects, Index columns)
    : index(in.index_matrix(prefix + "index", kAny, columns, effects)),
      factor(in.matrix(prefix + "factor", index.rows(), columns)) {}

TableInputs::TableInputs(Inputs& in)
    : regions(in.count("regions")),
      seasons(in.count("seasons")),
      species(in.count("species")),
      groups(in.count("groups")),
      periods(in.count("periods")),
      follow_up(in.count("follow_up")),
      survivals(in.indices("survivals", 1, 3)[0]),
      season(in.indices("season", kAny, seasons)),
      year_basis(in.matrix("year_basis")),
      group_species(sorted_indices(in, "group_species", groups, species)),
      kind_species(sorted_indices(in, "kind_species", kAny, species)),
      unit_group(sorted_indices(in, "unit_group", kAny, groups)),
      unit_kind(in.indices("unit_kind", units(), kinds())),
      set_unit(sorted_indices(in, "set_unit", kAny, units())),
      set_young(in.indices("set_young", sets(), 2)),
      set_start(in.indices("set_start", sets(), steps() * std::max<Index>(years(), 1))),
      set_ringed(in.vector("set_ringed", sets())),
      found(in.vector("found")),
      found_set(in.indices("found_set", found.size(), sets())),
      found_region(in.indices("found_region", found.size(), regions)),
      found_time(in.indices("found_time", found.size(), dated() ? steps() * years() : seasons)),
      tracked(in.matrix("tracked", regions, seasons * groups)),
      upper(in.matrix("upper", regions, seasons * groups)),
      recapture_set(in.indices("recapture_set", kAny, sets() + 1)),
      recaptures(in.matrix("recaptures")) {
  Inputs::require(periods == 1 || periods == years(), "periods", "must be one, or the years");
  Inputs::require(recaptures.cols() == (recaptures.rows() + 1) * origins_recaptured(), "recaptures",
                  "has the wrong shape");
  Inputs::require(species == 1 || origins_recaptured() == 0, "recaptures", "need one species");
  for (Index u = 0; u < units(); ++u) {
    Inputs::require(group_species[unit_group[u]] == kind_species[unit_kind[u]], "unit_kind",
                    "has another species than the group");
  }
}

Span TableInputs::units_of(Span some_species) const {
  return span_within(unit_group, groups_of(some_species));
}

TableInputs::TableInputs(const TableInputs& all, Span some_species)
    : regions(all.regions),
      seasons(all.seasons),
      species(some_species.size),
      groups(all.groups_of(some_species).size),
      periods(all.periods),
      follow_up(all.follow_up),
      survivals(all.survivals),
      season(all.season),
      year_basis(all.year_basis),
      recapture_set(all.recapture_set),
      recaptures(all.recaptures) {
  const Span own_groups = all.groups_of(some_species);
  const Span own_kinds = all.kinds_of(some_species);
  const Span own_units = all.units_of(some_species);
  const Span own_sets = all.sets_of(some_species);
  group_species = slice(all.group_species, own_groups, some_species.first);
  kind_species = slice(all.kind_species, own_kinds, some_species.first);
  unit_group = slice(all.unit_group, own_units, own_groups.first);
  unit_kind = slice(all.unit_kind, own_units, own_kinds.first);
  set_unit = slice(all.set_unit, own_sets, own_units.first);
  set_young = slice(all.set_young, own_sets);
  set_start = slice(all.set_start, own_sets);
  set_ringed = all.set_ringed.segment(own_sets.first, own_sets.size);
  tracked = all.tracked.middleCols(own_groups.first * seasons, groups * seasons);
  upper = all.upper.middleCols(own_groups.first * seasons, groups * seasons);

  const Index cells = span_within(all.found_set, own_sets).size;
  found.resize(cells);
  found_set = found_region = found_time = Indices(cells);
  for (Index j = 0, at = 0; at < cells; ++j) {
    if (all.found_set[j] < own_sets.first || all.found_set[j] >= own_sets.end()) continue;
    found[at] = all.found[j];
    found_set[at] = all.found_set[j] - own_sets.first;
    found_region[at] = all.found_region[j];
    found_time[at++] = all.found_time[j];
  }
}

MigrationInputs::MigrationInputs(Inputs& in)
    : TableInputs(in),
      sd_prior(in.matrix("sd_prior", 2)),
      chance_prior(in.matrix("chance_prior", 2, chances())),
      effect_mean(in.vector("effect_mean")),
      effect_scale(in.vector("effect_scale", effects())),
      effect_sd(in.indices("effect_sd", effects(), sds() + 1)),
      young_effects(in.indices("young_effects", kAny, effects())),
      year_effects(in.index_matrix("year_effects", year_basis.cols(), species, effects())),
      reported_effects(in.indices("reported_effects", kAny, effects())),
      shift_first(in.indices("shift_first", kAny, effects())),
      shift_size(in.indices("shift_size", shift_first.size(), effects() + 1)),
      recovery_design(in, "recovery_", effects(), regions * recovery_columns()),
      weight_design(in, "weight_", effects(), regions * seasons * groups),
      weight_levels(in, "weight_", sds(), groups),
      total_levels(in, "total_", sds(), sets()),
      stored_levels(in.indices("stored_levels", 1, weight_levels.levels() + 1)[0]),
      part_size(in.count("part_size")),
      margins(in.count("margins") > 0) {
  Inputs::require(((shift_first + shift_size).array() <= effects()).all(), "shift_size",
                  "is too large");
  Inputs::require(young_effects.size() == 0 || young_effects.size() == species, "young_effects",
                  "has the wrong length");
  Inputs::require(weight_levels.levels() == 0 || weight_levels.members(1) == 1, "weight_parent1",
                  "must have one member");
}

}  // namespace reencounter
