#include "engine/ranking.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>

namespace reencounter {
namespace {

constexpr std::size_t kFewestForRadix = 100;
constexpr int kDigitBits = 11;
constexpr std::size_t kDigits = std::size_t{1} << kDigitBits;
constexpr int kIndexBits = 64 - 3 * kDigitBits;
constexpr std::uint64_t kIndexMask = (std::uint64_t{1} << kIndexBits) - 1;

// An integer that orders as the double does.
std::uint64_t ordered_bits(double x) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  return (bits >> 63) != 0 ? ~bits : bits | (std::uint64_t{1} << 63);
}

std::size_t digit(std::uint64_t key, std::size_t pass) {
  return (key >> (kIndexBits + kDigitBits * pass)) & (kDigits - 1);
}

}  // namespace

// A radix sort on the leading 33 bits, then a comparison sort of the few values that share them.
// A comparison sort alone costs a large model as much as its sampling.
void Ranking::sort(const double* values) {
  if (keys_.size() < kFewestForRadix) {
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(),
              [values](std::uint32_t a, std::uint32_t b) { return values[a] < values[b]; });
    for (std::size_t i = 0; i < order_.size(); ++i) sorted_[i] = values[order_[i]];
    return;
  }
  std::array<std::array<std::uint32_t, kDigits>, 3> starts{};
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    keys_[i] = (ordered_bits(values[i]) & ~kIndexMask) | i;
    for (std::size_t pass = 0; pass < 3; ++pass) ++starts[pass][digit(keys_[i], pass)];
  }
  for (std::size_t pass = 0; pass < 3; ++pass) {
    std::uint32_t before = 0;
    for (std::uint32_t& start : starts[pass]) {
      const std::uint32_t count = start;
      start = before;
      before += count;
    }
    for (const std::uint64_t key : keys_) spare_[starts[pass][digit(key, pass)]++] = key;
    keys_.swap(spare_);
  }
  for (auto run = keys_.begin(); run != keys_.end();) {
    auto end = run + 1;
    while (end != keys_.end() && (*end ^ *run) <= kIndexMask) ++end;
    if (end - run > 1) {
      std::sort(run, end, [values](std::uint64_t a, std::uint64_t b) {
        return values[a & kIndexMask] < values[b & kIndexMask];
      });
    }
    run = end;
  }
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    order_[i] = static_cast<std::uint32_t>(keys_[i] & kIndexMask);
    sorted_[i] = values[order_[i]];
  }
}

double Ranking::quantile(double probability) const {
  const double position = 1 + probability * static_cast<double>(sorted_.size() - 1);
  const double low = sorted_[static_cast<std::size_t>(std::floor(position)) - 1];
  const double high = sorted_[static_cast<std::size_t>(std::ceil(position)) - 1];
  const double weight = position - std::floor(position);
  return high == low ? low : (1 - weight) * low + weight * high;
}

double Ranking::share_up_to(double x) const {
  const auto count = std::upper_bound(sorted_.begin(), sorted_.end(), x) - sorted_.begin();
  return static_cast<double>(count) / static_cast<double>(sorted_.size());
}

// A binary search without branches, which a processor could not foresee.
void KnotTally::add(const Eigen::Ref<const Matrix>& draws) const {
  std::array<double, kBatch> x{};
  for (Index v = 0; v < variables; ++v) {
    for (Index i = 0; i < draws.cols(); ++i) x[i] = draws(v, i);
    const double* own = knots + v * knots_each;
    std::array<Index, kBatch> at{};
    for (Index left = knots_each; left > 1; left -= left / 2) {
      const Index step = left / 2;
      for (Index i = 0; i < kBatch; ++i)
        at[i] += step & -static_cast<Index>(own[at[i] + step - 1] < x[i]);
    }
    for (Index i = 0; i < draws.cols(); ++i)
      counts[v * knots_each + at[i]] += static_cast<int>(!(own[at[i]] < x[i]));
  }
}

void KnotTally::accumulate() const {
  for (int* own = counts; own < counts + variables * knots_each; own += knots_each)
    std::partial_sum(own, own + knots_each, own);
}

}  // namespace reencounter
