#' Map the chance that a ring is reported
#'
#' Draws the fitted map of reporting, by which the reencounters were corrected: where it is light,
#' each find stands for many birds. Each season, and any other label of the parameter, has a panel.
#'
#' By default this is the parameter `recovery`, or in a migration model with months `recovery_rate`.
#' With `method` it is `live_reporting`, which is
#' relative: compare it only between the regions of one panel.
#'
#' The colours are on a logarithmic scale. Regions that rest on the prior are hatched, and colour
#' fades where it is unsure how a place compares with the others. If the level of the whole map is
#' not known within a factor of about seven, as without numbers ringed, the map shows each place's
#' median ratio to the geometric mean of all, and says so.
#'
#' @inheritParams map_proportions
#' @param fit A [reencounter_fit] that has a chance of a report for each region.
#' @param method `NULL` for birds found dead, or a character vector of the methods by which the
#'   fit's live birds were reencountered.
#' @return A ggplot, whose `data` has the `estimate`, `lower` and `upper` of each region in each
#'   panel. It needs the package maps.
#' @family figures
#' @examplesIf requireNamespace("maps", quietly = TRUE)
#' # The recaptures are reconstructed and the outlines approximate; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' map_reporting(fit, nightingale$regions)
#' @export
map_reporting <- function(fit, regions = NULL, ..., method = NULL, species = NULL, season = NULL,
                          level = 0.95, projection = NULL, extent = NULL) {
  check_dots_empty(...)
  chosen <- chosen_reporting(check_fit(fit), method, species, season)
  all <- reporting_table(fit, chosen, level)
  labels <- setdiff(names(all), c(summary_columns, "region", "from_prior"))
  all$panel <- in_order(label_text(all[labels], ", "))
  check_panels(nlevels(all$panel), c("species", "season", "method"))
  places <- fit_places(fit, all, regions, NULL)
  scene <- map_scene(places, projection, nlevels(all$panel), extent)
  pattern <- reporting_pattern(fit, chosen, level)
  rows <- cbind(all, sureness = pattern$sureness)
  if (pattern$relative) rows[c("estimate", "lower", "upper")] <- pattern$ratios
  percent <- is.null(method) && !pattern$relative
  number <- function(x) plain_numbers(signif(if (percent) 100 * x else x, 2L))
  rows <- reporting_style(placed_rows(rows, scene), is_surface(scene), number, if (percent) "%")
  columns <- share_grid(nlevels(all$panel), 1L, scene$frame)[["columns"]]
  ggplot2::ggplot(all) +
    map_base(scene$frame, scene$land, axes = FALSE) +
    fill_layers(rows, scene) +
    (if (!is.null(scene$regions$cells$land)) sea_veil(scene)) +
    (if (!is_crowded(rows)) label_layer(fill_labels(rows), scene$regions$outline)) +
    fill_scale(
      if (percent) "Chance of a report (%)" else "Relative chance of a report",
      grDevices::hcl.colors(9L, "Sunset", rev = TRUE), range(rows$value) * c(0.9, 1.1), TRUE, number
    ) +
    (if (length(labels) > 0L) map_facets("panel", columns)) +
    map_caption(
      reporting_words[[all$parameter[1L]]],
      if (pattern$relative) "Its level is not known, so it is relative to the whole map.",
      if (!is_crowded(rows)) sprintf("Labels: with %s%% interval.", 100 * level),
      fill_notes(all, rows, scene), run_caution(fit)
    )
}

# The draws less their common level, which can be far less certain than the pattern.
reporting_pattern <- function(fit, rows, level) {
  logs <- log(pmax(draw_matrix(fit, spaced_rows(fit, 1000L), fit$quantities$column[rows]), 1e-300))
  common <- rowMeans(logs)
  logs <- logs - common
  ratios <- exp(cpp_quantiles(logs, ncol(logs), c(0.5, interval_of(level)), 1L)$quantiles)
  list(
    relative = isTRUE(stats::sd(common) > 1), ratios = as.data.frame(ratios),
    sureness = sureness(1.5, apply(logs, 2L, stats::sd))
  )
}

reporting_style <- function(rows, surface, number, unit) {
  rows$value <- pmax(rows$estimate, 1e-12)
  rows$hatched <- rows$from_prior & !surface
  rows$sureness <- pmin(rows$sureness, ifelse(rows$hatched, 0.5, 1))
  interval <- paste0("\n", number(rows$lower), "-", number(rows$upper))
  rows$text <- ifelse(
    rows$hatched, paste0("prior", interval, unit), paste0(number(rows$estimate), unit, interval)
  )
  rows
}

reporting_words <- c(
  recovery = "The chance that a bird is reported from where it is.",
  recovery_rate = "The chance that an adult there dies and is reported in one month.",
  live_reporting = "The chance that a live bird is reported."
)

dead_reporting <- c("recovery", "recovery_rate")

chosen_reporting <- function(fit, method, species, season) {
  live <- reporting_rows(fit, "live_reporting", species, season)
  methods <- fit$quantities[["method"]][live]
  rows <- if (is.null(method)) {
    reporting_rows(fit, dead_reporting, species, season)
  } else {
    live[methods %in% check_among(method, unique(methods))]
  }
  if (length(rows) == 0L) {
    abort(c(
      "This fit has no chance of a report by region.",
      i = if (length(live) > 0L) {
        "For live birds, set {.arg method} to {.or {quoted(unique(methods))}}."
      } else {
        "Give a fit of finds in several regions, as from {.fn fit_migration}."
      }
    ))
  }
  rows
}

# The rows of the quantities. One that all species or seasons share belongs to each.
reporting_rows <- function(fit, parameters, species, season) {
  quantities <- fit$quantities
  chosen <- quantities$parameter %in% parameters & !is.na(quantities[["region"]] %||% NA)
  wanted <- list(species = species, season = season)
  for (name in names(Filter(Negate(is.null), wanted))) {
    known <- setdiff(quantities[[name]], NA)
    chosen <- chosen & quantities[[name]] %in% c(NA, check_among(wanted[[name]], known, name))
  }
  which(chosen)
}

reporting_table <- function(fit, rows, level) {
  shape <- fit_shape(fit, level, rows)
  table <- summarise_rows(fit, rows, shape)
  labels <- Filter(function(x) !all(is.na(x)), labels_of(fit, rows))
  table <- cbind(labels, table[c("estimate", "sd", "lower", "upper")])
  table$from_prior <- rests_on_prior(fit, shape)[rows]
  table$region <- in_order(table$region)
  table
}
