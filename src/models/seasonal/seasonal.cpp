#include "models/seasonal.h"

#include "models/models.h"

namespace reencounter {

std::unique_ptr<Model> make_seasonal(const Inputs& inputs) {
  return std::make_unique<Seasonal>(inputs);
}

}  // namespace reencounter
