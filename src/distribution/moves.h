// Every move of every model, so that tests can run each alone. tests/testthat/helper-geweke.R
// lists them in the same order.
#ifndef REENCOUNTER_MODELS_MOVES_H_
#define REENCOUNTER_MODELS_MOVES_H_

namespace reencounter {

enum Move : unsigned {
  kProportionPrior = 1U << 0,
  kProportionGamma = 1U << 1,
  kProportionWalk = 1U << 2,
  kRecoveryBeta = 1U << 3,
  kRidgeFlow = 1U << 4,
  kRidgeWalk = 1U << 5,
  kShapes = 1U << 6,
  kShapesPrior = 1U << 7,
  kSurvival = 1U << 8,
  kRecapture = 1U << 9,
  kReturnRate = 1U << 10,
  kStay = 1U << 11,
  kLeave = 1U << 12,
  kElsewhere = 1U << 13,
  kRidgeLeap = 1U << 14,
  kEffects = 1U << 15,
  kSpeciesShift = 1U << 16,
  kRegionShift = 1U << 17,
  kDeviationScale = 1U << 18,
  kSwap = 1U << 19,
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MOVES_H_
