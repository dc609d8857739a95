# Labels that find their places when the map is drawn, because only then is its size known.

# `labels` has `lon`, `lat` and `text`, the most important first. It may have a `short` text for
# small maps, and the `room` of its area (see inner_point()). An empty text only keeps a spot free.
label_layer <- function(labels) {
  labels$short <- labels[["short"]] %||% labels$text
  labels$room <- labels[["room"]] %||% numeric(nrow(labels))
  geom <- ggplot2::ggproto(
    "GeomMapLabel", ggplot2::Geom,
    required_aes = c("x", "y", "label", "short", "room"), draw_panel = draw_labels
  )
  mapping <- ggplot2::aes(
    .data$lon, .data$lat,
    label = .data$text, short = .data$short, room = .data$room
  )
  map_layer(geom, labels, mapping, list(), FALSE)
}

draw_labels <- function(data, panel_params, coord) {
  at <- in_panel(data$x, data$y, panel_params, coord)
  away <- in_panel(data$x, data$y - ifelse(data$y > 0, 0.1, -0.1), panel_params, coord)
  seen <- in_frame(at, list(corners = c(0, 1 + 1i)))
  data <- data[seen, ]
  when_drawn(function(size) {
    spots <- in_mm(at[seen], size)
    room <- 10 * data$room * Mod(in_mm(away[seen], size) - spots)
    points <- c(if (min(size) > 45) 7 else 6, 5.5, 6, 5)
    for (attempt in Map(list, points, data[c("label", "label", "short", "short")])) {
      half <- half_boxes(attempt[[2L]], attempt[[1L]])
      places <- place_labels(spots, half, room, size)
      if (!anyNA(places[half != 0])) break
    }
    lost <- sum(is.na(places[half != 0]))
    if (lost == 0L) {
      return(label_grobs(spots, places, half, attempt[[2L]], attempt[[1L]]))
    }
    # The note takes the corner, and is counted again after it has.
    note <- function(n) paste(count_of(n, "label"), "left out")
    half <- c(half_boxes(note(10 * lost), 5), half)
    spots <- c(half[1L], spots)
    places <- place_labels(spots, half, c(Inf, room), size)
    label_grobs(spots, places, half, c(note(sum(is.na(places[half != 0]))), attempt[[2L]]), 5)
  })
}

label_style <- function(points) grid::gpar(fontsize = points, lineheight = 0.9, col = "black")

# Half the width and height of each text's box in mm, as a complex number; 0 for no text.
half_boxes <- function(text, points) {
  vapply(text, function(one) {
    if (!nzchar(one)) {
      return(0i)
    }
    grob <- grid::textGrob(one, gp = label_style(points))
    width <- grid::convertWidth(grid::grobWidth(grob), "mm", TRUE)
    height <- grid::convertHeight(grid::grobHeight(grob), "mm", TRUE)
    complex(real = width, imaginary = height) / 2 + 0.07 * points * (1 + 1.2i)
  }, complex(1), USE.NAMES = FALSE)
}

# Labels may cover this share of a panel.
most_covered <- 0.3

# Whether each point of `z` is inside any of the boxes round `middles`.
overlaps <- function(z, middles, half) {
  gaps <- outer(middles, z, "-")
  colSums(abs(Re(gaps)) < Re(half) & abs(Im(gaps)) < Im(half)) > 0
}

# The middle of each box: the nearest place to its spot that is within the panel, and covers no
# other box or spot. NA if there is none. A label stands beside an area that it would hide.
place_labels <- function(spots, half, room, size) {
  area <- 4 * Re(half) * Im(half)
  beside <- room^2 < 2 * area | half == 0
  free <- ifelse(beside, pmax(room / 2, 0.9), 0.3) * (1 + 1i)
  directions <- rep(exp(2i * pi * 0:15 / 16), 14L)
  reach <- rep(1.5 * 0:13, each = 16L)
  places <- rep(NA_complex_, length(spots))
  for (i in which(half != 0 & cumsum(area) <= most_covered * prod(size))) {
    clear <- half[i] + free[i] + 0.1 + 0.1i
    touching <- pmin(Re(clear) / abs(Re(directions)), Im(clear) / abs(Im(directions)))
    tried <- spots[i] + c(0, directions * (touching + reach))
    tried <- complex(
      real = pmin(pmax(Re(tried), Re(half[i])), size[1L] - Re(half[i])),
      imaginary = pmin(pmax(Im(tried), Im(half[i])), size[2L] - Im(half[i]))
    )
    placed <- which(!is.na(places))
    others <- which(spots != spots[i] | beside[i])
    if (is.infinite(room[i])) others <- integer()
    needed <- c(half[placed] + 0.2 + 0.2i, free[others]) + half[i]
    blocked <- overlaps(tried, c(places[placed], spots[others]), needed)
    fits <- tried[!blocked & 2 * Re(half[i]) <= size[1L]]
    if (length(fits) == 0L) next
    # A label could be misread if it is as near to another spot, or its line passes under a label.
    offsets <- outer(fits, spots, "-")
    beyond <- function(part) pmax(abs(part(offsets)) - part(half[i]), 0)
    gaps <- sqrt(beyond(Re)^2 + beyond(Im)^2)
    distance <- gaps[, i] + 0.2 * Mod(offsets[, i])
    misleads <- rowSums(gaps < gaps[, i] + 0.5 & offsets != offsets[, i]) * (gaps[, i] > 0)
    crosses <- Reduce(`|`, lapply(1:4 / 5, function(along) {
      overlaps(spots[i] + along * (fits - spots[i]), places[placed], half[placed]) |
        overlaps(fits, spots[placed] + along * (places - spots)[placed], half[i])
    }))
    places[i] <- fits[which.min(distance + 4 * misleads + 8 * crosses)]
  }
  places
}

label_grobs <- function(spots, places, half, text, points) {
  shown <- which(!is.na(places))
  if (length(shown) == 0L) {
    return(grid::nullGrob())
  }
  at <- places[shown]
  moved <- shown[Mod(at - spots[shown]) > 0.5]
  grid::grobTree(
    mm_segments(spots[moved], places[moved], "leader.edge", col = "white", lwd = 1.3),
    mm_segments(spots[moved], places[moved], "leader", col = "black", lwd = 0.5),
    grid::rectGrob(
      Re(at), Im(at), 2 * Re(half[shown]), 2 * Im(half[shown]),
      default.units = "mm", name = "label.box",
      gp = grid::gpar(fill = "white", col = "grey45", lwd = 0.4)
    ),
    grid::textGrob(
      text[shown], Re(at), Im(at),
      default.units = "mm", name = "label.text", gp = label_style(points)
    )
  )
}
