// The migration model, sampled by the move in sampler.h.
//
// Values that must converge: the standard deviations; the chances; the numbers ringed that
// recaptures give; young effects; reported effects; recovery; year effects; and proportions. Values
// that are only stored: the sets' deviations, all effects, and the upper levels of the weights.
// Then the standardised parameters, which are not reported.
#include <memory>
#include <optional>
#include <utility>

#include "engine/registry.h"
#include "models/migration/sampler.h"

namespace reencounter {
namespace {

constexpr Move kHamiltonian = "hamiltonian";

class Migration : public Model {
 public:
  explicit Migration(const MigrationInputs& inputs)
      : Migration(std::make_shared<const MigrationInputs>(inputs)) {}
  explicit Migration(std::shared_ptr<const MigrationInputs> inputs)
      : in_(std::move(inputs)), rates_(*in_), likelihood_(*in_) {}

  std::unique_ptr<Model> clone() const override { return std::make_unique<Migration>(in_); }
  Moves moves() const override { return {kHamiltonian}; }
  std::int64_t least_warmup() const override { return 400; }
  Density* density() override { return &sampler(); }
  Vector position() const override { return sampler_->posterior().coordinates(); }

  void start(Rng& rng) override { sampler().start(rng); }
  void sweep(const Sweep& sweep) override {
    if (sweep.runs(kHamiltonian)) sampler().sweep(sweep);
  }
  bool catch_up() override { return sampler().catch_up(); }

  Index judged() const override {
    return in_->sds() + rates_.logit_chance.size() + (in_->recapture_set.array() > 0).count() +
           in_->young_effects.size() + in_->reported_effects.size() + rates_.recovery.size() +
           year_effects() + proportions();
  }
  Index reported() const override {
    return judged() + in_->sets() + in_->effects() +
           in_->weight_levels.members(in_->stored_levels) * in_->seasons * in_->regions;
  }
  Index size() const override { return reported() + in_->coordinates(); }

  void get_values(Vector& values) const override {
    const MigrationPosterior<double>& posterior = sampler_->posterior();
    const Vector& effects = posterior.common().effects.values();
    double* at = values.data();
    const auto put = [&at](const Matrix& block) {
      at = std::copy_n(block.data(), block.size(), at);
    };
    const auto put_parts = [&](const auto& block_of) {
      for (const SpeciesPart<double>& part : posterior.parts()) put(block_of(part));
    };
    const Vector logits = posterior.coordinates().segment(in_->sds(), in_->chances());
    put(posterior.common().sd);
    put(logits.unaryExpr(&logistic));
    for (Index g = 0; g < in_->origins_recaptured(); ++g) {
      if (in_->recapture_set[g] > 0)
        *at++ = posterior.parts()[0].likelihood().ringed()[in_->recapture_set[g] - 1];
    }
    for (Index j = 0; j < in_->young_effects.size(); ++j)
      *at++ = std::exp(effects[in_->young_effects[j]]);
    for (Index j = 0; j < in_->reported_effects.size(); ++j)
      *at++ = effects[in_->reported_effects[j]];
    put(posterior.common().effects.recovery().values() * monthly_deaths(logits).asDiagonal());
    if (year_effects() > 0)
      put_parts([](const auto& part) -> Matrix { return part.rates().log_year.array().exp(); });
    if (proportions() > 0) put_parts([](const auto& part) { return part.rates().proportion; });
    put_parts([](const auto& part) { return part.rates().deviation; });
    put(effects);
    if (in_->stored_levels > 0) put(posterior.top().nodes(0).value.plain());
    for (Index l = 1; l < in_->stored_levels; ++l)
      put_parts(
          [l](const auto& part) { return part.cells().weights().nodes(l - 1).value.plain(); });
    put(posterior.standardised());
  }

  // The standardised parameters, where given, decide all others.
  void set_values(const Vector& values) override {
    Vector all = values;
    if (values.size() == size()) {
      sampler().place(values.tail(in_->coordinates()));
      get_values(all);
    }
    read_rates(all.data());
    log_likelihood_ = likelihood_.of_cells(rates_);
    log_likelihood_ += likelihood_.of_totals(rates_) + likelihood_.log_constant();
  }
  // Values at which a chance is above one, or a bird impossible, give NaN.
  double log_likelihood() const override {
    return std::isnan(log_likelihood_) ? -kInfinity : log_likelihood_;
  }
  Vector predict() const override { return predict_migration(*in_, rates_, likelihood_); }

 private:
  // Made when first needed, which likelihoods and predictions do not.
  MigrationSampler& sampler() { return sampler_ ? *sampler_ : sampler_.emplace(*in_); }
  Index year_effects() const { return in_->years() > 1 ? rates_.log_year.size() : 0; }
  Index proportions() const { return in_->regions > 1 ? rates_.proportion.size() : 0; }

  // By column of recovery. With monthly steps, what is reported is recovery times an adult's chance
  // of dying in a month.
  Vector monthly_deaths(const Vector& logit_chance) const {
    Vector result = Vector::Ones(in_->recovery_columns());
    const Index each = in_->seasons * in_->periods;
    for (Index c = 0; c < in_->kinds() && in_->steps() > 1; ++c) {
      const Chance survival(logit_chance[in_->kind_species[c] * in_->survivals]);
      result.segment(c * each, each)
          .setConstant(-std::expm1(survival.log / static_cast<double>(in_->steps())));
    }
    return result;
  }

  void read_rates(const double* at) {
    const auto take = [&at](Index rows, Index columns) {
      const Eigen::Map<const Eigen::ArrayXXd> block(at, rows, columns);
      at += block.size();
      return block;
    };
    at += in_->sds();
    rates_.logit_chance = take(rates_.logit_chance.size(), 1).min(1 - 1e-15).unaryExpr(&logit);
    at += (in_->recapture_set.array() > 0).count();
    rates_.log_young.head(in_->young_effects.size()) = take(in_->young_effects.size(), 1).log();
    at += in_->reported_effects.size();
    rates_.recovery = take(in_->regions, rates_.recovery.cols()).matrix() *
                      monthly_deaths(rates_.logit_chance).cwiseInverse().asDiagonal();
    if (year_effects() > 0) rates_.log_year = take(in_->years(), in_->species).max(kTiny).log();
    if (proportions() > 0) rates_.proportion = take(in_->regions, rates_.proportion.cols());
    rates_.deviation = take(1, in_->sets());
  }

  // Shared by the chains. The members below point into it.
  std::shared_ptr<const MigrationInputs> in_;
  std::optional<MigrationSampler> sampler_;
  // At the values last set.
  Rates rates_;
  Likelihood likelihood_;
  double log_likelihood_ = 0;
};

const bool kMigrationRegistered = register_model<Migration, MigrationInputs>("migration");

}  // namespace
}  // namespace reencounter
