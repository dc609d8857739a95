// All that the likelihood of the migration model depends on. A gradient has the same form.
#ifndef REENCOUNTER_MODELS_MIGRATION_RATES_H_
#define REENCOUNTER_MODELS_MIGRATION_RATES_H_

#include "models/migration/inputs.h"

namespace reencounter {

struct Rates {
  explicit Rates(const TableInputs& in)
      : proportion(Matrix::Ones(in.regions, in.seasons * in.groups)),
        recovery(Matrix::Ones(in.regions, in.recovery_columns())),
        log_year(Matrix::Zero(in.years(), in.species)),
        log_young(Vector::Zero(in.species)),
        logit_chance(Vector::Zero(in.chances())),
        deviation(Matrix::Zero(1, in.sets())) {}

  Matrix proportion;  // by cell of a group
  Matrix recovery;    // by cell of a kind
  Matrix log_year;    // year by species
  Vector log_young;
  Vector logit_chance;  // in the order of their priors
  Matrix deviation;     // by set: what is added to the logit of its chance of a report
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_RATES_H_
