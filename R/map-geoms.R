# Layers of areas and of lines. Unlike ggplot2's own, they project only their vertices, hold an
# outline once however many panels there are, and can hatch.

map_layer <- function(geom, data, mapping, params, legend = NA) {
  ggplot2::layer(
    geom = geom, stat = "identity", position = "identity", data = data, mapping = mapping,
    params = params, inherit.aes = FALSE, show.legend = legend
  )
}

# Positions within the panel, from 0 to 1 on each axis, as complex numbers. One panel after another
# asks for the same outline, so the last answer is kept.
in_panel <- function(lon, lat, panel_params, coord) {
  asked <- list(lon, lat, panel_params, coord)
  if (!identical(process$placed$asked, asked)) {
    xy <- coord$transform(data.frame(x = lon, y = lat), panel_params)
    process$placed <- list(asked = asked, z = complex(real = xy$x, imaginary = xy$y))
  }
  process$placed$z
}

# Calls `draw` with the panel's width and height in mm, each time that the figure is drawn.
when_drawn <- function(draw) {
  size <- function() {
    whole <- grid::unit(1, "npc")
    c(grid::convertWidth(whole, "mm", TRUE), grid::convertHeight(whole, "mm", TRUE))
  }
  grid::delayGrob(draw(size()), list(draw = draw, size = size))
}

in_mm <- function(z, size) complex(real = Re(z) * size[1L], imaginary = Im(z) * size[2L])

mm_segments <- function(from, to, name, ...) {
  if (length(from) > 0L) {
    grid::segmentsGrob(
      Re(from), Im(from), Re(to), Im(to), "mm",
      name = name, gp = grid::gpar(...)
    )
  }
}

# Each row of `data` draws the part of `outline` that has its `area`, and without `data` all of it
# is drawn in every panel. With `outside`, everything else is filled instead. With `opaque`,
# `alpha` mixes the fill with white, and nothing shows through.
area_layer <- function(outline, data = NULL, mapping = NULL, ..., outside = FALSE, opaque = FALSE,
                       legend = NA, class = "GeomMapArea") {
  if (is.null(data)) {
    outline$area <- rep(1L, nrow(outline))
    data <- data.frame(area = 1L)
  }
  areas <- ggplot2::aes(area = .data$area)
  areas[names(mapping)] <- mapping
  geom <- ggplot2::ggproto(
    class, ggplot2::Geom,
    required_aes = "area", draw_key = ggplot2::draw_key_polygon, draw_panel = draw_areas,
    default_aes = ggplot2::aes(
      fill = NA, colour = NA, linewidth = 0.2, linetype = 1, alpha = NA, hatched = FALSE
    )
  )
  params <- list(outline = outline, outside = outside, opaque = opaque, ...)
  map_layer(geom, data, areas, params, legend)
}

whitened <- function(colour, alpha) {
  grDevices::rgb(1 - (1 - t(grDevices::col2rgb(colour)) / 255) * replace(alpha, is.na(alpha), 1))
}

draw_areas <- function(data, panel_params, coord, outline, outside, opaque) {
  if (opaque) data[c("fill", "alpha")] <- list(whitened(data$fill, data$alpha), NA)
  outline <- take_rows(outline, outline$area %in% data$area)
  if (nrow(outline) == 0L) {
    return(grid::nullGrob())
  }
  outline$z <- in_panel(outline$lon, outline$lat, panel_params, coord)
  outline <- take_rows(outline, is.finite(outline$z))
  do.call(grid::grobTree, lapply(seq_len(nrow(data)), function(i) {
    own <- take_rows(outline, outline$area == data$area[i])
    if (nrow(own) > 0L) {
      grid::grobTree(
        if (!is.na(data$fill[i])) fill_grob(own, data[i, ], outside),
        if (data$hatched[i]) hatch_grob(own),
        if (!is.na(data$colour[i])) border_grob(own, data[i, ])
      )
    }
  }))
}

fill_grob <- function(outline, style, outside) {
  ring <- cumsum(starts_run(outline$ring))
  outline <- take_rows(outline, tabulate(ring)[ring] > 2L)
  if (outside) {
    outline <- new_table(
      z = c(outline$z, 0, 1, 1 + 1i, 1i), ring = c(outline$ring, rep(-9L, 4L)), piece = 1L
    )
  }
  if (nrow(outline) == 0L) {
    return(NULL)
  }
  grid::pathGrob(
    Re(outline$z), Im(outline$z), outline$ring,
    pathId = outline$piece, rule = "evenodd",
    gp = grid::gpar(fill = ggplot2::alpha(style$fill, style$alpha), col = NA)
  )
}

border_grob <- function(outline, style) {
  after <- next_vertex(outline$ring)
  starts <- starts_run(outline$ring) | starts_run(outline$stroked)
  edges <- which(outline$stroked)
  ends <- edges[c(starts[-1L], TRUE)[edges]]
  sorted <- order(c(edges, ends))
  z <- outline$z[c(edges, after[ends])][sorted]
  if (length(z) > 0L) {
    grid::polylineGrob(
      Re(z), Im(z), cumsum(starts)[c(edges, ends)][sorted],
      gp = grid::gpar(
        col = style$colour, lwd = style$linewidth * ggplot2::.pt, lty = style$linetype
      )
    )
  }
}

# The lines are a millimetre apart at any size of map.
hatch_grob <- function(outline) {
  when_drawn(function(size) {
    slant <- exp(1i * pi / 4)
    lines <- inner_lines(in_mm(outline$z, size) / slant, outline$ring, outline$piece, 1)
    mm_segments(
      lines$from * slant, lines$to * slant, "hatch",
      lineend = "butt", col = "grey30", lwd = 0.3
    )
  })
}

# Lines that are straight on the map. `mapping` has `x`, `y`, `xend` and `yend`.
link_layer <- function(data, mapping, ..., legend = NA) {
  draw <- function(data, panel_params, coord) {
    from <- in_panel(data$x, data$y, panel_params, coord)
    to <- in_panel(data$xend, data$yend, panel_params, coord)
    grid::segmentsGrob(Re(from), Im(from), Re(to), Im(to), gp = grid::gpar(
      col = ggplot2::alpha(data$colour, data$alpha), lwd = data$linewidth * ggplot2::.pt,
      lineend = "round"
    ))
  }
  geom <- ggplot2::ggproto("GeomMapLink", ggplot2::GeomSegment, draw_panel = draw)
  map_layer(geom, data, mapping, list(...), legend)
}
