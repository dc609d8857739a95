#include "models/fidelity/yearly_likelihood.h"

#include <algorithm>

namespace reencounter {

// Transients have the last row among the birds away: a pattern in which no other site ever works.
YearlyLikelihood::YearlyLikelihood(const ExtendedInputs& in)
    : in_(&in),
      patterns_(in.others_work.rows()),
      pattern_(Indices::Zero(in.sites())),
      starts_(static_cast<Index>(Tally::kMissedDays) + 1),
      days_(in.effort_level.unaryExpr([&in](Index level) { return in.days[level]; })),
      level_missed_(in.days.size()),
      missed_(days_),
      path_slopes_(Eigen::Array<double, 6, 1>::Zero()) {
  for (Index p = 0; p < patterns_; ++p) pattern_.tail(in.sites() - in.pattern_end[p]).array() += 1;
  Inputs::require(pattern_.maxCoeff() < patterns_, "pattern_end", "leaves sites out");
  const Index yearly = (in.years() - 1) * in.ages();
  const Index columns = in.years() * (in.young_years + 1);
  starts_ << 0, yearly, yearly, 2, in.days.size(), 1, 1, 1, 1, 1, in.sites() * columns,
      (patterns_ + 1) * columns, in.transients ? in.sites() * columns : 0;
  for (Index kind = 1; kind < starts_.size(); ++kind) starts_[kind] += starts_[kind - 1];
  weights_ = chances_ = Vector::Ones(starts_[starts_.size() - 1]);
}

std::vector<Tallies> YearlyLikelihood::read(const Matrix& rows, Index owners) const {
  std::vector<Tallies> result(owners);
  for (Index j = 0; j < rows.cols(); ++j) {
    const Indices row = rows.col(j).cast<Index>();
    Tallies& birds = result.at(row[0]);
    const auto kind = static_cast<Tally>(row[1]);
    const double count = rows(2, j);
    if (kind > Tally::kMissedDays) {
      birds.paths.push_back({kind, count, row[3], row[4], row[5], row[6]});
    } else if (kind == Tally::kMissedDays) {
      birds.missed_days += count;
    } else {
      const Index at =
          slot(kind, kind == Tally::kLastAway ? pattern_[row[3]] : row[3], row[4], row[6]);
      Inputs::require(at >= 0 && at < starts_[row[1] + 1], "tallies", "has an index out of range");
      auto alike = std::find_if(birds.factors.begin(), birds.factors.end(),
                                [count](const auto& factors) { return factors.count == count; });
      if (alike == birds.factors.end()) alike = birds.factors.insert(alike, {count, {}});
      alike->slots.push_back(at);
    }
  }
  return result;
}

void YearlyLikelihood::prepare(const YearlyRates& rates) {
  for (Index i = 0; i < level_missed_.size(); ++i) {
    const double log_missed = times_log(in_->days[i], rates.log_missed);
    level_missed_[i] = std::exp(log_missed);
    chances_[slot(Tally::kCaughtHome, i)] =
        log_missed < -0.01 ? 1 - level_missed_[i] : -std::expm1(log_missed);
  }
  for (Index i = 0; i < missed_.size(); ++i) missed_(i) = level_missed_[in_->effort_level(i)];
  const Index yearly = rates.survival.size();
  chances_.head(yearly) = Eigen::Map<const Vector>(rates.survival.data(), yearly);
  chances_.segment(yearly, yearly) = Eigen::Map<const Vector>(rates.death.data(), yearly);
  chances_.segment<2>(slot(Tally::kStayed, 0, 0, 1)) = rates.fidelity;
  chances_.segment<5>(slot(Tally::kCaughtAway)) << rates.elsewhere, 1 - rates.elsewhere,
      rates.recovery, rates.known, rates.unknown;
  // The chances of the last year stay at one.
  for (Index year = in_->years() - 2; year >= 0; --year) {
    for (Index young = 0; young <= in_->young_years; ++young) unseen(year, young, rates);
  }
}

double YearlyLikelihood::log_probability(const Tallies& birds, const YearlyRates& rates) {
  double sum = times_log(birds.missed_days, rates.log_missed);
  for (const Tallies::Factors& factors : birds.factors) {
    LogProduct product;
    for (const Index at : factors.slots) product.times(chances_[at]);
    sum += factors.count * product.value();
  }
  path_slopes_.setZero();
  for (const Tallies::Path& path : birds.paths) sum += log_path(path, rates);
  return sum;
}

// Given that the bird lived. Each of `home` and `away` is a chance followed by its derivatives
// with respect to the two fidelities, log_missed and elsewhere.
double YearlyLikelihood::log_path(const Tallies::Path& path, const YearlyRates& rates) {
  using Dual = Eigen::Array<double, 5, 1>;
  Dual home = Dual::Zero();
  Dual away = Dual::Zero();
  home[0] = 1;
  for (Index year = path.from + 1; year <= path.until; ++year) {
    const Index age = in_->age(path.young - (year - 1 - path.from));
    Dual stayed = home * rates.fidelity[age];
    stayed[1 + age] += home[0];
    away += home - stayed;
    if (path.kind == Tally::kMoved && year == path.until) break;
    home = stayed * missed_(path.site, year);
    home[3] += home[0] * days_(path.site, year);
    const double exposed = in_->others_work(pattern_[path.site], year);
    const double before = away[0];
    away *= 1 - exposed * rates.elsewhere;
    away[4] -= exposed * before;
  }
  Dual chance = path.kind == Tally::kMoved ? away : Dual(home + away);
  if (path.kind == Tally::kFoundMarked) {
    const double resident = chance[0];
    chance *= rates.unknown;
    chance[0] += rates.transient;
    path_slopes_.tail<2>() += Eigen::Array2d(resident, 1) * (path.count / chance[0]);
  }
  path_slopes_.head<4>() += chance.tail<4>() * (path.count / chance[0]);
  return path.count * std::log(chance[0]);
}

void YearlyLikelihood::differentiate(const Tallies& birds, const YearlyRates& rates,
                                     YearlyRates& slopes) {
  weights_.setZero();
  for (const Tallies::Factors& factors : birds.factors) {
    for (const Index at : factors.slots) weights_[at] += factors.count / chances_[at];
  }
  const Index yearly = rates.survival.size();
  Eigen::Map<Vector>(slopes.survival.data(), yearly) =
      weights_.head(yearly) - weights_.segment(yearly, yearly);
  slopes.fidelity =
      path_slopes_.head<2>() + weights_.segment<2>(slot(Tally::kStayed, 0, 0, 1)).array();
  slopes.log_missed = birds.missed_days + path_slopes_[2] -
                      weights_.segment(slot(Tally::kCaughtHome), in_->days.size())
                          .dot(in_->days.cwiseProduct(level_missed_));
  slopes.elsewhere =
      path_slopes_[3] + weights_[slot(Tally::kCaughtAway)] - weights_[slot(Tally::kMissedAway)];
  slopes.recovery = weights_[slot(Tally::kReported)];
  slopes.known = weights_[slot(Tally::kKnown)];
  slopes.unknown = path_slopes_[4] + weights_[slot(Tally::kUnknown)];
  slopes.transient = path_slopes_[5];
  for (Index year = 0; year < in_->years() - 1; ++year) {
    for (Index young = 0; young <= in_->young_years; ++young) {
      unseen_slopes(year, young, rates, slopes);
    }
  }
}

}  // namespace reencounter
