#include "engine/rng.h"

#include <cstddef>

namespace reencounter {
namespace {

// Layers of equal area under exp(-x^2 / 2) (Marsaglia and Tsang 2000). Layer i reaches out to
// edge[i]; layer 0 also stands for the tail.
struct Ziggurat {
  static constexpr std::size_t kLayers = 256;
  static constexpr double kTail = 3.6541528853610088;
  static constexpr double kArea = 0.00492867323399;

  Ziggurat() noexcept {
    edge[1] = kTail;
    height[1] = std::exp(-0.5 * kTail * kTail);
    edge[0] = kArea / height[1];
    for (std::size_t i = 2; i < kLayers; ++i) {
      height[i] = height[i - 1] + kArea / edge[i - 1];
      edge[i] = std::sqrt(-2 * std::log(height[i]));
    }
    height[kLayers] = 1;
  }
  std::array<double, kLayers + 1> edge{};
  std::array<double, kLayers + 1> height{};
};

const Ziggurat ziggurat;

}  // namespace

Rng::Rng(std::uint64_t seed, int stream) {
  for (std::uint64_t& word : state_) {  // SplitMix64 spreads the seed over the state
    seed += 0x9e3779b97f4a7c15;
    word = (seed ^ (seed >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    word ^= word >> 31;
  }
  for (int i = 0; i < stream; ++i) jump();
}

void Rng::jump() {
  constexpr std::array<std::uint64_t, 4> kPolynomial = {0x180ec6d33cfd0aba, 0xd5a61266f0c9392c,
                                                        0xa9582618e03fc9aa, 0x39abdc4529b1661c};
  std::array<std::uint64_t, 4> jumped{};
  for (const std::uint64_t word : kPolynomial) {
    for (int bit = 0; bit < 64; ++bit) {
      if (((word >> bit) & 1U) != 0) {
        for (std::size_t i = 0; i < jumped.size(); ++i) jumped[i] ^= state_[i];
      }
      next();
    }
  }
  state_ = jumped;
}

double Rng::normal() {
  while (true) {
    const std::uint64_t bits = next();
    const std::size_t layer = bits & (Ziggurat::kLayers - 1);
    const double x = ((static_cast<double>(bits >> 12) + 0.5) * 0x1p-51 - 1) * ziggurat.edge[layer];
    if (std::abs(x) < ziggurat.edge[layer + 1]) return x;
    if (layer == 0) {
      while (true) {
        const double beyond = -std::log(uniform()) / Ziggurat::kTail;
        if (-2 * std::log(uniform()) > beyond * beyond) {
          return std::copysign(Ziggurat::kTail + beyond, x);
        }
      }
    }
    const double low = ziggurat.height[layer];
    if (low + uniform() * (ziggurat.height[layer + 1] - low) < std::exp(-0.5 * x * x)) return x;
  }
}

// Marsaglia and Tsang's cubed normal.
double Rng::gamma(double shape) {
  if (shape == 1) return -std::log(uniform());
  const double boost = shape < 1 ? std::pow(uniform(), 1 / shape) : 1;
  const double d = (shape < 1 ? shape + 1 : shape) - 1. / 3;
  if (!std::isfinite(d)) return d;
  const double c = 1 / std::sqrt(9 * d);
  while (true) {
    const double x = normal();
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * x * x * x * x || std::log(u) < 0.5 * x * x + d * (1 - v + std::log(v))) {
      return boost * d * v;
    }
  }
}

double Rng::log_of_gamma(double shape) {
  if (shape >= 1) return std::log(gamma(shape));
  const double log_boost = std::log(uniform()) / shape;
  return log_boost + std::log(gamma(shape + 1));
}

// Halves a large problem at the median of its uniform variates, which is a beta variate, and
// counts the successes in a small one by their geometric waiting times.
double Rng::binomial(double size, double probability) {
  double successes = 0;
  while (size * probability > 10) {
    const double rank = std::floor(size / 2) + 1;
    const double below = gamma(rank);
    const double median = below / (below + gamma(size + 1 - rank));
    if (median < probability) {
      successes += rank;
      size -= rank;
      probability = (probability - median) / (1 - median);
    } else {
      size = rank - 1;
      probability /= median;
    }
  }
  if (!(probability > 0)) return successes;
  if (probability >= 1) return successes + size;
  const double log_failure = std::log1p(-probability);
  while (true) {
    size -= std::floor(std::log(uniform()) / log_failure) + 1;
    if (size < 0) return successes;
    successes += 1;
  }
}

}  // namespace reencounter
