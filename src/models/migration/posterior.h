// The posterior of the migration model, in coordinates that suit Hamiltonian moves.
//
// They are the log standard deviations, the logit chances, the effects, the hierarchy of weights
// and that of the sets' totals. The reencounters fix weight + log recovery, and the totals fix
// logit(c) + deviation. So log recovery and logit(c) are the hierarchies' offsets: when recovery
// moves, the weights follow along the ridge as far as the data hold them to it.
#ifndef REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_
#define REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_

#include "engine/model.h"
#include "models/migration/effects.h"
#include "models/migration/likelihood.h"

namespace reencounter {

class MigrationPosterior : public Density {
 public:
  explicit MigrationPosterior(const MigrationInputs& inputs);
  Index size() const { return first_total() + totals_.size(); }
  // Those before the hierarchies, which may be correlated in any way.
  Index first_weight() const { return first_effect() + in_->effects(); }

  double log_density(const Vector& position, Vector& gradient) override;
  // Moves to a point, and returns its log density.
  double place(Given given, const Vector& point);
  // Moves to a random point at which the density is positive.
  void start(Rng& rng);
  // Fits the coordinates to these standardised draws, one in each column.
  void approximate(const Matrix& draws);

  const Vector& coordinates() const { return coordinates_; }
  const Vector& standardised() const { return standardised_; }
  const Vector& sds() const { return sd_; }
  const Vector& effects() const { return effects_.values(); }
  const Hierarchy& weights() const { return weights_; }
  const Rates& rates() const { return rates_; }
  const Likelihood& likelihood() const { return likelihood_; }

 private:
  Index first_effect() const { return in_->sds() + in_->chance_prior.cols(); }
  Index first_total() const { return first_weight() + weights_.size(); }
  void approximate_by_counts();
  void find_recovery();
  template <typename Use>
  void for_each_offset(const Use& use) const;
  void differentiate(Vector& gradient);

  const MigrationInputs* in_;
  Likelihood likelihood_;
  Effects effects_;
  Hierarchy weights_;
  Hierarchy totals_;
  Vector coordinates_, standardised_, sd_, of_log_sd_, of_effects_;
  Rates rates_, gradient_;
  // Season by unit: how much of its group's information on a cell comes from its reencounters.
  Matrix unit_share_;
  Matrix log_recovery_, weight_, offset_, shares_, of_weight_, of_offset_, of_odds_;
  Matrix year_coefficients_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_POSTERIOR_H_
