#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "models/migration/likelihood.h"

namespace reencounter {

namespace {

double reported_in(const TableInputs& in, const Rates& rates, Index region, Index stratum) {
  return rates.proportion(region, in.stratum_group[stratum]) *
         rates.recovery(region, in.stratum_recovery[stratum]);
}

Vector reported_by_set(const Rates& rates, const MigrationLikelihood& likelihood) {
  Vector reported = likelihood.ringed();
  for (Index i = 0; i < reported.size(); ++i) {
    if (!std::isnan(reported[i])) reported[i] = logistic(likelihood.odds()(i) + rates.deviation(i));
  }
  return reported;
}

// The factor that brings the cells of each set to their sum.
Vector set_factors(const MigrationInputs& in, const Rates& rates,
                   const MigrationLikelihood& likelihood) {
  Vector factors = reported_by_set(rates, likelihood);
  for (Index i = 0; i < in.sets(); ++i) {
    const double ringed = likelihood.ringed()[i];
    const double total =
        std::isnan(ringed) ? 1 : factors[i] * (std::isnan(in.set_ringed[i]) ? ringed : 1);
    factors[i] = total / std::max(likelihood.exposure().chances()[i], kTiny);
  }
  return factors;
}

Vector cell_chances(const MigrationInputs& in, const Rates& rates, const Exposure& exposure,
                    const Vector& factors) {
  Vector chances(in.found.size()), by_time;
  Index stratum = 0;
  for (Index j = 0; j < chances.size(); ++j) {
    const Index set = in.found_set[j], time = in.found_time[j];
    const bool same_set = j > 0 && set == in.found_set[j - 1];
    if (!same_set) {
      exposure.over_time(set, by_time);
      by_time *= factors[set];
    }
    if (!same_set || time != in.found_time[j - 1])
      stratum = in.stratum_at(in.stage_at(set, time), time);
    chances[j] = reported_in(in, rates, in.found_region[j], stratum) * by_time[time];
  }
  return chances;
}

Vector expected_margins(const MigrationInputs& in, const Rates& rates,
                        const MigrationLikelihood& likelihood) {
  const Vector& reported = likelihood.reported();
  Vector exposed = Vector::Zero(in.strata()), by_time;
  Matrix by_lag = Matrix::Zero(in.years, 2 * in.species);
  Matrix by_year = Matrix::Zero(in.years, in.species);
  for (Index s = 0; s < in.segment_set.size(); ++s) {
    const Index set = in.segment_set[s], species = in.set_species[set];
    const bool is_first = s == 0 || in.segment_set[s - 1] != set;
    if (!is_first || likelihood.found_by_set()[set] == 0) continue;
    const double birds = likelihood.found_by_set()[set] / likelihood.exposure().chances()[set];
    likelihood.exposure().over_time(set, by_time);
    const Index start = in.dated() ? in.segment_first[s] : 0;
    for (Index time = start, own = s; time < by_time.size(); ++time) {
      if (in.dated() && time == in.segment_end[own] && time > 0) {
        if (++own == in.segment_set.size() || in.segment_set[own] != set) break;
      }
      const Index stratum = in.stratum_at(in.segment_stage[own], time);
      exposed[stratum] += birds * by_time[time];
      if (!in.dated()) continue;
      const double found = birds * by_time[time] * reported[stratum];
      by_lag((time - start) / in.steps(), 2 * species + in.set_young[set]) += found;
      by_year(time / in.steps(), species) += found;
    }
  }
  for (Index j = 0; j < in.live.size(); ++j)
    exposed[in.live_stratum[j]] += in.live[j] / reported[in.live_stratum[j]];
  Matrix by_cell = Matrix::Zero(in.regions, in.stratum_margin.maxCoeff() + 1);
  for (Index j = 0; j < in.strata(); ++j) {
    by_cell.col(in.stratum_margin[j]) +=
        exposed[j] * rates.proportion.col(in.stratum_group[j])
                         .cwiseProduct(rates.recovery.col(in.stratum_recovery[j]));
  }
  for (Index j = 0; j < in.counted.cols(); ++j)
    by_cell.col(in.stratum_margin[j]).array() *= in.counted.col(j).array();
  Vector result(by_cell.size() + by_lag.size() + by_year.size());
  double* at = result.data();
  for (const Matrix* margin : {&by_cell, &by_lag, &by_year})
    at = std::copy_n(margin->data(), margin->size(), at);
  return result;
}

// A cell's chance is its region's part in the stratum times its set's exposure at that time. So the
// sum over some draws is a product of matrices: regions by draws, times draws by times.
class ChanceSums {
 public:
  ChanceSums(const MigrationInputs& in, Index batch)
      : in_(in),
        batch_(batch),
        stratum_(in.found.size()),
        order_(in.found.size()),
        reported_(in.regions, in.strata() * batch),
        factors_(in.sets(), batch),
        sums_(Matrix::Zero(in.regions, in.found.size())) {
    for (Index j = 0; j < stratum_.size(); ++j)
      stratum_[j] = in.stratum_at(in.stage_at(in.found_set[j], in.found_time[j]), in.found_time[j]);
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(), [&](Index a, Index b) {
      return std::pair(in.found_set[a], stratum_[a]) < std::pair(in.found_set[b], stratum_[b]);
    });
  }

