// Moves on the proportions of one cell at a time, with recovery held fixed.
#ifndef REENCOUNTER_DISTRIBUTION_PROPORTION_MOVES_H_
#define REENCOUNTER_DISTRIBUTION_PROPORTION_MOVES_H_

#include <vector>

#include "distribution/distribution.h"
#include "engine/kernels.h"

namespace reencounter {

class ProportionMoves {
 public:
  explicit ProportionMoves(const Distribution& state);
  void update(Distribution& state, Index block, const Sweep& sweep);

 private:
  bool draw_from_prior(Distribution& state, Index c, Rng& rng);
  void exchange_all(Distribution& state, Index c, const Sweep& sweep);
  const Part& fit_gammas(const Distribution& state, Index c);
  bool draw_from_gamma(Distribution& state, Index c, const Part& part, const Part& hub, Rng& rng);
  bool walk(Distribution& state, Index c, const Part& part, const Part& hub, Rng& rng);
  bool exchange(Distribution& state, Index c, const Part& part, const Part& hub, LogSum logs,
                double log_ratio, Rng& rng);

  std::vector<AcceptanceRate> prior_rate_;  // by cell
  std::vector<AcceptanceRate> gamma_rate_;  // by region and cell
  Vector proposed_;
  Vector rate_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_PROPORTION_MOVES_H_
