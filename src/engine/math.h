// Scalar functions that stay accurate where probabilities approach 0 or 1.
#ifndef REENCOUNTER_ENGINE_MATH_H_
#define REENCOUNTER_ENGINE_MATH_H_

#include <algorithm>
#include <cmath>
#include <limits>

namespace reencounter {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Positive quantities are kept above this, so that their logarithms and ratios are finite.
constexpr double kTiny = 1e-300;

inline double square(double x) { return x * x; }
inline double logistic(double z) { return 1 / (1 + std::exp(-z)); }
inline double logit(double p) { return std::log(p) - std::log1p(-p); }

// log(1 + x). Most calls have a small x, where the series is exact to rounding and much faster.
inline double log_one_plus(double x) {
  if (std::abs(x) > 0.002) return std::log1p(x);
  return x * (1 + x * (-1. / 2 + x * (1. / 3 + x * (-1. / 4 + x * (1. / 5 - x * (1. / 6))))));
}

// A probability with its logit and both logarithms.
struct Chance {
  Chance() = default;
  explicit Chance(double z) : logit(z) {
    const double odds = std::exp(-std::abs(z));
    const double log_larger = -log_one_plus(odds);
    value = (z < 0 ? odds : 1) / (1 + odds);
    log = log_larger + std::min(z, 0.);
    log_complement = log_larger - std::max(z, 0.);
  }
  double logit = 0;
  double value = 0.5;
  double log = -0.6931471805599453;
  double log_complement = -0.6931471805599453;
};

// count * log_p, where an outcome that never happened may have probability zero.
inline double times_log(double count, double log_p) { return count == 0 ? 0 : count * log_p; }

// The Beta(shape1, shape2) density of a chance, on the logit scale and up to a constant.
struct BetaPrior {
  double log_density(const Chance& p) const { return shape1 * p.log + shape2 * p.log_complement; }
  double shape1 = 1;
  double shape2 = 1;
};

// log Gamma(x) for x > 0, by Stirling's series. std::lgamma writes a global, so threads race on it.
inline double log_gamma(double x) {
  double shifted = 1;
  while (x < 10) {
    shifted *= x;
    x += 1;
  }
  const double inverse = 1 / x;
  const double y = inverse * inverse;
  const double series =
      inverse * (1. / 12 - y * (1. / 360 - y * (1. / 1260 - y * (1. / 1680 - y * (1. / 1188)))));
  const double half_log_two_pi = 0.9189385332046727;
  const double result = (x - 0.5) * std::log(x) - x + half_log_two_pi + series;
  return shifted == 1 ? result : result - std::log(shifted);
}

template <typename Counts>
double log_factorials(const Counts& counts) {
  return counts.eval().unaryExpr([](double n) { return n > 1 ? log_gamma(n + 1) : 0.; }).sum();
}

// The logarithm of a product of many factors, which takes few logarithms.
class LogProduct {
 public:
  void times(double factor) {
    product_ *= factor;
    if (product_ < 1e-150 || product_ > 1e150) {
      sum_ += std::log(product_);
      product_ = 1;
    }
  }
  double value() const { return sum_ + std::log(product_); }

 private:
  double product_ = 1;
  double sum_ = 0;
};

// A sum of power * log(ratio) that takes one logarithm for all terms with a small whole power.
class LogSum {
 public:
  void add(double ratio, double power) {
    if (power >= 0 && power < 32 && static_cast<int>(power) == power && ratio > 1e-3 &&
        ratio < 1e3) {
      for (int left = static_cast<int>(power); left > 0; left /= 2) {
        product_ *= left % 2 == 1 ? ratio : 1;
        ratio *= ratio;
      }
      if (product_ < 1e-200 || product_ > 1e200) {
        sum_ += std::log(product_);
        product_ = 1;
      }
    } else if (power != 0) {
      sum_ += power * std::log(ratio);
    }
  }
  double value() const { return product_ == 1 ? sum_ : sum_ + std::log(product_); }

 private:
  double product_ = 1;
  double sum_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_ENGINE_MATH_H_
