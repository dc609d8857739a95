#' Work with a fit
#'
#' Every fitting function returns an object of class `reencounter_fit`. It holds its data and
#' draws, and can be saved with [saveRDS()]. Use these methods on it; its elements are internal.
#'
#' A quantity is one value of a parameter, and is named by its labels, as in
#' `proportion[E Europe,West]`. For [fit_division()], the draws are bootstrap replicates.
#'
#' @section Overlap:
#' `overlap` is the area that the prior and posterior densities of a quantity share: near 0 if the
#' data decide it, and near 1 if the estimate only repeats the prior. It is computed from the two
#' distribution functions, so it holds for tiny probabilities and at bounds. With the default
#' number of draws it is within about 0.03. It is `NA`, like the convergence statistics, for a
#' proportion that `bounds` fixes. A low overlap does not prove that the model suits the data; see
#' [diagnose()].
#'
#' @param object,x A fit.
#' @param parameter,parm A character vector of parameters or names of quantities, or `NULL` for all.
#' @param level A number between 0 and 1: the probability of the equal-tailed intervals.
#' @param conf.level The same, under the name that [generics::tidy()] uses.
#' @param conf.int `TRUE` or `FALSE`: whether to include the intervals.
#' @param ... For `update()`, named arguments of the fitting function to replace. Otherwise empty.
#' @return
#' * `summary()`: a data frame with a row per quantity. It has `parameter`; the labels that the
#'   model has (`NA` where they do not apply); `estimate` (the posterior mean), `sd`, `median`,
#'   `lower` and `upper`; and for a Bayesian fit `rhat`, `ess_bulk`, `ess_tail` and `overlap`.
#'   [fit_migration()] adds `decided_by`, what an effect `acts_on`, and with geography whether an
#'   origin is `extrapolated`. It prints three digits, or more where `sd` is small, and
#'   leaves out empty labels. Its values are not rounded: `print(x, digits = 7)` shows it all. A
#'   choice of its columns is a plain data frame.
#' * `coef()`: its columns up to `estimate`, which `simulate_*()` and `loglik_*()` take.
#' * `confint()`: a matrix of lower and upper limits, with a named row per quantity.
#' * `tidy()`: the summary in the words of the broom package, with `term` as the name.
#' * `glance()`: one row about the whole fit, including the seed that repeats it. A Hamiltonian
#'   sampler adds `divergences`, its trajectories that diverged after warm-up; see [diagnose()].
#' * `nobs()`: the number of reencounters and tracks, or of birds for [fit_fidelity()].
#' * `update()`: a new fit. The tables are those stored in the fit.
#' * `simulate()`: a list of `nsim` simulated data sets, each a list of input tables drawn at one
#'   posterior draw, for the same birds ringed.
#' * `as.array()`: draws by chains by quantities. `posterior::as_draws()` and
#'   `coda::as.mcmc.list()` give the same in their formats, and bayesplot takes a fit as it is.
#' * `as.matrix()` and `as.data.frame()`: draws by quantities, with one chain after the other. As in
#'   `posterior::as_draws()`, a comma within a label is written as a semicolon.
#' * `print()`: the fit, invisibly.
#' @seealso [fitted(), residuals() and augment()][fitted.reencounter_fit] for the expected counts,
#'   [predict()][predict.reencounter_fit], [plot()][plot.reencounter_fit], and
#'   [autoplot() and pp_check()][autoplot.reencounter_fit].
#' @examples
#' # The recaptures are reconstructed; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' summary(fit, "recovery", level = 0.9)
#' tidy(fit, "return_rate")
#' confint(fit, "proportion[E Europe,West]")
#' glance(update(fit, priors = list(proportion = prior_dirichlet())))
#' @name reencounter_fit
#' @aliases tidy glance
#' @importFrom generics tidy glance
#' @export tidy glance
NULL

summary_columns <- c(
  "parameter", "column", "estimate", "sd", "median", "lower", "upper", "rhat", "ess_bulk",
  "ess_tail", "overlap", "decided_by", "acts_on", "extrapolated", "would_help"
)

interval_of <- function(level) c(1 - check_level(level), 1 + level) / 2

#' @rdname reencounter_fit
#' @export
summary.reencounter_fit <- function(object, parameter = NULL, ..., level = 0.95) {
  check_dots_empty(...)
  rows <- select_quantities(check_fit(object), parameter)
  as_summary(summarise_rows(object, rows, fit_shape(object, level, rows)))
}

