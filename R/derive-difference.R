#' The difference between two quantities
#'
#' Subtracts one quantity from another draw by draw, so that the interval allows for their
#' correlation. Two intervals that overlap do not show that two groups are alike.
#'
#' @param fit A [reencounter_fit].
#' @param first,second Character vectors of the same length, or one of length one: names of
#'   quantities, such as `"fidelity[F]"`. [tidy()][reencounter_fit] lists them as `term`.
#' @param ... Must be empty.
#' @param level A number between 0 and 1: the probability of the interval.
#' @return A data frame with a row per pair: `first`, `second`, and the `estimate`, `sd`, `median`,
#'   `lower` and `upper` of `first` minus `second`. `probability` is the posterior probability that
#'   `first` is the larger, or for [fit_division()] the share of replicates in which it is.
#' @examples
#' # The recaptures are reconstructed; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' estimate_difference(fit, "proportion[W central Europe,West]", "proportion[E Europe,West]")
#' @export
estimate_difference <- function(fit, first, second, ..., level = 0.95) {
  check_dots_empty(...)
  check_fit(fit)
  pairs <- list(first = check_strings(first), second = check_strings(second))
  if (length(first) != length(second) && min(lengths(pairs)) > 1L) {
    abort("{.arg first} and {.arg second} must have the same length, or one must have length one.")
  }
  pairs <- do.call(new_table, pairs)
  columns <- lapply(pairs, vapply, single_column, numeric(1), fit = fit, USE.NAMES = FALSE)
  draws <- draw_matrix(fit, columns = columns$first) - draw_matrix(fit, columns = columns$second)
  quantiles <- cpp_quantiles(draws, nrow(pairs), c(0.5, interval_of(level)), 1L)$quantiles
  list2DF(c(pairs, list(
    estimate = fit$statistics$estimate[columns$first] - fit$statistics$estimate[columns$second],
    sd = apply(draws, 2L, stats::sd), median = quantiles[, 1L], lower = quantiles[, 2L],
    upper = quantiles[, 3L], probability = colMeans(draws > 0)
  )))
}

single_column <- function(name, fit) {
  rows <- select_quantities(fit, name)
  if (length(rows) > 1L) {
    abort(c(
      "{quoted(name)} stands for {length(rows)} quantities.",
      i = "Name one: {some_of(quoted(variable_names(fit$quantities)[rows]), 3L)}."
    ))
  }
  fit$quantities$column[rows]
}
