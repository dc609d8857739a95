// Sums of effects in a matrix by cell, and their gradient.
#ifndef REENCOUNTER_MODELS_MIGRATION_DESIGN_H_
#define REENCOUNTER_MODELS_MIGRATION_DESIGN_H_

#include <vector>

#include "models/migration/inputs.h"

namespace reencounter {

class Design {
 public:
  // A column gets `factor` times one effect, or times a run of effects with one for each region.
  struct Entry {
    Index column;
    Index effect;
    double factor;
    bool is_run;
  };

  Design(const DesignInputs& inputs, Index regions);
  bool empty() const { return entries_.empty() && sloped_.empty(); }
  const std::vector<Entry>& entries() const { return entries_; }

  void sum(const Vector& effects, Matrix& sums) const;
  // Adds to the gradient in the effects, from that in their sums.
  void differentiate(const Matrix& of_sums, Vector& of_effects) const;

 private:
  // One effect, with a factor for each region.
  struct Sloped {
    Index column;
    Index effect;
    Vector factors;
  };
  std::vector<Entry> entries_;
  std::vector<Sloped> sloped_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_DESIGN_H_
