#' How much do the estimates depend on the priors?
#'
#' Fits the model again under other priors on the proportions, with everything else as it was. For
#' [fit_migration()] the defaults halve and double the spread of the birds over the regions, widen
#' the priors on `region_effect` and `young_effect`, and double the sets' deviations.
#'
#' @param fit A fit of [fit_migration()], [fit_connectivity()], [fit_seasonal()] or [fit_atlas()].
#' @param ... Must be empty.
#' @param priors A list of [priors] on proportions to try, under names of your choice. `NULL` takes
#'   those of `prior_weights()`, `prior_dirichlet()` and `prior_stick_breaking()` that differ from
#'   the fit's own. For [fit_migration()], each element is a list of priors named by parameter.
#' @return A data frame of class `reencounter_sensitivity`, with `print()` and `plot()`. It has a
#'   row for each quantity under each other `prior`: its labels, `estimate`, `lower` and `upper`,
#'   the `original` estimate, their difference as `shift`, and `shift_sd`, the same in posterior
#'   standard deviations of the original fit.
#' @examples
#' # The recaptures are reconstructed; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' prior_sensitivity(fit)
#' @export
prior_sensitivity <- function(fit, ..., priors = NULL) {
  check_dots_empty(...)
  sensitivity <- definition_of(check_mcmc_fit(fit))$sensitivity
  if (is.null(sensitivity)) {
    abort(c("This model has no proportions.", i = "Try other priors with {.fn update}."))
  }
  priors <- priors %||% sensitivity$alternatives(fit$data)
  named <- sum(nzchar(names(priors))) >= max(length(priors), 1)
  if (!is.list(priors) || is_prior(priors) || !named || any(lengths(priors) == 0L)) {
    abort_argument("priors", "a named list, such as list(flat = prior_dirichlet())", priors)
  }
  original <- take_rows(fit$statistics, fit$quantities$column)
  rows <- Map(function(prior, name) {
    changed <- sensitivity$set(fit$arguments$priors, prior)
    other <- suppressMessages(summary(update(fit, priors = changed)))
    shift <- other$estimate - original$estimate
    list2DF(c(
      list(prior = rep(name, nrow(other))), other[c("parameter", label_names(fit$quantities))],
      other[c("estimate", "lower", "upper")],
      list(
        original = original$estimate, shift = shift,
        shift_sd = ifelse(original$sd > 0, shift / original$sd, 0)
      )
    ))
  }, priors, names(priors))
  structure(stack_tables(rows), class = c("reencounter_sensitivity", "data.frame"))
}

sensitivity_names <- function(x) {
  quantities <- as.data.frame(x)[2:(match("estimate", names(x)) - 1L)]
  unsplit(lapply(split(quantities, x$prior), variable_names), x$prior)
}

# A part of the table is a plain data frame.
#' @export
`[.reencounter_sensitivity` <- function(x, ...) as.data.frame(x)[...]

#' @export
print.reencounter_sensitivity <- function(x, ...) {
  top <- utils::head(order(-abs(x$shift_sd)), 12L)
  names <- sensitivity_names(x)
  writeLines(c(
    "<Prior sensitivity>",
    sprintf(
      "%d of %d estimates move by more than half a posterior SD. The largest moves:",
      length(unique(names[abs(x$shift_sd) > 0.5])), length(unique(names))
    )
  ))
  print(row.names = FALSE, right = FALSE, new_table(
    quantity = names[top], prior = x$prior[top], from = short_number(x$original[top]),
    to = short_number(x$estimate[top]), SDs = sprintf("%+.1f", x$shift_sd[top])
  ))
  invisible(x)
}
