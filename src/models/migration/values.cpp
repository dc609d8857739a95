#include "models/migration/values.h"

#include <algorithm>
#include <utility>

namespace reencounter {

namespace {

// By column of recovery. With monthly steps, what is reported is recovery times a typical adult's
// chance of dying in a month.
Vector monthly_deaths(const MigrationInputs& in, const Vector& logit_chances) {
  const Vector deaths = logit_chances.unaryExpr([&in](double yearly) {
    return -std::expm1(Chance(yearly).log / static_cast<double>(in.steps()));
  });
  return in.recovery_chance.unaryExpr([&](Index j) { return j > 0 ? deaths[j - 1] : 1; });
}

}  // namespace

ValueLayout::ValueLayout(const MigrationInputs& in) {
  Index end = 0;
  const auto next = [&end](Index size) { return Span{std::exchange(end, end + size), size}; };
  sds = next(in.coefficients.sds());
  chances = next(in.coefficients.chances());
  ringed = next((in.recapture_set.array() > 0).count());
  young = next(in.reports_young ? in.species : 0);
  reported_effects = next(in.reported_effects.size());
  lives = next(in.reports_lives ? in.life_periods * in.lives() : 0);
  recovery = next(in.regions * in.recovery_columns());
  years = next(in.reports_years ? in.years * in.species : 0);
  proportions = next(in.regions > 1 ? in.tracked.size() : 0);
  deviations = next(in.sets());
  effects = next(in.coefficients.effects());
  levels = next(in.weight_levels.members(in.stored_levels) * in.seasons * in.regions);
}

void write_values(const MigrationInputs& in, const MigrationPosterior<double>& posterior,
                  Vector& values) {
  const ValueLayout layout(in);
  const Coefficients<double>& coefficients = posterior.coefficients();
  const Matrix& timing = posterior.predictions().timing;
  const Vector effects = coefficients.effects().cwiseProduct(in.effect_units);
  double* at = values.data();
  const auto put = [&at](const Matrix& block) { at = std::copy_n(block.data(), block.size(), at); };
  const auto put_parts = [&](const auto& block_of) {
    for (const SpeciesPart<double>& part : posterior.parts()) put(block_of(part));
  };
  put(coefficients.sd());
  put(coefficients.logit_chances().unaryExpr(&logistic));
  for (Index g = 0; g < in.origins_recaptured(); ++g) {
    if (in.recapture_set[g] > 0)
      *at++ = posterior.parts()[0].likelihood().ringed()[in.recapture_set[g] - 1];
  }
  put(timing.leftCols(layout.young.size).array().exp());
  for (Index j = 0; j < in.reported_effects.size(); ++j) *at++ = effects[in.reported_effects[j]];
  put(timing.rightCols(layout.lives.size).unaryExpr(&logistic));
  Eigen::Map<Matrix> recovery(at, in.regions, in.recovery_columns());
  put_parts([](const auto& part) -> const Matrix& { return part.rates().recovery; });
  recovery *= monthly_deaths(in, coefficients.logit_chances()).asDiagonal();
  put(timing.middleCols(in.first_year(), layout.years.size).array().exp());
  if (layout.proportions.size > 0)
    put_parts([](const auto& part) -> const Matrix& { return part.rates().proportion; });
  put_parts([](const auto& part) { return part.rates().deviation; });
  put(effects);
  for (Index l = 0; l < in.stored_levels; ++l) {
    const Index own = l - in.shared_levels;
    if (own < 0) {
      put(posterior.top().nodes(0).value.plain());
    } else {
      put_parts(
          [own](const auto& part) { return part.cells().weights().nodes(own).value.plain(); });
    }
  }
  put(posterior.standardised());
}

void read_rates(const MigrationInputs& in, const Vector& values, Rates& rates) {
  const ValueLayout layout(in);
  const double* at = values.data();
  const auto take = [&at](Index rows, Index columns) {
    const Eigen::Map<const Eigen::ArrayXXd> block(at, rows, columns);
    at += block.size();
    return block;
  };
  const auto logits = [](double p) { return logit(std::min(p, 1 - 1e-15)); };
  at += in.coefficients.sds();
  const Vector chances = take(in.coefficients.chances(), 1).unaryExpr(logits);
  rates.logit_recapture = chances.tail(in.recapture_chances());
  at += layout.ringed.size;
  rates.log_young.head(layout.young.size) = take(layout.young.size, 1).log();
  at += in.reported_effects.size();
  for (Index life = 0; life < in.life_chance.size(); ++life)
    rates.logit_survival.col(life).setConstant(chances[in.life_chance[life]]);
  if (layout.lives.size > 0)
    rates.logit_survival = take(in.life_periods, in.lives()).unaryExpr(logits);
  rates.recovery = take(in.regions, rates.recovery.cols()).matrix() *
                   monthly_deaths(in, chances).cwiseInverse().asDiagonal();
  if (layout.years.size > 0) rates.log_year = take(in.years, in.species).max(kTiny).log();
  if (layout.proportions.size > 0) rates.proportion = take(in.regions, rates.proportion.cols());
  rates.deviation = take(1, in.sets());
}

}  // namespace reencounter
