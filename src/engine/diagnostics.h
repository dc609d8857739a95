// Rank-normalised split R-hat and bulk and tail effective sample sizes (Vehtari et al. 2021).
#ifndef REENCOUNTER_ENGINE_DIAGNOSTICS_H_
#define REENCOUNTER_ENGINE_DIAGNOSTICS_H_

#include <cstdint>
#include <limits>
#include <vector>

#include "engine/model.h"
#include "engine/ranking.h"

namespace reencounter {

// What cannot be computed, because the draws do not vary, is NaN.
struct Diagnostics {
  static constexpr double kUnknown = std::numeric_limits<double>::quiet_NaN();
  double mean = kUnknown;
  double sd = kUnknown;
  double rhat = kUnknown;
  double ess_bulk = kUnknown;
  double ess_tail = kUnknown;
  // Of the ranks of successive draws, counting differences between chains.
  double autocorrelation = kUnknown;
};

// Holds the work space for one variable at a time, so each thread needs its own.
class Diagnoser {
 public:
  Diagnoser(Index draws, Index chains);
  // `values` holds one chain after the other.
  Diagnostics diagnose(const double* values);

 private:
  void score(const std::vector<double>& sorted, const std::vector<std::uint32_t>& order);
  void fold();
  double tail_ess(const double* values, double probability);
  void centre();
  double rhat() const;
  double autocorrelation(Index lag);
  void transform();
  double ess();

  Index half_;
  std::vector<Index> slot_;  // each draw's place in halves_, or -1 for the middle of an odd chain
  std::vector<double> scores_;  // normal scores by twice the rank, as ties have half ranks
  Ranking ranking_;
  std::vector<double> folded_;
  std::vector<std::uint32_t> folded_order_;
  Matrix halves_;
  double within_ = 0;
  double total_ = 0;
  Vector covariances_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_DIAGNOSTICS_H_
