// The models that the engine can run.
#ifndef REENCOUNTER_MODELS_MODELS_H_
#define REENCOUNTER_MODELS_MODELS_H_

#include <memory>
#include <stdexcept>
#include <string>

#include "engine/model.h"

namespace reencounter {

std::unique_ptr<Model> make_connectivity(const Inputs& inputs);
std::unique_ptr<Model> make_seasonal(const Inputs& inputs);
std::unique_ptr<Model> make_fidelity(const Inputs& inputs);
std::unique_ptr<Model> make_atlas(const Inputs& inputs);

inline std::unique_ptr<Model> make_model(const std::string& name, const Inputs& inputs) {
  if (name == "connectivity") return make_connectivity(inputs);
  if (name == "seasonal") return make_seasonal(inputs);
  if (name == "fidelity") return make_fidelity(inputs);
  if (name == "atlas") return make_atlas(inputs);
  throw std::invalid_argument("there is no model called " + name);
}

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MODELS_H_
