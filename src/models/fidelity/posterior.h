// The posterior of the site-fidelity model, in coordinates that suit Hamiltonian moves. They are
// those of the coefficients, with four changes. Each has Jacobian one.
//
// - The data know a chance best at the mean of its cells' linear predictors, so that is added.
// - Of survival and fidelity they inform mainly the product, and so of being resident and being
//   caught twice. Such chances p and q have the coordinates u = logit(p q), and
//   v = log(p (1 - q) / (1 - p)), the log odds of the first where not both happen.
// - Captures elsewhere inform the mean of those odds of leaving, up to a limit, times capture
//   elsewhere. These two are a further such pair, whose u is the coordinate of capture elsewhere.
//   Its v takes the place of the log of that mean, by a common shift of the odds' coordinates.
// - The data inform how apparent survival varies over the years, and a deviation in logit survival
//   changes its logarithm by mortality times as much. So the coefficients hold those deviations,
//   and their SD, times the mean mortality.
#ifndef REENCOUNTER_MODELS_FIDELITY_POSTERIOR_H_
#define REENCOUNTER_MODELS_FIDELITY_POSTERIOR_H_

#include <vector>

#include "effects/centring.h"
#include "engine/hamiltonian.h"
#include "models/fidelity/likelihood.h"

namespace reencounter {

class FidelityPosterior : public Target {
 public:
  // The inputs and the likelihood must outlive it.
  FidelityPosterior(const FidelityInputs& in, const HistoryLikelihood& likelihood);
  FidelityPosterior(const FidelityPosterior&) = delete;
  FidelityPosterior& operator=(const FidelityPosterior&) = delete;

  // A random position, more dispersed than the posterior.
  Vector scattered(Rng& rng) const;
  void place_at_prior_draw(Rng& rng);
  // Where it was placed: the SDs, chances and effects of the coefficients; then survival and
  // apparent survival by cell, and capture by cell.
  Vector estimates() const;
  // The likelihood's chances at such estimates. It needs only the cells and the other chances.
  const Vector& chances_at(const Vector& estimates);

  double log_density(const Vector& position, Vector& gradient) override;
  double value(const Vector& position) override;
  void rough_gradient(const Floats& position, Floats& gradient) override;
  Vector standardised(const Vector& position) override;
  Vector coordinates(const Vector& point) override;
  void observe() override { centring_.observe(coefficients_.observation(of_effects_)); }
  bool refit(Index draws) override;

 private:
  struct Cells {
    Cells(const CellInputs& inputs, const CoefficientInputs& coefficients);
    const CellInputs* in;
    Predictor<double> predictor;
    Matrix eta, of_eta;
    Vector share;  // of each cell in the mean that is added to its chance
  };
  // Two chances, from the exponentials of u and v.
  struct Product {
    Product() = default;
    Product(double u, double v);
    // Turns the gradient in the two logits into that in u and v.
    void take_back(double& of_first, double& of_second) const;

    double odds = 1, second_odds = 1, complement = 0.5;  // the first and last are of the first
    double first_u = 0, first_v = 0, second_v = 0;       // the derivatives of the logits
  };

  void place(const Vector& position);
  void evaluate(const Vector& position);
  void differentiate(const Vector& position, Vector& gradient);
  void place_standardised(const Vector& point);
  bool is_scaled(Index effect) const;
  double log_prior();
  void predict(double sign);
  void set_cells();
  void set_pair(int slot, double logit);
  void set_levels();
  double logit_slope(int slot) const;

  const FidelityInputs* in_;
  const HistoryLikelihood* likelihood_;
  Slots slots_;
  Centring centring_;
  Coefficients<double> coefficients_;
  Cells survival_, capture_;
  std::vector<Product> products_;
  Vector leaving_;  // the exponentials of the coordinates that hold the odds of leaving
  Product caught_away_;
  double mortality_ = 1;
  // The position that the workspace and all the likelihood's steps are those of, if any.
  bool is_evaluated_ = false;
  Vector evaluated_;
  Vector effects_, logits_, daily_, log_missed_, chances_, other_;
  Vector log_sd_, of_log_sd_, of_logits_, of_effects_, of_chances_;
  Vector position_, gradient_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_FIDELITY_POSTERIOR_H_
