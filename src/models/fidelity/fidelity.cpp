// The site-fidelity model. Its values are those of the posterior's estimates that the inputs list,
// and then, unreported, the standardised point of the coefficients.
#include <memory>
#include <utility>

#include "engine/registry.h"
#include "models/fidelity/posterior.h"

namespace reencounter {
namespace {

constexpr Move kTrajectory = "trajectory";
// Beyond this many coordinates, learning their correlations would cost more than it saves.
constexpr Index kMostCoupled = 300;
// In its coordinates the posterior is nearly normal, so trajectories can be short. Where it is not,
// small steps cost less than the trajectories that would fail.
constexpr TrajectorySettings kTrajectories{0.92, 2.6, 0.45};

// What the chains share.
struct FidelityData {
  explicit FidelityData(Inputs& inputs) : in(inputs), likelihood(in) {}
  FidelityInputs in;
  HistoryLikelihood likelihood;
};

class Fidelity : public Model {
 public:
  explicit Fidelity(std::shared_ptr<const FidelityData> data)
      : data_(std::move(data)),
        in_(data_->in),
        posterior_(in_, data_->likelihood),
        sampler_(in_.coefficients.size(), std::min(in_.coefficients.size(), kMostCoupled),
                 kTrajectories) {}

  std::unique_ptr<Model> clone() const override { return std::make_unique<Fidelity>(data_); }

  void start(Rng& rng) override { sampler_.set_position(posterior_.scattered(rng)); }
  void sweep(const Sweep& sweep) override {
    if (sweep.runs(kTrajectory)) sampler_.sweep(posterior_, sweep);
  }
  bool catch_up() override { return sampler_.catch_up(posterior_); }
  std::int64_t divergences() const override { return sampler_.divergences(); }
  Moves moves() const override { return {kTrajectory}; }
  Density* density() override { return &posterior_; }
  Vector position() const override { return sampler_.position(); }

  Index reported() const override { return in_.reported.size(); }
  Index judged() const override { return in_.judged; }
  Index size() const override { return reported() + in_.coefficients.size(); }

  void get_values(Vector& values) const override {
    values.tail(in_.coefficients.size()) = posterior_.standardised(sampler_.position());
    report(values);
  }

  void draw_prior(Rng& rng, Vector& values) override {
    posterior_.place_at_prior_draw(rng);
    report(values);
  }

  void set_values(const Vector& values) override {
    Vector estimates = Vector::Zero(in_.estimates());
    for (Index j = 0; j < reported(); ++j) estimates[in_.reported[j]] = values[j];
    chances_ = posterior_.chances_at(estimates);
    if (values.size() == reported()) return;
    sampler_.set_position(posterior_.coordinates(values.tail(in_.coefficients.size())));
  }

  double log_likelihood() const override { return data_->likelihood.log_likelihood(chances_); }
  // The probability of each distinct history.
  Vector predict() const override { return data_->likelihood.history_chances(chances_); }

 private:
  void report(Vector& values) const {
    const Vector estimates = posterior_.estimates();
    for (Index j = 0; j < reported(); ++j) values[j] = estimates[in_.reported[j]];
  }

  std::shared_ptr<const FidelityData> data_;
  const FidelityInputs& in_;
  mutable FidelityPosterior posterior_;  // its workspace changes
  Hamiltonian sampler_;
  Vector chances_;  // at the values last set
};

std::unique_ptr<Model> make_fidelity(Inputs& inputs) {
  auto data = std::make_shared<const FidelityData>(inputs);
  inputs.require_all_read();
  return std::make_unique<Fidelity>(std::move(data));
}

const bool kFidelityRegistered = register_factory("fidelity", make_fidelity);

}  // namespace
}  // namespace reencounter
