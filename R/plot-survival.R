#' Plot survival against the year or a covariate
#'
#' Against a number, the line and band are those of [predict()][predict.reencounter_fit] over the
#' range of the data, with the formula's other numbers at their means. The ticks on the axis are the
#' values that occur. If the formula also has `year`, the band is that of a new year, and the points
#' are the estimates for the years of the study.
#'
#' @param fit A fit of [fit_migration()] or [fit_fidelity()].
#' @param against One string: `"year"`, or a numeric variable of the fit's `survival` formula.
#' @param ... Must be empty.
#' @param parameter `"survival"` or `"apparent_survival"`. `NULL` takes the first that the fit has.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @return A ggplot, with a panel for each kind of bird.
#' @family figures
#' @seealso [average_years()], `vignette("survival")`.
#' @examples
#' # Real counts of mallards, and a made-up covariate.
#' wet <- data.frame(year = 1963:1971, ponds = c(31, 42, 45, 58, 40, 47, 36, 33, 44))
#' fit <- fit_migration(
#'   mallard$reencounters, mallard$ringed,
#'   survival = ~ ponds + year, covariates = wet
#' )
#' plot_survival(fit)
#' plot_survival(fit, "ponds")
#' @export
plot_survival <- function(fit, against = "year", ..., parameter = NULL, level = 0.95) {
  check_dots_empty(...)
  parameter <- parameter %||% survival_parameter(check_mcmc_fit(fit))
  check_choice(check_string(parameter), c("survival", "apparent_survival"), "parameter")
  rows <- select_quantities(check_mcmc_fit(fit), parameter)
  if (plain_name(check_string(against)) == "year") {
    yearly_rows(fit, parameter, NULL)
    return(plot_estimates(fit, parameter, level))
  }
  estimates <- summarise_rows(fit, rows, fit_shape(fit, level))
  labels <- Filter(\(x) !all(is.na(x)), estimates[label_names(fit$quantities)])
  values <- survival_variables(fit, labels)
  against <- check_among(against, names(Filter(is.numeric, values)), "numeric term")
  kinds <- Filter(Negate(is.numeric), labels)
  grid <- covariate_grid(fit, kinds, values, against, labels[["year"]])
  curve <- stats::predict(fit, grid, parameter = parameter, level = level, seed = 1L)
  curve[c("x", "panel")] <- list(grid[[against]], in_order(label_text(grid[names(kinds)], ", ")))
  estimates$x <- values[[against]]
  estimates$panel <- factor(label_text(kinds, ", "), levels(curve$panel))
  yearly <- "year" %in% plain_name(all.vars(fit$arguments$survival)) && !against %in% names(labels)
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  ggplot2::ggplot(curve, ggplot2::aes(.data$x, .data$estimate)) +
    ggplot2::geom_ribbon(limits, fill = "#0072B2", alpha = 0.25) +
    ggplot2::geom_line(colour = "#0072B2") +
    (if (yearly) {
      list(
        ggplot2::geom_linerange(limits, estimates, colour = "grey45", linewidth = 0.3),
        ggplot2::geom_point(data = estimates, size = 1)
      )
    }) +
    ggplot2::geom_rug(data = estimates, sides = "b", colour = "grey45") +
    (if (length(kinds) > 0L) ggplot2::facet_wrap("panel", labeller = strips(24L))) +
    estimate_axis(parameter, level) + ggplot2::labs(x = against) + theme_reencounter() +
    if (yearly) figure_caption("Points: the years of the study.")
}

# The covariates and the numeric terms of the formula, for each estimate of survival.
survival_variables <- function(fit, labels) {
  variables <- all.vars(fit$arguments$survival)
  covariates <- fit$arguments$covariates
  yearly <- if (!is.null(covariates)) plain_columns(covariates)
  row <- match(labels[["year"]], as.numeric(as.character(yearly[["year"]])))
  own <- Filter(is.numeric, labels[intersect(names(labels), variables)])
  named <- setdiff(intersect(variables, names(covariates)), names(labels))
  values <- c(own, lapply(as.list(covariates)[named], `[`, row))
  values[plain_name(names(values)) != "year"]
}

# Each kind of bird at each of a range of values. A trend is taken at the middle of the study, and
# otherwise the year is one outside it, which has no deviation of its own yet.
covariate_grid <- function(fit, kinds, values, against, years) {
  first <- which(!duplicated(label_text(kinds, "\r")))
  steps <- seq(min(values[[against]]), max(values[[against]]), length.out = 25L)
  typical <- lapply(values, \(x) if (is.numeric(x)) mean(x) else most_common(x))
  typical[[against]] <- rep(steps, length(first))
  calls <- Filter(is.call, as.list(attr(stats::terms(fit$arguments$survival), "variables"))[-1L])
  trend <- "year" %in% plain_name(unlist(lapply(calls, all.vars)))
  year <- if (!is.null(years)) if (trend) round(mean(range(years))) else max(years) + 2
  do.call(new_table, c(take_rows(kinds, rep(first, each = length(steps))), typical, year = year))
}
