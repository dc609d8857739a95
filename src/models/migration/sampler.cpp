#include "models/migration/sampler.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace reencounter {

namespace {

// Up to this size, correlations are learnt among all coordinates. Beyond it, among those before the
// hierarchies.
constexpr Index kSmallModel = 150;
// How many draws are remembered for tuning: at most so many, and at most so many numbers in all.
constexpr Index kMostRemembered = 400;
constexpr Index kMostNumbersRemembered = 20000000;
constexpr Index kFewestForCoordinates = 12;

}  // namespace

MigrationSampler::MigrationSampler(const MigrationInputs& inputs)
    : in_(&inputs),
      centring_(inputs),
      exact_(inputs, centring_),
      rough_(inputs, centring_),
      move_(inputs.coordinates(),
            inputs.coordinates() <= kSmallModel ? inputs.coordinates() : inputs.first_weight()),
      force_(inputs.coordinates()) {
  for (SpeciesPart<double>& part : exact_.parts()) {
    part.cells().add_counts(of_cells_.emplace_back(inputs.regions, part.inputs().tracked.cols()));
    part.totals().add_counts(of_totals_.emplace_back(1, part.inputs().sets()));
  }
  take_evidence(true);
}

double MigrationSampler::log_density(const Vector& position, Vector& gradient) {
  exact_.differentiate(position, gradient, team_);
  return value(position);
}

double MigrationSampler::value(const Vector& position) {
  return exact_.place(Given::kCoordinates, position, team_);
}

void MigrationSampler::force(const Vector& position, Vector& gradient) {
  rough_.differentiate(position, gradient, team_);
}

// The level of recovery starts near the share of birds found, and is lowered until no set's chance
// is above one.
void MigrationSampler::start(Rng& rng) {
  Vector point(in_->coordinates());
  for (Index j = 0; j < point.size(); ++j) point[j] = 0.7 * rng.normal();
  for (Index j = 0; j < in_->sds(); ++j)
    point[j] = in_->sd_prior(0, j) + point[j] * std::min(in_->sd_prior(1, j), 1.);
  double found = 0, ringed = 0;
  for (Index j = 0; j < in_->found.size(); ++j)
    found += std::isnan(in_->set_ringed[in_->found_set[j]]) ? 0 : in_->found[j];
  for (Index i = 0; i < in_->sets(); ++i)
    ringed += std::isnan(in_->set_ringed[i]) ? 0 : in_->set_ringed[i];
  const double scale = in_->effect_scale[0];
  double& level = point[in_->first_effect()];
  if (ringed > 0)
    level = (level + std::log((found + 0.5) / (ringed + 1)) - in_->effect_mean[0]) / scale;
  for (int attempt = 0; attempt < 100; ++attempt) {
    force(point, force_);
    if (std::isfinite(value(point)) && force_.allFinite()) return;
    level -= 1 / scale;
  }
  throw std::runtime_error("there is no point at which the data are possible");
}

void MigrationSampler::sweep(const Sweep& sweep) {
  team_ = sweep.team;
  position_ = exact_.coordinates();
  move_.update(position_, *this, sweep);
  if (exact_.coordinates() != position_) value(position_);
  if (!sweep.adapting) {
    if (!standardised_.empty()) take_evidence(false);
    standardised_.clear();
    lessons_.clear();
    return;
  }
  remember();
  if (sweep.retune) refit_coordinates();
}

void MigrationSampler::remember() {
  force(position_, force_);
  if (!force_.allFinite()) return;
  for (std::size_t i = 0; i < of_cells_.size(); ++i) {
    rough_.parts()[i].cells().add_point(of_cells_[i]);
    rough_.parts()[i].totals().add_point(of_totals_[i]);
  }
  standardised_.push_back(exact_.standardised());
  lessons_.emplace_back(in_->sds() + 2 * in_->effects()) << position_.head(in_->sds()),
      rough_.common().effects.lesson();
  const Index most =
      std::clamp<Index>(kMostNumbersRemembered / position_.size(), 30, kMostRemembered);
  if (static_cast<Index>(standardised_.size()) <= most) return;
  standardised_.pop_front();
  lessons_.pop_front();
}

void MigrationSampler::take_evidence(bool use) {
  for (std::size_t i = 0; i < of_cells_.size(); ++i) {
    const Matrix cells = of_cells_[i].take();
    const Matrix totals = of_totals_[i].take();
    if (!use) continue;
    exact_.parts()[i].set_evidence(cells, totals);
    rough_.parts()[i].set_evidence(cells, totals);
  }
}

// The oldest third of the draws is forgotten first, since the chain may not have arrived by then.
void MigrationSampler::refit_coordinates() {
  const Index forgotten = static_cast<Index>(standardised_.size()) / 3;
  standardised_.erase(standardised_.begin(), standardised_.begin() + forgotten);
  lessons_.erase(lessons_.begin(), lessons_.begin() + forgotten);
  unseen_ = standardised_.size();
  const bool enough = of_cells_[0].points() >= kFewestForCoordinates;
  take_evidence(enough);
  if (!enough) return;
  Matrix lessons(lessons_[0].size(), lessons_.size());
  for (Index j = 0; j < lessons.cols(); ++j) lessons.col(j) = lessons_[j];
  centring_.fit(*in_, std::move(lessons));
}

// The last draw is where the chain stands.
bool MigrationSampler::catch_up() {
  if (unseen_ == 0) return false;
  place(standardised_[standardised_.size() - unseen_]);
  force(exact_.coordinates(), force_);
  move_.observe(exact_.coordinates(), force_);
  if (--unseen_ == 0) move_.learn();
  return true;
}

}  // namespace reencounter
