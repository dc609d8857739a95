#' Map the regions and ringing places of a study
#'
#' Draws your own areas on the coastlines of the package maps, without a network. The projection is
#' equirectangular and true to scale at the map's middle latitude, so your own layers can be added
#' in degrees. Labels are spaced for a map at least 75 mm across, and long or many names
#' become numbers with a key.
#'
#' @section Places:
#' A table of places has its labels in a column called `region`, `origin` or `name`, and takes one
#' of three forms:
#'
#' * `lon` and `lat` in decimal degrees: one row for a point, or a row for each corner of a polygon,
#'   in order. An optional `piece` tells apart the polygons of one label.
#' * `west`, `east`, `south` and `north`: boxes.
#' * An sf data frame of points or polygons, with a coordinate reference system.
#'
#' A place's name and arrows go to the centre of its largest polygon, or to the optional columns
#' `label_lon` and `label_lat`. Regions take their colours in the order of their factor levels, else
#' of their rows: give them the order that they have in the fit.
#'
#' @param regions A data frame of places: the regions.
#' @param origins A data frame of places, or `NULL`: breeding areas or ringing sites.
#' @param ... Must be empty.
#' @return A ggplot. It needs the package maps.
#' @family figures
#' @examplesIf requireNamespace("maps", quietly = TRUE)
#' # The outlines are approximate; see ?robin.
#' map_areas(robin$regions, robin$sites)
#' @export
map_areas <- function(regions, origins = NULL, ...) {
  check_dots_empty(...)
  regions <- read_places(regions, "regions", "region")
  origins <- if (!is.null(origins)) read_places(origins, "origins", "origin")
  scene <- map_scene(list(regions = regions, origins = origins), regions$anchor$label)
  plot <- ggplot2::ggplot() + scene$layers
  if (is.null(origins)) {
    return(plot)
  }
  named <- named_anchors(scene$origins)
  plot + origin_layers(scene$origins) +
    label_layers(place_labels(named$labels, scene, scene$origins$anchor)) +
    figure_caption(named$key)
}

#' Map where the birds of each origin go
#'
#' Draws a map for each origin, with an arrow to each region as wide as the estimated proportion.
#' An arrow is hollow if its interval runs from below 0.1 to above 0.9, or if the origin's
#' proportions mostly repeat their prior (a median overlap above 0.95), or if [fit_migration()]
#' marks it as decided by the prior. Birds that stay where they are get a disc, whose area shows
#' their share. With over twelve regions, the five largest shares are drawn. The arrows are not
#' routes.
#'
#' @inheritSection map_areas Places
#' @inheritParams average_proportions
#' @param regions,origins Data frames of places, with every region and origin of the fit.
#' @param show `"proportion"`, or `"reencounters"` for one map of the uncorrected counts, with a
#'   line for each origin and region.
#' @param sets For a seasonal fit, the ringing months that stand for each origin, as for
#'   [average_proportions()]. If it has a `group`, `origins` must place the groups.
#' @param season For a seasonal fit, the name of one season.
#' @return A ggplot. It needs the package maps.
#' @family figures
#' @examplesIf requireNamespace("maps", quietly = TRUE)
#' # The recaptures are reconstructed and the outlines approximate; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' map_connectivity(fit, nightingale$regions, nightingale$origins)
#' @export
map_connectivity <- function(fit, regions, origins, ..., show = c("proportion", "reencounters"),
                             sets = NULL, season = NULL, level = 0.95) {
  check_dots_empty(...)
  show <- check_choice(show, c("proportion", "reencounters"))
  table <- proportion_table(fit, check_sets_given(fit, sets), season, level)
  if (length(unique(table$season)) > 1L) {
    abort(c(
      "A map shows one season.",
      i = "Set {.arg season} to one of {some_of(quoted(unique(table$season)), 12L)}."
    ))
  }
  table$name <- in_order(bar_names(table))
  table$start <- bar_origins(table)
  scene <- map_scene(list(
    regions = places_for(regions, "regions", "region", levels(table$region)),
    origins = places_for(origins, "origins", "origin", unique(table$start))
  ), levels(table$region))
  ends <- function(anchor, labels) anchor[match(labels, anchor$label), c("lon", "lat")]
  table[c("from_lon", "from_lat")] <- ends(scene$origins$anchor, table$start)
  table[c("lon", "lat")] <- ends(scene$regions$anchor, table$region)
  if (show == "proportion") map_arrows(table, scene, level) else map_counts(table, scene)
}

# The places of the `wanted` labels, all of which must be there.
places_for <- function(x, name, role, wanted) {
  places <- read_places(x, name, role)
  absent <- setdiff(wanted, places$anchor$label)
  if (length(absent) > 0L) {
    abort(c(
      "{.arg {name}} has no place for {some_of(quoted(absent))}.",
      x = "It has {some_of(quoted(places$anchor$label), 12L)}.",
      i = "Add rows, or spell the labels as in the fit."
    ))
  }
  lapply(places, function(table) table[table$label %in% wanted, ])
}

