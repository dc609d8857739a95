// Converts between R's types and the engine's, for the files named glue. No arithmetic lives there.
#ifndef REENCOUNTER_GLUE_H_
#define REENCOUNTER_GLUE_H_

#include <Rcpp.h>

#include <memory>
#include <string>
#include <vector>

#include "engine/diagnostics.h"
#include "engine/registry.h"

namespace reencounter {

inline Matrix as_matrix(const Rcpp::NumericVector& x) {
  const Index rows = Rf_isMatrix(x) != FALSE ? Rf_nrows(x) : x.size();
  const Index columns = Rf_isMatrix(x) != FALSE ? Rf_ncols(x) : 1;
  return Eigen::Map<const Matrix>(x.begin(), rows, columns);
}

inline Rcpp::NumericMatrix to_r(const Matrix& x) {
  return {static_cast<int>(x.rows()), static_cast<int>(x.cols()), x.data()};
}

inline Inputs as_inputs(const Rcpp::List& list) {
  const auto names = Rcpp::as<std::vector<std::string>>(list.names());
  Inputs inputs;
  for (R_xlen_t i = 0; i < list.size(); ++i)
    inputs.add(names[i], as_matrix(Rcpp::as<Rcpp::NumericVector>(list[i])));
  return inputs;
}

inline std::unique_ptr<Model> as_model(const std::string& name, const Rcpp::List& list) {
  Inputs inputs = as_inputs(list);
  return make_model(name, inputs);
}

inline Rcpp::List to_r(const std::vector<Diagnostics>& diagnostics) {
  const auto column = [&](double Diagnostics::*field) {
    Rcpp::NumericVector result(diagnostics.size());
    for (R_xlen_t i = 0; i < result.size(); ++i) {
      result[i] = std::isnan(diagnostics[i].*field) ? NA_REAL : diagnostics[i].*field;
    }
    return result;
  };
  return Rcpp::List::create(Rcpp::Named("estimate") = column(&Diagnostics::mean),
                            Rcpp::Named("sd") = column(&Diagnostics::sd),
                            Rcpp::Named("rhat") = column(&Diagnostics::rhat),
                            Rcpp::Named("ess_bulk") = column(&Diagnostics::ess_bulk),
                            Rcpp::Named("ess_tail") = column(&Diagnostics::ess_tail));
}

}  // namespace reencounter

#endif  // REENCOUNTER_GLUE_H_
