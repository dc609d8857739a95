# A map's frame: its projection, and the part of the globe that it shows.

# The frame round the points `lon` and `lat`, which may be NA. It has:
#   crs                 the projection, or NULL for plain degrees
#   middle              the longitude opposite to which the globe is cut open
#   forward(lon, lat)   positions on the map as complex numbers, with one scale on both axes
#   inverse(z)          their `lon` and `lat`
#   corners, size       the lower left and the upper right, and the longer side
#   window              west, east, south and north of all that is in view
#   off_globe           whether the frame reaches beyond the globe
map_frame <- function(lon, lat, projection = NULL, margin = 0.07, narrowest = 0.45) {
  known <- !is.na(lon + lat)
  lon <- gather_longitudes(lon[known])
  lat <- lat[known]
  middle <- if (diff(range(lon)) > 355) 0 else mean(range(lon))
  crs <- choose_projection(projection, lon, lat, middle)
  frame <- if (is.null(crs)) plain_plane(middle, lat) else projected_plane(crs, middle)
  z <- frame$forward(lon, lat)
  if (!all(is.finite(z))) {
    abort(c(
      "{.arg projection} cannot show all the places.",
      x = sprintf(
        "See longitude %.1f, latitude %.1f.", nearest_turn(lon, 0), lat
      )[!is.finite(z)][1L],
      i = "Choose another, or leave it out for an equal-area one."
    ))
  }
  degree <- Mod(frame$forward(lon[1L], lat[1L] - if (lat[1L] > 0) 1 else -1) - z[1L])
  sides <- c(diff(range(Re(z))), diff(range(Im(z))))
  longer <- if (max(sides) > 0) max(sides) else 4 * degree
  sides <- pmax(sides, narrowest * longer) + 2 * margin * longer
  centre <- complex(real = mean(range(Re(z))), imaginary = mean(range(Im(z))))
  frame$corners <- centre + c(-1, 1) * complex(real = sides[1L], imaginary = sides[2L]) / 2
  if (is.null(crs)) {
    ends <- frame$inverse(frame$corners)
    frame$corners <- frame$forward(
      pmin(pmax(ends$lon, middle - 180), middle + 180), pmin(pmax(ends$lat, -90), 90)
    )
  }
  frame$size <- max(Re(diff(frame$corners)), Im(diff(frame$corners)))
  c(frame, frame_view(frame))
}

# The user's box as a table of one row, or NULL.
check_extent <- function(extent) {
  if (is.null(extent)) {
    return(NULL)
  }
  box <- box_numbers(extent)
  usable <- is.numeric(box) && length(box) == 4L && all(abs(box) <= c(360, 360, 90, 90))
  if (!isTRUE(usable && box[3L] < box[4L] && box[1L] != box[2L])) {
    wanted <- "a box in degrees, such as c(west = -10, east = 30, south = 35, north = 60)"
    abort_argument("extent", wanted, extent)
  }
  list2DF(stats::setNames(as.list(box), box_edges))
}

box_numbers <- function(box) {
  if (inherits(box, "bbox")) {
    if (!is.na(sf::st_crs(box))) box <- sf::st_bbox(sf::st_transform(sf::st_as_sfc(box), 4326))
    return(as.vector(box)[c(1L, 3L, 2L, 4L)])
  }
  box <- unlist(box)
  if (!is.null(names(box)) && length(box) == 4L) box[match(box_edges, names(box))] else box
}

# The frame round the user's `box`, or without one round the `points`.
extent_frame <- function(box, points, projection, margin = 0.07) {
  if (is.null(box)) {
    return(map_frame(points$lon, points$lat, projection, margin))
  }
  points <- divide_edges(box_outline(box), 2)
  map_frame(points$lon, points$lat, projection, 0, 0)
}

choose_projection <- function(projection, lon, lat, middle) {
  if (is.null(projection)) {
    return(if (requireNamespace("sf", quietly = TRUE)) equal_area(lon, lat, middle))
  }
  if (identical(projection, "plain")) {
    return(NULL)
  }
  wanted <- "NULL, \"plain\", or a projection that sf::st_crs() knows, such as 3035"
  if (!inherits(projection, "crs") && !(is.atomic(projection) && length(projection) == 1L)) {
    abort_argument("projection", wanted, projection)
  }
  need_package("sf", "for a projection")
  crs <- tryCatch(suppressWarnings(sf::st_crs(projection)), error = function(error) NA)
  if (is.na(crs)) abort_argument("projection", wanted, projection)
  if (!isTRUE(sf::st_is_longlat(crs))) crs
}

