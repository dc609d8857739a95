# The sizes, centres and overlaps of areas on the sphere, without sf.
#
# An area is cut into thin strips along the parallels, and each strip is measured on its middle
# line. That is exact for boxes, good to about 0.1% for polygons, and indifferent to holes, invalid
# rings and the date line. All middle lines are laid end to end on one axis, `line_length` apart,
# so that an area becomes a set of intervals. Outlines here have `area`, the number of their label.

line_length <- 512

# The edges of strips that suit all the given outlines: at least `detail` across the tallest piece
# of each area. Steps are powers of two, so that areas of like size share their strips.
strip_edges <- function(outlines, detail = 64) {
  edges <- lapply(outlines, function(outline) {
    piece <- in_order(outline$piece)
    south <- as.vector(tapply(outline$lat, piece, min))
    north <- as.vector(tapply(outline$lat, piece, max))
    tallest <- stats::ave(north - south, outline$area[!duplicated(piece)], FUN = max)
    step <- 2^floor(log2(pmax(tallest, 1e-4) / detail))
    count <- ceiling(north / step) - floor(south / step) + 1
    even <- (rep(floor(south / step), count) + sequence(count) - 1) * rep(step, count)
    corners <- tabulate(piece)[piece] <= 12L
    c(even, outline$lat[corners])
  })
  sort(unique(pmin(pmax(unlist(edges), -90), 90)))
}

# The middle `lat` of each strip, and its `km2` for each degree of longitude.
new_strips <- function(edges) {
  list(
    lat = edges[-1L] - diff(edges) / 2,
    km2 = earth_radius * km_per_degree * diff(sinpi(edges / 180))
  )
}

on_line <- function(line, lon) line * line_length + (lon + 180) %% 360

# The intervals `from` and `to` in which the parallels `lat`, in rising order, are inside an `area`.
cross_outline <- function(outline, lat) {
  after <- next_vertex(outline$ring)
  below <- findInterval(outline$lat, lat, left.open = TRUE)
  crossings <- abs(below[after] - below)
  edge <- rep(seq_along(below), crossings)
  line <- sequence(crossings, pmin(below, below[after]) + 1L)
  along <- (lat[line] - outline$lat[edge]) / (outline$lat[after] - outline$lat)[edge]
  lon <- outline$lon[edge] + along * (outline$lon[after] - outline$lon)[edge]
  sorted <- matrix(order(outline$piece[edge], line, lon), 2L)
  enters <- sorted[1L, ]
  from <- on_line(line[enters], lon[enters])
  to <- from + pmin(lon[sorted[2L, ]] - lon[enters], 360)
  end <- line[enters] * line_length + 360
  over <- which(to > end)
  area <- outline$area[edge[enters]]
  list(
    from = c(from, end[over] - 360), to = c(pmin(to, end), to[over] - 360),
    area = c(area, area[over]), piece = outline$piece[edge[c(enters, enters[over])]]
  )
}

# Intervals as a step function: the `area` from each of the `cuts` on, or 0. Where they overlap,
# the first piece has the place.
as_steps <- function(intervals) {
  cuts <- sort(unique(c(intervals$from, intervals$to)))
  last_first <- order(-intervals$piece)
  start <- findInterval(intervals$from, cuts)[last_first]
  count <- findInterval(intervals$to, cuts)[last_first] - start
  area <- integer(length(cuts))
  area[sequence(count, start)] <- rep(intervals$area[last_first], count)
  list(cuts = cuts, area = area)
}

step_at <- function(steps, at) c(0L, steps$area)[findInterval(at, steps$cuts) + 1L]

# The stretches that lie in the first of the named step functions, cut wherever any of them changes:
# `lat`, `west`, `width`, `km2`, and the area of each.
overlay_steps <- function(steps, strips) {
  cuts <- sort(unique(unlist(lapply(steps, `[[`, "cuts"), use.names = FALSE)))
  # Rounding leaves slivers between edges that coincide.
  kept <- which(step_at(steps[[1L]], cuts) > 0L & c(diff(cuts), 0) > 1e-7)
  from <- cuts[kept]
  width <- cuts[kept + 1L] - from
  line <- from %/% line_length
  list2DF(c(
    list(
      lat = strips$lat[line], west = from %% line_length - 180, width = width,
      km2 = width * strips$km2[line]
    ),
    lapply(steps, step_at, from)
  ))
}

overlay_outlines <- function(outlines, edges = strip_edges(outlines[1L])) {
  strips <- new_strips(edges)
  overlay_steps(lapply(outlines, \(outline) as_steps(cross_outline(outline, strips$lat))), strips)
}

unit_vectors <- function(lon, lat) {
  cbind(cospi(lat / 180) * cbind(cospi(lon / 180), sinpi(lon / 180)), sinpi(lat / 180))
}

