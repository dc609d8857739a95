#include "models/fidelity/posterior.h"

namespace reencounter {
namespace {

// A study can follow a bird that has left for only so long. The chance of catching it elsewhere
// levels off when the odds of leaving near this.
constexpr double kLeavingOdds = 2;

// The inverse of Product.
void to_product(double& first, double& second) {
  const Chance p(first), q(second);
  second = p.logit + q.log_complement;
  first = p.logit + q.log + Chance(second).log_complement;
}

}  // namespace

FidelityPosterior::Product::Product(double u, double v)
    : odds(u + v + u * v),
      second_odds((u + u * v) / v),
      complement(1 / (1 + odds)),
      first_u((odds - v) / odds),
      first_v((odds - u) / odds),
      second_v(-1 / (1 + v)) {}

void FidelityPosterior::Product::take_back(double& of_first, double& of_second) const {
  const double of_u = of_first * first_u + of_second;
  of_second = of_first * first_v + of_second * second_v;
  of_first = of_u;
}

FidelityPosterior::Cells::Cells(const CellInputs& inputs, const CoefficientInputs& coefficients)
    : in(&inputs),
      predictor(inputs.predictor),
      eta(inputs.predictor.offset),
      of_eta(eta),
      share(inputs.size()) {
  Vector cells = Vector::Zero(coefficients.chances());
  for (Index j = 0; j < share.size(); ++j) cells[inputs.chance[j]] += 1;
  for (Index j = 0; j < share.size(); ++j) {
    share[j] = coefficients.chance_prior(1, inputs.chance[j]) > 0 ? 1 / cells[inputs.chance[j]] : 0;
  }
}

FidelityPosterior::FidelityPosterior(const FidelityInputs& in, const HistoryLikelihood& likelihood)
    : in_(&in),
      likelihood_(&likelihood),
      slots_(in),
      centring_(in.coefficients),
      coefficients_(in.coefficients),
      survival_(in.survival, in.coefficients),
      capture_(in.capture, in.coefficients),
      products_(in.products.rows()),
      leaving_(in.dispersing),
      logits_(in.coefficients.chances()),
      daily_(in.capture.size()),
      log_missed_(daily_.size()),
      chances_(Vector::Unit(likelihood.size(), 0)),
      other_(in.coefficients.size()),
      of_log_sd_(Vector::Zero(in.coefficients.sds())),
      of_logits_(logits_.size()),
      of_effects_(in.coefficients.effects()) {}

Vector FidelityPosterior::scattered(Rng& rng) const {
  Vector position(other_.size());
  coefficients_.scatter(rng, position);
  position.segment(in_->coefficients.sds(), logits_.size()) += in_->start;
  return position;
}

void FidelityPosterior::set_pair(int slot, double logit) {
  const double odds = std::exp(-std::abs(logit));
  const double larger = 1 / (1 + odds);
  chances_[slot + (logit < 0 ? 1 : 0)] = larger;
  chances_[slot + (logit < 0 ? 0 : 1)] = odds * larger;
}

double FidelityPosterior::logit_slope(int slot) const {
  return (of_chances_[slot] - of_chances_[slot + 1]) * chances_[slot] * chances_[slot + 1];
}

void FidelityPosterior::set_levels() {
  for (Index level = 0; level < in_->levels(); ++level) {
    const double log_missed = in_->level_days[level] * log_missed_[in_->level_cell[level]];
    const double missed = chances_[slots_.caught(level) + 1] = std::exp(log_missed);
    chances_[slots_.caught(level)] = log_missed < -0.01 ? 1 - missed : -std::expm1(log_missed);
  }
}

// Works out the linear predictors, and adds `sign` times their means to the logits.
void FidelityPosterior::predict(double sign) {
  for (Cells* cells : {&survival_, &capture_}) {
    cells->predictor.evaluate(effects_, cells->eta);
    for (Index j = 0; j < cells->share.size(); ++j) {
      logits_[cells->in->chance[j]] += sign * cells->share[j] * cells->eta(j);
    }
  }
}

bool FidelityPosterior::is_scaled(Index effect) const {
  return in_->coefficients.sd[effect] > 0 && in_->coefficients.sd[effect] <= in_->scaled_sds;
}

void FidelityPosterior::place(const Vector& position) {
  is_evaluated_ = false;
  coefficients_.place(Given::kCoordinates, position);
  logits_ = coefficients_.logit_chances();
  for (Index k = 0; k < in_->dispersing; ++k) leaving_[k] = std::exp(logits_[in_->products(k, 1)]);
  double factor = 1;
  if (in_->leaving_caught) {
    const double v = leaving_.mean() / kLeavingOdds;
    double& elsewhere = logits_[in_->elsewhere - 1];
    caught_away_ = Product(std::exp(elsewhere), v);
    elsewhere = std::log(caught_away_.second_odds);
    factor = caught_away_.odds / v;
  }
  for (Index k = 0; k < in_->products.rows(); ++k) {
    double &first = logits_[in_->products(k, 0)], &second = logits_[in_->products(k, 1)];
    products_[k] =
        Product(std::exp(first), k < in_->dispersing ? factor * leaving_[k] : std::exp(second));
    first = std::log(products_[k].odds);
    second = std::log(products_[k].second_odds);
  }
  effects_ = coefficients_.effects();
  if (in_->scaled_sds > 0) {
    mortality_ = 0;
    for (Index k = 0; k < in_->dispersing; ++k) mortality_ += products_[k].complement;
    mortality_ /= static_cast<double>(in_->dispersing);
    log_sd_ = position.head(in_->scaled_sds).array() - std::log(mortality_);
    for (Index j = 0; j < effects_.size(); ++j) effects_[j] *= is_scaled(j) ? 1 / mortality_ : 1;
  }
  predict(-1);
  coefficients_.set_logit_chances(logits_);
  set_cells();
}

// A trajectory's end is asked for its gradient, its density and its values in turn.
void FidelityPosterior::evaluate(const Vector& position) {
  if (is_evaluated_ && position == evaluated_) return;
  place(position);
  set_levels();
  likelihood_->evaluate(chances_);
  evaluated_ = position;
  is_evaluated_ = true;
}

bool FidelityPosterior::refit(Index draws) {
  is_evaluated_ = false;
  if (!centring_.refit(draws)) return false;
  coefficients_.set_centre(centring_.centre());
  return true;
}

void FidelityPosterior::place_standardised(const Vector& point) {
  is_evaluated_ = false;
  coefficients_.place(Given::kStandardised, point);
  logits_ = coefficients_.logit_chances();
  effects_ = coefficients_.effects();
  log_sd_ = point.head(in_->scaled_sds);
}

void FidelityPosterior::place_at_prior_draw(Rng& rng) {
  for (Index j = 0; j < other_.size(); ++j) other_[j] = rng.normal();
  coefficients_.draw_prior(rng, other_);
  place_standardised(other_);
  predict(0);
  set_cells();
}

void FidelityPosterior::set_cells() {
  for (Index j = 0; j < logits_.size(); ++j) set_pair(Slots::chance(j), logits_[j]);
  for (Index j = 0; j < in_->survival.size(); ++j) {
    set_pair(slots_.survival(j), logits_[in_->survival.chance[j]] + survival_.eta(j));
  }
  for (Index j = 0; j < daily_.size(); ++j) {
    const Chance daily(logits_[in_->capture.chance[j]] + capture_.eta(j));
    daily_[j] = daily.value;
    log_missed_[j] = daily.log_complement;
  }
}

// Leaves the standardised point in `other_`. The coefficients took the scaled SDs for the true
// ones.
double FidelityPosterior::log_prior() {
  double sum = coefficients_.finish(Given::kCoordinates, other_);
  for (Index j = 0; j < in_->scaled_sds; ++j) {
    const auto prior = in_->coefficients.sd_prior.col(j);
    sum += (square(other_[j] - prior[0]) - square(log_sd_[j] - prior[0])) / (2 * square(prior[1]));
    other_[j] = log_sd_[j];
  }
  return sum;
}

Vector FidelityPosterior::standardised(const Vector& position) {
  if (!is_evaluated_ || position != evaluated_) place(position);
  log_prior();
  return other_;
}

Vector FidelityPosterior::coordinates(const Vector& point) {
  place_standardised(point);
  predict(1);
  double mortality = 0;
  for (Index k = 0; k < in_->products.rows(); ++k) {
    double &first = logits_[in_->products(k, 0)], &second = logits_[in_->products(k, 1)];
    if (k < in_->dispersing) mortality += logistic(-first) / static_cast<double>(in_->dispersing);
    to_product(first, second);
    if (k < in_->dispersing) leaving_[k] = std::exp(second);
  }
  if (in_->leaving_caught) {
    const double leaving = std::log(leaving_.mean() / kLeavingOdds);
    double u = leaving, v = logits_[in_->elsewhere - 1];
    to_product(u, v);
    logits_[in_->elsewhere - 1] = u;
    for (Index k = 0; k < in_->dispersing; ++k) logits_[in_->products(k, 1)] += v - leaving;
  }
  Vector scaled = point;
  scaled.head(in_->scaled_sds).array() += std::log(mortality);
  coefficients_.place(Given::kStandardised, scaled);
  coefficients_.set_logit_chances(logits_);
  coefficients_.finish(Given::kStandardised, other_);
  return other_;
}

double FidelityPosterior::value(const Vector& position) {
  evaluate(position);
  return log_prior() + likelihood_->log_likelihood(chances_);
}

double FidelityPosterior::log_density(const Vector& position, Vector& gradient) {
  differentiate(position, gradient);
  return log_prior() + likelihood_->log_likelihood(chances_);
}

void FidelityPosterior::rough_gradient(const Floats& position, Floats& gradient) {
  differentiate(position_ = position.cast<double>(), gradient_);
  gradient = gradient_.cast<float>();
}

void FidelityPosterior::differentiate(const Vector& position, Vector& gradient) {
  evaluate(position);
  likelihood_->differentiate(chances_, of_chances_);

  for (Index j = 0; j < logits_.size(); ++j) of_logits_[j] = logit_slope(Slots::chance(j));
  for (Index j = 0; j < in_->survival.size(); ++j) {
    survival_.of_eta(j) = logit_slope(slots_.survival(j));
  }
  capture_.of_eta.setZero();
  for (Index level = 0; level < in_->levels(); ++level) {
    const int slot = slots_.caught(level);
    const Index cell = in_->level_cell[level];
    capture_.of_eta(cell) += (of_chances_[slot] - of_chances_[slot + 1]) * chances_[slot + 1] *
                             in_->level_days[level] * daily_[cell];
  }
  of_effects_.setZero();
  for (Cells* cells : {&survival_, &capture_}) {
    const Indices& chance = cells->in->chance;
    for (Index j = 0; j < chance.size(); ++j) of_logits_[chance[j]] += cells->of_eta(j);
    for (Index j = 0; j < chance.size(); ++j) {
      const auto shapes = in_->coefficients.chance_prior.col(chance[j]);
      const double of_prior = shapes[0] - shapes.sum() * chances_[Slots::chance(chance[j])];
      cells->of_eta(j) -= cells->share[j] * (of_logits_[chance[j]] + of_prior);
    }
    cells->predictor.differentiate(cells->of_eta, of_effects_);
  }
  double of_log_mortality = 0;
  for (Index j = 0; j < effects_.size(); ++j) {
    if (!is_scaled(j)) continue;
    of_log_mortality -= of_effects_[j] * effects_[j];
    of_effects_[j] *= 1 / mortality_;
  }
  for (Index j = 0; j < in_->scaled_sds; ++j) {
    const auto prior = in_->coefficients.sd_prior.col(j);
    of_log_sd_[j] = (position[j] - log_sd_[j]) / square(prior[1]);
    of_log_mortality += (log_sd_[j] - prior[0]) / square(prior[1]);
  }
  gradient.resize(position.size());
  coefficients_.differentiate(of_log_sd_, of_logits_, of_effects_, gradient);

  auto of = gradient.segment(in_->coefficients.sds(), logits_.size());
  double of_factor = 0;
  for (Index k = 0; k < in_->products.rows(); ++k) {
    double &first = of[in_->products(k, 0)], &second = of[in_->products(k, 1)];
    const double own = k < in_->dispersing ? products_[k].complement : 0;
    if (own > 0)
      first -=
          of_log_mortality * own * (1 - own) / (mortality_ * static_cast<double>(in_->dispersing));
    products_[k].take_back(first, second);
    if (k < in_->dispersing) of_factor += second;
  }
  if (!in_->leaving_caught) return;
  double of_u = of_factor, of_v = of[in_->elsewhere - 1];
  caught_away_.take_back(of_u, of_v);
  of[in_->elsewhere - 1] = of_u;
  const double of_leaving = (of_v - of_factor) / leaving_.sum();
  for (Index k = 0; k < in_->dispersing; ++k) of[in_->products(k, 1)] += of_leaving * leaving_[k];
}

Vector FidelityPosterior::estimates() const {
  const Index cells = in_->survival.size();
  Vector chances(logits_.size()), survival(cells), apparent(cells), result(in_->estimates());
  for (Index j = 0; j < chances.size(); ++j) chances[j] = chances_[Slots::chance(j)];
  for (Index j = 0; j < cells; ++j) {
    survival[j] = chances_[slots_.survival(j)];
    apparent[j] = survival[j] * (in_->fidelity[j] > 0 ? chances[in_->fidelity[j] - 1] : 1);
  }
  result << coefficients_.sd(), chances, effects_, survival, apparent, daily_;
  result.head(in_->scaled_sds) = log_sd_.array().exp();
  return result;
}

const Vector& FidelityPosterior::chances_at(const Vector& estimates) {
  is_evaluated_ = false;
  const auto set = [this](int slot, double p) { chances_.segment<2>(slot) << p, 1 - p; };
  for (Index j = 0; j < logits_.size(); ++j) {
    set(Slots::chance(j), estimates[in_->coefficients.sds() + j]);
  }
  for (Index j = 0; j < in_->survival.size(); ++j) {
    set(slots_.survival(j), estimates[other_.size() + j]);
  }
  log_missed_ = (-estimates.tail(daily_.size()).array()).log1p();
  set_levels();
  likelihood_->evaluate(chances_);
  return chances_;
}

}  // namespace reencounter
