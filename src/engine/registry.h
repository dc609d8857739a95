// Finds a model by its name. Each model enters itself, so that the engine names none.
#ifndef REENCOUNTER_ENGINE_REGISTRY_H_
#define REENCOUNTER_ENGINE_REGISTRY_H_

#include <memory>
#include <string>

#include "engine/inputs.h"
#include "engine/model.h"

namespace reencounter {

using ModelFactory = std::unique_ptr<Model> (*)(Inputs&);

bool register_factory(const std::string& name, ModelFactory factory);

// To initialise a constant in the model's source file.
template <typename Class, typename TypedInputs>
bool register_model(const std::string& name) {
  return register_factory(name, [](Inputs& inputs) -> std::unique_ptr<Model> {
    const TypedInputs typed(inputs);
    inputs.require_all_read();
    return std::make_unique<Class>(typed);
  });
}

std::unique_ptr<Model> make_model(const std::string& name, Inputs& inputs);

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_REGISTRY_H_
