# Figures that check a fit: its chains, its prior, its predictions and its sensitivity.

long_draws <- function(fit, rows) {
  shape <- dim(fit$draws)
  new_table(
    quantity = rep(in_order(variable_names(fit$quantities)[rows]), each = draw_count(fit)),
    chain = factor(rep(seq_len(shape[2L]), each = shape[1L])), draw = seq_len(shape[1L]),
    value = as.vector(draw_matrix(fit, columns = fit$quantities$column[rows]))
  )
}

facet_quantities <- function(scales) {
  breakable <- function(names) {
    wrap_labels(sub("[", " [", gsub(",", ", ", names), fixed = TRUE), 30L)
  }
  list(
    ggplot2::facet_wrap("quantity", scales = scales, labeller = ggplot2::as_labeller(breakable)),
    theme_reencounter()
  )
}

plot_trace <- function(fit, rows) {
  mapping <- ggplot2::aes(.data$draw, .data$value, colour = .data$chain)
  ggplot2::ggplot(long_draws(fit, rows), mapping) +
    ggplot2::geom_line(linewidth = 0.2, alpha = 0.7) +
    ggplot2::scale_colour_viridis_d(end = 0.85) +
    ggplot2::labs(x = "Draw", y = "Value", colour = "Chain") +
    facet_quantities("free_y")
}

plot_rank <- function(fit, rows) {
  draws <- long_draws(fit, rows)
  rank <- stats::ave(draws$value, draws$quantity, FUN = rank)
  draws$bin <- factor(ceiling(20 * rank / draw_count(fit)), 1:20)
  counts <- as.data.frame(table(draws[c("quantity", "chain", "bin")]), responseName = "draws")
  counts$rank <- (as.integer(counts$bin) - 0.5) / 20
  ggplot2::ggplot(counts, ggplot2::aes(.data$rank, .data$draws, colour = .data$chain)) +
    ggplot2::geom_hline(yintercept = dim(fit$draws)[1L] / 20, linetype = "dashed") +
    ggplot2::geom_step(direction = "mid") +
    ggplot2::expand_limits(y = 0) +
    ggplot2::scale_x_continuous(breaks = c(0, 0.5, 1), labels = c("0", "0.5", "1")) +
    ggplot2::scale_colour_viridis_d(end = 0.85) +
    ggplot2::labs(x = "Rank among all draws", y = "Draws", colour = "Chain") +
    facet_quantities("fixed")
}

# Histograms from the two distribution functions, which a kernel density would blur at the bounds.
plot_prior <- function(fit, rows) {
  marginals <- definition_of(fit)$marginals(fit$data)
  bins <- stack_tables(Map(function(name, column) {
    draws <- as.vector(draw_matrix(fit, columns = column))
    limits <- stats::quantile(draws, c(0.002, 0.99), names = FALSE)
    marginal <- marginals[[marginal_index(marginals, column)]]
    if (is.null(marginal) || limits[1L] == limits[2L]) {
      return(NULL)
    }
    margin <- 0.15 * diff(limits)
    bottom <- if (min(draws) >= 0) 0 else -Inf
    top <- if (max(draws) <= 1) 1 else Inf
    edges <- seq(max(limits[1L] - margin, bottom), min(limits[2L] + margin, top), length.out = 31L)
    density <- function(cdf) diff(ifelse(edges == 0 & min(draws) >= 0, 0, cdf)) / diff(edges)
    new_table(
      quantity = name, from = edges[-31L], to = edges[-1L],
      posterior = density(stats::ecdf(draws)(edges)),
      prior = density(prior_cdf(marginal, edges, column))
    )
  }, variable_names(fit$quantities)[rows], fit$quantities$column[rows]))
  if (nrow(bins) == 0L) abort("These quantities do not vary, so there is nothing to show.")
  bins$quantity <- in_order(bins$quantity)
  bars <- function(column, label) {
    ggplot2::geom_rect(ggplot2::aes(ymax = .data[[column]], fill = label), alpha = 0.6)
  }
  ggplot2::ggplot(bins, ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = 0)) +
    bars("posterior", "Posterior") +
    bars("prior", "Prior") +
    ggplot2::scale_fill_manual(NULL, values = c(Posterior = "#0072B2", Prior = "#E69F00")) +
    ggplot2::scale_x_continuous(n.breaks = 4L) +
    ggplot2::labs(x = "Value", y = "Density") +
    facet_quantities("free")
}

#' @export
plot.reencounter_check <- function(x, ...) {
  check_dots_empty(...)
  cells <- x$cells
  cells$outside <- cells$observed < cells$lower | cells$observed > cells$upper
  breaks <- function(limits) unique(c(0, signif(pretty(c(0, sqrt(limits[2L])), 4L)^2, 1L)))
  ggplot2::ggplot(cells, ggplot2::aes(.data$expected, .data$observed)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), colour = "grey75"
    ) +
    ggplot2::geom_point(ggplot2::aes(colour = .data$outside, shape = .data$outside), size = 1.3) +
    ggplot2::scale_colour_manual(
      values = c("FALSE" = "grey15", "TRUE" = "#D55E00"), guide = "none"
    ) +
    ggplot2::scale_shape_manual(values = c("FALSE" = 16, "TRUE" = 17), guide = "none") +
    ggplot2::scale_x_sqrt(breaks = breaks) +
    ggplot2::scale_y_sqrt(breaks = breaks) +
    ggplot2::facet_wrap(~ in_order(parameter_title(table)), scales = "free") +
    ggplot2::labs(
      x = "Expected count", y = "Observed count",
      caption = sprintf("Bars: %s%% of replicates. Triangles lie outside them.", 100 * x$level)
    ) +
    theme_reencounter()
}

#' @export
plot.reencounter_sensitivity <- function(x, ...) {
  check_dots_empty(...)
  table <- as.data.frame(x)
  names <- sensitivity_names(x)
  largest <- utils::head(unique(names[order(-abs(x$shift_sd))]), 20L)
  table$quantity <- factor(names, rev(largest))
  mapping <- ggplot2::aes(.data$shift_sd, .data$quantity, colour = .data$prior, shape = .data$prior)
  ggplot2::ggplot(table[!is.na(table$quantity), ], mapping) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey40") +
    ggplot2::geom_point(size = 2) +
    ggplot2::scale_colour_viridis_d(end = 0.7) +
    ggplot2::labs(x = "Shift in posterior SDs", y = NULL, colour = "Prior", shape = "Prior") +
    theme_reencounter()
}
