// One species of the migration model, given draws of the whole model. For each, it takes the shared
// values and starts from its own state there, so that any number of sweeps keeps the posterior. Its
// values are those that are its own in the whole model, in their order.
#include <algorithm>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "effects/owners.h"
#include "engine/registry.h"
#include "models/migration/migration.h"
#include "models/migration/species.h"

namespace reencounter {
namespace {

struct OneSpeciesInputs {
  explicit OneSpeciesInputs(Inputs& in) : OneSpeciesInputs(MigrationInputs(in), in) {}
  OneSpeciesInputs(const MigrationInputs& all, Inputs& in)
      : OneSpeciesInputs(all, Owners(all), in.indices("block", 1, all.species)[0], in) {}
  OneSpeciesInputs(const MigrationInputs& all, const Owners& owners, Index species, Inputs& in)
      : alone(species_alone(all, owners, species)) {
    Inputs::require(all.species > 1, "block", "needs several species");
    const ValueLayout whole(all), own(alone);
    const Kept given(owners.values.head(whole.reported()), Model::kShared, false),
        effects(owners.effects, species, true);
    shared = in.matrix("shared", Inputs::kAny, static_cast<Index>(given.places.size()));
    Inputs::require(shared.rows() > 0, "shared", "has no draws");
    for (Index v = own.sds.end(); v < own.reported(); ++v) {
      const bool is_effect = v >= own.effects.first && v < own.effects.end();
      const Index effect = is_effect ? effects.places[v - own.effects.first] : 0;
      if (is_effect && owners.effects[effect] == Model::kShared) {
        shared_effects.emplace_back(v - own.effects.first,
                                    given.number[whole.effects.first + effect]);
      } else {
        values.push_back(v);
      }
    }
    judged = own.judged() - own.sds.size;
    for (Index j = own.sds.size; j < alone.coordinates(); ++j) {
      const Index effect = j - alone.coefficients.first_effect();
      const bool is_effect = effect >= 0 && effect < own.effects.size;
      if (!is_effect || owners.effects[effects.places[effect]] == species) free.push_back(j);
    }
    states = in.matrix("states", shared.rows(), static_cast<Index>(free.size()));
  }

  MigrationInputs alone;
  // Draws by shared values. The standard deviations are the first, and the weights the last.
  Matrix shared;
  std::vector<std::pair<Index, Index>> shared_effects;  // each with its column of that
  std::vector<Index> values;                            // among those of the model of `alone`
  Index judged;
  // Draws by its own standardised parameters, and their places among those of `alone`.
  Matrix states;
  std::vector<Index> free;
};

class OneSpecies : public Model {
 public:
  explicit OneSpecies(const OneSpeciesInputs& inputs)
      : OneSpecies(std::make_shared<const OneSpeciesInputs>(inputs)) {}
  explicit OneSpecies(std::shared_ptr<const OneSpeciesInputs> inputs)
      : in_(std::move(inputs)),
        alone_(std::make_shared<MigrationInputs>(in_->alone)),
        model_(alone_) {
    fix_shared();
  }

  std::unique_ptr<Model> clone() const override { return std::make_unique<OneSpecies>(in_); }
  Moves moves() const override { return model_.moves(); }
  std::int64_t least_warmup() const override { return model_.least_warmup(); }
  std::int64_t divergences() const override { return model_.divergences(); }
  Density* density() override { return model_.density(); }
  Vector position() const override { return model_.position(); }
  void start(Rng& rng) override { model_.start(rng); }
  void sweep(const Sweep& sweep) override { model_.sweep(sweep); }
  bool catch_up() override { return model_.catch_up(); }

  // The draws are used over and over.
  void go_to_draw(Index draw) override {
    if (std::exchange(draw_, draw % in_->shared.rows()) == draw % in_->shared.rows()) return;
    fix_shared();
    Vector point = Vector::Zero(alone_->coordinates());
    for (Index j = 0; j < in_->states.cols(); ++j) point[in_->free[j]] = in_->states(draw_, j);
    model_.restart(point);
  }

  Index judged() const override { return in_->judged; }
  Index reported() const override { return static_cast<Index>(in_->values.size()); }
  void get_values(Vector& values) const override {
    Vector all(model_.size());
    model_.get_values(all);
    if (!all.allFinite()) throw std::runtime_error("a draw is not a finite number");
    for (Index v = 0; v < reported(); ++v) values[v] = all[in_->values[v]];
  }

  // The whole model does these.
  void set_values(const Vector& /*values*/) override { refuse(); }
  double log_likelihood() const override { refuse(); }
  Vector predict() const override { refuse(); }

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("one species can only be sampled"); }

  void fix_shared() {
    const Vector shared = in_->shared.row(draw_);
    CoefficientInputs& fixed = alone_->coefficients;
    fixed.sd_prior.row(0) = shared.head(fixed.sds()).array().log();
    for (const auto& [effect, column] : in_->shared_effects)
      fixed.mean[effect] = shared[column] / alone_->effect_units[effect];
    Matrix& weights = alone_->given_weights;
    std::copy_n(shared.tail(weights.size()).data(), weights.size(), weights.data());
  }

  std::shared_ptr<const OneSpeciesInputs> in_;
  std::shared_ptr<MigrationInputs> alone_;
  Migration model_;
  Index draw_ = 0;
};

const bool kOneSpeciesRegistered = register_model<OneSpecies, OneSpeciesInputs>("migration_block");

}  // namespace
}  // namespace reencounter
