// The division coefficient (Kania and Busse 1987) and its bootstrap.
#ifndef REENCOUNTER_MODELS_DIVISION_DIVISION_H_
#define REENCOUNTER_MODELS_DIVISION_DIVISION_H_

#include "engine/model.h"

namespace reencounter {

// Solves found * ratio = ringed, by least squares if there are more origins (rows) than regions.
// NaN if the solution is not unique.
Vector solve_division(const Matrix& found, const Vector& ringed);

// Reencounters drawn anew: each origin's are multinomial, with these expected counts.
Matrix resample_reencounters(const Matrix& expected, const Vector& ringed, Rng& rng);

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_DIVISION_DIVISION_H_
