// The data and priors of the site-fidelity model.
#ifndef REENCOUNTER_MODELS_FIDELITY_INPUTS_H_
#define REENCOUNTER_MODELS_FIDELITY_INPUTS_H_

#include "engine/inputs.h"

namespace reencounter {

struct FidelityInputs {
  explicit FidelityInputs(Inputs& in)
      : days(in.vector("days")),
        effort_level(in.index_matrix("effort_level", Inputs::kAny, Inputs::kAny, days.size())),
        others_work(in.matrix("others_work", effort_level.rows(), effort_level.cols())),
        group_priors(in.matrix("group_priors", 6)),
        elsewhere_prior(in.beta_prior("elsewhere_prior")),
        stretches(in.matrix("stretches", 6)),
        history_group(in.indices("history_group", Inputs::kAny, group_priors.cols())),
        history_stretches(in.matrix("history_stretches", 6)) {}

  Vector days;               // the distinct numbers of capture days
  IndexMatrix effort_level;  // site by year: which of them
  Matrix others_work;        // site by year
  Matrix group_priors;       // by group: the beta shapes of survival, fidelity and capture
  BetaPrior elsewhere_prior;
  Matrix stretches;  // see read_stretches()
  // For predict(): the group and the stretches of each distinct history, or of none.
  Indices history_group;
  Matrix history_stretches;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_INPUTS_H_
