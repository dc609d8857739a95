// Two chances of which the data inform mainly the product: survival and fidelity, or being
// resident and being caught twice. Their coordinates are the logit of the product, and the logit
// of the first's chance where not both happen.
#ifndef REENCOUNTER_MODELS_FIDELITY_NESTED_H_
#define REENCOUNTER_MODELS_FIDELITY_NESTED_H_

#include "engine/math.h"
#include "engine/types.h"

namespace reencounter {

class Nested {
 public:
  // The first alone. Its second chance is one.
  explicit Nested(double logit = 0) : product_(logit), none_(std::exp(product_.log_complement)) {}
  Nested(double product_logit, double rest_logit)
      : product_(product_logit),
        rest_(rest_logit),
        paired_(true),
        only_(std::exp(product_.log_complement + rest_.log)),
        none_(std::exp(product_.log_complement + rest_.log_complement)) {}

  static Eigen::Array2d coordinates(double first, double second) {
    return {logit(first * second), std::log(first * (1 - second)) - std::log1p(-first)};
  }

  double both() const { return product_.value; }
  double only() const { return only_; }  // the first and not the second
  double none() const { return none_; }
  double first() const { return std::min(both() + only_, 1.); }
  double second() const { return both() / first(); }

  // The log density of the coordinates under beta priors with the four `shapes`. The Jacobian to
  // (both, only) is both * only * none, and from those to the two chances 1 / first.
  // `slopes` comes as the likelihood's derivatives with respect to both and only, where none takes
  // up the change, and leaves as the posterior's with respect to the coordinates.
  double log_prior(const Eigen::Ref<const Vector>& shapes, Eigen::Array2d& slopes) const {
    const double u = both();
    const double not_u = only_ + none_;
    if (!paired_) {
      slopes[0] = (slopes[0] * u + shapes[0]) * not_u - shapes[1] * u;
      return BetaPrior{shapes[0], shapes[1]}.log_density(product_);
    }
    const double v = rest_.value;
    const double power = shapes[0] - shapes[2] - shapes[3];
    const Eigen::Array2d of = slopes + power / first();
    slopes[0] = (u * (of[0] - v * of[1]) + shapes[2]) * not_u - (shapes[3] + shapes[1]) * u;
    slopes[1] = v * none_ * of[1] + shapes[3] * (1 - v) - shapes[1] * v;
    return shapes[2] * product_.log + (shapes[3] + shapes[1]) * product_.log_complement +
           shapes[3] * rest_.log + shapes[1] * rest_.log_complement + power * std::log(first());
  }

 private:
  Chance product_;
  Chance rest_;
  bool paired_ = false;
  double only_ = 0;
  double none_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_NESTED_H_
