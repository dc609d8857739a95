// Which effects belong to one block of a model's columns alone, such as a species, and the inputs
// of that block given all other effects.
#ifndef REENCOUNTER_EFFECTS_OWNERS_H_
#define REENCOUNTER_EFFECTS_OWNERS_H_

#include <vector>

#include "effects/hierarchy.h"
#include "effects/predictor.h"

namespace reencounter {

// An owner is a block, Model::kShared or Model::kIdle. Makes the owners of the effects those of the
// columns that they reach too. Returns them with those of the expansions' results.
Indices claim_effects(const PredictorInputs& predictor, const Indices& column_owners,
                      Indices& effect_owners);

// These keep the block's own effects, and the shared ones, in their order. The shared effects and
// all standard deviations are held fixed, at values that the caller sets.
CoefficientInputs of_block(CoefficientInputs all, const Indices& effect_owners,
                           const Indices& chance_owners, Index block);
PredictorInputs of_block(PredictorInputs all, const Indices& column_owners, Indices effect_owners,
                         Index block);
// Keeps the runs of effects that are wholly the block's own.
void keep_runs(Indices& first, Indices& size, const Indices& effect_owners, Index block);
// For a run of its observations, and without so many levels at the top.
HierarchyInputs of_block(const HierarchyInputs& all, Span observations, Index shared_levels);

// The places of these owners that are the block, or shared too, and each one's number among those.
struct Kept {
  Kept(const Indices& owners, Index block, bool with_shared);
  template <typename Column>
  Column of(const Column& all) const {
    Column result(places.size());
    for (Index i = 0; i < result.size(); ++i) result[i] = all[places[i]];
    return result;
  }
  Matrix columns_of(const Matrix& all) const;

  std::vector<Index> places;
  Indices number;  // negative for the others
};

}  // namespace reencounter

#endif  // REENCOUNTER_EFFECTS_OWNERS_H_
