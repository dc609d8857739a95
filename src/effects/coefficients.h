// The parameters of linear predictors, with their priors and the sampler's coordinates for them:
// standard deviations, chances with beta priors, and normal effects. They are the leading
// coordinates of a model, in that order.
//
// An effect whose SD s is estimated is partly centred: with f = 1 / (1 + s^2 P), its standardised
// value is s f B + sqrt(f) z for the coordinate z. That is the non-centred form where the data say
// little, and the centred one where they say much. The data may fix only some combinations of a run
// of effects, so the run is first turned to axes along those, which leaves its prior as it is. The
// axes, P and B are fitted to the draws of warm-up, in centring.h.
//
// A parameter that is held fixed keeps its coordinate, as a standard normal that nothing reads.
#ifndef REENCOUNTER_EFFECTS_COEFFICIENTS_H_
#define REENCOUNTER_EFFECTS_COEFFICIENTS_H_

#include <utility>
#include <vector>

#include "engine/inputs.h"
#include "engine/product.h"
#include "engine/rng.h"

namespace reencounter {

// Coordinates are the sampler's. Standardised effects are each a standard normal under the prior.
enum class Given { kCoordinates, kStandardised };

// As coefficient_inputs() in R/effects-predictors.R gives them.
struct CoefficientInputs {
  explicit CoefficientInputs(Inputs& in);
  Index sds() const { return sd_prior.cols(); }
  Index chances() const { return chance_prior.cols(); }
  Index effects() const { return mean.size(); }
  Index first_effect() const { return sds() + chances(); }
  Index size() const { return first_effect() + effects(); }

  Matrix sd_prior;      // the mean and SD of each logarithm; the SD is zero if it is fixed
  Matrix chance_prior;  // beta shapes; or the fixed value, and zero
  // An effect's SD is scale * sd * exp(-power * decay). Those two are among the standard
  // deviations, counted from one, with zero for none.
  Vector mean, scale, power;
  Indices sd, decay;
  // Runs of effects with one SD, which may be turned.
  Indices run_first, run_size;
};

// The axes, P and B.
struct Centre {
  // From the axes of a run to its effects: the identity plus left * right'.
  struct Turn {
    Index first;
    Matrix left, right;
  };
  std::vector<Turn> turns;
  Vector precision, information;
};

template <typename Real>
class Coefficients {
 public:
  using Reals = VectorOf<Real>;

  // The inputs must outlive it. It starts without centring.
  explicit Coefficients(const CoefficientInputs& inputs);
  void set_centre(const Centre& centre);
  // After the inputs' means have changed.
  void read_means() { prior_mean_ = in_->mean.cast<Real>(); }

  // Sets its entries of a standardised point, more dispersed than the posterior.
  void scatter(Rng& rng, Vector& point) const;
  // Turns a point of standard normal variates into a standardised draw from the prior.
  void draw_prior(Rng& rng, Vector& point) const;

  // All points and gradients are the model's whole vectors.
  void place(Given given, const Reals& point);
  const Vector& sd() const { return sd_; }
  const Vector& logit_chances() const { return logit_chances_; }
  const Reals& effects() const { return effects_; }
  // A model may add to some effects a function of others whose Jacobian is one. If the point was
  // standardised, they have it already.
  void shear(Given given, Span effects, double added);
  // It may likewise make the chances' logits from their coordinates, or these from the logits.
  void set_logit_chances(const Vector& logits);
  // Writes whichever was not given, and returns the log prior with its Jacobian.
  double finish(Given given, Reals& other);

  // The slope of the log prior in one effect, which a shear must take back with the likelihood's.
  double prior_slope(Index effect) const { return -u_[effect] / spread_[effect]; }
  // Sets its entries of the gradient of the log posterior, from those of the likelihood.
  void differentiate(const Vector& of_log_sd, const Vector& of_logit_chances,
                     const Reals& of_effects, Reals& gradient);
  // After that, one after the other: the effects' SDs, their standardised values before the shear,
  // and the gradient of the likelihood in these.
  Floats observation(const Reals& of_effects) const;

 private:
  void place_effects(const Real* coordinates);
  // To the axes of the runs, or from them.
  void turn(Reals& x, bool to_axes);

  const CoefficientInputs* in_;
  // Neighbouring effects with the same SD and decay.
  std::vector<Span> stretches_;
  std::vector<std::pair<Index, LowRank<Real>>> turns_;
  Reals prior_mean_, scale_, power_, precision_, information_;
  Vector scalars_;  // the coordinates before the effects
  Vector sd_, logit_chances_, of_log_sd_;
  // `turned_` is along the axes. `plain_` is before the shear, and `u_` after it.
  Reals effects_, spread_, root_, turned_, plain_, u_, of_turned_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_EFFECTS_COEFFICIENTS_H_
