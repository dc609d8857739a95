// The axes, P and B of the effects (see effects.h), and how they are fitted to draws.
#ifndef REENCOUNTER_MODELS_MIGRATION_CENTRING_H_
#define REENCOUNTER_MODELS_MIGRATION_CENTRING_H_

#include <vector>

#include "models/migration/inputs.h"

namespace reencounter {

struct Centring {
  struct Run {
    Index first;
    Matrix axes;
  };

  explicit Centring(const MigrationInputs& inputs);
  // Each column is one draw: the log standard deviations, then Effects::lesson().
  void fit(const MigrationInputs& inputs, Matrix draws);

  std::vector<Run> runs;
  Vector precision;
  Vector information;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_CENTRING_H_
