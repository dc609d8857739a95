// What R can ask of a model, apart from a run.
#include "glue.h"

#include <Rcpp.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "effects/predictor.h"
#include "engine/chain.h"
#include "engine/crew.h"
#include "engine/ranking.h"
#include "engine/simd.h"
#include "models/division/division.h"

namespace {

using reencounter::as_inputs;
using reencounter::as_matrix;
using reencounter::as_model;
using reencounter::Index;
using reencounter::Matrix;
using reencounter::to_r;
using reencounter::Vector;

void set_values(reencounter::Model& model, const Vector& values) {
  if (values.size() != model.reported() && values.size() != model.size()) {
    Rcpp::stop("the model has %d values, not %d", model.reported(), values.size());
  }
  model.set_values(values);
}

// One row of results for each row of values.
Matrix for_each_row(reencounter::Model& model, const Rcpp::NumericMatrix& values,
                    const std::function<Vector(const reencounter::Model&)>& evaluate) {
  const Eigen::Map<const Matrix> rows(values.begin(), values.nrow(), values.ncol());
  Matrix result;
  for (Index i = 0; i < rows.rows(); ++i) {
    if (i % 64 == 63) Rcpp::checkUserInterrupt();
    set_values(model, rows.row(i));
    const Vector row = evaluate(model);
    if (i == 0) result.resize(rows.rows(), row.size());
    result.row(i) = row;
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_log_likelihood(const std::string& name, const Rcpp::List& inputs,
                                       const Rcpp::NumericMatrix& values) {
  const Matrix result = for_each_row(*as_model(name, inputs), values, [](const auto& model) {
    return Vector::Constant(1, model.log_likelihood());
  });
  return {result.data(), result.data() + result.size()};
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_predict(const std::string& name, const Rcpp::List& inputs,
                                const Rcpp::NumericMatrix& values) {
  return to_r(for_each_row(*as_model(name, inputs), values, &reencounter::Model::predict));
}

// The mean of a model's predictions over the rows. `progress` is told how many are done.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_predict_mean(const std::string& name, const Rcpp::List& inputs,
                                     const Rcpp::NumericMatrix& values,
                                     const Rcpp::Function& progress) {
  const auto model = as_model(name, inputs);
  const Eigen::Map<const Matrix> rows(values.begin(), values.nrow(), values.ncol());
  const auto set_row = [&](Index i) {
    Rcpp::checkUserInterrupt();
    if (i % 16 == 0) progress(static_cast<double>(i));
    set_values(*model, rows.row(i));
  };
  const Matrix mean = model->mean_prediction({rows.rows(), set_row, Rcpp::checkUserInterrupt});
  return {mean.data(), mean.data() + mean.size()};
}

// The cells of a linear predictor, for each row of effects.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_predictor(const Rcpp::List& inputs, const Rcpp::NumericMatrix& effects) {
  reencounter::Inputs given = as_inputs(inputs);
  Matrix eta = given.matrix("offset");
  const reencounter::PredictorInputs typed(given, "", effects.ncol(), eta.rows(), eta.cols());
  reencounter::Predictor<double> predictor(typed);
  const Eigen::Map<const Matrix> rows(effects.begin(), effects.nrow(), effects.ncol());
  Matrix result(rows.rows(), eta.size());
  for (Index i = 0; i < rows.rows(); ++i) {
    if (i % 64 == 63) Rcpp::checkUserInterrupt();
    predictor.evaluate(rows.row(i), eta);
    result.row(i) = Eigen::Map<const Vector>(eta.data(), eta.size());
  }
  return to_r(result);
}

// Of `count` draws from a model's prior, how many put each of some values at or below each of its
// knots. Both lists have an element for each block of values: their numbers, counted from one, and
// a matrix with a column of rising knots for each.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tally_prior(const std::string& name, const Rcpp::List& inputs,
                           const Rcpp::List& chosen, const Rcpp::List& knots, int count) {
  const auto model = as_model(name, inputs);
  std::vector<int> wanted;
  std::vector<reencounter::KnotTally> tallies;
  Rcpp::List result(knots.size());
  for (R_xlen_t b = 0; b < knots.size(); ++b) {
    const auto own = Rcpp::as<Rcpp::IntegerVector>(chosen.at(b));
    const auto block = Rcpp::as<Rcpp::NumericMatrix>(knots[b]);
    const auto is_absent = [&](int value) { return value < 1 || value > model->reported(); };
    if (TYPEOF(knots[b]) != REALSXP || own.size() != block.ncol() || block.nrow() == 0 ||
        std::any_of(own.begin(), own.end(), is_absent)) {
      Rcpp::stop("the knots are not those of the model's values");
    }
    wanted.insert(wanted.end(), own.begin(), own.end());
    Rcpp::IntegerMatrix counts(block.nrow(), block.ncol());
    result[b] = counts;
    tallies.push_back({block.begin(), counts.begin(), block.ncol(), block.nrow()});
  }
  reencounter::Rng rng(1);
  Vector values(model->size());
  Matrix batch(wanted.size(), reencounter::KnotTally::kBatch);
  for (int done = 0; done < count; done += reencounter::KnotTally::kBatch) {
    const Index draws = std::min<Index>(batch.cols(), count - done);
    for (Index i = 0; i < draws; ++i) {
      Rcpp::checkUserInterrupt();
      model->draw_prior(rng, values);
      for (Index v = 0; v < batch.rows(); ++v) batch(v, i) = values[wanted[v] - 1];
    }
    Index first = 0;
    for (const auto& tally : tallies) {
      tally.add(batch.block(first, 0, tally.variables, draws));
      first += tally.variables;
    }
  }
  for (const auto& tally : tallies) tally.accumulate();
  return result;
}

// For each variable (the last dimension of `draws`): its quantiles, and the share of its draws up
// to each, which ties make larger than the probability.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_quantiles(const Rcpp::NumericVector& draws, int variables,
                         const std::vector<double>& probabilities, int threads) {
  const Eigen::Map<const Matrix> columns(draws.begin(), draws.size() / variables, variables);
  Matrix quantiles = Matrix::Constant(variables, static_cast<Index>(probabilities.size()), NA_REAL);
  Matrix shares = quantiles;
  std::vector<reencounter::Ranking> rankings(threads, reencounter::Ranking(columns.rows()));
  const auto task = [&](std::size_t variable, std::size_t lane, reencounter::Clock::time_point) {
    const auto v = static_cast<Index>(variable);
    if (columns.rows() == 0 || columns.col(v).hasNaN()) return true;
    rankings[lane].sort(columns.col(v).data());
    for (Index j = 0; j < quantiles.cols(); ++j) {
      quantiles(v, j) = rankings[lane].quantile(probabilities[j]);
      shares(v, j) = rankings[lane].share_up_to(quantiles(v, j));
    }
    return true;
  };
  reencounter::run_tasks(variables, threads, task, Rcpp::checkUserInterrupt);
  return Rcpp::List::create(Rcpp::Named("quantiles") = to_r(quantiles),
                            Rcpp::Named("shares") = to_r(shares));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_diagnose(const Rcpp::NumericMatrix& draws) {
  reencounter::Diagnoser diagnoser(draws.nrow(), draws.ncol());
  return to_r(std::vector<reencounter::Diagnostics>{diagnoser.diagnose(draws.begin())});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_solve_division(const Rcpp::NumericMatrix& found,
                                       const Rcpp::NumericVector& ringed) {
  return to_r(reencounter::solve_division(as_matrix(found), as_matrix(ringed)));
}

// One row per replicate: the ratios, then the reencounters that gave them.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_bootstrap_division(const Rcpp::NumericMatrix& expected,
                                           const Rcpp::NumericVector& ringed, int replicates,
                                           int seed) {
  const Matrix means = as_matrix(expected);
  const Vector totals = as_matrix(ringed);
  reencounter::Rng rng(static_cast<std::uint32_t>(seed));
  Matrix result(replicates, means.cols() + means.size());
  for (Index i = 0; i < replicates; ++i) {
    if (i % 64 == 63) Rcpp::checkUserInterrupt();
    const Matrix found = reencounter::resample_reencounters(means, totals, rng);
    result.row(i).head(means.cols()) = reencounter::solve_division(found, totals);
    result.row(i).tail(means.size()) = Eigen::Map<const Vector>(found.data(), found.size());
  }
  return to_r(result);
}

// [[Rcpp::export(rng = false)]]
std::vector<std::string> cpp_moves(const std::string& name, const Rcpp::List& inputs) {
  const reencounter::Moves moves = as_model(name, inputs)->moves();
  return {moves.begin(), moves.end()};
}

// For the Geweke tests: tunes a chain to the data alone, then runs the chosen moves, or all if none
// is named, from `values`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_sweep(const std::string& name, const Rcpp::List& inputs,
                              const Rcpp::NumericVector& values,
                              const std::vector<std::string>& moves, int warmup, int sweeps,
                              int seed) {
  reencounter::Chain chain(*as_model(name, inputs), static_cast<std::uint32_t>(seed), 0);
  chain.warm_up(warmup);
  set_values(chain.model(), as_matrix(values));
  const reencounter::Moves only(moves.begin(), moves.end());
  for (int i = 0; i < sweeps; ++i) chain.step(only.empty() ? nullptr : &only);
  Vector result(chain.model().size());
  chain.model().get_values(result);
  return to_r(result);
}