# It holds for the quantities in `rows`, or for all.
fit_shape <- function(fit, level = 0.95, rows = TRUE) {
  if (identical(level, 0.95) && !is.null(fit[["shape"]])) {
    return(fit[["shape"]])
  }
  probabilities <- c(0.5, interval_of(level))
  columns <- fit$quantities$column[rows]
  if (is_mcmc(fit)) {
    return(posterior_shape(fit, probabilities, columns))
  }
  list(extra = posterior_quantiles(fit, probabilities, columns))
}

# For a caller that passes one fit to many functions. It must not change or return that fit.
with_shape <- function(fit) `[[<-`(fit, "shape", fit_shape(fit))

summarise_rows <- function(fit, rows, shape) {
  at <- fit$quantities$column[rows]
  statistics <- take_rows(fit$statistics, at)
  annotate <- definition_of(fit)$annotate
  labels <- labels_of(fit, rows)
  list2DF(c(
    labels, statistics[1:2],
    list(median = shape$extra[at, 1L], lower = shape$extra[at, 2L], upper = shape$extra[at, 3L]),
    statistics[-(1:2)], if (is_mcmc(fit)) list(overlap = shape$overlap[at]),
    if (!is.null(shape$decided_by)) list(decided_by = shape$decided_by[at]),
    if (!is.null(annotate)) annotate(fit$data, labels)
  ))
}

#' @rdname reencounter_fit
#' @export
coef.reencounter_fit <- function(object, parameter = NULL, ...) {
  check_dots_empty(...)
  rows <- select_quantities(check_fit(object), parameter)
  result <- labels_of(object, rows)
  result$estimate <- object$statistics$estimate[object$quantities$column[rows]]
  result
}

#' @rdname reencounter_fit
#' @export
confint.reencounter_fit <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  rows <- select_quantities(check_fit(object), parm, "parm")
  columns <- object$quantities$column[rows]
  limits <- posterior_quantiles(object, interval_of(level), columns)[columns, , drop = FALSE]
  percentages <- paste(signif(100 * interval_of(level), 6L), "%")
  structure(limits, dimnames = list(variable_names(object$quantities)[rows], percentages))
}

#' @rdname reencounter_fit
#' @export
nobs.reencounter_fit <- function(object, ...) {
  definition_of(check_fit(object))$nobs(object$data)
}

# nolint start: object_name_linter. These are the broom package's argument names.
#' @rdname reencounter_fit
#' @export
tidy.reencounter_fit <- function(x, parameter = NULL, ..., conf.int = TRUE, conf.level = 0.95) {
  check_dots_empty(...)
  result <- summary(x, parameter, level = check_level(conf.level, "conf.level"))
  names(result)[match(c("sd", "lower", "upper"), names(result))] <-
    c("std.error", "conf.low", "conf.high")
  if (!check_flag(conf.int)) result[c("conf.low", "conf.high")] <- NULL
  list2DF(c(list(term = variable_names(x$quantities)[select_quantities(x, parameter)]), result))
}
# nolint end

#' @rdname reencounter_fit
#' @export
glance.reencounter_fit <- function(x, ...) {
  check_dots_empty(...)
  about <- list(model = check_fit(x)$model, nobs = nobs(x), seed = x$run$seed)
  if (!is_mcmc(x)) {
    return(list2DF(c(about, x$run[c("replicates", "failed")])))
  }
  worst <- function(values, pick) {
    values <- values[x$quantities$column]
    if (all(is.na(values))) NA_real_ else pick(values, na.rm = TRUE)
  }
  list2DF(c(about, list(
    chains = dim(x$draws)[2L], draws = dim(x$draws)[1L], warmup = x$run$warmup, thin = x$run$thin,
    max_rhat = worst(x$statistics$rhat, max), min_ess_bulk = worst(x$statistics$ess_bulk, min),
    min_ess_tail = worst(x$statistics$ess_tail, min), converged = length(unconverged(x)) == 0L
  ), x$run[names(x$run) == "divergences"]))
}

column_sds <- function(draws) {
  sqrt(vapply(seq_len(ncol(draws)), function(j) stats::var(draws[, j]), numeric(1)))
}

# The first row of `values` is at the point estimates, and the others are draws.
summarise_derived <- function(values, bayesian, probabilities) {
  values[!is.finite(values)] <- NA
  draws <- values[-1L, , drop = FALSE]
  quantiles <- cpp_quantiles(draws, ncol(draws), probabilities, 1L)$quantiles
  list(
    estimate = if (bayesian) colMeans(draws) else values[1L, ], sd = column_sds(draws),
    median = quantiles[, 1L], lower = quantiles[, 2L], upper = quantiles[, 3L]
  )
}
