// The data and priors of the atlas model.
#ifndef REENCOUNTER_MODELS_ATLAS_INPUTS_H_
#define REENCOUNTER_MODELS_ATLAS_INPUTS_H_

#include <string>
#include <vector>

#include "distribution/inputs.h"

namespace reencounter {

struct AtlasInputs {
  explicit AtlasInputs(Inputs& in)
      : covariates(in.matrix("covariates")),
        slope_sd(in.vector("slope_sd", covariates.cols())),
        intercept_prior(in.vector("intercept_prior", 2)),
        sd_priors(in.matrix("sd_priors", 2, 3)) {
    for (Index s = 0, count = in.count("species"); s < count; ++s) {
      species.emplace_back(in, std::to_string(s) + "/");
      Inputs::require(species.back().distribution.recovery_shape1.size() == covariates.rows(),
                      "covariates", "needs a row for each place");
    }
  }

  Matrix covariates;  // place by term
  Vector slope_sd;
  Vector intercept_prior;  // its mean and standard deviation
  Matrix sd_priors;        // the shape and rate for each standard deviation
  std::vector<SeasonalInputs> species;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_ATLAS_INPUTS_H_
