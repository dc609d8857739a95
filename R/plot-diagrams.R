#' Diagram of the ringed birds' destinations
#'
#' Draws a band from each origin to each region, as wide as the estimated number of ringed birds
#' that go there. It shows no uncertainty: [plot_correction()] does.
#'
#' @param fit A fit from [fit_division()], or from [fit_connectivity()] with known numbers ringed.
#' @param ... Must be empty.
#' @return A ggplot. With least squares, an origin's bands need not add up to its number ringed.
#' @family figures
#' @examples
#' # Kania and Busse's hypothetical example.
#' found <- rbind("Group 1" = c(A = 100, B = 10), "Group 2" = c(A = 60, B = 24))
#' plot_flows(fit_division(found, c("Group 1" = 10000, "Group 2" = 15000), seed = 1))
#' @export
plot_flows <- function(fit, ...) {
  check_dots_empty(...)
  flows <- flow_table(fit)
  left <- stack_flows(flows$birds, flows$origin)
  right <- stack_flows(flows$birds, flows$region)
  x <- rep(0:30 / 30, nrow(flows))
  at <- rep(seq_len(nrow(flows)), each = 31L)
  top <- left$top[at] + (right$top - left$top)[at] * (1 - cospi(x)) / 2
  bands <- cbind(take_rows(flows[names(flows) != "ringed"], at), flow = at, x = x, top = top)
  ringed <- flows$ringed[match(left$nodes$name, flows$origin)]
  name <- function(nodes, birds, noun) {
    paste0(wrap_labels(nodes$name, 22L), "\n", with_commas(round(birds)), noun)
  }
  nodes <- rbind(cbind(left$nodes, x = 0), cbind(right$nodes, x = 1))
  ggplot2::ggplot(bands, ggplot2::aes(.data$x)) +
    ggplot2::geom_ribbon(ggplot2::aes(
      ymin = .data$top - .data$birds, ymax = .data$top, fill = .data$region, group = .data$flow
    ), alpha = 0.7) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$middle - .data$birds / 2, ymax = .data$middle + .data$birds / 2),
      nodes,
      linewidth = 1.5
    ) +
    ggplot2::scale_y_continuous(
      breaks = left$nodes$middle, labels = name(left$nodes, ringed, " ringed"),
      sec.axis = ggplot2::dup_axis(
        breaks = right$nodes$middle, labels = name(right$nodes, right$nodes$birds, " birds")
      )
    ) +
    ggplot2::scale_fill_manual(values = region_colours(levels(flows$region)), guide = "none") +
    ggplot2::theme_void(10) +
    ggplot2::theme(
      axis.text.y.left = ggplot2::element_text(size = 7.5, hjust = 1),
      axis.text.y.right = ggplot2::element_text(size = 7.5, hjust = 0)
    ) +
    blank_page() +
    figure_caption("Bands: estimated numbers of ringed birds.")
}

blank_page <- function() {
  ggplot2::theme(
    plot.background = ggplot2::element_rect(fill = "white", colour = NA),
    plot.margin = ggplot2::margin(6, 6, 6, 6)
  )
}

flow_table <- function(fit) {
  proportions <- definition_of(check_fit(fit))$proportions
  ringed <- if (!is.null(proportions$ringed)) proportions$ringed(fit$data)
  if (is.null(ringed) || !isTRUE(all(ringed > 0))) {
    abort(c(
      "This diagram needs a number ringed for every origin, and a model without seasons.",
      i = "For other fits, use {.fn plot_proportions} or {.fn map_connectivity}."
    ))
  }
  flows <- proportion_table(fit)
  ringed <- ringed[match(flows$origin, proportion_labels(fit)$origin)]
  estimated <- "birds" %in% fit$quantities$parameter
  birds <- if (estimated) coef(fit, "birds")$estimate else flows$estimate * ringed
  if (anyNA(birds)) {
    abort(c(
      "There is no estimate for {some_of(quoted(unique(flows$origin[is.na(birds)])))}.",
      i = "{proportions$remedy}"
    ))
  }
  data.frame(origin = in_order(flows$origin), region = flows$region, birds = birds, ringed = ringed)
}

# Stacks the flows from the top down within their nodes. Each node has room for its label.
stack_flows <- function(birds, node) {
  totals <- as.vector(tapply(birds, node, sum))
  room <- pmax(totals, sum(birds) / length(totals)) + 0.1 * sum(birds) / length(totals)
  middle <- sum(room) / 2 - cumsum(room) + room / 2
  above <- stats::ave(birds, node, FUN = cumsum) - birds
  list(
    top = (middle + totals / 2)[node] - above,
    nodes = data.frame(name = levels(node), birds = totals, middle = middle)
  )
}

