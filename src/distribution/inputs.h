// The data and priors that the distribution models share; distribution.h explains the words.
#ifndef REENCOUNTER_DISTRIBUTION_INPUTS_H_
#define REENCOUNTER_DISTRIBUTION_INPUTS_H_

#include <string>

#include "engine/inputs.h"

namespace reencounter {

// `prefix` tells apart the inputs of several distributions in one model.
struct DistributionInputs {
  explicit DistributionInputs(Inputs& in, const std::string& prefix = "")
      : prior_kind(in.indices(prefix + "prior_kind", Inputs::kAny, 3)),
        tracked(in.matrix(prefix + "tracked")),
        upper(in.matrix(prefix + "upper", regions(), tracked.cols())),
        alpha(in.matrix(prefix + "alpha", regions(), groups())),
        order(in.index_matrix(prefix + "order", regions(), groups(), regions())),
        found(in.matrix(prefix + "found", regions() * seasons())),
        group(in.indices(prefix + "group", sets(), groups())),
        ringed(in.vector(prefix + "ringed", sets())),
        recovery_shape1(in.matrix(prefix + "recovery_shape1", regions())),
        recovery_shape2(in.matrix(prefix + "recovery_shape2", regions(), recovery_shape1.cols())),
        hyperpriors(in.matrix(prefix + "hyperpriors", 4)) {
    Inputs::require(tracked.cols() == groups() * seasons(), "tracked", "lacks some cells");
  }
  Index regions() const { return tracked.rows(); }
  Index groups() const { return prior_kind.size(); }
  Index seasons() const { return groups() == 0 ? 0 : tracked.cols() / groups(); }
  Index sets() const { return found.cols(); }

  Indices prior_kind;      // by group, in the order of ProportionPrior
  Matrix tracked;          // region by cell
  Matrix upper;            // region by cell
  Matrix alpha;            // region by group
  IndexMatrix order;       // region by group
  Matrix found;            // region and season by set
  Indices group;           // by set
  Vector ringed;           // by set; NaN if unknown
  Matrix recovery_shape1;  // region by block
  Matrix recovery_shape2;
  // By region, the gamma priors of the two shapes; no columns if the shapes are fixed.
  Matrix hyperpriors;
};

struct SeasonalInputs {
  static constexpr Index kMonths = 12;

  explicit SeasonalInputs(Inputs& in, const std::string& prefix = "")
      : distribution(in, prefix),
        ringing_month(in.indices(prefix + "ringing_month", distribution.sets(), kMonths)),
        season(in.indices(prefix + "season", kMonths, distribution.seasons())),
        survival_prior(in.beta_prior(prefix + "survival_prior")) {}

  DistributionInputs distribution;
  Indices ringing_month;  // by set
  Indices season;         // by month
  BetaPrior survival_prior;
};

}  // namespace reencounter

#endif  // REENCOUNTER_DISTRIBUTION_INPUTS_H_
