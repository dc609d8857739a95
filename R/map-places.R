# The user's points, boxes and polygons, as plain tables of longitude and latitude.
#
# Places have an `outline` (label, piece, ring, lon, lat), in which a piece's rings after the first
# are holes, and an `anchor` for each label (label, lon, lat), where its name and arrows go.

read_places <- function(x, name, role) {
  if (inherits(x, "sf")) x <- sf_as_vertices(x, name)
  given <- plain_name(names(x))
  label <- c(intersect(c(role, "name"), given), role)[1L]
  corners <- if ("west" %in% given) c("west", "east", "south", "north") else c("lon", "lat")
  table <- as_input_table(x, name, c(label, corners), c("piece", "ring", "label_lon", "label_lat"))
  labels <- droplevels(label_column(table, label))
  if (length(labels) == 0L) abort(c("{.arg {name}} has no rows.", i = "Give one per place."))
  vertices <- if ("west" %in% given) box_vertices(table) else listed_vertices(table, labels)
  vertices$label <- labels[vertices$row]
  size <- stats::ave(vertices$lon, vertices$ring, FUN = length)
  refuse_rows(
    table, seq_along(labels) %in% vertices$row[size == 2], "an outline of two points",
    as.character(labels), "Give one row for a point, and three or more for a polygon."
  )
  repeated <- size == 1 & vertices$label %in% vertices$label[duplicated(vertices$label)]
  refuse_rows(
    table, seq_along(labels) %in% vertices$row[repeated], "a point that shares its label",
    as.character(labels), "Give each point a label of its own."
  )
  anchor <- do.call(rbind, lapply(split(vertices, vertices$label), centre_of_largest))
  if (!is.null(table$label_lon) && !is.null(table$label_lat)) {
    first <- match(anchor$label, labels)
    chosen <- cbind(degrees(table, "label_lon", TRUE), degrees(table, "label_lat", TRUE))[first, ]
    chosen <- matrix(chosen, ncol = 2L)
    known <- !is.na(rowSums(chosen))
    anchor[known, c("lon", "lat")] <- chosen[known, ]
  }
  anchor$point <- !anchor$label %in% vertices$label[size > 2]
  list(outline = vertices[size > 2, ], anchor = anchor)
}

degrees <- function(table, column, blank = FALSE) {
  values <- number_column(table, column, blank)
  limit <- if (column %in% c("lat", "south", "north", "label_lat")) 90 else 360
  refuse_rows(
    table, abs(values) > limit, sprintf("impossible degrees in the column `%s`", column), values,
    "Give decimal degrees, or an sf data frame with its coordinate reference system."
  )
  values
}

box_vertices <- function(table) {
  west <- degrees(table, "west")
  east <- degrees(table, "east")
  east <- east + 360 * (east < west)
  south <- degrees(table, "south")
  north <- degrees(table, "north")
  refuse_rows(table, south > north, "a box whose `south` is above its `north`", south, "Swap them.")
  row <- rep(seq_along(west), each = 4L)
  data.frame(
    row = row, piece = row, ring = row, lon = c(rbind(west, east, east, west)),
    lat = c(rbind(south, south, north, north))
  )
}

# An edge of more than 180 degrees crosses the date line, unless it runs from one side of the map
# to the other.
listed_vertices <- function(table, labels) {
  piece <- as.integer(in_order(paste(as.integer(labels), table$piece)))
  ring <- as.integer(in_order(paste(piece, table$ring)))
  lon <- stats::ave(degrees(table, "lon"), ring, FUN = function(lon) {
    step <- diff(lon)
    lon - 360 * cumsum(c(0, sign(step) * (abs(step) > 180 & abs(step) < 360)))
  })
  data.frame(row = seq_along(lon), piece, ring, lon, lat = degrees(table, "lat"))
}

sf_as_vertices <- function(x, name) {
  need_package("sf", "to use its polygons and points")
  usable <- sf::st_is(x, c("POINT", "POLYGON", "MULTIPOLYGON")) & !sf::st_is_empty(x)
  if (is.na(sf::st_crs(x)) || !all(usable) || nrow(x) == 0L) {
    abort(c(
      "{.arg {name}} must hold points or polygons, with a coordinate reference system.",
      x = if (!all(usable)) "See {name_rows(which(!usable))}.",
      i = "For longitude and latitude use {.code sf::st_set_crs({name}, 4326)}."
    ))
  }
  geometry <- sf::st_transform(sf::st_zm(sf::st_geometry(x)), 4326)
  vertices <- do.call(rbind, Map(function(shape, row) {
    xy <- sf::st_coordinates(shape)
    level <- function(column) if (column %in% colnames(xy)) xy[, column] else 1
    data.frame(
      row, lon = xy[, 1L], lat = xy[, 2L], ring = level("L1"), piece = paste(row, level("L2"))
    )
  }, geometry, seq_along(geometry)))
  labels <- as.data.frame(sf::st_drop_geometry(x))
  labels <- labels[!plain_name(names(labels)) %in% c(names(vertices)[-1L], "west")]
  cbind(take_rows(labels, vertices$row), vertices[-1L])
}

# The centroid of the largest ring, by the shoelace formula; for a point, the point.
centre_of_largest <- function(vertices) {
  rings <- vapply(split(vertices, vertices$ring), function(ring) {
    after <- c(seq_len(nrow(ring))[-1L], 1L)
    cross <- ring$lon * ring$lat[after] - ring$lon[after] * ring$lat
    centre <- function(x) {
      if (abs(sum(cross)) < 1e-9) mean(x) else sum((x + x[after]) * cross) / (3 * sum(cross))
    }
    c(abs(sum(cross)), centre(ring$lon), centre(ring$lat))
  }, numeric(3))
  largest <- unname(rings[, which.max(rings[1L, ])])
  data.frame(label = as.character(vertices$label[1L]), lon = largest[2L], lat = largest[3L])
}

# Moves each ring and anchor by whole turns, so that all of a list of places lie together.
gather_places <- function(places) {
  spans <- unlist(lapply(places, function(one) {
    rings <- split(one$outline$lon, one$outline$ring)
    c(one$anchor$lon, lapply(rings, function(lon) seq(min(lon), max(lon), length.out = 20L)))
  }))
  middle <- mean(range(gather_longitudes(spans)))
  nearest <- function(lon) lon + 360 * round((middle - mean(range(lon))) / 360)
  lapply(places, function(one) {
    one$anchor$lon <- vapply(one$anchor$lon, nearest, numeric(1))
    if (nrow(one$outline) > 0L) {
      one$outline$lon <- stats::ave(one$outline$lon, one$outline$ring, FUN = nearest)
    }
    one
  })
}
