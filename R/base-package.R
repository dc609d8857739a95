#' @section Conditions:
#' Errors have class `reencounter_error`, warnings `reencounter_warning` and messages
#' `reencounter_message`.
#' @keywords internal
#' @useDynLib reencounter, .registration = TRUE
#' @importFrom Rcpp evalCpp
#' @importFrom RcppParallel RcppParallelLibs
#' @importFrom stats coef confint nobs predict simulate update
"_PACKAGE"

utils::globalVariables(".data")

process <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  process$loaded_by <- Sys.getpid()
}

# The value of `code`, which is evaluated once in a process for each `key`.
remembered <- function(key, code) {
  if (is.null(process[[key]])) process[[key]] <- code
  process[[key]]
}