vector_places <- function(xyz) {
  new_table(
    lon = unname(atan2(xyz[, 2L], xyz[, 1L])) * 180 / pi,
    lat = unname(atan2(xyz[, 3L], sqrt(xyz[, 1L]^2 + xyz[, 2L]^2))) * 180 / pi
  )
}

# The `lon` and `lat` of the centre of mass, and the `area` in km2, of areas 1 to `n`.
measure_outline <- function(outline, n) {
  parts <- overlay_outlines(list(area = outline))
  xyz <- unit_vectors(parts$west + parts$width / 2, parts$lat) * parts$km2
  # The mean of an arc lies inside its circle.
  xyz[, 1:2] <- xyz[, 1:2] * sinpi(parts$width / 360) / (pi * parts$width / 360)
  sum_up <- function(x) as.vector(sum_into(x, n, parts$area))
  centres <- vector_places(cbind(sum_up(xyz[, 1L]), sum_up(xyz[, 2L]), sum_up(xyz[, 3L])))
  cbind(centres, area = sum_up(parts$km2))
}

# Areas 1 to `n` as a list of outlines, in none of which earlier areas hide much of a later one.
without_overlaps <- function(outline, n) {
  strips <- new_strips(strip_edges(list(outline)))
  own <- cross_outline(outline, strips$lat)
  whole <- sum_into((own$to - own$from) * strips$km2[own$from %/% line_length], n, own$area)
  hidden <- setdiff(which(measure_outline(outline, n)$area < 0.95 * whole), outline$area[1L])
  later <- outline$area %in% hidden
  rest <- if (any(later)) without_overlaps(take_rows(outline, later), n)
  c(list(take_rows(outline, !later)), rest)
}

land_outline <- function() {
  need_package("maps", "to know where the land is")
  cbind(atlas_outline("world")[c("piece", "ring", "lon", "lat")], area = 1L)
}

# For each of the `n` areas of `outline`, the `share` of it that lies in each area of `others`, as
# a list of `area`, `other`, `km2` and `share`. The others may overlap, unless `exclusive` gives
# each place to the first. With `on_land`, the sea does not count in an area that has land.
overlap_shares <- function(outline, n, others, on_land = FALSE, exclusive = FALSE) {
  edges <- strip_edges(list(outline, others), 32)
  strips <- new_strips(unique(pmin(pmax(edges, min(outline$lat)), max(outline$lat))))
  steps <- list(area = as_steps(cross_outline(outline, strips$lat)))
  if (on_land) {
    steps$land <- as_steps(cross_outline(land_outline(), strips$lat))
    parts <- overlay_steps(steps, strips)
    has_land <- tabulate(parts$area[parts$land > 0L], n) > 0L
    cuts <- sort(unique(c(steps$area$cuts, steps$land$cuts)))
    area <- step_at(steps$area, cuts)
    at_sea <- step_at(steps$land, cuts) == 0L & c(FALSE, has_land)[area + 1L]
    steps <- list(area = list(cuts = cuts, area = replace(area, at_sea, 0L)))
  }
  whole <- overlay_steps(steps, strips)
  whole <- as.vector(sum_into(whole$km2, n, whole$area))
  intervals <- cross_outline(others, strips$lat)
  groups <- split(seq_along(intervals$area), if (exclusive) 1L else intervals$area)
  shares <- lapply(groups[lengths(groups) > 0L], function(rows) {
    other <- as_steps(lapply(intervals, `[`, rows))
    near <- steps$area$cuts <= max(other$cuts) & c(steps$area$cuts[-1L], Inf) > other$cuts[1L]
    parts <- overlay_steps(list(other = other, area = lapply(steps$area, `[`, near)), strips)
    parts <- take_rows(parts, parts$area > 0L)
    if (nrow(parts) > 0L) sum_by(parts[c("area", "other")], parts$km2)
  })
  shares <- stack_tables(c(list(new_table(area = 0L, other = 0L, n = 0)[0L, ]), shares))
  c(shares[1:2], list(km2 = shares$n, share = shares$n / whole[shares$area]))
}

lies_on_land <- function(outline) {
  sum(overlap_shares(replace(outline, "area", 1L), 1L, land_outline())$share) > 0.8
}

# Pieces and rings get numbers of their own.
join_outlines <- function(outlines) {
  outlines <- Filter(NROW, outlines)
  joined <- stack_tables(outlines, c("area", "piece", "ring", "lon", "lat"))
  source <- rep(seq_along(outlines), vapply(outlines, nrow, 1L))
  for (part in c("piece", "ring")) {
    joined[[part]] <- as.integer(in_order(joined[[part]] * length(outlines) + source))
  }
  joined
}