// For the tests of gradients: after a warm-up, the gradient at the chain's position, the log
// density a `step` above and below it in each coordinate, and the rough gradient.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_gradient(const std::string& name, const Rcpp::List& inputs, int warmup,
                                 double step, int seed) {
  reencounter::Chain chain(*as_model(name, inputs), static_cast<std::uint32_t>(seed), 0);
  chain.warm_up(warmup);
  reencounter::Density* density = chain.model().density();
  if (density == nullptr) Rcpp::stop("the model has no gradient");
  const Vector position = chain.model().position();
  Vector gradient(position.size());
  Matrix result(position.size(), 4);
  density->log_density(position, gradient);
  result.col(0) = gradient;
  reencounter::Floats rough(position.size());
  density->rough_gradient(position.cast<float>(), rough);
  result.col(3) = rough.cast<double>();
  for (Index j = 0; j < position.size(); ++j) {
    const Vector nudge = step * Vector::Unit(position.size(), j);
    result(j, 1) = density->value(position + nudge);
    result(j, 2) = density->value(position - nudge);
  }
  return to_r(result);
}

// For the tests of the generator: uniform, normal, log gamma and binomial variates.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_variates(int count, double shape, double size, double probability, int seed,
                                 int stream) {
  reencounter::Rng rng(static_cast<std::uint32_t>(seed), stream);
  Matrix result(count, 4);
  for (Index i = 0; i < count; ++i) {
    result(i, 0) = rng.uniform();
    result(i, 1) = rng.normal();
    result(i, 2) = rng.log_of_gamma(shape);
    result(i, 3) = rng.binomial(size, probability);
  }
  return to_r(result);
}

// For the benchmarks: the seconds that a rough gradient takes after a warm-up, as the mean of many.
// [[Rcpp::export(rng = false)]]
double cpp_time_gradient(const std::string& name, const Rcpp::List& inputs, int warmup, int count) {
  reencounter::Chain chain(*as_model(name, inputs), 1, 0);
  chain.warm_up(warmup);
  reencounter::Density* density = chain.model().density();
  if (density == nullptr) Rcpp::stop("the model has no gradient");
  const reencounter::Floats position = chain.model().position().cast<float>();
  reencounter::Floats gradient(position.size());
  const auto start = reencounter::Clock::now();
  for (int i = 0; i < count; ++i) density->rough_gradient(position, gradient);
  return std::chrono::duration<double>(reencounter::Clock::now() - start).count() / count;
}

// For tests and benchmarks: uses vector instructions of at most so many bytes. Returns their width.
// [[Rcpp::export(rng = false)]]
int cpp_limit_vectors(int bytes) {
  reencounter::limit_vector_width(bytes);
  return reencounter::vector_width();
}
