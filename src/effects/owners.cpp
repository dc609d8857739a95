#include "effects/owners.h"

#include <algorithm>
#include <utility>

#include "engine/model.h"

namespace reencounter {

namespace {

Index joined(Index a, Index b) {
  if (a == Model::kIdle || b == Model::kIdle) return std::max(a, b);
  return a == b ? a : Model::kShared;
}

void claim(Indices& owners, Span span, Index owner) {
  for (Index j = span.first; j < span.end(); ++j) owners[j] = joined(owners[j], owner);
}

Span sources_of(const PredictorInputs::Expansion& own, Index copy) {
  const Index size = own.width * own.basis.cols();
  return {own.source + copy * size, size};
}

Span results_of(const PredictorInputs::Expansion& own, Index copy) {
  const Index size = own.width * own.basis.rows();
  return {own.result + copy * size, size};
}

Indices as_indices(const std::vector<Index>& x) {
  return Eigen::Map<const Indices>(x.data(), static_cast<Index>(x.size()));
}

}  // namespace

Kept::Kept(const Indices& owners, Index block, bool with_shared)
    : number(Indices::Constant(owners.size(), -1)) {
  for (Index j = 0; j < owners.size(); ++j) {
    if (owners[j] != block && !(with_shared && owners[j] == Model::kShared)) continue;
    number[j] = static_cast<Index>(places.size());
    places.push_back(j);
  }
}

Matrix Kept::columns_of(const Matrix& all) const {
  Matrix result(all.rows(), places.size());
  for (Index j = 0; j < result.cols(); ++j) result.col(j) = all.col(places[j]);
  return result;
}

// The results of one copy of an expansion have one owner, since they are made together.
Indices claim_effects(const PredictorInputs& predictor, const Indices& column_owners,
                      Indices& effect_owners) {
  using In = PredictorInputs;
  Indices owners = Indices::Constant(predictor.extended, Model::kIdle);
  owners.head(predictor.effects) = effect_owners;
  for (const In::Spread spread : {In::kConstant, In::kEachRow, In::kSloped, In::kField}) {
    for (const In::Entry& entry : predictor.entries[spread])
      claim(owners, {entry.effect, predictor.width(spread)}, column_owners[entry.column]);
  }
  for (auto own = predictor.expansions.rbegin(); own != predictor.expansions.rend(); ++own) {
    for (Index copy = 0; copy < own->copies; ++copy) {
      const Span results = results_of(*own, copy);
      Index owner = Model::kIdle;
      for (Index j = results.first; j < results.end(); ++j) owner = joined(owner, owners[j]);
      claim(owners, results, owner);
      claim(owners, sources_of(*own, copy), owner);
    }
  }
  effect_owners = owners.head(predictor.effects);
  return owners;
}

CoefficientInputs of_block(CoefficientInputs all, const Indices& effect_owners,
                           const Indices& chance_owners, Index block) {
  const Kept kept(effect_owners, block, true);
  const auto is_own = (effect_owners.array() == block).eval();
  all.sd_prior.row(1).setZero();
  all.chance_prior = Kept(chance_owners, block, false).columns_of(all.chance_prior);
  all.mean = kept.of(all.mean);
  all.scale = kept.of<Vector>(is_own.select(all.scale, 0));
  all.power = kept.of(all.power);
  all.sd = kept.of<Indices>(is_own.select(all.sd, 0));
  all.decay = kept.of<Indices>(is_own.select(all.decay, 0));
  keep_runs(all.run_first, all.run_size, effect_owners, block);
  return all;
}

void keep_runs(Indices& first, Indices& size, const Indices& effect_owners, Index block) {
  const Kept kept(effect_owners, block, true);
  std::vector<Index> firsts, sizes;
  for (Index r = 0; r < first.size(); ++r) {
    if ((effect_owners.segment(first[r], size[r]).array() != block).any()) continue;
    firsts.push_back(kept.number[first[r]]);
    sizes.push_back(size[r]);
  }
  first = as_indices(firsts);
  size = as_indices(sizes);
}

PredictorInputs of_block(PredictorInputs all, const Indices& column_owners, Indices effect_owners,
                         Index block) {
  const Kept kept(claim_effects(all, column_owners, effect_owners), block, true);
  const Kept columns(column_owners, block, false);
  all.effects = (kept.number.head(all.effects).array() >= 0).count();
  all.extended = static_cast<Index>(kept.places.size());
  all.offset = columns.columns_of(all.offset);
  for (const PredictorInputs::Expansion& own : std::exchange(all.expansions, {})) {
    for (Index copy = 0, end = 0; copy < own.copies; copy = end + 1) {
      for (end = copy; end < own.copies && kept.number[results_of(own, end).first] >= 0;) ++end;
      if (end == copy) continue;
      all.expansions.push_back({kept.number[sources_of(own, copy).first],
                                kept.number[results_of(own, copy).first], own.width, end - copy,
                                own.basis});
    }
  }
  for (std::vector<PredictorInputs::Entry>& entries : all.entries) {
    for (const PredictorInputs::Entry& own : std::exchange(entries, {})) {
      if (columns.number[own.column] >= 0)
        entries.push_back(
            {columns.number[own.column], kept.number[own.effect], own.slope, own.factor});
    }
  }
  return all;
}

HierarchyInputs of_block(const HierarchyInputs& all, Span observations, Index shared_levels) {
  HierarchyInputs own = all;
  Span members = observations;
  const auto cut = [&members](Indices& above) {
    const Span reached{above[members.first], above[members.end() - 1] - above[members.first] + 1};
    above = (above.segment(members.first, members.size).array() - reached.first).eval();
    members = reached;
  };
  cut(own.member);
  for (Index l = all.levels() - 1; l >= shared_levels; --l) cut(own.parent[l]);
  own.parent.erase(own.parent.begin(), own.parent.begin() + shared_levels);
  own.sd = all.sd.tail(all.levels() - shared_levels);
  return own;
}

}  // namespace reencounter
