#' Plot a fit
#'
#' @param x A [reencounter_fit].
#' @param parameter A character vector of parameters or names of quantities. `NULL` takes the
#'   model's main parameter for `"estimates"`, and otherwise the six quantities with the smallest
#'   effective sample size.
#' @param ... Must be empty.
#' @param type One of:
#' * `"estimates"`: estimates with their intervals. Those that rest on the prior, as
#'   [map_proportions()] describes, are hollow. A parameter by year is a trend.
#'   Over 50 regions are drawn as a map if the fit was given `regions`, and else the 20 largest are.
#' * `"trace"`: the draws of each chain in order. They should look alike, without drift.
#' * `"rank"`: a histogram of each chain's ranks among all draws. They should be flat.
#' * `"prior"`: the posterior over the prior, across the range of the posterior.
#'
#'   The last three need a Bayesian fit, and show up to 36 quantities.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @return A ggplot.
#' @examples
#' # The recaptures are reconstructed; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' plot(fit)
#' plot(fit, "recovery", type = "prior")
#' @export
plot.reencounter_fit <- function(x, parameter = NULL, ...,
                                 type = c("estimates", "trace", "rank", "prior"), level = 0.95) {
  check_dots_empty(...)
  type <- check_choice(type, c("estimates", "trace", "rank", "prior"))
  if (type == "estimates") {
    return(plot_estimates(check_fit(x), parameter %||% main_parameter(x), level))
  }
  rows <- select_quantities(check_mcmc_fit(x), parameter)
  if (is.null(parameter)) {
    rows <- utils::head(order(x$statistics$ess_bulk[x$quantities$column], na.last = NA), 6L)
  }
  if (length(rows) > 36L) {
    abort(c(
      "That is {length(rows)} quantities, and one plot can show 36.",
      i = "Name single ones, such as {quoted(variable_names(x$quantities)[rows[1L]])}."
    ))
  }
  list(trace = plot_trace, rank = plot_rank, prior = plot_prior)[[type]](x, rows)
}

plot_estimates <- function(fit, parameter, level) {
  rows <- select_quantities(fit, parameter)
  if (needs_map(fit) && identical(parameter, "proportion")) {
    return(map_instead(fit, "proportion", level = level))
  }
  if (needs_map(fit) && isTRUE(parameter %in% dead_reporting)) {
    return(map_reporting(fit, level = level))
  }
  shape <- fit_shape(fit, level)
  table <- with_age_words(summarise_rows(fit, rows, shape), fit)
  table$informed <- !rests_on_prior(fit, shape)[rows]
  labels <- Filter(function(name) !all(is.na(table[[name]])), label_names(fit$quantities))
  one_parameter <- length(unique(table$parameter)) == 1L
  by_month <- one_parameter && all(c("ringing_month", "season") %in% labels)
  regions <- proportion_labels(fit)$region
  if (all(one_parameter, "year" %in% labels, is.numeric(table[["year"]]))) {
    return(plot_trend(table, setdiff(labels, "year"), level))
  }
  if (all(one_parameter, !by_month, "region" %in% labels, needs_second_cue(regions))) {
    return(plot_by_region(table, setdiff(labels, "region"), regions, level))
  }
  plot_intervals(table, labels, regions, by_month, level)
}

plot_intervals <- function(table, labels, regions, by_month, level) {
  one_parameter <- length(unique(table$parameter)) == 1L
  coloured <- "region" %in% labels && !is.null(regions)
  if (coloured) table$region <- factor(table$region, regions)
  dodged <- coloured && length(labels) > 1L
  table$item <- if (by_month) {
    factor(month.abb[table$ringing_month], month.abb)
  } else {
    top_down(label_text(table[setdiff(labels, if (dodged) "region")], ", "))
  }
  table$birds <- label_text(table[setdiff(labels, c("ringing_month", "region", "season"))], ", ")
  plot <- interval_plot(table, coloured, regions, flipped = !by_month) +
    estimate_axis(unique(table$parameter), level) +
    ggplot2::labs(
      x = if (by_month) "Ringing month",
      caption = if (!all(table$informed)) hollow_caption
    )
  if (by_month) {
    wrapped <- ggplot2::label_wrap_gen(14L)
    return(plot + ggplot2::facet_grid(in_order(season) ~ in_order(birds), labeller = wrapped))
  }
  plot <- plot + ggplot2::scale_x_discrete(labels = wrap_labels) + ggplot2::coord_flip()
  if (identical(unique(table$parameter), "covariate_effect")) {
    plot <- plot + ggplot2::geom_hline(yintercept = 0, linetype = "dashed", colour = "grey40")
  }
  if (one_parameter) {
    return(plot)
  }
  plot + ggplot2::facet_wrap(~ in_order(parameter_title(parameter)), scales = "free")
}

