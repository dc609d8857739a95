// One chain of the migration model: a Hamiltonian move of all its parameters, and its tuning.
//
// Trajectories follow a gradient in single precision, which vector instructions compute twice as
// fast. They are accepted by the density in double precision, so the draws are as exact as that.
#ifndef REENCOUNTER_MODELS_MIGRATION_SAMPLER_H_
#define REENCOUNTER_MODELS_MIGRATION_SAMPLER_H_

#include <deque>
#include <vector>

#include "engine/hamiltonian.h"
#include "models/migration/posterior.h"

namespace reencounter {

class MigrationSampler : public Density {
 public:
  // The inputs must outlive it.
  explicit MigrationSampler(const MigrationInputs& inputs);
  MigrationSampler(const MigrationSampler&) = delete;
  MigrationSampler& operator=(const MigrationSampler&) = delete;

  // It is at the chain's position between sweeps.
  const MigrationPosterior<double>& posterior() const { return exact_; }
  void place(const Vector& standardised) {
    exact_.place(Given::kStandardised, standardised, team_);
  }

  // As those of Model.
  void start(Rng& rng);
  void sweep(const Sweep& sweep);
  bool catch_up();

  double log_density(const Vector& position, Vector& gradient) override;
  double value(const Vector& position) override;
  void force(const Vector& position, Vector& gradient) override;

 private:
  void remember();
  void take_evidence(bool use);
  void refit_coordinates();

  const MigrationInputs* in_;
  Team team_;
  Centring centring_;
  MigrationPosterior<double> exact_;
  MigrationPosterior<float> rough_;
  Hamiltonian move_;
  Vector position_, force_;

  // What warm-up has seen. The evidence is by part.
  std::vector<Evidence> of_cells_, of_totals_;
  std::deque<Vector> standardised_, lessons_;
  // How many of those draws the metric has still to see in the new coordinates.
  std::size_t unseen_ = 0;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_SAMPLER_H_
