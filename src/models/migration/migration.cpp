// The migration model, sampled by one Hamiltonian move of all its parameters.
//
// Values that must converge: the standard deviations; the chances; the numbers ringed that
// recaptures give; young effects; reported effects; survival by period and life; recovery; year
// effects; and proportions. Values that are only stored: the sets' deviations, all effects, and the
// upper levels of the weights. Then the standardised parameters, which are not reported.
#include <memory>
#include <optional>
#include <utility>

#include "engine/registry.h"
#include "models/migration/posterior.h"

namespace reencounter {
namespace {

constexpr Move kHamiltonian = "hamiltonian";
// Up to this size, correlations are learnt among all coordinates. Beyond it, among those before the
// hierarchies.
constexpr Index kSmallModel = 150;

class Migration : public Model {
 public:
  explicit Migration(const MigrationInputs& inputs)
      : Migration(std::make_shared<const MigrationInputs>(inputs)) {}
  explicit Migration(std::shared_ptr<const MigrationInputs> inputs)
      : in_(std::move(inputs)),
        move_(in_->coordinates(),
              in_->coordinates() <= kSmallModel ? in_->coordinates() : in_->first_weight()),
        rates_(*in_),
        likelihood_(*in_) {}

  std::unique_ptr<Model> clone() const override { return std::make_unique<Migration>(in_); }
  Moves moves() const override { return {kHamiltonian}; }
  std::int64_t least_warmup() const override { return 400; }
  std::int64_t divergences() const override { return move_.divergences(); }
  Density* density() override { return &target(); }
  Vector position() const override { return move_.position(); }

  void start(Rng& rng) override { move_.set_position(target().scattered(rng)); }
  void sweep(const Sweep& sweep) override {
    target().set_team(sweep.team);
    if (sweep.runs(kHamiltonian)) move_.sweep(target(), sweep);
  }
  bool catch_up() override { return move_.catch_up(target()); }

  Index judged() const override {
    return in_->coefficients.first_effect() + ringed_values() + young_values() +
           in_->reported_effects.size() + life_values() + rates_.recovery.size() + year_values() +
           proportions();
  }
  Index reported() const override {
    return judged() + in_->sets() + in_->coefficients.effects() +
           in_->weight_levels.members(in_->stored_levels) * in_->seasons * in_->regions;
  }
  Index size() const override { return reported() + in_->coordinates(); }

  void get_values(Vector& values) const override {
    write_values(target().at(move_.position()), values);
  }
  void draw_prior(Rng& rng, Vector& values) override {
    write_values(target().at_prior_draw(rng), values);
  }

  // The standardised parameters, where given, decide all others.
  void set_values(const Vector& values) override {
    if (values.size() == size()) {
      Vector all(size());
      move_.set_position(target().coordinates(values.tail(in_->coordinates())));
      get_values(all);
      read_rates(all.data());
    } else {
      read_rates(values.data());
    }
    log_likelihood_ = likelihood_.of_cells(rates_);
    log_likelihood_ += likelihood_.of_totals(rates_) + likelihood_.log_constant();
  }
  // Values at which a chance is above one, or a bird impossible, give NaN.
  double log_likelihood() const override {
    return std::isnan(log_likelihood_) ? -kInfinity : log_likelihood_;
  }
  Vector predict() const override { return predict_migration(*in_, rates_, likelihood_); }
  Matrix mean_prediction(const DrawSource& draws) const override {
    return mean_by_region(*in_, rates_, likelihood_, draws);
  }

 private:
  // Made when first needed, which likelihoods and predictions do not.
  MigrationTarget& target() const { return target_ ? *target_ : target_.emplace(*in_); }
  Index ringed_values() const { return (in_->recapture_set.array() > 0).count(); }
  Index young_values() const { return in_->reports_young ? in_->species : 0; }
  Index life_values() const { return in_->reports_lives ? rates_.logit_survival.size() : 0; }
  Index year_values() const { return in_->reports_years ? rates_.log_year.size() : 0; }
  Index proportions() const { return in_->regions > 1 ? rates_.proportion.size() : 0; }

