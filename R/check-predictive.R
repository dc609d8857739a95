#' Does the model predict its own data?
#'
#' Simulates the data again from posterior draws, and compares each observed count with its
#' replicates. A count far outside them shows where an assumption fails.
#'
#' The counts are the cells of `reencounters`, `tracks` and `recaptures` (given the releases). For
#' [fit_fidelity()] they are each group's birds caught at each number of years since marking, and
#' its dispersers, recoveries and known residents, by age at marking where the model has these. The
#' check is lenient, because the same data fit and test the model: a cell with parameters of its own
#' is always predicted well. `print()` and [diagnose()] call the birds found dead `lifespans`, by
#' whole years since ringing, in every model. In the `cells` of [fit_fidelity()] they are
#' `recoveries`, whose `years_since_marking` count from one.
#'
#' For [fit_migration()] they are sums of cells, since most cells are empty: the reencounters by
#' region and season, by years since ringing (`lifespans`) and by calendar year (`years`), all given
#' the number found, and that number for each set of birds ringed together (`totals`).
#'
#' @param fit A Bayesian [reencounter_fit].
#' @param ... Must be empty.
#' @param draws A whole number: how many posterior draws to use, at most.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param seed A whole number, or `NULL` to use R's generator as it stands.
#' @return A list of class `reencounter_check`, with `print()`, `plot()` and `as.data.frame()`:
#' * `cells`: a data frame with the `table` and labels of each count, `observed`, `expected`, the
#'   interval from `lower` to `upper`, and `tail_probability`: twice the smaller of the chances of a
#'   replicate at least and at most as large as the observed count, capped at one. For
#'   [fit_fidelity()] it takes the birds of a count as alike, which makes it a little too large.
#' * `replicated`: a matrix of simulated counts, draws by cells.
#' * `discrepancy`: a data frame with the Freeman-Tukey distance from the expected counts, the sum
#'   of \eqn{(\sqrt{count} - \sqrt{expected})^2}, for the `observed` and the `replicated` data of
#'   each draw.
#' * `p_value`: the share of draws whose replicate is at least as far off as the data. Near 0 it
#'   means misfit.
#' @seealso [fitted()][fitted.reencounter_fit], and [pp_check()][autoplot.reencounter_fit].
#' @examples
#' # The recaptures are reconstructed; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' check <- predictive_check(fit, seed = 1)
#' check
#' plot(check)
#' @export
predictive_check <- function(fit, ..., draws = 1000, level = 0.95, seed = NULL) {
  check_dots_empty(...)
  values <- spaced_draws(check_mcmc_fit(fit), check_whole(draws, min = 20L))
  probabilities <- interval_of(level)
  model <- with_seed(check_seed(seed), definition_of(fit)$predictive(fit$data, values))
  cells <- model$cells
  observed <- rep(cells$observed, each = nrow(values))
  limits <- cpp_quantiles(model$replicated, nrow(cells), probabilities, 1L)$quantiles
  cells$expected <- colMeans(model$expected)
  cells$lower <- floor(limits[, 1L])
  cells$upper <- ceiling(limits[, 2L])
  cells$tail_probability <- tail_probabilities(cells$observed, model$expected, model$size)

  distance <- function(counts) rowSums((sqrt(model$expected) - sqrt(counts))^2)
  discrepancy <- new_table(observed = distance(observed), replicated = distance(model$replicated))
  structure(
    list(
      cells = cells, replicated = model$replicated, discrepancy = discrepancy,
      p_value = mean(discrepancy$replicated >= discrepancy$observed), level = level
    ),
    class = "reencounter_check"
  )
}

# The values to predict from: spaced draws, or as many copies of the estimates of a fit that has no
# posterior.
predicting_values <- function(fit, draws) {
  if (is_mcmc(fit)) {
    return(spaced_draws(fit, draws))
  }
  estimate <- fit$statistics$estimate
  main <- fit$quantities$column[fit$quantities$parameter == main_parameter(fit)]
  if (all(is.na(estimate[main]))) {
    abort(c(
      "This fit has no estimate, so it expects no counts.",
      i = "{definition_of(fit)$proportions$remedy}"
    ))
  }
  matrix(estimate, draws, length(estimate), byrow = TRUE)
}

# Binomial tails, or Poisson ones where `size` is NA, averaged over the draws. Unlike shares of
# replicates, they resolve very small probabilities.
tail_probabilities <- function(observed, expected, size) {
  vapply(seq_along(observed), function(j) {
    tail <- function(at, lower) {
      mean(if (is.na(size[j])) {
        stats::ppois(at, expected[, j], lower)
      } else {
        stats::pbinom(at, size[j], pmin(expected[, j] / max(size[j], 1), 1), lower)
      })
    }
    min(2 * min(tail(observed[j], TRUE), tail(observed[j] - 1, FALSE)), 1)
  }, numeric(1))
}

# In messages, the birds found dead at one age have one name, whichever table counts them.
count_names <- function(cells) {
  dead <- cells$table == "recoveries"
  if (any(dead) && !is.null(cells[["years_since_marking"]])) {
    cells$table[dead] <- "lifespans"
    cells$years_since_marking <- cells$years_since_marking - dead
  }
  cell_names(cells)
}

cell_names <- function(cells) {
  numbers <- c("observed", "expected", "lower", "upper", "tail_probability")
  labels <- as.list(cells)[setdiff(names(cells), numbers)]
  indexed_names(labels, rep(list(seq_len(nrow(cells))), length(labels)))
}

# "reencounters[North,Eastern]", from the `table` and other `labels`, each taken `at` its indices.
indexed_names <- function(labels, at) {
  texts <- lapply(labels, function(x) {
    distinct <- unique(x)
    replace(enc2utf8(paste0(distinct)), is.na(distinct), NA)[match(x, distinct)]
  })
  table_first <- order(names(labels) != "table")
  cpp_count_names(texts[table_first], at[table_first])
}

#' @export
as.data.frame.reencounter_check <- function(x, ...) x$cells

#' @export
print.reencounter_check <- function(x, ...) {
  cells <- x$cells
  outside <- which(cells$observed < cells$lower | cells$observed > cells$upper)
  worst <- utils::head(outside[order(cells$tail_probability[outside])], 10L)
  writeLines(c(
    "<Posterior predictive check>",
    sprintf("Overall p-value: %.3f (near 0 means that the model misfits).", x$p_value),
    sprintf(
      "%d of %s outside the %s%% interval%s", length(outside), count_of(nrow(cells), "count"),
      100 * x$level, if (length(outside) > 0L) "; the furthest:" else "."
    ),
    sprintf(
      "  %s: %.0f observed, %.0f to %.0f predicted", count_names(cells)[worst],
      cells$observed[worst], cells$lower[worst], cells$upper[worst]
    )
  ))
  invisible(x)
}
