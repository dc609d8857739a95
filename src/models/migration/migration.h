// The migration model, sampled by one Hamiltonian move of all its parameters.
#ifndef REENCOUNTER_MODELS_MIGRATION_MIGRATION_H_
#define REENCOUNTER_MODELS_MIGRATION_MIGRATION_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "models/migration/values.h"

namespace reencounter {

class Migration : public Model {
 public:
  explicit Migration(const MigrationInputs& inputs)
      : Migration(std::make_shared<const MigrationInputs>(inputs)) {}
  explicit Migration(std::shared_ptr<const MigrationInputs> inputs);

  std::unique_ptr<Model> clone() const override { return std::make_unique<Migration>(in_); }
  Moves moves() const override;
  std::int64_t least_warmup() const override { return 400; }
  std::int64_t divergences() const override { return move_.divergences(); }
  Density* density() override { return &target(); }
  Vector position() const override { return move_.position(); }

  void start(Rng& rng) override { move_.set_position(target().scattered(rng)); }
  void sweep(const Sweep& sweep) override;
  bool catch_up() override { return move_.catch_up(target()); }
  // After the inputs have changed what is held fixed. The point is standardised.
  void restart(const Vector& point);

  Index judged() const override { return layout_.judged(); }
  Index reported() const override { return layout_.reported(); }
  Index size() const override { return reported() + in_->coordinates(); }
  Indices blocks() const override;

  void get_values(Vector& values) const override {
    write_values(*in_, target().at(move_.position()), values);
  }
  void draw_prior(Rng& rng, Vector& values) override {
    write_values(*in_, target().at_prior_draw(rng), values);
  }
  void set_values(const Vector& values) override;
  double log_likelihood() const override;
  Vector predict() const override {
    return predict_migration(*in_, evaluation().rates, evaluation().likelihood);
  }
  Matrix mean_prediction(const DrawSource& draws) const override {
    return mean_by_region(*in_, evaluation().rates, evaluation().likelihood, draws);
  }

 private:
  // At the values last set.
  struct Evaluation {
    explicit Evaluation(const MigrationInputs& in) : rates(in), likelihood(in) {}
    Rates rates;
    MigrationLikelihood likelihood;
    double log_likelihood = 0;
  };

  // Each is made when first needed: a chain needs only the first, and a prediction the second.
  MigrationTarget& target() const { return target_ ? *target_ : target_.emplace(*in_); }
  Evaluation& evaluation() const { return evaluation_ ? *evaluation_ : evaluation_.emplace(*in_); }

  // Shared by the chains. The members below point into it.
  std::shared_ptr<const MigrationInputs> in_;
  ValueLayout layout_;
  mutable std::optional<MigrationTarget> target_;
  mutable std::optional<Evaluation> evaluation_;
  Hamiltonian move_;
};

}  // namespace reencounter

#endif  // REENCOUNTER_MODELS_MIGRATION_MIGRATION_H_
