#include "models/migration/inputs.h"

#include <limits>
#include <vector>

namespace reencounter {

namespace {

constexpr Index kAny = Inputs::kAny;
constexpr Index kAnyIndex = std::numeric_limits<int>::max();

// Some rows of a table, and their new numbers.
class Selection {
 public:
  template <typename Keeps>
  Selection(Index size, const Keeps& keeps) : place_(size, -1) {
    for (Index i = 0; i < size; ++i) {
      if (!keeps(i)) continue;
      place_[i] = static_cast<Index>(kept_.size());
      kept_.push_back(i);
    }
  }
  bool has(Index row) const { return place_[row] >= 0; }
  // The rows of another table that point to these.
  Selection followed_by(const Indices& links) const {
    return {links.size(), [&](Index i) { return has(links[i]); }};
  }
  template <typename Column>
  void cut(Column& column) const {
    Column result(kept_.size());
    for (Index i = 0; i < result.size(); ++i) result[i] = column[kept_[i]];
    column.swap(result);
  }
  void cut_columns(Matrix& matrix) const {
    Matrix result(matrix.rows(), kept_.size());
    for (Index j = 0; j < result.cols(); ++j) result.col(j) = matrix.col(kept_[j]);
    matrix.swap(result);
  }
  // For a column that points to the rows of `other`.
  void cut(Indices& links, const Selection& other) const {
    cut(links);
    for (Index i = 0; i < links.size(); ++i) links[i] = other.place_[links[i]];
  }

