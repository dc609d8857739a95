// The names of the moves that the distribution models share.
#ifndef REENCOUNTER_DISTRIBUTION_MOVES_H_
#define REENCOUNTER_DISTRIBUTION_MOVES_H_

#include "engine/model.h"

namespace reencounter {

constexpr Move kProportionPrior = "proportion_prior";
constexpr Move kProportionGamma = "proportion_gamma";
constexpr Move kProportionWalk = "proportion_walk";
constexpr Move kRecoveryBeta = "recovery_beta";
constexpr Move kRidgeFlow = "ridge_flow";
constexpr Move kRidgeWalk = "ridge_walk";
constexpr Move kRidgeLeap = "ridge_leap";
constexpr Move kSwap = "swap";
constexpr Move kShapes = "shapes";
constexpr Move kShapesPrior = "shapes_prior";
constexpr Move kSurvival = "survival";

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_MOVES_H_
