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

struct Span {
  Index end() const { return first + size; }
  Index first = 0;
  Index size = 0;
};

// The entries of `sorted` whose values are in a span.
Span span_within(const Indices& sorted, Span values);

// Nested levels of normal deviations, from the top.
struct HierarchyInputs {
  HierarchyInputs(Inputs& in, const std::string& prefix, Index sds, Index observations);
  Index levels() const { return sd.size(); }
  // Of so many levels from the top, or of all.
  Index members(Index top) const;
  Index members() const { return members(levels()); }

  Indices sd;                   // by level
  std::vector<Indices> parent;  // by level and member: its member of the level above, or 0
  Indices member;               // by observation: its member of the lowest level, or 0
};

// Sums of effects: cell j is the sum over rows i of factor(i, j) * effect[index(i, j)].
struct DesignInputs {
  DesignInputs(Inputs& in, const std::string& prefix, Index effects, Index columns);

  IndexMatrix index;
  Matrix factor;
};

// What the likelihood needs. Groups, kinds, units and sets are in the order of their species.
struct TableInputs {
  explicit TableInputs(Inputs& in);
  // Those of some species alone.
  TableInputs(const TableInputs& all, Span some_species);

  Span groups_of(Span some_species) const { return span_within(group_species, some_species); }
  Span kinds_of(Span some_species) const { return span_within(kind_species, some_species); }
  Span units_of(Span some_species) const;
  Span sets_of(Span some_species) const { return span_within(set_unit, units_of(some_species)); }

  Index steps() const { return season.size(); }
  Index years() const { return year_basis.rows(); }
  bool dated() const { return years() > 0; }
  Index sets() const { return set_unit.size(); }
  Index units() const { return unit_group.size(); }
  Index kinds() const { return kind_species.size(); }
  Index origins_recaptured() const { return recapture_set.size(); }
  // The survivals by species, then the return rate and each origin's recapture.
  Index chances() const {
    return survivals * species + origins_recaptured() + (origins_recaptured() > 0 ? 1 : 0);
  }
  Index recovery_columns() const { return seasons * periods * kinds(); }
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

  Indices group_species;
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
};

struct MigrationInputs : TableInputs {
  explicit MigrationInputs(Inputs& in);

  Index sds() const { return sd_prior.cols(); }
  Index effects() const { return effect_mean.size(); }
  // Where each kind of parameter starts among the sampler's coordinates.
  Index first_effect() const { return sds() + chances(); }
  Index first_weight() const { return first_effect() + effects(); }
  Index first_total() const {
    return first_weight() + weight_levels.members() * seasons * (regions + 1);
  }
  Index coordinates() const { return first_total() + total_levels.members(); }

  Matrix sd_prior;      // the mean and SD of the logarithm of each standard deviation
  Matrix chance_prior;  // beta shapes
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
  Index part_size;      // species are worked on in runs of at least so many cells and sets

  // Whether predict() gives margins of the table, and not the chance of each cell of `found`.
  bool margins;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_INPUTS_H_