#' Diagram of the site-fidelity model
#'
#' Draws the three states of [fit_fidelity()], and the yearly chance of each step between them with
#' its interval. With transients these are the chances of residents, and where survival differs by
#' year, those of a typical year.
#'
#' @param fit A fit from [fit_fidelity()] that has `fidelity`, with up to 12 groups and ages.
#' @inheritParams average_proportions
#' @return A ggplot with a panel per group and age.
#' @family figures
#' @inherit fit_fidelity references
#' @examples
#' # Simulated captures.
#' truth <- data.frame(
#'   parameter = c("survival", "fidelity", "capture", "capture_elsewhere"),
#'   estimate = c(0.55, 0.8, 0.06, 0.2)
#' )
#' effort <- expand.grid(site = LETTERS[1:5], year = 2011:2020, days = 9)
#' marked <- expand.grid(site = LETTERS[1:5], year = 2011:2019, n = 40)
#' plot_states(do.call(fit_fidelity, simulate_fidelity(truth, marked, effort, seed = 1)))
#' @export
plot_states <- function(fit, ..., level = 0.95) {
  check_dots_empty(...)
  model <- model_states(fit)
  steps <- state_steps(fit, model, level)
  states <- data.frame(
    x = c(0, 4, 2), y = c(2, 2, 0), label = c("At the site\nof marking", "Dispersed", "Dead")
  )
  head <- ggplot2::arrow(length = ggplot2::unit(1.8, "mm"), type = "closed")
  path <- ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend)
  ggplot2::ggplot(steps) +
    ggplot2::geom_segment(path, steps[steps$from != steps$to, ], arrow = head) +
    ggplot2::geom_curve(path, steps[steps$from == steps$to, ], arrow = head, curvature = -1.3) +
    ggplot2::geom_tile(
      ggplot2::aes(.data$x, .data$y), states,
      width = 1.5, height = 0.7, fill = "grey92", colour = "grey30"
    ) +
    ggplot2::geom_text(
      ggplot2::aes(.data$x, .data$y, label = .data$label), states,
      size = 2.9, lineheight = 0.9
    ) +
    ggplot2::geom_text(
      ggplot2::aes(.data$text_x, .data$text_y, label = .data$label),
      size = 2.5, lineheight = 0.95
    ) +
    ggplot2::facet_wrap("group", labeller = strips(40L)) +
    ggplot2::coord_fixed(xlim = c(-0.9, 4.9), ylim = c(-0.35, 3.5), clip = "off") +
    ggplot2::theme_void(10) +
    blank_page() +
    ggplot2::theme(strip.text = ggplot2::element_text(face = "bold", size = 10)) +
    figure_caption(sprintf("Yearly chances%s, with %s%% intervals.", model$scope, 100 * level))
}

model_states <- function(fit) {
  states <- definition_of(check_fit(fit))$states
  model <- if (!is.null(states)) states(fit$data)
  if (is.null(model) || length(model$groups) > 12L) {
    abort(c(
      "This diagram needs a fit from {.fn fit_fidelity} with up to 12 groups, and with fidelity.",
      i = "For other fits, use {.fn plot} or {.fn plot_comparison}."
    ))
  }
  model
}

state_steps <- function(fit, model, level) {
  layout <- data.frame(
    from = c("site", "site", "site", "dispersed", "dispersed"),
    to = c("site", "dispersed", "dead", "dispersed", "dead"),
    formula = c(
      "survival \u00d7 fidelity", "survival \u00d7\n(1 - fidelity)", "1 - survival", "survival",
      "1 - survival"
    ),
    x = c(-0.35, 0.8, 0.4, 3.65, 3.6), y = c(2.4, 2, 1.6, 2.4, 1.6),
    xend = c(0.35, 3.2, 1.6, 4.35, 2.4), yend = c(2.4, 2, 0.4, 2.4, 0.4),
    text_x = c(0.1, 2, 0, 3.9, 4), text_y = c(3.2, 2.5, 0.75, 3.2, 0.75)
  )
  steps <- do.call(rbind, Map(function(group, survival, fidelity) {
    lives <- draw_matrix(fit, columns = survival)
    stays <- lives * draw_matrix(fit, columns = fidelity)
    chances <- cbind(stays, lives - stays, 1 - lives, lives, 1 - lives)
    limits <- cpp_quantiles(chances, 5L, interval_of(level), 1L)$quantiles
    cbind(group, layout, estimate = colMeans(chances), lower = limits[, 1L], upper = limits[, 2L])
  }, model$groups, model$survival, model$fidelity))
  steps$group <- in_order(steps$group)
  steps$label <- sprintf(
    "%s\n%.2f (%.2f-%.2f)", steps$formula, steps$estimate, steps$lower, steps$upper
  )
  steps
}
