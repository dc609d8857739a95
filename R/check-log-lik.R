#' Compare models of the same data
#'
#' `log_lik()` gives the pointwise log-likelihood, on which `loo::loo(fit)`, `loo::waic(fit)` and
#' `information_criteria()` build. `loo::loo()` uses the relative efficiencies of the chains, and
#' its results go to `loo::loo_compare()`. Compare only fits of the same tables, with the same
#' regions and seasons.
#'
#' @section The unit that is left out:
#' For [fit_connectivity()] and [fit_seasonal()] it is one count: a set's reencounters in one region
#' and season, or a cell of the m-array. Its likelihood is conditional on all other counts, so
#' leaving it out means not knowing how many of the remaining birds were found there. A whole set
#' would be a poor unit, since nothing else informs its proportions. The tracks of one group and
#' season are one unit, and counts that `bounds` rules out are none. These conditional terms do not
#' add up exactly to the value of the `loglik_*()` functions.
#'
#' A large count can still be all that informs a proportion. `loo::loo()` then warns of a high
#' Pareto k, and WAIC shares the weakness without a warning. Trust only differences that are large
#' against their standard error.
#'
#' For [fit_fidelity()] the unit is one bird.
#'
#' @param fit A Bayesian [reencounter_fit].
#' @param ... For `information_criteria()`, one or more Bayesian fits, which may be named.
#'   Otherwise empty.
#' @return `log_lik()` returns a matrix of draws (one chain after the other) by units, of up to
#'   2 GiB. Its attribute `units` is a data frame that describes them.
#'
#'   `information_criteria()` returns a data frame with a row per fit: `model`; `waic`, its
#'   standard error `se_waic` and the effective number of parameters `p_waic`; and `dic` with
#'   `p_dic`, which is half the variance of the deviance, as R2jags has it. Smaller is better.
#' @examples
#' # Real numbers ringed and simulated recoveries; see ?robin.
#' \donttest{
#' seasonal <- fit_seasonal(
#'   robin$reencounters, robin$ringed,
#'   tied_months = robin$tied_months, bounds = robin$bounds
#' )
#' constant <- update(seasonal, recovery = "constant")
#' information_criteria(seasonal, constant)
#' }
#' found <- rbind(first = c(A = 100, B = 10), second = c(A = 60, B = 24)) # hypothetical
#' dim(log_lik(fit_connectivity(found, c(first = 10000, second = 15000))))
#' @export
log_lik <- function(fit, ...) {
  check_dots_empty(...)
  points <- pointwise(check_mcmc_fit(fit))
  check_memory(
    draw_count(fit) * as.numeric(length(points$each)), 2,
    "loo::loo(), loo::waic() and information_criteria() do without this matrix."
  )
  structure(
    points$log_lik[, points$each, drop = FALSE], units = take_rows(points$units, points$each)
  )
}

# Units that are alike share a column of `log_lik`; `each` has the column of every unit.
pointwise <- function(fit) {
  points <- definition_of(fit)$pointwise(fit$data, draw_matrix(fit))
  points$each <- rep(seq_along(points$repeats), points$repeats)
  points
}

#' @rdname log_lik
#' @export
information_criteria <- function(...) {
  fits <- list(...)
  if (length(fits) == 0L) abort("Give at least one fit.")
  written <- vapply(as.list(substitute(list(...)))[-1L], function(x) {
    if (is.language(x)) deparse1(x) else "fit"
  }, character(1))
  given <- names(fits) %||% character(length(fits))
  models <- unname(make.unique(ifelse(nzchar(given), given, written)))
  rows <- Map(function(fit, model) criteria_of(check_mcmc_fit(fit, model), model), fits, models)
  result <- stack_tables(rows)
  if (length(unique(paste(result$units, vapply(fits, nobs, numeric(1))))) > 1L) {
    warn("These fits do not have the same data, so their criteria cannot be compared.")
  }
  result[names(result) != "units"]
}

criteria_of <- function(fit, model) {
  points <- pointwise(fit)
  top <- apply(points$log_lik, 2L, max)
  density <- top + log(colMeans(exp(points$log_lik - rep(top, each = draw_count(fit)))))
  penalty <- apply(points$log_lik, 2L, stats::var)[points$each]
  waic <- -2 * (density[points$each] - penalty)
  deviance <- -2 * cpp_log_likelihood(
    fit$model, definition_of(fit)$inputs(fit$data), draw_matrix(fit)
  )
  new_table(
    model = model, waic = sum(waic), se_waic = sqrt(length(waic) * stats::var(waic)),
    p_waic = sum(penalty), dic = mean(deviance) + stats::var(deviance) / 2,
    p_dic = stats::var(deviance) / 2, units = length(waic)
  )
}

# nolint start: object_name_linter. These are methods for generics of a suggested package.
#' @exportS3Method loo::loo
loo.reencounter_fit <- function(x, ...) {
  points <- pointwise(check_mcmc_fit(x))
  chain <- rep(seq_len(dim(x$draws)[2L]), each = dim(x$draws)[1L])
  likelihood <- exp(points$log_lik - rep(apply(points$log_lik, 2L, max), each = length(chain)))
  efficiency <- apply(likelihood, 2L, function(column) {
    cpp_diagnose(matrix(column, ncol = max(chain)))$ess_bulk / length(chain)
  })
  efficiency[is.na(efficiency)] <- 1
  repeat_units(loo::loo(points$log_lik, r_eff = efficiency, ...), points$each)
}

#' @exportS3Method loo::waic
waic.reencounter_fit <- function(x, ...) {
  points <- pointwise(check_mcmc_fit(x))
  repeat_units(loo::waic(points$log_lik, ...), points$each)
}
# nolint end

# Turns a result of the loo package for the distinct units into that for all units.
repeat_units <- function(result, each) {
  if (anyDuplicated(each) == 0L) {
    return(result)
  }
  parts <- unclass(result)
  parts$pointwise <- parts$pointwise[each, , drop = FALSE]
  if (!is.null(parts$diagnostics)) parts$diagnostics <- lapply(parts$diagnostics, `[`, each)
  for (name in rownames(parts$estimates)) {
    values <- parts$pointwise[, name]
    parts$estimates[name, ] <- c(sum(values), sqrt(length(values) * stats::var(values)))
    parts[intersect(c(name, paste0("se_", name)), names(parts))] <- parts$estimates[name, ]
  }
  structure(parts, dims = c(dim(result)[1L], length(each)), class = class(result))
}
