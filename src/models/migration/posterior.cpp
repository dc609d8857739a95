#include "models/migration/posterior.h"

#include <stdexcept>

#include "models/migration/design.h"
#include "models/migration/softmax.h"

namespace reencounter {

MigrationPosterior::MigrationPosterior(const MigrationInputs& inputs)
    : in_(&inputs),
      likelihood_(inputs),
      effects_(inputs, likelihood_.found_by_recovery()),
      weights_(inputs.weight_levels, inputs.regions, inputs.seasons, true),
      totals_(inputs.total_levels, 1, 1, false),
      rates_(inputs),
      gradient_(inputs),
      unit_share_(Matrix::Zero(inputs.seasons, inputs.units())),
      log_recovery_(rates_.recovery),
      of_odds_(rates_.deviation),
      year_coefficients_(inputs.year_effects.rows(), inputs.species) {
  coordinates_ = standardised_ = Vector::Zero(size());
  sd_ = of_log_sd_ = Vector::Zero(inputs.sds());
  of_effects_.setZero(inputs.effects());
  weight_ = offset_ = shares_ = of_weight_ = of_offset_ =
      Matrix::Zero(inputs.regions, inputs.tracked.cols());
  approximate_by_counts();
}

// Until there are draws, each count stands for itself.
void MigrationPosterior::approximate_by_counts() {
  const Matrix& birds = likelihood_.birds();
  const Vector& found = likelihood_.found_by_set();
  const Matrix logs = (birds.array() + 0.5).log();
  const Matrix centred = logs.rowwise() - logs.colwise().mean();
  Approximation cells, totals;
  cells.add(centred, birds, 0 * birds);
  weights_.approximate(cells);

  Matrix odds = Matrix::Zero(1, in_->sets());
  Matrix information = odds;
  Vector by_group = Vector::Zero(in_->groups);
  for (Index i = 0; i < in_->sets(); ++i) {
    unit_share_.col(in_->set_unit[i]).array() += found[i] + 0.1;
    by_group[in_->unit_group[in_->set_unit[i]]] += found[i] + 0.1;
    if (std::isnan(in_->set_ringed[i])) continue;
    const double share = (found[i] + 0.5) / (in_->set_ringed[i] + 1);
    odds(i) = logit(share);
    information(i) = found[i] * (1 - share);
  }
  totals.add(odds, information, 0 * odds);
  totals_.approximate(totals);

  for (Index u = 0; u < in_->units(); ++u) {
    for (Index q = 0; q < in_->seasons; ++q) {
      const Index cell = in_->unit_group[u] * in_->seasons + q;
      const double from_rings = 1 - in_->tracked.col(cell).sum() / (birds.col(cell).sum() + 0.1);
      unit_share_(q, u) *=
          from_rings / by_group[in_->unit_group[u]] / static_cast<double>(in_->periods);
    }
  }
}

// The score in a log proportion is its birds less those expected, which are its information.
void MigrationPosterior::approximate(const Matrix& draws) {
  Approximation cells, totals;
  Vector gradient(size());
  Matrix expected = weight_;
  Matrix plain(in_->effects(), draws.cols());
  for (Index j = 0; j < draws.cols(); ++j) {
    place(Given::kStandardised, draws.col(j));
    plain.col(j) = effects_.plain();
    likelihood_.differentiate(rates_, likelihood_.total_score(), gradient_);
    differentiate_softmax(gradient_.proportion, in_->upper, shares_, rates_.proportion, of_weight_);
    expected = likelihood_.birds() - gradient_.proportion +
               rates_.proportion * in_->tracked.colwise().sum().asDiagonal();
    cells.add(weights_.values() + offset_, 0.5 * (expected.cwiseMax(0) + likelihood_.birds()),
              of_weight_);
    totals.add(likelihood_.odds() + rates_.deviation, likelihood_.total_information(),
               likelihood_.total_score().cwiseProduct(likelihood_.total_information().cwiseSign()));
  }
  weights_.approximate(cells);
  totals_.approximate(totals);
  effects_.approximate(plain, draws.topRows(in_->sds()));
}

// The level of recovery starts near the share of birds found, and is lowered until no set's chance
// is above one.
void MigrationPosterior::start(Rng& rng) {
  Vector point(size());
  for (Index j = 0; j < size(); ++j) point[j] = 0.7 * rng.normal();
  for (Index j = 0; j < in_->sds(); ++j)
    point[j] = in_->sd_prior(0, j) + point[j] * std::min(in_->sd_prior(1, j), 1.);
  double found = 0, ringed = 0;
  for (Index i = 0; i < in_->sets(); ++i) {
    if (std::isnan(in_->set_ringed[i])) continue;
    found += likelihood_.found_by_set()[i];
    ringed += in_->set_ringed[i];
  }
  const double scale = in_->effect_scale[0];
  double& level = point[first_effect()];
  if (ringed > 0)
    level = (level + std::log((found + 0.5) / (ringed + 1)) - in_->effect_mean[0]) / scale;
  for (int attempt = 0; attempt < 100; ++attempt) {
    if (std::isfinite(place(Given::kCoordinates, point))) return;
    level -= 1 / scale;
  }
  throw std::runtime_error("there is no point at which the data are possible");
}

void MigrationPosterior::find_recovery() {
  const Vector& effects = effects_.values();
  sum_effects(in_->recovery_design, effects, log_recovery_);
  if (in_->steps() > 1) {
    rates_.recovery = log_recovery_.array().exp();
  } else {
    for (Index j = 0; j < log_recovery_.size(); ++j) {
      const Chance chance(log_recovery_(j));
      rates_.recovery(j) = chance.value;
      log_recovery_(j) = chance.log;
    }
  }
  for (Index s = 0; s < in_->young_effects.size(); ++s)
    rates_.log_young[s] = effects[in_->young_effects[s]];
  if (year_coefficients_.size() == 0) return;
  for (Index j = 0; j < year_coefficients_.size(); ++j)
    year_coefficients_(j) = effects[in_->year_effects(j)];
  rates_.log_year.noalias() = in_->year_basis * year_coefficients_;
}

// Calls use(entry of the offset, entry of recovery, the share of the latter's logarithm in the
// former).
template <typename Use>
void MigrationPosterior::for_each_offset(const Use& use) const {
  for (Index u = 0; u < in_->units(); ++u) {
    Index r = in_->recovery_column(u, 0, 0) * in_->regions;
    for (Index p = 0; p < in_->periods; ++p) {
      Index cell = in_->unit_group[u] * in_->seasons * in_->regions;
      for (Index q = 0; q < in_->seasons; ++q) {
        for (Index k = 0; k < in_->regions; ++k) use(cell++, r++, unit_share_(q, u));
      }
    }
  }
}

double MigrationPosterior::place(Given given, const Vector& point) {
  coordinates_ = standardised_ = point;
  double* z = coordinates_.data();
  double* u = standardised_.data();
  double sum = 0;
  for (Index j = 0; j < in_->sds(); ++j) {
    sd_[j] = std::exp(point[j]);
    sum -= 0.5 * square((point[j] - in_->sd_prior(0, j)) / in_->sd_prior(1, j));
  }
  rates_.logit_chance = point.segment(in_->sds(), rates_.logit_chance.size());
  for (Index j = 0; j < rates_.logit_chance.size(); ++j) {
    const BetaPrior prior{in_->chance_prior(0, j), in_->chance_prior(1, j)};
    sum += prior.log_density(Chance(rates_.logit_chance[j]));
  }
  sum += effects_.place(given, z + first_effect(), u + first_effect(), sd_);
  find_recovery();
  if (in_->regions > 1) {
    sum_effects(in_->weight_design, effects_.values(), weight_);
    offset_ = weight_;
    for_each_offset(
        [this](Index cell, Index r, double share) { offset_(cell) += share * log_recovery_(r); });
    sum += weights_.place(given, z + first_weight(), u + first_weight(), sd_, offset_);
    weight_ += weights_.values();
    capped_softmax(weight_, in_->upper, shares_, rates_.proportion);
  }
  sum += likelihood_.of_cells(rates_);
  sum += totals_.place(given, z + first_total(), u + first_total(), sd_, likelihood_.odds());
  rates_.deviation = totals_.values();
  return sum + likelihood_.of_totals(rates_);
}

double MigrationPosterior::log_density(const Vector& position, Vector& gradient) {
  const double value = place(Given::kCoordinates, position);
  if (std::isfinite(value)) differentiate(gradient);
  return value;
}

void MigrationPosterior::differentiate(Vector& gradient) {
  const double* z = coordinates_.data();
  const double* u = standardised_.data();
  double* of_z = gradient.data();
  of_log_sd_.setZero();
  of_effects_.setZero();
  totals_.differentiate(likelihood_.total_score(), z + first_total(), u + first_total(),
                        of_z + first_total(), of_log_sd_, of_odds_);
  of_odds_ += likelihood_.total_score();
  likelihood_.differentiate(rates_, of_odds_, gradient_);
  if (in_->regions > 1) {
    differentiate_softmax(gradient_.proportion, in_->upper, shares_, rates_.proportion, of_weight_);
    weights_.differentiate(of_weight_, z + first_weight(), u + first_weight(),
                           of_z + first_weight(), of_log_sd_, of_offset_);
    for_each_offset([this](Index cell, Index r, double share) {
      gradient_.recovery(r) += share * of_offset_(cell);
    });
    of_weight_ += of_offset_;
    spread_to_effects(in_->weight_design, of_weight_, of_effects_);
  }
  if (in_->steps() == 1) gradient_.recovery.array() *= 1 - rates_.recovery.array();
  spread_to_effects(in_->recovery_design, gradient_.recovery, of_effects_);
  for (Index s = 0; s < in_->young_effects.size(); ++s)
    of_effects_[in_->young_effects[s]] += gradient_.log_young[s];
  if (year_coefficients_.size() > 0)
    year_coefficients_.noalias() = in_->year_basis.transpose() * gradient_.log_year;
  for (Index j = 0; j < year_coefficients_.size(); ++j)
    of_effects_[in_->year_effects(j)] += year_coefficients_(j);
  effects_.differentiate(of_effects_, z + first_effect(), u + first_effect(), of_z + first_effect(),
                         of_log_sd_);

  for (Index j = 0; j < in_->sds(); ++j) {
    gradient[j] = of_log_sd_[j] - (z[j] - in_->sd_prior(0, j)) / square(in_->sd_prior(1, j));
  }
  for (Index j = 0; j < rates_.logit_chance.size(); ++j) {
    gradient[in_->sds() + j] = gradient_.logit_chance[j] + in_->chance_prior(0, j) -
                               in_->chance_prior.col(j).sum() * logistic(rates_.logit_chance[j]);
  }
}

}  // namespace reencounter
