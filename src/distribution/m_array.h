// The Cormack-Jolly-Seber model, conditional on first recapture, that gives an unknown number
// ringed (Korner-Nievergelt, Liechti and Hahn 2012).
#ifndef REENCOUNTER_DISTRIBUTION_M_ARRAY_H_
#define REENCOUNTER_DISTRIBUTION_M_ARRAY_H_

#include "engine/math.h"
#include "engine/types.h"

namespace reencounter {

// One origin's m-array, reduced to what its likelihood needs.
struct MArray {
  // `counts` has a row for each year of release, and a column for each year of recapture and for
  // "not again".
  explicit MArray(const Matrix& counts)
      : first_caught(counts.row(0).sum()), not_again(counts.col(counts.rows())) {
    for (Index i = 0; i < counts.rows(); ++i) {
      log_constant += log_gamma(counts.row(i).sum() + 1) - log_gamma(not_again[i] + 1);
      for (Index j = i; j < counts.rows(); ++j) {
        caught += counts(i, j);
        missed += counts(i, j) * static_cast<double>(j - i);
        log_constant -= log_gamma(counts(i, j) + 1);
      }
    }
  }

  double log_likelihood(const Chance& returns, const Chance& p) const {
    const double sum = times_log(caught + missed, returns.log) + times_log(caught, p.log) +
                       times_log(missed, p.log_complement);
    LogSum logs;
    double unseen = 1;
    for (Index i = not_again.size() - 1; i >= 0; --i) {
      unseen = 1 - returns.value + returns.value * (1 - p.value) * unseen;
      logs.add(unseen, not_again[i]);
    }
    return sum + logs.value();
  }

  // first_caught / P(a bird is ever recaptured)
  double ringed(const Chance& returns, const Chance& p) const {
    return first_caught * (1 - returns.value * (1 - p.value)) / (returns.value * p.value);
  }

  // The gradient, in the logits of the two chances, of log_likelihood() + weight * log(ringed()).
  Eigen::Vector2d gradient(const Chance& returns, const Chance& p, double weight) const {
    const double psi = returns.value;
    const double missing = psi * (1 - p.value);
    const Eigen::Vector2d of_missing(missing * (1 - psi), -missing * p.value);
    Eigen::Vector2d sum((caught + missed - weight) * (1 - psi),
                        (caught - weight) * (1 - p.value) - missed * p.value);
    sum -= weight / (1 - missing) * of_missing;
    double unseen = 1;
    Eigen::Vector2d of_unseen(0, 0);
    for (Index i = not_again.size() - 1; i >= 0; --i) {
      of_unseen = missing * of_unseen + unseen * of_missing - Eigen::Vector2d(psi * (1 - psi), 0);
      unseen = 1 - psi + missing * unseen;
      sum += not_again[i] / unseen * of_unseen;
    }
    return sum;
  }

  double first_caught;
  Vector not_again;
  double caught = 0;
  double missed = 0;
  double log_constant = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_M_ARRAY_H_
