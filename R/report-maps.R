# The maps of a report.

# A function that gives the figures of some rows of `shares`, or NULL if there are no places.
# Regions that are all named after countries or states need none.
map_maker <- function(shares, regions, origins, projection, notes) {
  labels <- levels(shares$region)
  if (is.null(regions) && is.null(origins) && !are_place_names(labels)) {
    return(NULL)
  }
  if (is.null(shares)) {
    warn("This fit has no estimate of proportions, so the report has no map.")
    return(NULL)
  }
  scene <- map_scene(read_share_places(shares, regions, origins), projection, 4L)
  function(rows) report_maps(shares, rows, scene, notes)
}

are_place_names <- function(labels) {
  coded <- nchar(labels) <= 3L | labels == upper_case(labels)
  if (length(labels) == 0L || any(coded) || !requireNamespace("maps", quietly = TRUE)) {
    return(FALSE)
  }
  places <- suppressMessages(identify_places(labels, "regions"))
  !anyNA(places) && anyDuplicated(places) == 0L
}

# Up to eight groups of birds in a figure, and a season's groups together.
report_maps <- function(shares, rows, scene, notes) {
  table <- take_rows(shares, rows)
  seasons <- table[["season"]] %||% character(nrow(table))
  table <- take_rows(table, order(in_order(seasons)))
  bar <- cumsum(starts_run(table$bar))
  shape <- Im(diff(scene$frame$corners)) / Re(diff(scene$frame$corners))
  across <- if (max(bar) * shape < 2.5 || nlevels(table$region) > 6L) 2L else 4L
  inches <- min(7.3 / across * shape, 4.5) + 0.33
  unlist(lapply(split(table, (bar - 1L) %/% (2L * across)), function(part) {
    part$bar <- cumsum(starts_run(part$bar))
    attr(part, "cautions") <- attr(shares, "cautions")
    map <- draw_shares(part, scene, c("reencounters", "proportion"), 0.95, across, 110L)
    when <- if (!is.null(part[["season"]])) paste(" in", some_of(unique(part$season), 8L))
    caption <- paste0("Where the birds are", when, ", beside where their rings were reported.")
    html_figure(map, noted(caption, notes), 1 + inches * ceiling(2 * max(part$bar) / across))
  }), use.names = FALSE)
}

report_shares <- function(shares) {
  html_details("The shares on the maps", mapped_shares(shares), "shares")
}

# What the maps show, as a table.
mapped_shares <- function(shares) {
  cbind(
    do.call(new_table, list(
      species = shares[["species"]], origin = shares$start, group = shares[["variant"]],
      season = shares[["season"]], region = as.character(shares$region),
      reencounters = shares$found, raw_share = shares$raw
    )),
    shares[c("estimate", "lower", "upper", "from_prior")]
  )
}
