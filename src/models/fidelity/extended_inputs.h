// The data and priors of the site-fidelity model with transients, years, young or dead recoveries.
#ifndef REENCOUNTER_MODELS_FIDELITY_EXTENDED_INPUTS_H_
#define REENCOUNTER_MODELS_FIDELITY_EXTENDED_INPUTS_H_

#include "engine/inputs.h"

namespace reencounter {

// Sites that have the same effort in every year are one site here. A pattern is the years in which
// a bird that has left a site can be caught elsewhere. Interval t runs from year t to year t + 1.
struct ExtendedInputs {
  explicit ExtendedInputs(Inputs& in)
      : disperses(in.count("disperses") > 0),
        has_elsewhere(in.count("has_elsewhere") > 0),
        transients(in.count("transients") > 0),
        has_twice(in.count("has_twice") > 0),
        deviates(in.count("deviates") > 0),
        young_years(in.count("young_years")),
        followed(in.count("followed")),
        days(in.vector("days")),
        effort_level(in.index_matrix("effort_level", Inputs::kAny, Inputs::kAny, days.size())),
        others_work(in.matrix("others_work", Inputs::kAny, years())),
        pattern_end(in.indices("pattern_end", others_work.rows(), sites() + 1)),
        covariates(in.matrix("covariates", years() - 1)),
        slope_sd(in.vector("slope_sd", covariates.cols())),
        log_sd_prior(in.vector("log_sd_prior", 2)),
        information(in.vector("information", years() - 1)),
        capture_priors(in.matrix("capture_priors", 2)),
        survival_priors(in.matrix("survival_priors", 4, groups() * ages())),
        resident_priors(in.matrix("resident_priors", 4, groups())),
        elsewhere_prior(in.beta_prior("elsewhere_prior")),
        recovery_prior(in.beta_prior("recovery_prior")),
        tallies(in.matrix("tallies", 7)),
        history_group(in.indices("history_group", Inputs::kAny, groups())),
        history_tallies(in.matrix("history_tallies", 7)) {}

  Index sites() const { return effort_level.rows(); }
  Index years() const { return effort_level.cols(); }
  Index groups() const { return capture_priors.cols(); }
  Index ages() const { return young_years > 0 ? 2 : 1; }
  // Of a bird that has `young` more years as a young one. The young come first.
  Index age(Index young) const { return young > 0 ? 0 : ages() - 1; }
  bool varies() const { return deviates || covariates.cols() > 0; }

  bool disperses;      // if not, fidelity is one, and survival stands for apparent survival
  bool has_elsewhere;  // whether there is a second site
  bool transients;
  bool has_twice;  // whether residents can be known from their first year
  bool deviates;   // whether each year has a deviation
  Index young_years;
  Index followed;            // the intervals, from the first, in which deaths are reported
  Vector days;               // the distinct numbers of capture days
  IndexMatrix effort_level;  // site by year: which of them
  Matrix others_work;        // pattern by year
  Indices pattern_end;       // sites are sorted by pattern: one past the last of each
  Matrix covariates;         // interval by term
  Vector slope_sd;
  Vector log_sd_prior;     // mean and SD
  Vector information;      // by interval: roughly the precision that the data give logit survival
  Matrix capture_priors;   // by group
  Matrix survival_priors;  // by age within group: the beta shapes of survival and fidelity
  Matrix resident_priors;  // by group: those of resident and caught twice
  BetaPrior elsewhere_prior;
  BetaPrior recovery_prior;
  Matrix tallies;  // see YearlyLikelihood::read()
  // For predict(): the group and the tallies of each distinct history, or of none.
  Indices history_group;
  Matrix history_tallies;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_EXTENDED_INPUTS_H_
