#include "engine/registry.h"

#include <map>
#include <stdexcept>

namespace reencounter {
namespace {

// Made at its first use, since the order in which files are initialised is not defined.
std::map<std::string, ModelFactory>& factories() {
  static std::map<std::string, ModelFactory> all;
  return all;
}

}  // namespace

bool register_factory(const std::string& name, ModelFactory factory) {
  return factories().emplace(name, factory).second;
}

std::unique_ptr<Model> make_model(const std::string& name, Inputs& inputs) {
  const auto found = factories().find(name);
  if (found == factories().end()) throw std::invalid_argument("there is no model called " + name);
  return found->second(inputs);
}

}  // namespace reencounter
