// The site-fidelity model with transients, years, young or dead recoveries.
#ifndef REENCOUNTER_MODELS_FIDELITY_EXTENDED_H_
#define REENCOUNTER_MODELS_FIDELITY_EXTENDED_H_

#include <memory>

#include "engine/inputs.h"
#include "engine/model.h"

namespace reencounter {

std::unique_ptr<Model> make_extended_fidelity(Inputs& inputs);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_EXTENDED_H_
