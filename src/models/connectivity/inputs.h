// The data and priors of the connectivity model.
#ifndef REENCOUNTER_MODELS_CONNECTIVITY_INPUTS_H_
#define REENCOUNTER_MODELS_CONNECTIVITY_INPUTS_H_

#include "distribution/inputs.h"

namespace reencounter {

struct ConnectivityInputs {
  explicit ConnectivityInputs(Inputs& in)
      : distribution(in),
        recapture_set(in.indices("recapture_set", Inputs::kAny, distribution.sets())),
        recaptures(in.matrix("recaptures")),
        recapture_prior(in.matrix("recapture_prior", 2, recapture_set.size())),
        return_prior(in.beta_prior("return_prior")) {
    Inputs::require(recaptures.cols() == (recaptures.rows() + 1) * recapture_set.size(),
                    "recaptures", "has the wrong shape");
  }

  DistributionInputs distribution;
  Indices recapture_set;  // the set of each origin that has recaptures
  Matrix recaptures;      // their m-arrays, side by side
  Matrix recapture_prior;
  BetaPrior return_prior;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_CONNECTIVITY_INPUTS_H_
