// The migration model, sampled by one no-U-turn move of all its parameters.
//
// Values that must converge: the standard deviations; the chances; the numbers ringed that
// recaptures give; young effects; reported effects; recovery; year effects; and proportions. Values
// that are only stored: the sets' deviations, all effects, and the upper levels of the weights.
// Then the standardised parameters, which are not reported.
#include <deque>
#include <memory>
#include <utility>

#include "engine/nuts.h"
#include "engine/registry.h"
#include "models/migration/posterior.h"

namespace reencounter {
namespace {

constexpr Move kNuts = "nuts";
// Up to this size, correlations are learnt among all coordinates.
constexpr Index kSmallModel = 150;
// How many draws are remembered for tuning: at most so many, and at most so many numbers in all.
constexpr Index kMostRemembered = 400;
constexpr Index kMostNumbersRemembered = 20000000;

class Migration : public Model {
 public:
  explicit Migration(const MigrationInputs& inputs)
      : in_(std::make_shared<MigrationInputs>(inputs)),
        posterior_(*in_),
        nuts_(posterior_.size(),
              posterior_.size() <= kSmallModel ? posterior_.size() : posterior_.first_weight()),
        rates_(*in_),
        likelihood_(*in_) {}

  std::unique_ptr<Model> clone() const override { return std::make_unique<Migration>(*this); }
  Moves moves() const override { return {kNuts}; }
  std::int64_t least_warmup() const override { return 400; }
  Density* density() override { return &posterior_; }
  Vector position() const override { return posterior_.coordinates(); }

  void start(Rng& rng) override { posterior_.start(rng); }

  void sweep(const Sweep& sweep) override {
    position_ = posterior_.coordinates();
    if (sweep.runs(kNuts)) nuts_.update(position_, posterior_, sweep);
    posterior_.place(Given::kCoordinates, position_);
    if (!sweep.adapting) {
      remembered_.clear();
      return;
    }
    remembered_.push_back(posterior_.standardised());
    const Index most =
        std::clamp<Index>(kMostNumbersRemembered / posterior_.size(), 30, kMostRemembered);
    if (static_cast<Index>(remembered_.size()) > most) remembered_.pop_front();
    if (sweep.retune) retune();
  }

  Index judged() const override {
    return in_->sds() + rates_.logit_chance.size() + (in_->recapture_set.array() > 0).count() +
           in_->young_effects.size() + in_->reported_effects.size() + rates_.recovery.size() +
           year_effects() + proportions();
  }
  Index reported() const override {
    Index sum = judged() + in_->sets() + in_->effects();
    for (Index l = 0; l < in_->stored_levels; ++l)
      sum += posterior_.weights().values_of_level(l).size();
    return sum;
  }
  Index size() const override { return reported() + posterior_.size(); }

  void get_values(Vector& values) const override {
    const Rates& rates = posterior_.rates();
    double* at = values.data();
    const auto put = [&at](const Matrix& block) {
      at = std::copy_n(block.data(), block.size(), at);
    };
    put(posterior_.sds());
    put(rates.logit_chance.unaryExpr(&logistic));
    for (Index g = 0; g < in_->origins_recaptured(); ++g) {
      if (in_->recapture_set[g] > 0)
        *at++ = posterior_.likelihood().ringed()[in_->recapture_set[g] - 1];
    }
    put(rates.log_young.head(in_->young_effects.size()).array().exp());
    for (Index j = 0; j < in_->reported_effects.size(); ++j)
      *at++ = posterior_.effects()[in_->reported_effects[j]];
    put(rates.recovery * monthly_deaths(rates).asDiagonal());
    if (year_effects() > 0) put(rates.log_year.array().exp());
    if (proportions() > 0) put(rates.proportion);
    put(rates.deviation);
    put(posterior_.effects());
    for (Index l = 0; l < in_->stored_levels; ++l) put(posterior_.weights().values_of_level(l));
    put(posterior_.standardised());
  }

  // The standardised parameters, where given, decide all others.
  void set_values(const Vector& values) override {
    if (values.size() == size()) {
      posterior_.place(Given::kStandardised, values.tail(posterior_.size()));
      rates_ = posterior_.rates();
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

 private:
  Index year_effects() const { return in_->years() > 1 ? rates_.log_year.size() : 0; }
  Index proportions() const { return in_->regions > 1 ? rates_.proportion.size() : 0; }

  // By column of recovery. With monthly steps, what is reported is recovery times an adult's chance
  // of dying in a month.
  Vector monthly_deaths(const Rates& rates) const {
    Vector result = Vector::Ones(rates.recovery.cols());
    const Index each = in_->seasons * in_->periods;
    for (Index c = 0; c < in_->kinds() && in_->steps() > 1; ++c) {
      const Chance survival(rates.logit_chance[in_->kind_species[c] * in_->survivals]);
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
                      monthly_deaths(rates_).cwiseInverse().asDiagonal();
    if (year_effects() > 0) rates_.log_year = take(in_->years(), in_->species).max(kTiny).log();
    if (proportions() > 0) rates_.proportion = take(in_->regions, rates_.proportion.cols());
    rates_.deviation = take(1, in_->sets());
  }

  // Refits the coordinates to the recent draws, and the metric to those draws in the new
  // coordinates. The oldest third is forgotten first, since the chain may not have arrived by then.
  void retune() {
    const Vector here = remembered_.back();
    remembered_.erase(remembered_.begin(),
                      remembered_.begin() + static_cast<Index>(remembered_.size()) / 3);
    Matrix draws(posterior_.size(), remembered_.size());
    for (Index j = 0; j < draws.cols(); ++j) draws.col(j) = remembered_[j];
    if (draws.cols() >= 15) posterior_.approximate(draws);
    Matrix gradients(draws.rows(), draws.cols());
    Vector gradient(draws.rows());
    for (Index j = 0; j < draws.cols(); ++j) {
      posterior_.place(Given::kStandardised, draws.col(j));
      draws.col(j) = position_ = posterior_.coordinates();
      posterior_.log_density(position_, gradient);
      gradients.col(j) = gradient;
    }
    nuts_.learn(std::move(draws), std::move(gradients));
    posterior_.place(Given::kStandardised, here);
  }

  // Shared by the chains. The members below point into it.
  std::shared_ptr<const MigrationInputs> in_;
  MigrationPosterior posterior_;
  Nuts nuts_;
  Vector position_;
  std::deque<Vector> remembered_;
  // At the values last set.
  Rates rates_;
  Likelihood likelihood_;
  double log_likelihood_ = 0;
};

const bool kMigrationRegistered = register_model<Migration, MigrationInputs>("migration");

}  // namespace
}  // namespace reencounter
