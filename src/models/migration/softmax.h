// From the weights of the regions to their proportions, under hard caps. A capped region gets its
// cap times its softmax share, and the others share the rest by their weights.
#ifndef REENCOUNTER_MODELS_MIGRATION_SOFTMAX_H_
#define REENCOUNTER_MODELS_MIGRATION_SOFTMAX_H_

#include "engine/math.h"
#include "engine/types.h"

namespace reencounter {

// `shares` gets the plain softmax of each column.
inline void capped_softmax(const Matrix& weights, const Matrix& upper, Matrix& shares,
                           Matrix& proportions) {
  const Index regions = weights.rows();
  for (Index j = 0; j < weights.cols(); ++j) {
    double largest = weights(0, j);
    for (Index k = 1; k < regions; ++k) largest = std::max(largest, weights(k, j));
    for (Index k = 0; k < regions; ++k) shares(k, j) = weights(k, j) - largest;
  }
  shares = shares.array().exp();
  for (Index j = 0; j < weights.cols(); ++j) {
    double total = 0, capped = 0, uncapped = 0;
    for (Index k = 0; k < regions; ++k) {
      total += shares(k, j);
      (upper(k, j) < 1 ? capped : uncapped) += upper(k, j) * shares(k, j);
    }
    const double inverse = 1 / total;
    const double rest = uncapped == total ? 1 : (total - capped) / uncapped;
    for (Index k = 0; k < regions; ++k) {
      shares(k, j) *= inverse;
      proportions(k, j) = shares(k, j) * (upper(k, j) < 1 ? upper(k, j) : rest);
    }
  }
}

// The gradient in the weights, from that in the log proportions.
inline void differentiate_softmax(const Matrix& of_logs, const Matrix& upper, const Matrix& shares,
                                  const Matrix& proportions, Matrix& of_weights) {
  for (Index j = 0; j < shares.cols(); ++j) {
    double of_capped = 0, of_uncapped = 0, rest = 0;
    for (Index k = 0; k < shares.rows(); ++k) {
      (upper(k, j) < 1 ? of_capped : of_uncapped) += of_logs(k, j);
      if (upper(k, j) == 1) rest += proportions(k, j);
    }
    of_uncapped /= rest;
    for (Index k = 0; k < shares.rows(); ++k) {
      of_weights(k, j) = of_logs(k, j) - of_capped * shares(k, j) -
                         of_uncapped * (proportions(k, j) - (1 - rest) * shares(k, j));
    }
  }
}

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_SOFTMAX_H_
