#include "models/migration/inputs.h"

#include <algorithm>

namespace reencounter {

namespace {
constexpr Index kAny = Inputs::kAny;
}  // namespace

HierarchyInputs::HierarchyInputs(Inputs& in, const std::string& prefix, Index sds,
                                 Index observations)
    : sd(in.indices(prefix + "sd", kAny, sds)) {
  Index above = 1;
  for (Index level = 0; level < sd.size(); ++level) {
    parent.push_back(in.indices(prefix + "parent" + std::to_string(level + 1), kAny, above));
    above = parent.back().size();
  }
  member = in.indices(prefix + "member", observations, above);
}

DesignInputs::DesignInputs(Inputs& in, const std::string& prefix, Index effects, Index columns)
    : index(in.index_matrix(prefix + "index", kAny, columns, effects)),
      factor(in.matrix(prefix + "factor", index.rows(), columns)) {}

MigrationInputs::MigrationInputs(Inputs& in)
    : regions(in.count("regions")),
      seasons(in.count("seasons")),
      species(in.count("species")),
      groups(in.count("groups")),
      periods(in.count("periods")),
      follow_up(in.count("follow_up")),
      survivals(in.indices("survivals", 1, 3)[0]),
      season(in.indices("season", kAny, seasons)),
      year_basis(in.matrix("year_basis")),
      kind_species(in.indices("kind_species", kAny, species)),
      unit_group(in.indices("unit_group", kAny, groups)),
      unit_kind(in.indices("unit_kind", units(), kinds())),
      set_unit(in.indices("set_unit", kAny, units())),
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
      recaptures(in.matrix("recaptures")),
      sd_prior(in.matrix("sd_prior", 2)),
      chance_prior(in.matrix(
          "chance_prior", 2,
          survivals * species + origins_recaptured() + (origins_recaptured() > 0 ? 1 : 0))),
      effect_mean(in.vector("effect_mean")),
      effect_scale(in.vector("effect_scale", effects())),
      effect_sd(in.indices("effect_sd", effects(), sds() + 1)),
      young_effects(in.indices("young_effects", kAny, effects())),
      year_effects(in.index_matrix("year_effects", year_basis.cols(), species, effects())),
      reported_effects(in.indices("reported_effects", kAny, effects())),
      shift_first(in.indices("shift_first", kAny, effects())),
      shift_size(in.indices("shift_size", shift_first.size(), effects() + 1)),
      recovery_design(in, "recovery_", effects(), regions * seasons * periods * kinds()),
      weight_design(in, "weight_", effects(), regions * seasons * groups),
      weight_levels(in, "weight_", sds(), groups),
      total_levels(in, "total_", sds(), sets()),
      stored_levels(in.indices("stored_levels", 1, weight_levels.sd.size() + 1)[0]),
      margins(in.count("margins") > 0) {
  Inputs::require(((shift_first + shift_size).array() <= effects()).all(), "shift_size",
                  "is too large");
  Inputs::require(periods == 1 || periods == years(), "periods", "must be one, or the years");
  Inputs::require(std::is_sorted(set_unit.data(), set_unit.data() + sets()), "set_unit",
                  "is not sorted");
  Inputs::require(young_effects.size() == 0 || young_effects.size() == species, "young_effects",
                  "has the wrong length");
  Inputs::require(recaptures.cols() == (recaptures.rows() + 1) * origins_recaptured(), "recaptures",
                  "has the wrong shape");
}

}  // namespace reencounter
