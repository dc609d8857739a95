// Sorts the draws of one variable, for ranks and quantiles.
#ifndef REENCOUNTER_ENGINE_RANKING_H_
#define REENCOUNTER_ENGINE_RANKING_H_

#include <cstddef>
#include <cstdint>
#include <vector>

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

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_RANKING_H_