map_counts <- function(table, scene) {
  lines <- table[table$found > 0, ]
  # Each origin's numbers stand at their own distance, since lines to one region converge.
  along <- 0.9 - 0.5 * as.integer(lines$name) / nlevels(lines$name)
  counts <- data.frame(
    lon = lines$from_lon + along * (lines$lon - lines$from_lon),
    lat = lines$from_lat + along * (lines$lat - lines$from_lat), text = with_commas(lines$found)
  )
  named <- named_anchors(scene$origins)
  counted <- nrow(lines) <= 12L && is.null(named$key)
  labels <- rbind(named$labels, if (counted) counts)
  ggplot2::ggplot(lines, ggplot2::aes(.data$lon, .data$lat)) +
    scene$layers +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$from_lon, yend = .data$from_lat, linewidth = .data$found),
      colour = "grey25", alpha = 0.8, lineend = "round"
    ) +
    ggplot2::scale_linewidth(
      "Reencounters",
      range = c(0.1, 2.5), limits = c(0, NA), guide = if (counted) "none" else "legend",
      breaks = function(limits) unique(pmax(round(few_breaks(limits)), 1))
    ) +
    origin_layers(scene$origins) +
    label_layers(place_labels(labels, scene, scene$origins$anchor)) +
    figure_caption("Lines: reencounters, not corrected for recovery.", named$key)
}

map_arrows <- function(table, scene, level) {
  table$uncertain <- table$from_prior |
    (table$lower < 0.1 & table$upper > 0.9 | table$overlap > 0.95) %in% TRUE
  table$text <- sprintf(
    "%.0f%%\n%.0f-%.0f", 100 * table$estimate, 100 * table$lower, 100 * table$upper
  )
  crowded <- nlevels(table$region) > most_colours
  if (crowded) {
    # So many colours cannot be told apart, so the labels name the regions.
    table$text <- paste(table$region, sub("\n", " (", paste0(table$text, ")")), sep = "\n")
    fill <- ggplot2::scale_fill_manual(values = rep("#0072B2", nlevels(table$region)))
    scene$layers <- c(scene$base, list(fill, ggplot2::guides(fill = "none")))
  }
  rank <- stats::ave(-table$estimate, table$name, FUN = function(x) rank(x, ties.method = "first"))
  drawn <- table[!is.na(table$estimate) & (!crowded | rank <= 5L), ]
  shapes <- do.call(rbind, lapply(order(-drawn$estimate), function(i) {
    cbind(take_rows(drawn[c("name", "region", "uncertain")], i), arrow_shape(drawn[i, ], scene))
  }))
  shapes$arrow <- in_order(paste(as.integer(shapes$name), as.integer(shapes$region)))
  origins <- lapply(scene$origins, function(x) {
    rows <- lapply(table$start[!duplicated(table$name)], function(start) which(x$label == start))
    cbind(take_rows(x, unlist(rows)), name = rep(unique(table$name), lengths(rows)))
  })
  labels <- do.call(rbind, lapply(split(drawn, drawn$name, drop = TRUE), function(one) {
    place_labels(one, scene, data.frame(lon = one$from_lon[1L], lat = one$from_lat[1L]), 60)
  }))
  arrow <- ggplot2::aes(.data$lon, .data$lat, group = .data$arrow)
  ggplot2::ggplot(table) +
    scene$layers +
    ggplot2::geom_polygon(
      ggplot2::aes(.data$lon, .data$lat, group = .data$arrow, fill = .data$region),
      shapes[!shapes$uncertain, ],
      colour = "grey15", linewidth = 0.2
    ) +
    ggplot2::geom_polygon(
      arrow, shapes[shapes$uncertain, ],
      fill = "white", alpha = 0.85, colour = "grey15", linewidth = 0.3, linetype = "22"
    ) +
    origin_layers(origins) +
    label_layers(labels) +
    ggplot2::facet_wrap("name", ncol = if (crowded) 2L, labeller = strips(30L)) +
    ggplot2::theme(
      axis.text = ggplot2::element_blank(), axis.ticks = ggplot2::element_blank(),
      axis.title = ggplot2::element_blank()
    ) +
    figure_caption(
      sprintf("Arrows: share of the birds, with %s%% interval.", 100 * level),
      if (crowded) "Only the five largest are drawn.",
      if (any(drawn$uncertain)) "Hollow arrows are very uncertain.",
      if (anyNA(table$estimate)) "No arrows: no estimate."
    )
}

# The outline of one arrow, worked out where both axes have one scale. It stops short of the label.
arrow_shape <- function(row, scene) {
  from <- complex(real = row$from_lon, imaginary = row$from_lat * scene$stretch)
  step <- complex(real = row$lon, imaginary = row$lat * scene$stretch) - from
  half <- 0.045 * scene$size * row$estimate
  length <- Mod(step) - 0.055 * scene$size
  corners <- if (length < 0.03 * scene$size) {
    from + 0.045 * scene$size * sqrt(row$estimate) * exp(2i * pi * 0:23 / 24)
  } else {
    barb <- 1.5 * half + 0.008 * scene$size
    neck <- length - min(1.5 * barb, length / 2)
    side <- complex(real = c(0, neck, neck), imaginary = c(half, half, barb))
    from + c(side, length, rev(Conj(side))) * step / Mod(step)
  }
  data.frame(lon = Re(corners), lat = Im(corners) / scene$stretch)
}
