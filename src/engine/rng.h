// Random numbers. Each chain owns one stream, so draws do not depend on the number of threads.
#ifndef REENCOUNTER_ENGINE_RNG_H_
#define REENCOUNTER_ENGINE_RNG_H_

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace reencounter {

// xoshiro256++ (Blackman and Vigna 2021).
class Rng {
 public:
  // Streams of one seed are 2^128 numbers apart.
  explicit Rng(std::uint64_t seed, int stream = 0);

  // Strictly between 0 and 1.
  double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }
  // A whole number from 0 to count - 1.
  std::size_t below(std::size_t count) {
    return static_cast<std::size_t>(uniform() * static_cast<double>(count)) % count;
  }
  double normal();
  // Rate one.
  double gamma(double shape);
  // The logarithm of a gamma variate, finite even where the variate would underflow.
  double log_of_gamma(double shape);
  double binomial(double size, double probability);

  // The Metropolis test. A ratio that is NaN fails it.
  bool accept(double log_ratio) {
    if (log_ratio >= 0) return true;
    const double u = uniform();
    if (u < 1 + log_ratio) return true;
    return u * (1 - log_ratio) < 1 && u < std::exp(log_ratio);
  }

 private:
  static std::uint64_t rotate(std::uint64_t x, int bits) {
    return (x << bits) | (x >> (64 - bits));
  }
  std::uint64_t next() {
    const std::uint64_t result = rotate(state_[0] + state_[3], 23) + state_[0];
    const std::uint64_t shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = rotate(state_[3], 45);
    return result;
  }
  void jump();

  std::array<std::uint64_t, 4> state_{};
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_RNG_H_