  // By column of recovery. With monthly steps, what is reported is recovery times a typical adult's
  // chance of dying in a month.
  Vector monthly_deaths(const Vector& logit_chances) const {
    const Vector deaths = logit_chances.unaryExpr([this](double yearly) {
      return -std::expm1(Chance(yearly).log / static_cast<double>(in_->steps()));
    });
    return in_->recovery_chance.unaryExpr([&](Index j) { return j > 0 ? deaths[j - 1] : 1; });
  }

  void write_values(const MigrationPosterior<double>& posterior, Vector& values) const {
    const Coefficients<double>& coefficients = posterior.coefficients();
    const Matrix& timing = posterior.predictions().timing;
    double* at = values.data();
    const auto put = [&at](const Matrix& block) {
      at = std::copy_n(block.data(), block.size(), at);
    };
    const auto put_parts = [&](const auto& block_of) {
      for (const SpeciesPart<double>& part : posterior.parts()) put(block_of(part));
    };
    put(coefficients.sd());
    put(coefficients.logit_chances().unaryExpr(&logistic));
    for (Index g = 0; g < in_->origins_recaptured(); ++g) {
      if (in_->recapture_set[g] > 0)
        *at++ = posterior.parts()[0].likelihood().ringed()[in_->recapture_set[g] - 1];
    }
    put(timing.leftCols(young_values()).array().exp());
    for (Index j = 0; j < in_->reported_effects.size(); ++j)
      *at++ = coefficients.effects()[in_->reported_effects[j]];
    put(timing.rightCols(life_values()).unaryExpr(&logistic));
    Eigen::Map<Matrix> recovery(at, in_->regions, in_->recovery_columns());
    put_parts([](const auto& part) -> const Matrix& { return part.rates().recovery; });
    recovery *= monthly_deaths(coefficients.logit_chances()).asDiagonal();
    put(timing.middleCols(in_->first_year(), year_values()).array().exp());
    if (proportions() > 0)
      put_parts([](const auto& part) -> const Matrix& { return part.rates().proportion; });
    put_parts([](const auto& part) { return part.rates().deviation; });
    put(coefficients.effects());
    for (Index l = 0; l < in_->stored_levels; ++l) {
      const Index own = l - in_->shared_levels;
      if (own < 0) {
        put(posterior.top().nodes(0).value.plain());
      } else {
        put_parts(
            [own](const auto& part) { return part.cells().weights().nodes(own).value.plain(); });
      }
    }
    put(posterior.standardised());
  }

  void read_rates(const double* at) {
    const auto take = [&at](Index rows, Index columns) {
      const Eigen::Map<const Eigen::ArrayXXd> block(at, rows, columns);
      at += block.size();
      return block;
    };
    const auto logits = [](double p) { return logit(std::min(p, 1 - 1e-15)); };
    at += in_->coefficients.sds();
    const Vector chances = take(in_->coefficients.chances(), 1).unaryExpr(logits);
    rates_.logit_recapture = chances.tail(in_->recapture_chances());
    at += ringed_values();
    rates_.log_young.head(young_values()) = take(young_values(), 1).log();
    at += in_->reported_effects.size();
    for (Index life = 0; life < in_->life_chance.size(); ++life)
      rates_.logit_survival.col(life).setConstant(chances[in_->life_chance[life]]);
    if (life_values() > 0)
      rates_.logit_survival = take(in_->life_periods, in_->lives()).unaryExpr(logits);
    rates_.recovery = take(in_->regions, rates_.recovery.cols()).matrix() *
                      monthly_deaths(chances).cwiseInverse().asDiagonal();
    if (year_values() > 0) rates_.log_year = take(in_->years, in_->species).max(kTiny).log();
    if (proportions() > 0) rates_.proportion = take(in_->regions, rates_.proportion.cols());
    rates_.deviation = take(1, in_->sets());
  }

  // Shared by the chains. The members below point into it.
  std::shared_ptr<const MigrationInputs> in_;
  mutable std::optional<MigrationTarget> target_;
  Hamiltonian move_;
  // At the values last set.
  Rates rates_;
  MigrationLikelihood likelihood_;
  double log_likelihood_ = 0;
};

const bool kMigrationRegistered = register_model<Migration, MigrationInputs>("migration");

}  // namespace
}  // namespace reencounter
