// One group of birds in one season: its counts by region and the prior on its proportions.
#ifndef REENCOUNTER_DISTRIBUTION_CELL_H_
#define REENCOUNTER_DISTRIBUTION_CELL_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/math.h"
#include "engine/model.h"

namespace reencounter {

// A region where the cell's birds can be.
struct Part {
  Index region = 0;
  double alpha = 1;  // the Dirichlet shape; one under the other priors
  double upper = 1;
  double inverse_upper = 1;
  double count = 0;  // birds found or tracked there
  double power = 1;  // alpha + count
  // Prior and tracks together act roughly as a factor exp(-rate * proportion). It only shapes
  // proposals, so its accuracy affects speed and never the result.
  double rate = 1;
  bool capped = false;  // by bounds, which gives it a long tail
};

// In the order that R/input-priors.R gives them.
enum class ProportionPrior { kWeights, kDirichlet, kStickBreaking };

// Under every prior, proportions m are upper * v normalised. In log-ratio coordinates their
// density is prod(m^alpha) / H(v), where with n parts H is
//   uniform weights:  max(v)^n
//   Dirichlet:        sum(v)^sum(alpha)
//   stick-breaking:   sum(v)^2 * prod over j = 2..n-1 of (v_j + ... + v_n).
// The functions take proportions indexed by region.
struct Cell {
  // Adds log H(from) - log H(to).
  void add_scale_ratio(const double* to, const double* from, LogSum& sum) const {
    if (prior != ProportionPrior::kStickBreaking) {
      sum.add(scale(from) / scale(to), alpha_sum);
      return;
    }
    double after = 0;
    double before = 0;
    for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
      after += to[part->region] * part->inverse_upper;
      before += from[part->region] * part->inverse_upper;
      if (part != parts.rbegin()) sum.add(before / after, 1);
    }
    sum.add(before / after, 1);
  }

  // Returns false if a proportion underflows.
  bool draw_prior(Rng& rng, double* m) const {
    double sum = 0;
    double stick = 1;
    for (const Part& part : parts) {
      double v = prior == ProportionPrior::kDirichlet ? rng.gamma(part.alpha) : rng.uniform();
      if (prior == ProportionPrior::kStickBreaking) {
        const double left = stick * (1 - v);
        v = &part == &parts.back() ? stick : stick * v;
        stick = left;
      }
      m[part.region] = v * part.upper;
      sum += m[part.region];
    }
    const double normaliser = 1 / sum;
    bool positive = true;
    for (const Part& part : parts) {
      m[part.region] *= normaliser;
      positive = positive && m[part.region] > kTiny;
    }
    return positive;
  }

  std::vector<Part> parts;  // in the order of stick-breaking
  ProportionPrior prior = ProportionPrior::kWeights;
  double alpha_sum = 0;
  Index season = 0;
  Index block = 0;
  Index first_set = 0;
  Index end_set = 0;

 private:
  double scale(const double* m) const {
    double result = 0;
    if (prior == ProportionPrior::kWeights) {
      for (const Part& part : parts) result = std::max(result, m[part.region] * part.inverse_upper);
    } else {
      for (const Part& part : parts) result += m[part.region] * part.inverse_upper;
    }
    return result;
  }
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_CELL_H_
