#include "models/migration/posterior.h"

#include <algorithm>

namespace reencounter {

namespace {

// Fewer would spend more on handing out the work than they save.
constexpr std::size_t kFewestPartsShared = 4;

template <typename Real>
std::vector<SpeciesPart<Real>> make_parts(const MigrationInputs& inputs) {
  std::vector<SpeciesPart<Real>> parts;
  for (const Span species : split_species(inputs)) parts.emplace_back(inputs, species);
  return parts;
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
MigrationPosterior<Real>::MigrationPosterior(const MigrationInputs& inputs,
                                             const Centring& centring)
    : in_(&inputs),
      parts_(make_parts<Real>(inputs)),
      common_(inputs, centring, found_by_recovery(inputs, parts_)),
      top_(inputs.weight_levels, {inputs.regions, inputs.seasons, true, inputs.first_weight()},
           {0, std::min<Index>(inputs.weight_levels.levels(), 1)}, {0, 1}),
      coordinates_(Vector::Zero(inputs.coordinates())),
      standardised_(coordinates_),
      of_log_sd_(inputs.sds()) {}

template <typename Real>
template <typename Work>
void MigrationPosterior<Real>::each_part(const Team& team, const Work& work) {
  if (parts_.size() < kFewestPartsShared) {
    for (SpeciesPart<Real>& part : parts_) work(part);
  } else {
    team.share(parts_.size(), [&](std::size_t i) { work(parts_[i]); });
  }
}

// Up from the parts to the top level, and back to their roots. Sums over parts are taken in their
// order, so that threads cannot change the rounding.
template <typename Real>
void MigrationPosterior<Real>::rise_and_turn(Given given, const Vector& point, const Team& team) {
  common_.sd = point.head(in_->sds()).array().exp();
  common_.effects.place(given, point, common_.sd);
  if (common_.terms.size() > 0) common_.term_design.sum(common_.effects.values(), common_.terms);
  each_part(team, [this](SpeciesPart<Real>& part) { part.rise(common_); });
  Nodes<Real>& shared = top_.observed();
  shared.message.flat().setZero();
  for (SpeciesPart<Real>& part : parts_)
    shared.message.flat() += part.cells().weights().root().message.flat();
  top_.rise(common_.sd);
  top_.descend(given, point);
  for (SpeciesPart<Real>& part : parts_) part.cells().weights().root().value = shared.value;
}

template <typename Real>
double MigrationPosterior<Real>::place(Given given, const Vector& point, const Team& team) {
  const bool forwards = given == Given::kCoordinates;
  (forwards ? coordinates_ : standardised_) = point;
  Vector& other = forwards ? standardised_ : coordinates_;
  other.head(in_->first_effect()) = point.head(in_->first_effect());
  rise_and_turn(given, point, team);
  each_part(team, [&](SpeciesPart<Real>& part) { part.place(given, point, common_, other); });
  double sum = common_.effects.finish(given, other) + top_.finish(given, other);
  for (const SpeciesPart<Real>& part : parts_) sum += part.log_density();
  for (Index j = 0; j < in_->sds(); ++j)
    sum -= 0.5 * square((point[j] - in_->sd_prior(0, j)) / in_->sd_prior(1, j));
  for (Index j = 0; j < in_->chances(); ++j) {
    const BetaPrior prior{in_->chance_prior(0, j), in_->chance_prior(1, j)};
    sum += prior.log_density(Chance(point[in_->sds() + j]));
  }
  return sum;
}

template <typename Real>
void MigrationPosterior<Real>::differentiate(const Vector& coordinates, Vector& gradient,
                                             const Team& team) {
  rise_and_turn(Given::kCoordinates, coordinates, team);
  common_.of_effects.setZero();
  each_part(team, [&](SpeciesPart<Real>& part) {
    part.differentiate_descent(coordinates, common_, gradient);
  });
  of_log_sd_.setZero();
  Nodes<Real>& shared = top_.observed();
  shared.of_value.flat().setZero();
  for (SpeciesPart<Real>& part : parts_)
    shared.of_value.flat() += part.cells().weights().root().of_value.flat();
  top_.differentiate_descent(gradient, of_log_sd_);
  top_.differentiate_rise(of_log_sd_);
  for (SpeciesPart<Real>& part : parts_)
    part.cells().weights().root().of_message = shared.of_message;
  each_part(team, [this](SpeciesPart<Real>& part) { part.differentiate_rise(common_); });
  for (const SpeciesPart<Real>& part : parts_) of_log_sd_ += part.of_log_sd();
  common_.term_design.differentiate(common_.of_terms, common_.of_effects);
  common_.effects.differentiate(common_.of_log_recovery, common_.of_effects, gradient, of_log_sd_);

  for (Index j = 0; j < in_->sds(); ++j) {
    gradient[j] =
        of_log_sd_[j] - (coordinates[j] - in_->sd_prior(0, j)) / square(in_->sd_prior(1, j));
  }
  for (Index j = 0; j < in_->chances(); ++j) {
    const Index at = in_->sds() + j;
    gradient[at] +=
        in_->chance_prior(0, j) - in_->chance_prior.col(j).sum() * logistic(coordinates[at]);
  }
}

template class MigrationPosterior<float>;
template class MigrationPosterior<double>;

}  // namespace reencounter
