# The scene that the maps of areas, arrows and proportions share, and its layers.

# `places` is a named list from read_places(). Returns them as they are drawn, with the `frame` and
# the `land`. A place too small to see becomes a point. `panels` sets how much detail is kept.
map_scene <- function(places, projection, panels = 1L) {
  places <- Filter(Negate(is.null), places)
  points <- stack_tables(c(
    lapply(places, function(one) divide_edges(one$outline, 2)), lapply(places, `[[`, "anchor")
  ), c("lon", "lat"))
  frame <- map_frame(points$lon, points$lat, projection)
  detail <- if (panels > 2L) 300 else 600
  places <- lapply(places, function(one) {
    anchor <- one$anchor
    anchor$lon <- nearest_turn(anchor$lon, frame$middle)
    degree <- Mod(frame$forward(anchor$lon, anchor$lat - ifelse(anchor$lat > 0, 1, -1)) -
                    frame$forward(anchor$lon, anchor$lat))
    anchor$point <- anchor$point | anchor$room * degree < frame$size / 100
    anchor$room[anchor$point] <- 0
    outline <- fit_outline(one$outline, frame, 2 * detail)
    outline$area <- match(outline$label, anchor$label)
    list(outline = outline, anchor = cbind(anchor, area = seq_len(nrow(anchor))))
  })
  c(places, list(frame = frame, land = land_within(frame, detail)))
}

# Adds to each row of `table` the anchor of its label.
with_anchors <- function(table, labels, places) {
  anchors <- take_rows(places$anchor, match(labels, places$anchor$label))
  cbind(table, anchors[c("lon", "lat", "room", "point", "area")])
}

# Regions in their colours, the first on top as in assign_region(). The sea is veiled in white, so
# that a rough outline takes the shape of the coast.
region_layers <- function(scene, regions) {
  anchor <- take_rows(scene$regions$anchor, rev(scene$regions$anchor$area))
  anchor$region <- factor(anchor$label, regions)
  numbered <- needs_second_cue(regions)
  fill <- ggplot2::aes(fill = .data$region)
  c(
    area_layer(
      scene$regions$outline, anchor, fill,
      alpha = if (numbered) 1 else 0.6, colour = "white", linewidth = 0.25
    ),
    area_layer(scene$land, fill = "white", alpha = 0.65, outside = TRUE),
    if (any(anchor$point)) point_layer(anchor[anchor$point, ], fill, size = 3),
    region_legend(regions, numbered = numbered)
  )
}

point_layer <- function(points, mapping = NULL, shape = 21, ...) {
  place <- ggplot2::aes(.data$lon, .data$lat)
  place[names(mapping)] <- mapping
  list(ggplot2::geom_point(
    place, points,
    shape = shape, inherit.aes = FALSE, show.legend = FALSE, ...
  ))
}

# `anchors` are rows of the origins' own, with the column of their panel if there are several.
origin_layers <- function(origins, anchors = origins$anchor) {
  c(
    area_layer(origins$outline, anchors, colour = "grey15", linewidth = 0.3),
    point_layer(anchors, fill = "grey15", colour = "white", size = 1.8)
  )
}

# The origins' names as labels. Names that would cover the map become letters, with a `key` for the
# caption.
named_anchors <- function(places) {
  anchors <- places$anchor
  lettered <- sum(nchar(anchors$label, "width")) > 80L
  marks <- c(LETTERS, t(outer(LETTERS, LETTERS, paste0)))[anchors$area]
  anchors$text <- if (lettered) marks else wrap_labels(anchors$label, 16L)
  anchors$room <- 0
  key <- if (lettered) paste0(paste0(marks, ":\u00a0", anchors$label, collapse = "; "), ".")
  list(labels = anchors[c("lon", "lat", "room", "text")], key = key)
}

# The numbers of the legend, where colours alone would not do.
numbered_anchors <- function(places, regions) {
  if (needs_second_cue(regions)) {
    cbind(places$anchor[c("lon", "lat", "room")], text = paste(match(places$anchor$label, regions)))
  }
}

map_caption <- function(..., width = 58L) {
  c(
    figure_caption(..., width = width),
    list(ggplot2::theme(plot.caption = ggplot2::element_text(size = 7)))
  )
}