 private:
  std::vector<Index> kept_, place_;
};

void check_segments(const TableInputs& in) {
  const Index count = in.segment_set.size();
  Inputs::require(count > 0 && in.segment_set[0] == 0 && in.segment_set[count - 1] + 1 == in.sets(),
                  "segment_set", "leaves out a set");
  for (Index j = 0; j < count; ++j) {
    const Index first = in.segment_first[j], end = in.segment_end[j];
    const Index gap = j + 1 < count ? in.segment_set[j + 1] - in.segment_set[j] : 1;
    const bool joins = gap == 1 || (gap == 0 && end == in.segment_first[j + 1]);
    const bool fits = in.dated() ? std::max(first, end) < in.steps() * in.years
                                 : end == 0 || (end - first) % in.steps() == 0;
    Inputs::require(joins && fits && (end == 0 || end > first), "segment_end", "is out of order");
  }
}

}  // namespace

Span span_within(const Indices& sorted, Span values) {
  return {(sorted.array() < values.first).count(),
          (sorted.array() >= values.first && sorted.array() < values.end()).count()};
}

TableInputs::TableInputs(Inputs& in)
    : regions(in.count("regions")),
      seasons(in.count("seasons")),
      species(in.count("species")),
      years(in.count("years")),
      periods(in.count("periods")),
      life_periods(in.count("life_periods")),
      survives(in.count("survives") > 0),
      season(in.indices("season", kAny, seasons)),
      group_species(in.sorted_indices("group_species", kAny, species)),
      recovery_species(in.sorted_indices("recovery_species", kAny, species)),
      life_species(in.sorted_indices("life_species", kAny, species)),
      set_species(in.sorted_indices("set_species", kAny, species)),
      map_species(in.sorted_indices("map_species", kAny, species)),
      stratum_group(in.indices("stratum_group", kAny, seasons * groups())),
      stratum_recovery(in.indices("stratum_recovery", strata(), recovery_columns())),
      stage_life(in.indices("stage_life", kAny, lives())),
      stage_stratum(
          in.indices("stage_stratum", stage_life.size(), strata() - seasons * periods + 1)),
      stage_young(in.indices("stage_young", stage_life.size(), 2)),
      segment_set(in.sorted_indices("segment_set", kAny, sets())),
      segment_stage(in.indices("segment_stage", segment_set.size(), stage_life.size())),
      segment_first(in.indices("segment_first", segment_set.size(), kAnyIndex)),
      segment_end(in.indices("segment_end", segment_set.size(), kAnyIndex)),
      set_ringed(in.vector("set_ringed", sets())),
      found(in.vector("found")),
      found_set(in.indices("found_set", found.size(), sets())),
      found_region(in.indices("found_region", found.size(), regions)),
      found_time(in.indices("found_time", found.size(), dated() ? steps() * years : seasons)),
      live(in.vector("live")),
      live_stratum(in.indices("live_stratum", live.size(), strata())),
      live_region(in.indices("live_region", live.size(), regions)),
      counted(in.matrix("counted", regions)),
      tracked(in.matrix("tracked", regions, seasons * groups())),
      upper(in.matrix("upper", regions, seasons * groups())),
      mixture_weight(in.vector("mixture_weight")),
      entry_factor(in.vector("entry_factor")),
      entry_mixture(in.sorted_indices("entry_mixture", entry_factor.size(), mixture_weight.size())),
      entry_region(in.indices("entry_region", entry_factor.size(), regions)),
      entry_column(in.indices("entry_column", entry_factor.size(), tracked.cols())),
      column_map(in.indices("column_map", map_species.size() > 0 ? tracked.cols() : 0,
                            map_species.size())),
      column_birds(in.vector("column_birds", column_map.size())),
      recapture_set(in.indices("recapture_set", kAny, sets() + 1)),
      recaptures(in.matrix("recaptures")) {
  for (const Index count : {periods, life_periods})
    Inputs::require(count == 1 || (dated() && count == years), "periods", "must be one, or years");
  Inputs::require(recaptures.cols() == (recaptures.rows() + 1) * origins_recaptured(), "recaptures",
                  "has the wrong shape");
  Inputs::require(species == 1 || origins_recaptured() == 0, "recaptures", "need one species");
  for (Index j = 0; j < strata(); ++j) {
    Inputs::require(
        group_species[stratum_group[j] / seasons] == recovery_species[stratum_recovery[j]],
        "stratum_recovery", "has another species than the group");
  }
  Inputs::require(counted.size() == 0 || counted.cols() == strata(), "counted",
                  "has the wrong shape");
  check_segments(*this);
}

Index TableInputs::stage_at(Index set, Index time) const {
  const Index* sets_of = segment_set.data();
  Index j = std::upper_bound(sets_of, sets_of + segment_set.size(), set) - sets_of - 1;
  while (j > 0 && sets_of[j - 1] == set && segment_first[j] > time) --j;
  return segment_stage[j];
}

TableInputs TableInputs::of_species(Span some) const {
  TableInputs own = *this;
  if (some.size == species) return own;
  const Selection kept(species, [&](Index s) { return s >= some.first && s < some.end(); });
  const auto cut_by_species = [&](Indices& species_of) {
    Selection rows = kept.followed_by(species_of);
    rows.cut(species_of, kept);
    return rows;
  };
  own.species = some.size;
  const Selection own_groups = cut_by_species(own.group_species);
  const Selection own_recovery = cut_by_species(own.recovery_species);
  const Selection own_lives = cut_by_species(own.life_species);
  const Selection own_sets = cut_by_species(own.set_species);
  const Selection own_maps = cut_by_species(own.map_species);
  const Selection columns(tracked.cols(), [&](Index j) { return own_groups.has(j / seasons); });
  columns.cut_columns(own.tracked);
  columns.cut_columns(own.upper);
  own_sets.cut(own.set_ringed);
  if (column_map.size() > 0) {
    columns.cut(own.column_map, own_maps);
    columns.cut(own.column_birds);
  }

  const Selection own_strata = columns.followed_by(stratum_group);
  own_strata.cut(own.stratum_group, columns);
  own_strata.cut(own.stratum_recovery, own_recovery);
  if (counted.size() > 0) own_strata.cut_columns(own.counted);
  const Selection stages = own_lives.followed_by(stage_life);
  stages.cut(own.stage_life, own_lives);
  stages.cut(own.stage_stratum, own_strata);
  stages.cut(own.stage_young);
  const Selection segments = own_sets.followed_by(segment_set);
  segments.cut(own.segment_set, own_sets);
  segments.cut(own.segment_stage, stages);
  segments.cut(own.segment_first);
  segments.cut(own.segment_end);

  const Selection dead = own_sets.followed_by(found_set);
  dead.cut(own.found);
  dead.cut(own.found_set, own_sets);
  dead.cut(own.found_region);
  dead.cut(own.found_time);
  const Selection alive = own_strata.followed_by(live_stratum);
  alive.cut(own.live);
  alive.cut(own.live_stratum, own_strata);
  alive.cut(own.live_region);
  const Selection entries = columns.followed_by(entry_column);
  entries.cut(own.entry_factor);
  entries.cut(own.entry_mixture);
  entries.cut(own.entry_region);
  entries.cut(own.entry_column, columns);
  return own;
}

Rates::Rates(const TableInputs& in)
    : proportion(Matrix::Ones(in.regions, in.tracked.cols())),
      recovery(Matrix::Ones(in.regions, in.recovery_columns())),
      log_young(Vector::Zero(in.species)),
      log_year(Matrix::Zero(in.years, in.species)),
      logit_survival(Matrix::Zero(in.life_periods, in.lives())),
      logit_recapture(Vector::Zero(in.recapture_chances())),
      deviation(Matrix::Zero(1, in.sets())) {}

MigrationInputs::MigrationInputs(Inputs& in)
    : TableInputs(in),
      coefficients(in),
      effect_units(coefficients.scale.unaryExpr(
          [](double scale) { return scale > 1e6 || (scale > 0 && scale < 1e-6) ? scale : 1; })),
      recovery(in, "recovery_", coefficients.effects(), regions, recovery_columns()),
      weights(in, "weight_", coefficients.effects(), regions, tracked.cols()),
      map(in, "map_", coefficients.effects(), regions, map_species.size()),
      timing(in, "timing_", coefficients.effects(), 1, first_survival() + life_periods * lives()),
      weight_levels(in, "weight_", coefficients.sds(), groups()),
      total_levels(in, "total_", coefficients.sds(), sets()),
      shared_levels(
          in.indices("shared_levels", 1, std::min<Index>(weight_levels.levels(), 1) + 1)[0]),
      life_chance(in.indices("life_chance", survives ? lives() : 0, coefficients.chances())),
      recovery_live(in.indices("recovery_live", recovery_columns(), 2)),
      recovery_pool(in.indices("recovery_pool", recovery_columns(), recovery_columns())),
      recovery_chance(
          in.indices("recovery_chance", recovery_columns(), coefficients.chances() + 1)),
      shift_first(in.indices("shift_first", kAny, coefficients.effects())),
      shift_size(in.indices("shift_size", shift_first.size(), coefficients.effects() + 1)),
      part_size(in.count("part_size")),
      reports_young(in.count("reports_young") > 0),
      reports_years(in.count("reports_years") > 0),
      reports_lives(in.count("reports_lives") > 0),
      reported_effects(in.indices("reported_effects", kAny, coefficients.effects())),
      stored_levels(in.indices("stored_levels", 1, weight_levels.levels() + 1)[0]),
      stratum_margin(in.indices("stratum_margin", kAny, strata())),
      set_young(in.indices("set_young", stratum_margin.size() > 0 ? sets() : 0, 2)) {
  Inputs::require(((shift_first + shift_size).array() <= coefficients.effects()).all(),
                  "shift_size", "is too large");
  Inputs::require(shared_levels == 0 || weight_levels.members(1) == 1, "weight_parent1",
                  "must have one member");
  Inputs::require(coefficients.effects() > 0 && coefficients.chances() >= recapture_chances(),
                  "chance_prior", "is too short");
  Inputs::require(stratum_margin.size() == 0 || stratum_margin.size() == strata(), "stratum_margin",
                  "has the wrong length");
  coefficients.mean.array() /= effect_units.array();
  coefficients.scale.array() /= effect_units.array();
  for (PredictorInputs* own : {&recovery, &weights, &map, &timing}) own->change_units(effect_units);
}

}  // namespace reencounter
