// Several numbers that the processor works on at once, and the functions of them that the models
// need. Each also takes a single number. They use only arithmetic and bits, which a compiler turns
// into whichever vector instructions the calling function has; see simd.h.
#ifndef REENCOUNTER_ENGINE_PACK_H_
#define REENCOUNTER_ENGINE_PACK_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#define INLINED __attribute__((always_inline))

namespace reencounter {

// A bare vector would be passed to functions differently with each set of instructions.
template <typename Real, int kSize>
struct Pack {
  using Word = std::conditional_t<sizeof(Real) == 4, std::uint32_t, std::uint64_t>;
  typedef Real Raw __attribute__((vector_size(kSize * sizeof(Real))));
  typedef Word Bits __attribute__((vector_size(kSize * sizeof(Real))));

  // With memcpy(), g++ would move 32 bytes as two halves, and make AVX2 many times slower.
  struct __attribute__((packed, may_alias)) Unaligned {
    Raw raw;
  };
  INLINED static Pack load(const Real* from) {
    return {reinterpret_cast<const Unaligned*>(from)->raw};
  }
  INLINED void store(Real* to) const { reinterpret_cast<Unaligned*>(to)->raw = raw; }

  INLINED Real operator[](std::ptrdiff_t lane) const { return raw[lane]; }
  INLINED friend Pack operator-(const Pack& a) { return {-a.raw}; }
  INLINED friend Pack operator+(const Pack& a, const Pack& b) { return {a.raw + b.raw}; }
  INLINED friend Pack operator-(const Pack& a, const Pack& b) { return {a.raw - b.raw}; }
  INLINED friend Pack operator*(const Pack& a, const Pack& b) { return {a.raw * b.raw}; }
  INLINED friend Pack operator/(const Pack& a, const Pack& b) { return {a.raw / b.raw}; }
  INLINED friend Pack operator+(const Pack& a, Real b) { return {a.raw + b}; }
  INLINED friend Pack operator-(const Pack& a, Real b) { return {a.raw - b}; }
  INLINED friend Pack operator+(Real a, const Pack& b) { return {a + b.raw}; }
  INLINED friend Pack operator-(Real a, const Pack& b) { return {a - b.raw}; }
  INLINED friend Pack operator*(Real a, const Pack& b) { return {a * b.raw}; }
  INLINED friend Pack operator/(Real a, const Pack& b) { return {a / b.raw}; }

  Raw raw;
};

// Without the built-in function, g++ goes through memory.
template <typename Real, int kSize, std::size_t... kPlace>
INLINED inline Pack<Real, 2 * kSize> twice(const Pack<Real, kSize>& half,
                                           std::index_sequence<kPlace...> /*places*/) {
#if defined(__clang__) || __GNUC__ >= 12
  return {__builtin_shufflevector(half.raw, half.raw, kPlace...)};
#else
  return {typename Pack<Real, 2 * kSize>::Raw{half.raw[kPlace % kSize]...}};
#endif
}

// Four numbers over and over.
template <int kSize, typename Real>
INLINED inline Pack<Real, kSize> repeated(const Pack<Real, 4>& lanes) {
  if constexpr (kSize == 4) {
    return lanes;
  } else {
    return twice(repeated<kSize / 2>(lanes), std::make_index_sequence<kSize>());
  }
}

template <int kFirst, typename Real, int kSize, std::size_t... kPlace>
INLINED inline Pack<Real, kSize / 2> half_of(const Pack<Real, kSize>& pack,
                                             std::index_sequence<kPlace...> /*places*/) {
  return {typename Pack<Real, kSize / 2>::Raw{pack.raw[kFirst + kPlace]...}};
}

// Joins every fourth number.
template <typename Real, int kSize, typename Join>
INLINED inline Pack<Real, 4> folded(const Pack<Real, kSize>& pack, const Join& join) {
  if constexpr (kSize == 4) {
    return pack;
  } else {
    const auto places = std::make_index_sequence<kSize / 2>();
    return folded(join(half_of<0>(pack, places), half_of<kSize / 2>(pack, places)), join);
  }
}

template <typename Real, int kSize>
INLINED inline Pack<Real, kSize> larger(const Pack<Real, kSize>& a, const Pack<Real, kSize>& b) {
  using Bits = typename Pack<Real, kSize>::Bits;
  const Bits below = 0 - (Bits(a.raw - b.raw) >> (8 * sizeof(Real) - 1));
  return {typename Pack<Real, kSize>::Raw((Bits(a.raw) & ~below) | (Bits(b.raw) & below))};
}

// 1 / sqrt(x) for a positive x, to rounding. Halving the exponent's bits gives it within 3.5%, and
// each of Newton's steps squares the error.
template <typename Real, int kSize>
INLINED inline Pack<Real, kSize> inverse_root(const Pack<Real, kSize>& x) {
  using P = Pack<Real, kSize>;
  constexpr bool kSingle = sizeof(Real) == 4;
  constexpr auto kStart = static_cast<typename P::Word>(kSingle ? 0x5f375a86 : 0x5fe6eb50c7b537a9);
  P y{typename P::Raw(kStart - (typename P::Bits(x.raw) >> 1))};
  const P half = Real{0.5} * x;
#pragma GCC unroll 4
  for (int step = 0; step < (kSingle ? 3 : 4); ++step) y = y * (Real{1.5} - half * y * y);
  return y;
}

// exp() of less than this, or its products with other small numbers, would be slow or zero.
template <typename Real>
constexpr Real kLowestLog = sizeof(Real) == 4 ? -50 : -700;

// exp(x) to rounding, but no less than exp(lowest). It is 2^n exp(r), with r within log(2) / 2. It
// is NaN above -kLowestLog.
template <typename Real, int kSize>
INLINED inline Pack<Real, kSize> exponential(const Pack<Real, kSize>& given, Real lowest) {
  using P = Pack<Real, kSize>;
  constexpr int kFraction = std::numeric_limits<Real>::digits - 1;
  constexpr int kTerms = sizeof(Real) == 4 ? 7 : 13;
  const P x = larger(given, P{} + lowest);
  // Adding this rounds to a whole number, which is left in the lowest bits with the exponent's
  // bias.
  constexpr Real kRound = static_cast<Real>(3ULL << (kFraction - 1)) +
                          static_cast<Real>(std::numeric_limits<Real>::max_exponent - 1);
  const P biased = static_cast<Real>(1.4426950408889634) * x + kRound;
  const P n = biased - kRound;
  // log(2) in two parts, of which the first is so short that its multiples are exact.
  const P r = (x - Real{0.693359375} * n) + static_cast<Real>(2.1219444005469058277e-4) * n;
  double term = 1;
#pragma GCC unroll 13
  for (int k = 2; k <= kTerms; ++k) term /= k;
  P series = P{} + static_cast<Real>(term);
#pragma GCC unroll 13
  for (int k = kTerms; k > 0; --k) series = series * r + static_cast<Real>(term *= k);
  // Beyond -kLowestLog this overflows, long before the exponent's bits would.
  const P excess = (std::numeric_limits<Real>::max() / -kLowestLog<Real>)*larger(given, P{});
  return series * P{typename P::Raw(typename P::Bits(biased.raw) << kFraction)} + (excess - excess);
}

inline float inverse_root(float x) { return 1 / std::sqrt(x); }
inline double inverse_root(double x) { return 1 / std::sqrt(x); }
inline float exponential(float x, float lowest) { return std::exp(std::max(x, lowest)); }
inline double exponential(double x, double lowest) { return std::exp(std::max(x, lowest)); }
inline float larger(float a, float b) { return std::max(a, b); }

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_PACK_H_
