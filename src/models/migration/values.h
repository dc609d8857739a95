// The values of the migration model.
//
// Those that must converge: the standard deviations; the chances; the numbers ringed that
// recaptures give; young effects; reported effects; survival by period and life; recovery; year
// effects; and proportions. Those that are only stored: the sets' deviations, all effects, and the
// upper levels of the weights. Then the standardised parameters, which are not reported.
#ifndef REENCOUNTER_MODELS_MIGRATION_VALUES_H_
#define REENCOUNTER_MODELS_MIGRATION_VALUES_H_

#include "models/migration/posterior.h"

namespace reencounter {

// Where each kind is.
struct ValueLayout {
  explicit ValueLayout(const MigrationInputs& in);
  Index judged() const { return proportions.end(); }
  Index reported() const { return levels.end(); }

  Span sds, chances, ringed, young, reported_effects, lives, recovery, years, proportions;
  Span deviations, effects, levels;
};

void write_values(const MigrationInputs& in, const MigrationPosterior<double>& posterior,
                  Vector& values);
void read_rates(const MigrationInputs& in, const Vector& values, Rates& rates);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_VALUES_H_
