#' Plot where a model misses the reencounters
#'
#' For each count of reencounters, shows the mean and interval of its replicates, centred on the
#' observed count. The scale is log(replicate + 1) - log(observed + 1), so a point above zero means
#' that the model expects more reencounters than there were.
#'
#' @param check The result of [predictive_check()] on a fit that has reencounters.
#' @param ... Must be empty.
#' @param origin A character vector of origins, or `NULL` for all.
#' @return A ggplot. Counts outside their interval are triangles.
#' @family figures
#' @examples
#' # Real counts of woodcock.
#' fit <- fit_connectivity(woodcock$reencounters, woodcock$ringed)
#' plot_predictive(predictive_check(fit, seed = 1))
#' @export
plot_predictive <- function(check, ..., origin = NULL) {
  check_dots_empty(...)
  table <- centred_counts(check, origin)
  seasonal <- !is.null(table$season)
  labels <- names(table)[seq_len(match("observed", names(table)) - 1L)]
  labels <- setdiff(labels, c("table", "species", "ringing_month", "region", "season"))
  table$origin <- label_text(table[labels], ", ")
  table$item <- if (seasonal) in_order(table$season) else top_down(table$origin)
  numbered <- needs_second_cue(levels(table$region))
  table$place <- table$region
  dodge <- ggplot2::position_dodge(width = 0.8)
  mapping <- ggplot2::aes(.data$item, .data$centre, colour = .data$region, group = .data$region)
  marks <- ggplot2::aes(shape = .data$outside, size = .data$outside)
  plot <- ggplot2::ggplot(table, mapping) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey50", linewidth = 0.3) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$from, ymax = .data$to), position = dodge) +
    ggplot2::geom_point(marks, position = dodge) +
    ggplot2::scale_shape_manual(values = c("FALSE" = 16, "TRUE" = 17), guide = "none") +
    ggplot2::scale_size_manual(values = c("FALSE" = 0.9, "TRUE" = 2.2), guide = "none") +
    ggplot2::scale_x_discrete(NULL, labels = wrap_labels) +
    ggplot2::scale_y_continuous("Log ratio", few_breaks) +
    theme_reencounter() +
    (if (numbered) interval_numbers("to", dodge, !seasonal)) +
    region_legend(levels(table$region), "colour", if (seasonal) "center" else "right", numbered) +
    figure_caption(
      "The ratio is (replicate + 1) / (observed + 1).",
      sprintf("Lines: %s%% of replicates.", 100 * check$level),
      if (any(table$outside)) "Triangles: the observed count lies outside them.",
      if (seasonal) "Rows: ringing months."
    )
  if (!seasonal) {
    return(plot + ggplot2::coord_flip())
  }
  plot + level_strips() +
    ggplot2::facet_grid(
      factor(month.abb[ringing_month], month.abb) ~ in_order(origin),
      labeller = strips(24L)
    ) +
    ggplot2::theme(axis.text.x = ggplot2::element_text(angle = 40, hjust = 1))
}

centred_counts <- function(check, origin) {
  cells <- if (inherits(check, "reencounter_check")) check$cells
  if (!"reencounters" %in% cells$table || is.null(cells[["region"]]) ||
        length(unique(cells$species)) > 1L) {
    abort_argument("check", "the predictive_check() of one species' reencounters", check)
  }
  rows <- which(cells$table == "reencounters")
  rows <- rows[cells$origin[rows] %in% check_among(origin, unique(cells$origin[rows]))]
  table <- take_rows(cells, rows)
  observed <- log1p(table$observed)
  table$centre <- colMeans(log1p(check$replicated[, rows, drop = FALSE])) - observed
  table$from <- log1p(table$lower) - observed
  table$to <- log1p(table$upper) - observed
  table$outside <- table$from > 0 | table$to < 0
  table$region <- in_order(table$region)
  table
}