# Lambert's azimuthal projection, about the middle of the places or a pole, whichever is nearer to
# the furthest of them. Beyond 8,000 km it bends shapes badly, and Equal Earth takes over.
equal_area <- function(lon, lat, middle) {
  centres <- c(round(mean(range(lat)), 1L), 90, -90)
  furthest <- vapply(centres, \(centre) max(great_circle(centre, middle, lat, lon)), numeric(1))
  sf::st_crs(if (min(furthest) > 8000) {
    sprintf("+proj=eqearth +lon_0=%.2f +datum=WGS84", nearest_turn(middle, 0))
  } else {
    # The odd twentieth keeps the cut off any round meridian that may be a border.
    sprintf(
      "+proj=laea +lat_0=%.1f +lon_0=%.2f +datum=WGS84", centres[which.min(furthest)],
      round(nearest_turn(middle, 0), 1L) + 0.05
    )
  })
}

# Equirectangular, and true to scale at the middle latitude.
plain_plane <- function(middle, lat) {
  stretch <- 1 / max(cospi(mean(range(lat)) / 180), 0.2)
  list(
    middle = middle, stretch = stretch,
    forward = \(lon, lat) complex(real = nearest_turn(lon, middle), imaginary = lat * stretch),
    inverse = \(z) new_table(lon = Re(z), lat = Im(z) / stretch)
  )
}

projected_plane <- function(crs, middle) {
  meridian <- regmatches(crs$proj4string, regexec("[+]lon_0=([-0-9.]+)", crs$proj4string))[[1L]]
  if (length(meridian) == 2L) middle <- nearest_turn(as.numeric(meridian[2L]), middle)
  degrees <- plain_degrees()
  list(
    crs = crs, middle = middle,
    forward = function(lon, lat) {
      xy <- project(cbind(lon, lat), degrees, crs)
      complex(real = xy[, 1L], imaginary = xy[, 2L])
    },
    inverse = function(z) {
      xy <- project(cbind(Re(z), Im(z)), crs, degrees)
      new_table(lon = nearest_turn(xy[, 1L], middle), lat = xy[, 2L])
    }
  )
}

in_frame <- function(z, frame) {
  above <- function(a, b) Re(a) >= Re(b) & Im(a) >= Im(b)
  (above(z, frame$corners[1L]) & above(frame$corners[2L], z)) %in% TRUE
}

# From a grid over the frame. A frame that reaches off the globe shows more than its grid does.
frame_view <- function(frame) {
  steps <- 0:30 / 30
  sides <- diff(frame$corners)
  grid <- frame$corners[1L] + as.vector(outer(Re(sides) * steps, 1i * Im(sides) * steps, "+"))
  seen <- frame$inverse(grid)
  finite <- is.finite(seen$lon + seen$lat)
  seen <- take_rows(seen, finite)
  # Some projections give a place for a point off the globe, but not one that leads back to it.
  returns <- Mod(frame$forward(seen$lon, seen$lat) - grid[finite]) < frame$size / 100
  seen <- take_rows(seen, is.null(frame$crs) | returns %in% TRUE)
  off_globe <- nrow(seen) < length(grid)
  widen <- function(x) range(x) + c(-1, 1) * (0.03 * diff(range(x)) + 30 * off_globe)
  window <- c(widen(seen$lon), widen(seen$lat))
  if (!is.null(frame$crs)) {
    poles <- in_frame(frame$forward(rep(frame$middle, 2L), c(-90, 90)), frame)
    window[3:4][poles] <- c(-90, 90)[poles]
    if (any(poles) || diff(window[1:2]) > 320) window[1:2] <- c(-Inf, Inf)
  }
  edge <- 180 - 1e-6
  list(off_globe = off_globe, window = c(
    pmin(pmax(window[1:2], frame$middle - edge), frame$middle + edge),
    pmin(pmax(window[3:4], -90), 90)
  ))
}

# The coordinate system. Layers are given to it in degrees, whatever the projection.
frame_coord <- function(frame, graticule) {
  x <- Re(frame$corners)
  y <- Im(frame$corners)
  if (is.null(frame$crs)) {
    return(ggplot2::coord_fixed(frame$stretch, x, y / frame$stretch, expand = FALSE))
  }
  coord <- ggplot2::coord_sf(
    crs = frame$crs, default_crs = plain_degrees(), lims_method = "geometry_bbox", expand = FALSE,
    datum = if (graticule) plain_degrees() else NA
  )
  # coord_sf() would take limits in degrees, which cannot describe a frame that holds a pole.
  # Panels with the same scales share its answer.
  last <- NULL
  ggplot2::ggproto(NULL, coord, setup_panel_params = function(self, ...) {
    self$record_bbox(x[1L], x[2L], y[1L], y[2L])
    if (!identical(last$asked, list(...))) {
      params <- ggplot2::ggproto_parent(coord, self)$setup_panel_params(...)
      last <<- list(asked = list(...), params = params)
    }
    last$params
  })
}

# An outline as it is drawn in this frame.
fit_outline <- function(outline, frame, detail = 1200) {
  span <- max(diff(frame$window[3:4]), diff(frame$window[1:2]) / 4)
  divide_edges(thin_rings(clip_rings(outline, frame$window), span / detail), min(span / 40, 1))
}
