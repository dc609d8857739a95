// The data, structure and priors of the migration model.
//
// A set is birds ringed together. A group is the sets that share their proportions, a kind those
// that share their chance of a report, and a unit those that share both. A step is a month or a
// year. A period is a calendar year if covariates make recovery differ by year, else all years.
// Matrices by cell have a row for each region; their columns run over seasons, then over periods if
// they have them, then over groups or kinds.
#ifndef REENCOUNTER_MODELS_MIGRATION_INPUTS_H_
#define REENCOUNTER_MODELS_MIGRATION_INPUTS_H_

#include <string>
#include <vector>

#include "engine/inputs.h"

namespace reencounter {

// Nested levels of normal deviations, from the top.
struct HierarchyInputs {
  HierarchyInputs(Inputs& in, const std::string& prefix, Index sds, Index observations);

  Indices sd;                   // by level
  std::vector<Indices> parent;  // by level and member: its member of the level above, or 0
  Indices member;               // by observation: its member of the lowest level, or 0
};

// Sums of effects: column j is the sum over rows i of factor(i, j) * effect[index(i, j)].
struct DesignInputs {
  DesignInputs(Inputs& in, const std::string& prefix, Index effects, Index columns);

  IndexMatrix index;
  Matrix factor;
};

struct MigrationInputs {
  explicit MigrationInputs(Inputs& in);

  Index steps() const { return season.size(); }
  Index years() const { return year_basis.rows(); }
  bool dated() const { return years() > 0; }
  Index sets() const { return set_unit.size(); }
  Index units() const { return unit_group.size(); }
  Index kinds() const { return kind_species.size(); }
  Index sds() const { return sd_prior.cols(); }
  Index effects() const { return effect_mean.size(); }
  Index origins_recaptured() const { return recapture_set.size(); }
  Index species_of_set(Index i) const { return kind_species[unit_kind[set_unit[i]]]; }
  Index period_of(Index year) const { return periods > 1 ? year : 0; }
  Index recovery_column(Index unit, Index period, Index q) const {
    return (unit_kind[unit] * periods + period) * seasons + q;
  }

  Index regions;
  Index seasons;
  Index species;
  Index groups;
  Index periods;
  Index follow_up;  // in years; 0 for no end
  Index survivals;  // of each species: none, the adults', or also the young's
  Indices season;   // by step of the year
  // Year by coefficient: a centred random walk, from independent coefficients. No rows if the
  // recoveries have no years.
  Matrix year_basis;

  Indices kind_species;
  Indices unit_group;
  Indices unit_kind;
  Indices set_unit;  // in rising order
  Indices set_young;
  Indices set_start;  // its first step at risk, in the calendar or else in the year
  Vector set_ringed;  // NaN if unknown

  // Each distinct cell of reencounters. Its time is a step of the calendar, or else a season.
  Vector found;
  Indices found_set;
  Indices found_region;
  Indices found_time;
  Matrix tracked;  // by cell of a group
  Matrix upper;    // the same; 1 where there is no cap

  // By origin that has recaptures: 0, or one more than the set whose number ringed they give.
  Indices recapture_set;
  Matrix recaptures;  // their m-arrays, side by side

  Matrix sd_prior;  // the mean and SD of the logarithm of each standard deviation
  // The beta shapes of the survivals by species, and of the return rate and each recapture.
  Matrix chance_prior;
  // An effect is normal, and its SD is `scale` times the standard deviation `sd` - 1, if that is
  // one. The first is the level of recovery.
  Vector effect_mean;
  Vector effect_scale;
  Indices effect_sd;
  Indices young_effects;     // by species, or none
  IndexMatrix year_effects;  // coefficient by species
  Indices reported_effects;
  // Runs of effects that, moved together, shift recovery alike in all regions.
  Indices shift_first;
  Indices shift_size;
  DesignInputs recovery_design;  // by cell of a kind
  DesignInputs weight_design;    // by cell of a group: the terms that cross the hierarchy
  HierarchyInputs weight_levels;
  HierarchyInputs total_levels;
  Index stored_levels;  // of the weights, from the top

  // Whether predict() gives margins of the table, and not the chance of each cell of `found`.
  bool margins;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_INPUTS_H_
