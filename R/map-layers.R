# The layers that the maps of areas and of connectivity share.

# `places` is a named list from read_places(), and `regions` the labels that get a colour. Returns
# the gathered places, the `layers` that draw the land and regions, and the frame: `xlim`, `ylim`,
# the `stretch` of latitude, and its `size`, the longer side in degrees of longitude.
map_scene <- function(places, regions) {
  places <- gather_places(Filter(Negate(is.null), places))
  everything <- function(column) {
    unlist(lapply(places, function(one) c(one$outline[[column]], one$anchor[[column]])))
  }
  base <- map_base(everything("lon"), everything("lat"))
  coord <- Find(function(part) inherits(part, "Coord"), base)
  frame <- list(xlim = coord$limits$x, ylim = coord$limits$y, stretch = coord$ratio)
  frame$size <- max(diff(frame$xlim), diff(frame$ylim) * frame$stretch)
  layers <- c(base, region_layers(places$regions, regions, base[[1L]]$data, frame))
  c(places, frame, list(base = base, layers = layers))
}

# The sea is veiled in white, so that a rough outline takes the shape of the coast.
region_layers <- function(places, regions, land, frame) {
  if (is.null(places)) {
    return(NULL)
  }
  outline <- places$outline
  outline$region <- factor(outline$label, regions)
  points <- places$anchor[places$anchor$point, ]
  points$region <- factor(points$label, regions)
  sea <- rbind(land[c("lon", "lat", "piece")], data.frame(
    lon = frame$xlim[c(1L, 2L, 2L, 1L)], lat = frame$ylim[c(1L, 1L, 2L, 2L)], piece = -2L
  ))
  c(
    if (nrow(outline) > 0L) {
      list(
        outline_layer(
          outline, ggplot2::aes(fill = .data$region),
          alpha = 0.45, colour = "white", linewidth = 0.25
        ),
        ggplot2::geom_polygon(
          ggplot2::aes(.data$lon, .data$lat, subgroup = .data$piece), sea,
          fill = "white", alpha = 0.8, inherit.aes = FALSE
        )
      )
    },
    if (nrow(points) > 0L) point_layer(points, ggplot2::aes(fill = .data$region), size = 3),
    region_legend(regions)
  )
}

outline_layer <- function(outline, mapping = NULL, ...) {
  shape <- ggplot2::aes(.data$lon, .data$lat, group = .data$piece, subgroup = .data$ring)
  shape[names(mapping)] <- mapping
  ggplot2::geom_polygon(shape, outline, inherit.aes = FALSE, ...)
}

point_layer <- function(points, mapping = NULL, ...) {
  place <- ggplot2::aes(.data$lon, .data$lat)
  place[names(mapping)] <- mapping
  list(ggplot2::geom_point(place, points, shape = 21, inherit.aes = FALSE, ...))
}

origin_layers <- function(origins) {
  c(
    if (nrow(origins$outline) > 0L) {
      list(outline_layer(origins$outline, fill = NA, colour = "grey15", linewidth = 0.3))
    },
    point_layer(origins$anchor, fill = "grey15", colour = "white", size = 1.8)
  )
}

# Finds each `text` the nearest place where it covers no other, no point of `avoid`, and stays in
# the frame. Text has a fixed size and the map has not, so this assumes a map `mm` across.
place_labels <- function(labels, scene, avoid, mm = 75) {
  unit <- scene$size / mm
  lines <- strsplit(labels$text, "\n", fixed = TRUE)
  half_x <- unit * (0.72 * vapply(lines, function(x) max(nchar(x, "width")), numeric(1)) + 0.7)
  half_y <- unit * (1.35 * lengths(lines) + 0.6) / scene$stretch
  turn <- c(0, rep(c(0, 1, 1.5, 0.5, 0.25, 0.75, 1.25, 1.75), 12L))
  reach <- c(0, rep(1:12, each = 8L))
  taken <- new_table(x = avoid$lon, y = avoid$lat, half_x = unit, half_y = unit / scene$stretch)
  labels[c("x", "y")] <- labels[c("lon", "lat")]
  for (i in seq_len(nrow(labels))) {
    away <- function(half, step, direction) {
      (reach > 0) * (sign(direction) * half + (2 * reach - 0.8) * step * direction)
    }
    x <- labels$lon[i] + away(half_x[i], unit, cospi(turn))
    y <- labels$lat[i] + away(half_y[i], unit / scene$stretch, sinpi(turn))
    x <- pmin(pmax(x, scene$xlim[1L] + half_x[i]), scene$xlim[2L] - half_x[i])
    y <- pmin(pmax(y, scene$ylim[1L] + half_y[i]), scene$ylim[2L] - half_y[i])
    shared <- function(at, half, others, halves) {
      pmax(rep(halves + half, each = length(at)) - abs(outer(at, others, "-")), 0)
    }
    covered <- shared(x, half_x[i], taken$x, taken$half_x) *
      shared(y, half_y[i], taken$y, taken$half_y)
    # A label that is nearer to another place than to its own would mislead.
    distance <- function(to) outer(x, to$lon, "-")^2 + (scene$stretch * outer(y, to$lat, "-"))^2
    misleads <- rowSums(distance(avoid) < as.vector(distance(labels[i, ]))) > 0
    best <- order(rowSums(covered), reach + 6 * misleads)[1L]
    labels[i, c("x", "y")] <- c(x[best], y[best])
    taken <- rbind(taken, c(x[best], y[best], half_x[i], half_y[i]))
  }
  labels
}

label_layers <- function(labels) {
  list(
    ggplot2::geom_segment(
      ggplot2::aes(.data$lon, .data$lat, xend = .data$x, yend = .data$y), labels,
      linewidth = 0.2, inherit.aes = FALSE
    ),
    ggplot2::geom_label(
      ggplot2::aes(.data$x, .data$y, label = .data$text), labels,
      size = 2.5, lineheight = 0.85, label.padding = ggplot2::unit(0.5, "mm"), inherit.aes = FALSE
    )
  )
}

# Names that would cover the map become numbers, with a `key` for the caption.
named_anchors <- function(places) {
  anchors <- places$anchor
  numbered <- sum(nchar(anchors$label, "width")) > 80L
  numbers <- as.character(seq_len(nrow(anchors)))
  anchors$text <- if (numbered) numbers else wrap_labels(anchors$label, 16L)
  key <- if (numbered) paste0(paste0(numbers, ":\u00a0", anchors$label, collapse = "; "), ".")
  list(labels = anchors[c("lon", "lat", "text")], key = key)
}
