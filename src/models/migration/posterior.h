// The posterior of the migration model, in coordinates that suit Hamiltonian moves: those of the
// coefficients, the hierarchy of weights (cells.h) and that of the sets' totals (totals.h).
#ifndef REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_
#define REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_

#include <cstddef>
#include <vector>

#include "effects/centring.h"
#include "engine/hamiltonian.h"
#include "models/migration/part.h"
#include "models/migration/recovery.h"
#include "models/migration/survival_ridges.h"

namespace reencounter {

// `Real` is the precision of the work by cell and by set.
template <typename Real>
class MigrationPosterior {
 public:
  using Reals = VectorOf<Real>;

  // The inputs must outlive it. Its parts still need their approximations.
  explicit MigrationPosterior(const MigrationInputs& inputs);

  // Moves to a point, and returns its log density.
  double place(Given given, const Reals& point, const Team& team);
  // These are as place() left them.
  const Reals& coordinates() const { return coordinates_; }
  const Reals& standardised() const { return standardised_; }
  const Coefficients<Real>& coefficients() const { return coefficients_; }
  Coefficients<Real>& coefficients() { return coefficients_; }
  const Predictions& predictions() const { return predictions_; }
  const Hierarchy<Real>& top() const { return top_; }
  const std::vector<SpeciesPart<Real>>& parts() const { return parts_; }
  std::vector<SpeciesPart<Real>>& parts() { return parts_; }

  void differentiate(const Reals& coordinates, Reals& gradient, const Team& team);
  // After that.
  Floats observation() const { return coefficients_.observation(of_effects_); }
  const Tiles<Real>& log_recovery(std::size_t part) { return recovery_.cells(part).logs; }

 private:
  MigrationPosterior(const MigrationInputs& inputs, const std::vector<Span>& species);
  void predict(Given given, const Reals& point);
  void pass_up_and_turn(Given given, const Reals& point, const Team& team);
  void differentiate_top(const Reals& coordinates, Reals& gradient);
  void differentiate_predictions(Reals& gradient);
  // Calls `work(number, part)`. Each pass starts where the last ended, which is still in the cache.
  template <typename Work>
  void each_part(const Team& team, bool backwards, const Work& work);

  const MigrationInputs* in_;
  std::vector<SpeciesPart<Real>> parts_;
  Coefficients<Real> coefficients_;
  Recovery<Real> recovery_;
  bool has_terms_;  // that cross the hierarchy of the weights
  Predictor<Real> weights_, map_, timing_;
  Predictions predictions_, of_predictions_;
  Hierarchy<Real> top_;
  Reals coordinates_, standardised_, of_effects_;
  Vector of_log_sd_, of_chances_;
};

// Trajectories follow a gradient in single precision, which vector instructions compute twice as
// fast. They are accepted by the density in double precision, so the draws are as exact as that.
class MigrationTarget : public Target {
 public:
  // The inputs must outlive it.
  explicit MigrationTarget(const MigrationInputs& inputs);
  MigrationTarget(const MigrationTarget&) = delete;
  MigrationTarget& operator=(const MigrationTarget&) = delete;

  void set_team(const Team& team) { team_ = team; }
  // After the inputs have changed what is held fixed.
  void read_fixed();
  // A random position, more dispersed than the posterior.
  Vector scattered(Rng& rng);
  const MigrationPosterior<double>& at(const Vector& position);
  const MigrationPosterior<double>& at_prior_draw(Rng& rng);

  double log_density(const Vector& position, Vector& gradient) override;
  double value(const Vector& position) override;
  void rough_gradient(const Floats& position, Floats& gradient) override;
  Vector standardised(const Vector& position) override { return at(position).standardised(); }
  Vector coordinates(const Vector& point) override;
  void observe() override;
  bool refit(Index draws) override;

 private:
  void take_approximations(bool use);

  const MigrationInputs* in_;
  Team team_;
  Centring centring_;
  MigrationPosterior<double> exact_;
  MigrationPosterior<float> rough_;
  SurvivalRidges ridges_;
  // By part, from the draws since the last refit.
  std::vector<GaussianApproximation> cell_approximations_, total_approximations_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_
