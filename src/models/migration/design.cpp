#include "models/migration/design.h"

namespace reencounter {

Design::Design(const DesignInputs& inputs, Index regions) {
  for (Index i = 0; i < inputs.index.rows(); ++i) {
    for (Index column = 0; column < inputs.index.cols() / regions; ++column) {
      const Indices effects = inputs.index.row(i).segment(column * regions, regions);
      const Vector factors = inputs.factor.row(i).segment(column * regions, regions);
      const bool is_run = effects[regions - 1] != effects[0];
      const bool is_even = (factors.array() == factors[0]).all();
      for (Index k = 0; k < regions; ++k) {
        Inputs::require(effects[k] == effects[0] + (is_run && is_even ? k : 0), "index",
                        "must give a column one effect, or one for each region");
      }
      if (is_even) {
        entries_.push_back({column, effects[0], factors[0], is_run});
      } else {
        sloped_.push_back({column, effects[0], factors});
      }
    }
  }
}

void Design::sum(const Vector& effects, Matrix& sums) const {
  sums.setZero();
  for (const Entry& entry : entries_) {
    if (entry.is_run) {
      sums.col(entry.column) += entry.factor * effects.segment(entry.effect, sums.rows());
    } else {
      sums.col(entry.column).array() += entry.factor * effects[entry.effect];
    }
  }
  for (const Sloped& entry : sloped_)
    sums.col(entry.column) += effects[entry.effect] * entry.factors;
}

void Design::differentiate(const Matrix& of_sums, Vector& of_effects) const {
  for (const Entry& entry : entries_) {
    if (entry.is_run) {
      of_effects.segment(entry.effect, of_sums.rows()) += entry.factor * of_sums.col(entry.column);
    } else {
      of_effects[entry.effect] += entry.factor * of_sums.col(entry.column).sum();
    }
  }
  for (const Sloped& entry : sloped_)
    of_effects[entry.effect] += entry.factors.dot(of_sums.col(entry.column));
}

}  // namespace reencounter
