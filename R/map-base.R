# The layers that every map starts from: coastlines, projection and theme.

# Longitudes moved by whole turns so that they lie together, with the break in their widest gap.
# Points either side of the date line then run past 180 and stay neighbours.
gather_longitudes <- function(lon) {
  known <- sort(unique(lon %% 360))
  if (length(known) == 0L) {
    return(lon)
  }
  start <- known[which.max(diff(c(known[length(known)] - 360, known)))]
  turn <- lon %% 360
  turn + 360 * (turn < start) - 360 * (start >= 180)
}

# A list to add to a ggplot, which frames the points `lon` (from gather_longitudes()) and `lat`.
# The projection is equirectangular, true to scale at the middle latitude, so layers are drawn in
# plain degrees.
map_base <- function(lon, lat) {
  need_package("maps", "to draw coastlines")
  frame <- function(x) {
    ends <- range(x, na.rm = TRUE)
    ends + c(-1, 1) * max(0.08 * diff(ends), 2)
  }
  xlim <- frame(lon)
  ylim <- pmin(pmax(frame(lat), -90), 90)
  list(
    ggplot2::geom_polygon(
      ggplot2::aes(.data$lon, .data$lat, group = .data$piece),
      data = land_within(xlim, ylim), inherit.aes = FALSE, fill = "grey92", colour = "grey70",
      linewidth = 0.15
    ),
    ggplot2::coord_fixed(1 / max(cospi(mean(ylim) / 180), 0.2), xlim, ylim, expand = FALSE),
    ggplot2::scale_x_continuous("Longitude", labels = \(x) degree_labels(x, c("W", "E"))),
    ggplot2::scale_y_continuous("Latitude", labels = \(x) degree_labels(x, c("S", "N"))),
    theme_reencounter(),
    ggplot2::theme(panel.grid = ggplot2::element_blank())
  )
}

# The outlines that reach into the frame, repeated a turn east and west for frames past 180.
land_within <- function(xlim, ylim) {
  world <- maps::map("world", fill = TRUE, plot = FALSE)
  land <- data.frame(lon = world$x, lat = world$y, piece = cumsum(is.na(world$x)))
  land <- land[!is.na(land$lon), ]
  reaches <- function(x, limits) {
    stats::ave(x, land$piece, FUN = min) <= limits[2L] &
      stats::ave(x, land$piece, FUN = max) >= limits[1L]
  }
  land <- land[reaches(land$lat, ylim), ]
  copies <- lapply(-1:1, function(turn) {
    copy <- land[reaches(land$lon + 360 * turn, xlim), ]
    copy$lon <- copy$lon + 360 * turn
    copy$piece <- 3L * copy$piece + turn
    copy
  })
  do.call(rbind, copies)
}

degree_labels <- function(degrees, hemispheres) {
  degrees <- (degrees + 180) %% 360 - 180
  side <- ifelse(degrees %% 180 == 0, "", hemispheres[1L + (degrees > 0)])
  paste0(round(abs(degrees), 4L), "\u00b0", side)
}
