#include "models/migration/posterior.h"

#include <algorithm>
#include <stdexcept>

namespace reencounter {

namespace {

// Fewer would spend more on handing out the work than they save.
constexpr std::size_t kFewestPartsShared = 4;
constexpr Index kFewestForApproximation = 12;

template <typename Real>
std::vector<SpeciesPart<Real>> make_parts(const MigrationInputs& inputs,
                                          const std::vector<Span>& species) {
  std::vector<SpeciesPart<Real>> parts;
  parts.reserve(species.size());
  for (const Span own : species) parts.emplace_back(inputs, own);
  return parts;
}

// Each part's columns of a matrix that has `each` for every entry of `species_of`.
std::vector<Span> columns_by_part(const Indices& species_of, Index each,
                                  std::vector<Span> species) {
  for (Span& own : species) {
    own = span_within(species_of, own);
    own = {own.first * each, own.size * each};
  }
  return species;
}

template <typename Real>
Matrix found_by_recovery(const MigrationInputs& inputs,
                         const std::vector<SpeciesPart<Real>>& parts) {
  Matrix result(inputs.regions, inputs.recovery_columns());
  double* at = result.data();
  for (const SpeciesPart<Real>& part : parts) {
    const Matrix& own = part.likelihood().found_by_recovery();
    at = std::copy_n(own.data(), own.size(), at);
  }
  return result;
}

}  // namespace

template <typename Real>
MigrationPosterior<Real>::MigrationPosterior(const MigrationInputs& inputs)
    : MigrationPosterior(inputs, split_species(inputs)) {}

template <typename Real>
MigrationPosterior<Real>::MigrationPosterior(const MigrationInputs& inputs,
                                             const std::vector<Span>& species)
    : in_(&inputs),
      parts_(make_parts<Real>(inputs, species)),
      coefficients_(inputs.coefficients),
      recovery_(inputs, found_by_recovery(inputs, parts_),
                columns_by_part(inputs.recovery_species, 1, species)),
      has_terms_(!inputs.weights.empty()),
      weights_(inputs.weights, columns_by_part(inputs.group_species, inputs.seasons, species)),
      map_(inputs.map),
      timing_(inputs.timing),
      predictions_(inputs),
      of_predictions_(inputs),
      top_(inputs.weight_levels, {inputs.regions, inputs.seasons, true, inputs.first_weight()},
           {0, inputs.shared_levels}, {0, 1}),
      coordinates_(Reals::Zero(inputs.coordinates())),
      standardised_(coordinates_),
      of_effects_(inputs.coefficients.effects()),
      of_log_sd_(inputs.coefficients.sds()),
      of_chances_(inputs.coefficients.chances()) {}

template <typename Real>
template <typename Work>
void MigrationPosterior<Real>::each_part(const Team& team, bool backwards, const Work& work) {
  if (parts_.size() < kFewestPartsShared || team.threads == 1) {
    for (std::size_t done = 0; done < parts_.size(); ++done) {
      const std::size_t i = backwards ? parts_.size() - 1 - done : done;
      work(i, parts_[i]);
    }
  } else {
    team.share(parts_.size(), [&](std::size_t i) { work(i, parts_[i]); });
  }
}

template <typename Real>
void MigrationPosterior<Real>::predict(Given given, const Reals& point) {
  Predictions& all = predictions_;
  coefficients_.place(given, point);
  recovery_.place(given, coefficients_);
  const Reals& effects = coefficients_.effects();
  weights_.expand(effects);
  if (all.map.size() > 0) map_.evaluate(effects, all.map);
  timing_.evaluate(effects, all.timing);
  for (Index life = 0; life < in_->life_chance.size(); ++life) {
    all.timing.middleCols(in_->first_survival() + life * in_->life_periods, in_->life_periods)
        .array() += coefficients_.logit_chances()[in_->life_chance[life]];
  }
  all.logit_recapture = coefficients_.logit_chances().tail(in_->recapture_chances());
}

template <typename Real>
void MigrationPosterior<Real>::differentiate_predictions(Reals& gradient) {
  Predictions& of = of_predictions_;
  of_effects_.setZero();
  recovery_.differentiate(coefficients_, of_effects_);
  if (has_terms_) weights_.contract(of_effects_);
  if (of.map.size() > 0) map_.differentiate(of.map, of_effects_);
  timing_.differentiate(of.timing, of_effects_);
  of_chances_.setZero();
  for (Index life = 0; life < in_->life_chance.size(); ++life) {
    of_chances_[in_->life_chance[life]] +=
        of.timing.middleCols(in_->first_survival() + life * in_->life_periods, in_->life_periods)
            .sum();
  }
  of_chances_.tail(in_->recapture_chances()) = of.logit_recapture;
  coefficients_.differentiate(of_log_sd_, of_chances_, of_effects_, gradient);
}

// Up from the parts to the top level, and back to their roots. Sums over parts are taken in their
// order, so that threads cannot change the rounding.
template <typename Real>
void MigrationPosterior<Real>::pass_up_and_turn(Given given, const Reals& point, const Team& team) {
  predict(given, point);
  each_part(team, false, [this](std::size_t i, SpeciesPart<Real>& part) {
    if (has_terms_) weights_.evaluate(i, part.cells().terms());
    part.cells().pass_up(coefficients_.sd(), recovery_.cells(i).logs);
  });
  for (std::size_t i = 0; i < parts_.size() && in_->given_weights.size() > 0; ++i)
    parts_[i].cells().weights().root().value.read(in_->given_weights.data());
  if (in_->shared_levels == 0) return;
  Nodes<Real>& shared = top_.observed();
  shared.precision.set_zero();
  shared.information.set_zero();
  for (SpeciesPart<Real>& part : parts_) {
    shared.precision.flat() += part.cells().weights().root().precision.flat();
    shared.information.flat() += part.cells().weights().root().information.flat();
  }
  top_.pass_up(coefficients_.sd());
  top_.pass_down(given, point);
  for (SpeciesPart<Real>& part : parts_) part.cells().weights().root().value = shared.value;
}

template <typename Real>
double MigrationPosterior<Real>::place(Given given, const Reals& point, const Team& team) {
  const bool forwards = given == Given::kCoordinates;
  (forwards ? coordinates_ : standardised_) = point;
  Reals& other = forwards ? standardised_ : coordinates_;
  pass_up_and_turn(given, point, team);
  each_part(team, true, [&](std::size_t i, SpeciesPart<Real>& part) {
    part.place(given, point, coefficients_.sd(), predictions_, recovery_.cells(i).values, other);
  });
  double sum = coefficients_.finish(given, other) + top_.finish(given, other);
  for (const SpeciesPart<Real>& part : parts_) sum += part.log_density();
  return sum;
}

template <typename Real>
void MigrationPosterior<Real>::differentiate_top(const Reals& coordinates, Reals& gradient) {
  Nodes<Real>& shared = top_.observed();
  shared.of_value.set_zero();
  for (SpeciesPart<Real>& part : parts_)
    shared.of_value.flat() += part.cells().weights().root().of_value.flat();
  top_.differentiate_down(coordinates, gradient, of_log_sd_);
  top_.differentiate_up(of_log_sd_);
  for (SpeciesPart<Real>& part : parts_) {
    part.cells().weights().root().of_precision = shared.of_precision;
    part.cells().weights().root().of_information = shared.of_information;
  }
}

template <typename Real>
void MigrationPosterior<Real>::differentiate(const Reals& coordinates, Reals& gradient,
                                             const Team& team) {
  pass_up_and_turn(Given::kCoordinates, coordinates, team);
  each_part(team, true, [&](std::size_t i, SpeciesPart<Real>& part) {
    part.differentiate_down(coordinates, coefficients_.sd(), predictions_,
                            recovery_.cells(i).values, of_predictions_, gradient);
  });
  of_log_sd_.setZero();
  if (in_->shared_levels > 0) differentiate_top(coordinates, gradient);
  each_part(team, false, [this](std::size_t i, SpeciesPart<Real>& part) {
    const Tiles<Real>& of_terms = part.differentiate_up(recovery_.cells(i).of_logs);
    if (has_terms_) weights_.differentiate(i, of_terms);
  });
  for (const SpeciesPart<Real>& part : parts_) of_log_sd_ += part.of_log_sd();
  differentiate_predictions(gradient);
}

template class MigrationPosterior<float>;
template class MigrationPosterior<double>;

MigrationTarget::MigrationTarget(const MigrationInputs& inputs)
    : in_(&inputs), centring_(inputs.coefficients), exact_(inputs), rough_(inputs) {
  for (SpeciesPart<double>& part : exact_.parts()) {
    const TableInputs& own = part.inputs();
    part.cells().add_counts(cell_approximations_.emplace_back(own.regions, own.tracked.cols()));
    part.totals().add_counts(total_approximations_.emplace_back(1, own.sets()));
  }
  take_approximations(true);
  ridges_ = SurvivalRidges(inputs, [this](const Vector& coordinates) -> const Rates& {
    exact_.place(Given::kCoordinates, coordinates, team_);
    return exact_.parts()[0].rates();
  });
}

void MigrationTarget::read_fixed() {
  exact_.coefficients().read_means();
  rough_.coefficients().read_means();
}

double MigrationTarget::log_density(const Vector& position, Vector& gradient) {
  exact_.differentiate(ridges_.bent(position), gradient, team_);
  ridges_.take_back(gradient);
  return value(position);
}

double MigrationTarget::value(const Vector& position) {
  const double inner = exact_.place(Given::kCoordinates, ridges_.bent(position), team_);
  return inner + ridges_.log_jacobian();
}

void MigrationTarget::rough_gradient(const Floats& position, Floats& gradient) {
  rough_.differentiate(ridges_.bent(position), gradient, team_);
  ridges_.take_back(gradient);
}

const MigrationPosterior<double>& MigrationTarget::at(const Vector& position) {
  if (exact_.coordinates() != ridges_.bent(position)) value(position);
  return exact_;
}

const MigrationPosterior<double>& MigrationTarget::at_prior_draw(Rng& rng) {
  Vector point(in_->coordinates());
  for (Index j = 0; j < point.size(); ++j) point[j] = rng.normal();
  exact_.coefficients().draw_prior(rng, point);
  exact_.place(Given::kStandardised, point, team_);
  return exact_;
}

Vector MigrationTarget::coordinates(const Vector& point) {
  exact_.place(Given::kStandardised, point, team_);
  return ridges_.straightened(exact_.coordinates());
}

// The level of recovery starts near the share of birds found, and is lowered until no set's chance
// is above one.
Vector MigrationTarget::scattered(Rng& rng) {
  double found = 0, ringed = 0;
  for (Index j = 0; j < in_->found.size(); ++j)
    found += std::isnan(in_->set_ringed[in_->found_set[j]]) ? 0 : in_->found[j];
  for (Index i = 0; i < in_->sets(); ++i)
    ringed += std::isnan(in_->set_ringed[i]) ? 0 : in_->set_ringed[i];
  const CoefficientInputs& priors = in_->coefficients;
  const double unit = priors.scale[0] > 0 ? 1 / priors.scale[0] : 0;
  const double level = ringed > 0 ? std::log((found + 0.5) / (ringed + 1)) - priors.mean[0] : 0;
  Vector point(in_->coordinates());
  Floats gradient(point.size());
  for (int attempt = 0; attempt < 100; ++attempt) {
    exact_.coefficients().scatter(rng, point);
    for (Index j = priors.size(); j < point.size(); ++j) point[j] = 0.7 * rng.normal();
    double& own = point[priors.first_effect()];
    if (ringed > 0) own *= unit;
    own += (level - attempt % 25) * unit;
    point = ridges_.straightened(point);
    rough_gradient(point.cast<float>(), gradient);
    if (std::isfinite(value(point)) && gradient.allFinite()) return point;
  }
  throw std::runtime_error("there is no point at which the data are possible");
}

void MigrationTarget::observe() {
  for (std::size_t i = 0; i < cell_approximations_.size(); ++i) {
    rough_.parts()[i].cells().add_point(rough_.log_recovery(i), cell_approximations_[i]);
    rough_.parts()[i].totals().add_point(total_approximations_[i]);
  }
  centring_.observe(rough_.observation());
}

void MigrationTarget::take_approximations(bool use) {
  for (std::size_t i = 0; i < cell_approximations_.size(); ++i) {
    const NormalLikelihood cells = cell_approximations_[i].take();
    const NormalLikelihood totals = total_approximations_[i].take();
    if (!use) continue;
    exact_.parts()[i].cells().weights().approximate(cells);
    rough_.parts()[i].cells().weights().approximate(cells);
    exact_.parts()[i].totals().deviations().approximate(totals);
    rough_.parts()[i].totals().deviations().approximate(totals);
  }
}

bool MigrationTarget::refit(Index draws) {
  if (!centring_.refit(draws)) return false;
  take_approximations(draws > 0 && cell_approximations_[0].points() >= kFewestForApproximation);
  exact_.coefficients().set_centre(centring_.centre());
  rough_.coefficients().set_centre(centring_.centre());
  return true;
}

}  // namespace reencounter
