// The data, structure and priors of the migration model.
//
// A set is birds ringed together, and a group the birds that share their proportions. A step is a
// month or a year. A period is a calendar year where something differs by year, else all years.
//
// Matrices of cells have a row for each region. Those of proportions have a column for each season
// of each group. A stratum pairs such a column with one of recovery: it is the birds that are alike
// in both. A life is the birds that are alike in survival, and a stage those alike in all three. A
// set passes through one stage in each age class, and each such stretch of time is a segment.
#ifndef REENCOUNTER_MODELS_MIGRATION_INPUTS_H_
#define REENCOUNTER_MODELS_MIGRATION_INPUTS_H_

#include <algorithm>

#include "effects/hierarchy.h"
#include "effects/predictor.h"

namespace reencounter {

// The entries of `sorted` whose values are in a span.
Span span_within(const Indices& sorted, Span values);

// What the likelihood needs. All that has a species is in the order of those.
struct TableInputs {
  explicit TableInputs(Inputs& in);
  // Those of some species alone.
  TableInputs of_species(Span some) const;

  Index steps() const { return season.size(); }
  bool dated() const { return years > 0; }
  Index groups() const { return group_species.size(); }
  Index recovery_columns() const { return recovery_species.size(); }
  Index strata() const { return stratum_group.size(); }
  Index lives() const { return life_species.size(); }
  Index sets() const { return set_species.size(); }
  Index origins_recaptured() const { return recapture_set.size(); }
  // The return rate, and each origin's recapture.
  Index recapture_chances() const { return origins_recaptured() + (origins_recaptured() > 0); }
  // A time is a step of the calendar, or else a season.
  Index stratum_at(Index stage, Index time) const {
    if (!dated()) return stage_stratum[stage] + time;
    return stage_stratum[stage] + (periods > 1 ? time / steps() * seasons : 0) +
           season[time % steps()];
  }
  // The stage of a set's birds at that time.
  Index stage_at(Index set, Index time) const;

  Index regions, seasons, species;
  Index years;         // none if the recoveries have no years
  Index periods;       // of strata
  Index life_periods;  // of survival
  bool survives;       // if not, every bird dies in its first step
  Indices season;      // by step of the year

  Indices group_species, recovery_species, life_species, set_species, map_species;
  Indices stratum_group, stratum_recovery;  // its two columns
  // A stage's strata run over seasons, then periods. `stage_young` is whether the effect of the
  // first year multiplies its recovery.
  Indices stage_life, stage_stratum, stage_young;
  // By set, in the order of time. Steps are counted through the calendar; the end is the step after
  // the last, or zero for none. Without years, all stages of a set have the same strata.
  Indices segment_set, segment_stage, segment_first, segment_end;
  Vector set_ringed;  // NaN if unknown

  // Each distinct cell of birds found dead, and of birds met alive, which have strata of their own.
  Vector found;
  Indices found_set, found_region, found_time;
  Vector live;
  Indices live_stratum, live_region;
  Matrix counted;  // by cell of a stratum: zero if its birds are left out there. May be empty
  Matrix tracked;  // by cell of a group
  Matrix upper;    // the same; 1 where there is no cap

  // Birds whose place or origin is uncertain. Each mixture adds to the log-likelihood its weight
  // times the log of a sum over its entries, of a factor times a proportion.
  Vector mixture_weight, entry_factor;
  Indices entry_mixture, entry_region, entry_column;

  // If the groups are the whole population: for each of their columns, the map that it helps to
  // fill, and its share of the birds. Else empty.
  Indices column_map;
  Vector column_birds;

  // By origin that has recaptures: 0, or one more than the set whose number ringed they give.
  Indices recapture_set;
  Matrix recaptures;  // their m-arrays, side by side
};

// All that the likelihood depends on. A gradient has the same form.
struct Rates {
  explicit Rates(const TableInputs& in);

  Matrix proportion, recovery;
  Vector log_young;       // by species
  Matrix log_year;        // year by species
  Matrix logit_survival;  // period by life
  Vector logit_recapture;
  Matrix deviation;  // by set: what is added to the logit of its chance of a report
};

struct MigrationInputs : TableInputs {
  explicit MigrationInputs(Inputs& in);

  // Where each kind of parameter starts among the sampler's coordinates.
  Index first_weight() const { return coefficients.size(); }
  Index first_total() const {
    return first_weight() + weight_levels.members() * seasons * (regions + 1);
  }
  Index coordinates() const { return first_total() + total_levels.members(); }
  // The columns of `timing`: the three parts of Rates from log_young on.
  Index first_year() const { return species; }
  Index first_survival() const { return species * (1 + years); }

  // The first effect is the level of recovery. The last chances are those of the recaptures.
  CoefficientInputs coefficients;
  // What an effect is multiplied by among the values. A slope for one unit of a very small or large
  // number would not fit into single precision, so here it is for one SD.
  Vector effect_units;
  // `weights` has the terms that cross the hierarchy, and `map` the log of what the whole
  // population fills.
  PredictorInputs recovery, weights, map, timing;
  HierarchyInputs weight_levels, total_levels;
  Index shared_levels;  // of the weights: one if all species share the top level, else none
  Indices life_chance;  // the typical survival, to which `timing` adds

  // By column of recovery: whether it is of live birds; the pool of columns that differ only in
  // their period; and one more than the survival at which it is reported as a rate, or zero.
  Indices recovery_live, recovery_pool, recovery_chance;
  // Runs of effects that, moved together, shift recovery alike in all regions.
  Indices shift_first, shift_size;
  // If there is no shared level: what stands in its place, by region and season. Empty for zero.
  Matrix given_weights;
  Index part_size;  // species are worked on in runs of at least so many cells and sets

  // Which values there are.
  bool reports_young, reports_years, reports_lives;
  Indices reported_effects;
  Index stored_levels;  // of the weights, from the top

  // If predict() gives margins of the table, and not the chance of each cell of `found`: the margin
  // of each stratum, and whether each set was ringed young. Else empty.
  Indices stratum_margin, set_young;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_INPUTS_H_