  void hold(const Rates& rates, const MigrationLikelihood& likelihood) {
    const auto draw = static_cast<Index>(exposures_.size());
    exposures_.push_back(likelihood.exposure());
    factors_.col(draw) = set_factors(in_, rates, likelihood);
    for (Index j = 0; j < in_.strata(); ++j) {
      reported_.col(j * batch_ + draw) =
          rates.proportion.col(in_.stratum_group[j])
              .cwiseProduct(rates.recovery.col(in_.stratum_recovery[j]));
    }
  }

  void add_held(const std::function<void()>& pause) {
    for (Index first = 0, end = 0, sets = 0; first < stratum_.size(); first = end) {
      end = end_of_run(first, stratum_.size(), in_.found_set);
      add_set(first, end);
      if (++sets % 256 == 0) pause();
    }
    exposures_.clear();
  }

  Matrix& sums() { return sums_; }

 private:
  Index end_of_run(Index first, Index limit, const Indices& keys) const {
    Index end = first + 1;
    while (end < limit && keys[order_[end]] == keys[order_[first]]) ++end;
    return end;
  }

  void add_set(Index first, Index end) {
    const Index set = in_.found_set[order_[first]];
    const auto draws = static_cast<Index>(exposures_.size());
    Indices times(end - first);
    for (Index j = 0; j < times.size(); ++j) times[j] = in_.found_time[order_[first + j]];
    Matrix exposed(times.size(), draws), product;
    Vector by_time;
    for (Index draw = 0; draw < draws; ++draw) {
      exposures_[draw].over_time(set, by_time);
      const double factor = factors_(set, draw);
      for (Index j = 0; j < times.size(); ++j) exposed(j, draw) = factor * by_time[times[j]];
    }
    for (Index from = first, to = first; from < end; from = to) {
      to = end_of_run(from, end, stratum_);
      product.noalias() = reported_.middleCols(stratum_[order_[from]] * batch_, draws) *
                          exposed.middleRows(from - first, to - from).transpose();
      for (Index j = from; j < to; ++j) sums_.col(order_[j]) += product.col(j - from);
    }
  }

  const MigrationInputs& in_;
  Index batch_;
  Indices stratum_;           // by cell
  std::vector<Index> order_;  // of the cells, by set and stratum
  // Of the draws that are held. `reported_` has `batch_` columns for each stratum.
  std::vector<Exposure> exposures_;
  Matrix reported_, factors_;
  Matrix sums_;
};

}  // namespace

Vector predict_migration(const MigrationInputs& inputs, const Rates& rates,
                         const MigrationLikelihood& likelihood) {
  const Vector rest = inputs.stratum_margin.size() > 0
                          ? expected_margins(inputs, rates, likelihood)
                          : cell_chances(inputs, rates, likelihood.exposure(),
                                         set_factors(inputs, rates, likelihood));
  Vector result(inputs.sets() + rest.size());
  result.head(inputs.sets()) = reported_by_set(rates, likelihood);
  result.tail(rest.size()) = rest;
  return result;
}

Matrix mean_by_region(const MigrationInputs& inputs, const Rates& rates,
                      const MigrationLikelihood& likelihood, const DrawSource& draws) {
  // The draws that are held take about 128 MiB at most.
  const Index each = inputs.regions * inputs.strata() + 32 * inputs.segment_set.size();
  const Index batch = std::clamp<Index>((Index{1} << 24) / each, 1, 64);
  ChanceSums chances(inputs, batch);
  for (Index i = 0; i < draws.count; ++i) {
    draws.set_values(i);
    chances.hold(rates, likelihood);
    if ((i + 1) % batch == 0 || i + 1 == draws.count) chances.add_held(draws.pause);
  }
  chances.sums() /= static_cast<double>(draws.count);
  return std::move(chances.sums());
}

}  // namespace reencounter
