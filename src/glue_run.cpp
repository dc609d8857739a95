// A run as R sees it: a pointer to its Runner, which keeps alive the R array of its draws.
#include <Rcpp.h>

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "engine/runner.h"
#include "glue.h"

namespace {

using reencounter::DrawShape;
using reencounter::DrawStore;
using reencounter::Index;
using Run = Rcpp::XPtr<reencounter::Runner>;

// An array of doubles, or raw bytes with its dimensions as their `shape`.
DrawStore store_of(SEXP draws) {
  const bool packed = TYPEOF(draws) == RAWSXP;
  const Rcpp::IntegerVector sizes = Rf_getAttrib(draws, Rf_install(packed ? "shape" : "dim"));
  if (sizes.size() != 3 || Rcpp::min(sizes) < 1) Rcpp::stop("the draws have no shape");
  const DrawShape shape{sizes[0], sizes[1], sizes[2], packed};
  if (shape.value_bytes() * shape.values != Rf_xlength(draws) * (packed ? 1 : sizeof(double)))
    Rcpp::stop("the draws do not have their shape");
  return {shape, packed ? static_cast<void*>(RAW(draws)) : REAL(draws)};
}

// From R's numbers of some of `count` things.
std::vector<Index> from_one(const std::vector<int>& numbers, Index count) {
  std::vector<Index> result;
  for (const int number : numbers) {
    if (number < 1 || number > count) Rcpp::stop("there is no draw or value %d", number);
    result.push_back(number - 1);
  }
  return result;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_start_run(const std::string& name, const Rcpp::List& inputs, const Rcpp::List& control) {
  auto model = reencounter::as_model(name, inputs);
  const auto whole = [&](const char* field) { return Rcpp::as<int>(control[field]); };
  reencounter::RunSettings settings;
  if (Rf_isNull(control["warmup"]) == FALSE) settings.warmup = whole("warmup");
  if (Rf_isNull(control["thin"]) == FALSE) settings.thin = whole("thin");
  settings.min_ess = Rcpp::as<double>(control["min_ess"]);
  settings.max_rhat = Rcpp::as<double>(control["max_rhat"]);
  settings.spare_bytes = Rcpp::as<double>(control["spare_bytes"]);
  settings.max_sweeps = whole("max_sweeps");
  settings.seed = static_cast<std::uint32_t>(whole("seed"));

  const DrawShape shape{whole("draws"), whole("chains"), model->reported(), whole("packed") != 0};
  const auto bytes = static_cast<R_xlen_t>(shape.value_bytes()) * shape.values;
  Rcpp::RObject draws =
      shape.packed ? Rf_allocVector(RAWSXP, bytes) : Rf_allocVector(REALSXP, bytes / 8);
  draws.attr(shape.packed ? "shape" : "dim") =
      Rcpp::IntegerVector::create(whole("draws"), whole("chains"), static_cast<int>(shape.values));
  if (shape.packed) draws.attr("class") = "reencounter_packed";
  return Run(new reencounter::Runner(std::move(model), settings, store_of(draws)), true, R_NilValue,
             draws);
}

// The draws are the run's own array, which it changes if it goes on. Blocks are counted from one,
// so that shared values have zero.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_advance(SEXP pointer, int threads, const Rcpp::Function& progress) {
  const Run run(pointer);
  const auto& result = run->advance(threads, [&](double done, double planned) {
    Rcpp::checkUserInterrupt();
    progress(done, planned);
  });
  const Rcpp::IntegerVector stragglers(result.stragglers.begin(), result.stragglers.end());
  const Rcpp::IntegerVector blocks(
      run->blocks().data(), run->blocks().data() + std::min(run->blocks().size(), run->reported()));
  return Rcpp::List::create(Rcpp::Named("draws") = R_ExternalPtrProtected(pointer),
                            Rcpp::Named("statistics") = reencounter::to_r(result.diagnostics),
                            Rcpp::Named("warmup") = static_cast<double>(result.warmup),
                            Rcpp::Named("thin") = static_cast<double>(result.thin),
                            Rcpp::Named("divergences") = static_cast<double>(result.divergences),
                            Rcpp::Named("needs_draws") = result.needs_draws,
                            Rcpp::Named("stragglers") = stragglers + 1,
                            Rcpp::Named("blocks") = blocks + 1);
}

// [[Rcpp::export(rng = false)]]
bool cpp_lengthen(SEXP pointer) { return Run(pointer)->lengthen(); }

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_states(SEXP pointer, int block) {
  return reencounter::to_r(Run(pointer)->states_of(block - 1));
}

// [[Rcpp::export(rng = false)]]
void cpp_replace_draws(SEXP pointer, const std::vector<int>& values, SEXP draws) {
  DrawStore& to = Run(pointer)->store();
  const DrawStore from = store_of(draws);
  if (from.shape().value_bytes() != to.shape().value_bytes() ||
      from.shape().values != static_cast<Index>(values.size())) {
    Rcpp::stop("the draws are not those of these values");
  }
  Index own = 0;
  for (const Index value : from_one(values, to.shape().values)) to.copy(value, from, own++);
}

// Frees the chains now, and not when R next collects its garbage.
// [[Rcpp::export(rng = false)]]
void cpp_end_run(SEXP pointer) {
  Run(pointer).release();
  R_SetExternalPtrProtected(pointer, R_NilValue);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_unpack(const Rcpp::RawVector& draws, const std::vector<int>& rows,
                               const std::vector<int>& values) {
  const DrawStore store = store_of(draws);
  const std::vector<Index> own = from_one(rows, store.shape().draws * store.shape().chains);
  Rcpp::NumericMatrix result =
      Rcpp::no_init(static_cast<int>(rows.size()), static_cast<int>(values.size()));
  std::size_t done = 0;
  for (const Index value : from_one(values, store.shape().values)) {
    store.unpack(value, own, result.begin() + own.size() * done);
    if (++done % 4096 == 0) Rcpp::checkUserInterrupt();
  }
  return result;
}
