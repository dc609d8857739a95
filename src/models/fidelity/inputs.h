// The data and priors of the site-fidelity model, as fidelity_inputs() in R gives them.
#ifndef REENCOUNTER_MODELS_FIDELITY_INPUTS_H_
#define REENCOUNTER_MODELS_FIDELITY_INPUTS_H_

#include "effects/coefficients.h"
#include "effects/predictor.h"

namespace reencounter {

// Cells whose logits are each that of one of the coefficients' chances plus a linear predictor.
struct CellInputs {
  CellInputs(Inputs& in, const std::string& prefix, const CoefficientInputs& coefficients)
      : chance(in.indices(prefix + "chance", Inputs::kAny, coefficients.chances())),
        predictor(in, prefix, coefficients.effects(), 1, size()) {}
  Index size() const { return chance.size(); }
  Indices chance;
  PredictorInputs predictor;
};

// A stratum is the birds that share all parameters, and a class is those of one stratum and age,
// with the young first. Interval t runs from year t to year t + 1. An optional index counts from
// one, and is zero if the model lacks that part.
struct FidelityInputs {
  static constexpr Index kAny = Inputs::kAny;

  explicit FidelityInputs(Inputs& in)
      : coefficients(in),
        survival(in, "survival_", coefficients),
        capture(in, "capture_", coefficients),
        young_years(in.count("young_years")),
        followed(in.count("followed")),
        level_days(in.vector("level_days")),
        level_cell(in.indices("level_cell", levels(), capture.size())),
        effort_level(in.index_matrix("effort_level", kAny, kAny, levels() + 1)),
        others_work(in.index_matrix("others_work", effort_level.rows(), years(), 2)),
        first_level(in.indices("first_level", kAny, levels() - effort_level.maxCoeff() + 1)),
        resident(optional_chances(in, "resident", strata())),
        caught_twice(optional_chances(in, "caught_twice", strata())),
        survival_cell(
            in.index_matrix("survival_cell", strata() * ages(), years() - 1, survival.size())),
        fidelity(optional_chances(in, "fidelity", survival.size())),
        elsewhere(optional_chances(in, "elsewhere", 1)[0]),
        recovery(optional_chances(in, "recovery", 1)[0]),
        state(in.index_matrix("state", kAny, years(), 3)),
        birds(in.vector("birds", state.rows())),
        stratum(in.indices("stratum", state.rows(), strata())),
        site(in.indices("site", state.rows(), effort_level.rows())),
        young(in.indices("young", state.rows(), 2)),
        twice(in.indices("twice", state.rows(), 2)),
        died(in.indices("died", state.rows(), years())),
        products(in.index_matrix("products", kAny, 2, coefficients.chances())),
        dispersing(in.count("dispersing")),
        leaving_caught(in.count("leaving_caught") > 0),
        scaled_sds(in.count("scaled_sds")),
        start(in.vector("start", coefficients.chances())),
        reported(in.indices("reported", kAny, estimates())),
        judged(in.count("judged")) {
    Inputs::require(!leaving_caught || (dispersing > 0 && elsewhere > 0), "leaving_caught",
                    "lacks its chances");
    Inputs::require(dispersing <= products.rows() && scaled_sds <= coefficients.sds() &&
                        (dispersing > 0 || scaled_sds == 0),
                    "scaled_sds", "is out of range");
    Inputs::require(judged <= reported.size(), "judged", "is too large");
  }

  Index levels() const { return level_days.size(); }
  Index years() const { return effort_level.cols(); }
  Index strata() const { return first_level.size(); }
  Index ages() const { return young_years > 0 ? 2 : 1; }
  // See Posterior::estimates().
  Index estimates() const { return coefficients.size() + 2 * survival.size() + capture.size(); }

  CoefficientInputs coefficients;
  CellInputs survival;  // apparent survival, if there is no fidelity
  CellInputs capture;   // in one day
  Index young_years;
  Index followed;  // the intervals, from the first, in which deaths are reported
  // A level of effort is a number of days at one cell of capture.
  Vector level_days;
  Indices level_cell;
  IndexMatrix effort_level;  // site by year, optional: counted from the stratum's first level
  IndexMatrix others_work;   // site by year: whether a bird that has left can be caught
  Indices first_level, resident, caught_twice;  // by stratum
  IndexMatrix survival_cell;                    // class by interval
  Indices fidelity;                             // by cell of survival
  Index elsewhere, recovery;

  // The distinct histories. The state in a year is 0 unseen, 1 caught at the site of marking, or 2
  // caught elsewhere. `died` is the optional interval in which the bird was found dead.
  IndexMatrix state;
  Vector birds;
  Indices stratum, site, young, twice, died;

  IndexMatrix products;  // see Posterior: pairs of chances
  Index dispersing;      // the leading products, which are of survival and fidelity
  bool leaving_caught;   // whether there are those, and capture elsewhere is estimated
  Index scaled_sds;      // the leading SDs, if they are estimated, of survival, and there are those
  Vector start;          // by chance: the logit around which chains start
  Indices reported;      // among the estimates
  Index judged;

 private:
  Indices optional_chances(Inputs& in, const std::string& name, Index size) const {
    return in.indices(name, size, coefficients.chances() + 1);
  }
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_INPUTS_H_
