// Sorts the draws of one variable, for ranks and quantiles.
#ifndef REENCOUNTER_ENGINE_RANKING_H_
#define REENCOUNTER_ENGINE_RANKING_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/types.h"

namespace reencounter {

class Ranking {
 public:
  explicit Ranking(std::size_t size) : keys_(size), spare_(size), order_(size), sorted_(size) {}
  // The values must not be NaN.
  void sort(const double* values);

  const std::vector<double>& sorted() const { return sorted_; }
  // Where each sorted value came from.
  const std::vector<std::uint32_t>& order() const { return order_; }
  // R's default quantile (type 7).
  double quantile(double probability) const;
  // The share of the values that are at most x.
  double share_up_to(double x) const;

 private:
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> spare_;
  std::vector<std::uint32_t> order_;
  std::vector<double> sorted_;
};

// Counts the draws of some variables by the first of their rising knots that is not below them.
// Both arrays have the knots of one variable after another, and belong to the caller.
struct KnotTally {
  // So many draws are placed side by side, so that a variable's knots are fetched once for all.
  static constexpr int kBatch = 16;

  // `draws` is variables by at most `kBatch` draws.
  void add(const Eigen::Ref<const Matrix>& draws) const;
  // Turns the counts into those of the draws up to each knot.
  void accumulate() const;

  const double* knots;
  int* counts;
  Index variables, knots_each;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_RANKING_H_
