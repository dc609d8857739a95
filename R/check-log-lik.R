#' Compare models of the same data
#'
#' `log_lik()` gives the pointwise log-likelihood, on which `loo::loo(fit)`, `loo::waic(fit)` and
#' `information_criteria()` build. `loo::loo()` uses the relative efficiencies of the chains, and
#' its results go to `loo::loo_compare()`. Compare only fits of the same tables, with the same
#' regions and seasons.
#'
#' @section The unit that is left out:
#' `loo::loo()`, `loo::waic()` and `information_criteria()` leave out one **bird**, found or not.
#' They ask how well the fit predicts the fate of one more bird of the same set. Where the number
#' ringed is unknown, the birds are those found, and if recaptures give it, their number is one more
#' unit. Each track, and each release in an m-array, is a bird too.
#'
#' With `unit = "cell"` it is one count: a set's reencounters at one place and time, or a cell of
#' the m-array. Its likelihood is conditional on all other counts, so these terms do not add up
#' exactly to the value of the `loglik_*()` functions. The tracks of one group and season are one
#' unit, as are the reencounters of a set with no number ringed. A large count can be all that
#' informs a proportion, and `loo::loo()` then warns of a high Pareto k. `log_lik()` has this unit
#' by default, because a column for each bird is seldom within its limit.
#'
#' For [fit_fidelity()] the unit is always one bird.
#'
#' @param unit `"bird"` or `"cell"`. `loo::loo()` and `loo::waic()` take it too.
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
log_lik <- function(fit, ..., unit = c("cell", "bird")) {
  check_dots_empty(...)
  points <- pointwise(check_mcmc_fit(fit), check_choice(unit, c("cell", "bird")))
  check_memory(
    draw_count(fit) * sum(points$repeats), 2,
    "loo::loo(), loo::waic() and information_criteria() do without this matrix."
  )
  each <- column_of_units(points)
  structure(points$log_lik[, each, drop = FALSE], units = take_rows(points$units, each))
}

# Units that are alike share a column of `log_lik`, which `repeats` so many times.
pointwise <- function(fit, unit) {
  definition <- definition_of(fit)
  evaluate <- (if (unit == "bird") definition$birds) %||% definition$pointwise
  evaluate(fit$data, draw_matrix(fit))
}

most_units <- 3e7

column_of_units <- function(points) {
  if (sum(points$repeats) > most_units) {
    abort(c(
      "There are {with_commas(sum(points$repeats))} birds, and loo keeps a row for each.",
      x = "The limit is {with_commas(most_units)}.",
      i = "Use {.fn information_criteria}, or {.code unit = \"cell\"}."
    ))
  }
  rep(seq_along(points$repeats), points$repeats)
}

#' @rdname log_lik
#' @export
information_criteria <- function(..., unit = c("bird", "cell")) {
  unit <- check_choice(unit, c("bird", "cell"))
  fits <- list(...)
  if (length(fits) == 0L) abort("Give at least one fit.")
  written <- vapply(as.list(substitute(list(...)))[-1L], function(x) {
    if (is.language(x)) deparse1(x) else "fit"
  }, character(1))
  given <- names(fits) %||% character(length(fits))
  models <- unname(make.unique(ifelse(nzchar(given), given, written)))
  rows <- Map(\(fit, model) criteria_of(check_mcmc_fit(fit, model), model, unit), fits, models)
  result <- stack_tables(rows)
  if (length(unique(paste(result$units, vapply(fits, nobs, numeric(1))))) > 1L) {
    warn("These fits do not have the same data, so their criteria cannot be compared.")
  }
  result[names(result) != "units"]
}

criteria_of <- function(fit, model, unit) {
  points <- pointwise(fit, unit)
  top <- apply(points$log_lik, 2L, max)
  density <- top + log(colMeans(exp(points$log_lik - rep(top, each = draw_count(fit)))))
  penalty <- apply(points$log_lik, 2L, stats::var)
  waic <- -2 * (density - penalty)
  repeats <- as.numeric(points$repeats)
  units <- sum(repeats)
  spread <- sum(repeats * (waic - sum(repeats * waic) / units)^2) / (units - 1)
  deviance <- -2 * cpp_log_likelihood(
    fit$model, definition_of(fit)$inputs(fit$data), draw_matrix(fit)
  )
  new_table(
    model = model, waic = sum(repeats * waic), se_waic = sqrt(units * spread),
    p_waic = sum(repeats * penalty), dic = mean(deviance) + stats::var(deviance) / 2,
    p_dic = stats::var(deviance) / 2, units = units
  )
}

# nolint start: object_name_linter. These are methods for generics of a suggested package.
#' @exportS3Method loo::loo
loo.reencounter_fit <- function(x, ..., unit = c("bird", "cell")) {
  points <- pointwise(check_mcmc_fit(x), check_choice(unit, c("bird", "cell")))
  each <- column_of_units(points)
  chain <- rep(seq_len(dim(x$draws)[2L]), each = dim(x$draws)[1L])
  likelihood <- exp(points$log_lik - rep(apply(points$log_lik, 2L, max), each = length(chain)))
  efficiency <- apply(likelihood, 2L, function(column) {
    cpp_diagnose(matrix(column, ncol = max(chain)))$ess_bulk / length(chain)
  })
  efficiency[is.na(efficiency)] <- 1
  repeat_units(loo::loo(points$log_lik, r_eff = efficiency, ...), each)
}

#' @exportS3Method loo::waic
waic.reencounter_fit <- function(x, ..., unit = c("bird", "cell")) {
  points <- pointwise(check_mcmc_fit(x), check_choice(unit, c("bird", "cell")))
  each <- column_of_units(points)
  repeat_units(loo::waic(points$log_lik, ...), each)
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
