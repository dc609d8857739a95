// What is each species' own in the migration model. Given all else, the species are independent.
#ifndef REENCOUNTER_MODELS_MIGRATION_SPECIES_H_
#define REENCOUNTER_MODELS_MIGRATION_SPECIES_H_

#include "models/migration/inputs.h"

namespace reencounter {

// Each entry is a species, or as in Model::blocks().
struct Owners {
  explicit Owners(const MigrationInputs& in);

  // The columns of these predictors.
  Indices weights, timing;
  Indices effects, chances, values;
};

// The inputs of one species. What it shares is held fixed, at values that the caller sets: the
// standard deviations, the means of the shared effects, and `given_weights`.
MigrationInputs species_alone(const MigrationInputs& all, const Owners& owners, Index species);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_SPECIES_H_
