# The figure of a study design.

#' @export
plot.reencounter_design <- function(x, ...) {
  check_dots_empty(...)
  options <- x$options
  options$item <- top_down(options$added_to)
  options$panel <- in_order(option_words(options, "more "))
  ggplot2::ggplot(options, ggplot2::aes(.data$width, .data$item)) +
    ggplot2::geom_vline(xintercept = options$width_now[1L], linetype = "dashed") +
    ggplot2::geom_pointrange(
      ggplot2::aes(xmin = .data$width - 2 * .data$se, xmax = .data$width + 2 * .data$se),
      colour = "#0072B2", size = 0.25, na.rm = TRUE
    ) +
    ggplot2::facet_wrap("panel") +
    ggplot2::scale_x_continuous(n.breaks = 4L) +
    ggplot2::scale_y_discrete(labels = wrap_labels) +
    ggplot2::labs(
      x = sprintf("Mean width of the %s%% intervals of all proportions", 100 * x$level),
      y = "Added to",
      caption = "From simulated birds. Dashed: the width now. Bars: two standard errors."
    ) +
    theme_reencounter()
}