# For more regions than colours can tell apart. Each combination of the other `labels` has a panel.
plot_by_region <- function(table, labels, regions, level) {
  many <- length(unique(table$region)) > most_in_a_list
  if (many) {
    largest <- names(sort(-tapply(table$estimate, table$region, max)))[1:20]
    table <- take_rows(table, table$region %in% largest)
  }
  table$item <- factor(table$region, rev(regions))
  table$panel <- in_order(label_text(table[labels], ", "))
  interval_plot(table, FALSE) +
    ggplot2::scale_y_continuous(breaks = few_breaks, labels = plain_numbers) +
    ggplot2::coord_flip() +
    (if (length(labels) > 0L) ggplot2::facet_wrap("panel", labeller = strips(24L))) +
    estimate_axis(table$parameter[1L], level) +
    ggplot2::labs(x = NULL) +
    figure_caption(
      if (many) sprintf("The 20 largest of %d regions: a map shows them all.", length(regions)),
      if (!all(table$informed)) hollow_caption
    )
}

# A panel for each combination of the other `labels`.
plot_trend <- function(table, labels, level) {
  table$panel <- in_order(label_text(table[labels], ", "))
  ggplot2::ggplot(table, ggplot2::aes(.data$year, .data$estimate)) +
    (if (table$parameter[1L] == "year_effect") {
      ggplot2::geom_hline(yintercept = 1, linetype = "dashed", colour = "grey40")
    }) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      fill = "#0072B2", alpha = 0.25
    ) +
    ggplot2::geom_line(colour = "#0072B2") +
    ggplot2::geom_point(ggplot2::aes(shape = .data$informed), size = 1, fill = "white") +
    ggplot2::scale_shape_manual(values = c("TRUE" = 19, "FALSE" = 21), guide = "none") +
    ggplot2::scale_x_continuous("Year", whole_years) +
    ggplot2::expand_limits(y = 0) +
    (if (length(labels) > 0L) ggplot2::facet_wrap("panel", labeller = strips(24L))) +
    estimate_axis(table$parameter[1L], level) +
    ggplot2::labs(caption = if (!all(table$informed)) hollow_caption) +
    theme_reencounter()
}

estimate_axis <- function(parameters, level) {
  shares <- identical(parameters, "proportion")
  title <- if (length(parameters) == 1L) parameter_title(parameters) else "Estimate"
  if (shares) title <- "Proportion of the birds"
  list(
    ggplot2::labs(y = sprintf("%s, with %s%% interval", title, 100 * level)),
    if (shares) ggplot2::expand_limits(y = 0:1)
  )
}

interval_plot <- function(table, coloured, regions, flipped) {
  # On a flipped axis the last group is on top, and the legend starts with the first.
  if (coloured) table$place <- as.integer(table$region) * if (flipped) -1L else 1L
  dodge <- ggplot2::position_dodge(width = 0.7)
  plot <- ggplot2::ggplot(table, ggplot2::aes(.data$item, .data$estimate)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      position = dodge, na.rm = TRUE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$informed),
      position = dodge, fill = "white", na.rm = TRUE
    ) +
    ggplot2::scale_shape_manual(values = c("TRUE" = 19, "FALSE" = 21), guide = "none") +
    theme_reencounter()
  if (!coloured) {
    return(plot)
  }
  plot <- plot + ggplot2::aes(colour = .data$region, group = .data$place)
  if (!needs_second_cue(regions)) {
    return(plot + scale_regions(regions))
  }
  plot + interval_numbers("upper", dodge, flipped) +
    region_legend(regions, "colour", numbered = TRUE)
}
