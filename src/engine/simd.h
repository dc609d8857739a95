// Loops over arrays with the widest vector instructions that the processor is found to have.
//
// vectorised() compiles its argument once for each set of instructions. All that it calls must be
// inlined into it, so its lambdas are marked INLINED. A loop's body gets a cursor `at`, and works
// on a Pack of several numbers, or on one:
//
//   vectorised<float>([&](auto simd) INLINED {
//     simd.each(count, [&](auto at) INLINED { at.set(y, a * at(x)); });
//   });
//
// No result depends on an array's address, so threads cannot change the rounding.
#ifndef REENCOUNTER_ENGINE_SIMD_H_
#define REENCOUNTER_ENGINE_SIMD_H_

#include <type_traits>

#include "engine/pack.h"
#include "engine/types.h"

// The compilers for Windows do not align the stack for AVX.
#if defined(__x86_64__) && !defined(_WIN32)
#define REENCOUNTER_TRIES_AVX
#endif

namespace reencounter {

// The narrowest pack. An array of them is a tile: four columns, stored row by row.
constexpr Index kLanes = 4;
template <typename Real>
using Lanes = Pack<Real, kLanes>;

// So many numbers from one place in any array.
template <typename Real, int kSize>
struct At {
  using Value = std::conditional_t<kSize == 1, Real, Pack<Real, kSize>>;
  static constexpr Index kCount = kSize;

  INLINED Value operator()(const Real* array) const {
    if constexpr (kSize == 1) {
      return array[first];
    } else {
      return Value::load(array + first);
    }
  }
  // One number for each column of a tile, in every row.
  INLINED Value operator()(const Lanes<Real>& lanes) const { return repeated<kSize>(lanes); }
  INLINED Value all(Real x) const { return Value{} + x; }
  INLINED void set(Real* array, const Value& value) const {
    if constexpr (kSize == 1) {
      array[first] = value;
    } else {
      value.store(array + first);
    }
  }
  INLINED void add(Real* array, const Value& value) const { set(array, (*this)(array) + value); }

  Index first;
};

// A sum over a loop, in all or for each column of a tile.
template <typename Real, int kWidest>
class Sum {
 public:
  template <int kSize>
  INLINED void operator+=(const Pack<Real, kSize>& value) {
    if constexpr (kSize == kLanes) {
      narrow_ = narrow_ + value;
    } else {
      wide_ = wide_ + value;
    }
  }
  INLINED void operator+=(Real value) { rest_ += value; }
  INLINED Lanes<Real> lanes() const {
    return narrow_ + folded(wide_, [](const auto& a, const auto& b) INLINED { return a + b; });
  }
  INLINED Real total() const {
    const Lanes<Real> sum = lanes();
    return (sum[0] + sum[2]) + (sum[1] + sum[3]) + rest_;
  }

 private:
  Pack<Real, kWidest> wide_{};
  Lanes<Real> narrow_{};
  Real rest_ = 0;
};

// The largest in each column of a tile.
template <typename Real, int kWidest>
class Largest {
 public:
  INLINED explicit Largest(const Lanes<Real>& start)
      : wide_(repeated<kWidest>(start)), narrow_(start) {}
  template <int kSize>
  INLINED void take(const Pack<Real, kSize>& value) {
    if constexpr (kSize == kLanes) {
      narrow_ = larger(narrow_, value);
    } else {
      wide_ = larger(wide_, value);
    }
  }
  INLINED Lanes<Real> lanes() const {
    return larger(narrow_,
                  folded(wide_, [](const auto& a, const auto& b) INLINED { return larger(a, b); }));
  }

 private:
  Pack<Real, kWidest> wide_;
  Lanes<Real> narrow_;
};

template <typename Real, int kWidest>
struct Simd {
  using Wide = At<Real, kWidest>;

  // Over the rows of a tile.
  template <typename Work>
  INLINED void rows(Index count, const Work& work) const {
    Index first = 0;
    for (; first + kWidest <= count * kLanes; first += kWidest) work(Wide{first});
    if constexpr (kWidest > kLanes) {
      for (; first < count * kLanes; first += kLanes) work(At<Real, kLanes>{first});
    }
  }
  // Over the numbers of an array.
  template <typename Work>
  INLINED void each(Index count, const Work& work) const {
    rows(count / kLanes, work);
    for (Index first = count / kLanes * kLanes; first < count; ++first) work(At<Real, 1>{first});
  }
  INLINED Sum<Real, kWidest> sum() const { return {}; }
  INLINED auto largest(const Lanes<Real>& start) const { return Largest<Real, kWidest>(start); }
};

// In bytes: 16, or 32 with AVX2 and FMA, or 64 with AVX-512.
int vector_width();
// Narrows it, so that tests and benchmarks can run what other processors would. Not while sampling.
void limit_vector_width(int bytes);

#ifdef REENCOUNTER_TRIES_AVX
template <typename Real, typename Work>
__attribute__((target("avx2,fma"))) void with_avx2(const Work& work) {
  work(Simd<Real, 32 / sizeof(Real)>{});
}
template <typename Real, typename Work>
__attribute__((target("avx512f,avx512vl,avx512dq,avx2,fma"))) void with_avx512(const Work& work) {
  work(Simd<Real, 64 / sizeof(Real)>{});
}
#endif

template <typename Real, typename Work>
void vectorised(const Work& work) {
#ifdef REENCOUNTER_TRIES_AVX
  const int width = vector_width();
  if (width == 64) return with_avx512<Real>(work);
  if (width == 32) return with_avx2<Real>(work);
#endif
  work(Simd<Real, kLanes>{});
}

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_SIMD_H_
