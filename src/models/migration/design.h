// Sums of effects, and their gradient.
#ifndef REENCOUNTER_MODELS_MIGRATION_DESIGN_H_
#define REENCOUNTER_MODELS_MIGRATION_DESIGN_H_

#include "models/migration/inputs.h"

namespace reencounter {

inline void sum_effects(const DesignInputs& design, const Vector& effects, Matrix& sums) {
  for (Index j = 0; j < sums.size(); ++j) {
    double sum = 0;
    for (Index i = 0; i < design.index.rows(); ++i)
      sum += design.factor(i, j) * effects[design.index(i, j)];
    sums(j) = sum;
  }
}

// Adds to the gradient in the effects, from that in their sums.
inline void spread_to_effects(const DesignInputs& design, const Matrix& of_sums,
                              Vector& of_effects) {
  for (Index i = 0; i < design.index.rows(); ++i) {
    for (Index j = 0; j < of_sums.size(); ++j)
      of_effects[design.index(i, j)] += design.factor(i, j) * of_sums(j);
  }
}

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_DESIGN_H_
