# What a model needs to know of its regions and origins: where they are, and how large.

# A data frame of `region`, `lon`, `lat` and `area` (km2), in the user's order.
region_places <- function(regions) region_areas(regions)$places

# The result of read_areas() with those `places`. A region that is known only by its centre has a
# disc of its area in `footprint`, which is otherwise the outline.
region_areas <- function(regions, name = "regions", role = "region") {
  regions <- as_place_table(regions, name)
  if (nrow(regions) > largest_grid) check_region_count(regions)
  areas <- read_areas(regions, name, role)
  check_spelling(list(regions = factor(areas$labels, areas$labels)), "region")
  places <- centres_of(areas, name)
  stated <- !is.null(areas$cells) || nrow(areas$points) > 0L
  if (stated) {
    size <- stated_sizes(regions, areas, name, role)
    places$area <- ifelse(is.na(size), places$area, size)
  }
  check_axes(places, areas, regions, name)
  areas$places <- cbind(region = areas$labels, places)
  alone <- take_rows(areas$places, areas$points$area)
  areas$footprint <- join_outlines(list(areas$outline, disc_outline(alone, areas$points$area)))
  areas
}

# For a second reading, after the user has been told what there is to tell.
known_regions <- function(regions) suppressMessages(suppressWarnings(region_areas(regions)))

check_region_count <- function(regions) {
  given <- plain_name(names(regions))
  count <- length(unique(as.list(regions)[given == label_name(given, "region")][1L][[1L]]))
  if (count > largest_grid) {
    abort(c(
      "{.arg regions} has {with_commas(count)} regions, and may have {with_commas(largest_grid)}.",
      i = "Make them {ceiling(10 * sqrt(count / largest_grid)) / 10} times as wide, or cover less."
    ))
  }
}

# The `lon`, `lat` and, for outlines, the `area` of each label. A place that two of them hold
# belongs to the first, as in assign_region().
centres_of <- function(areas, name) {
  n <- length(areas$labels)
  if (!is.null(areas$cells)) {
    cells <- take_rows(areas$cells, match(areas$labels, as_label(areas$cells$region)))
    return(cells[c("lon", "lat", "area")])
  }
  places <- new_table(lon = rep(NA_real_, n), lat = NA_real_, area = NA_real_)
  if (nrow(areas$outline) > 0L) places <- measure_outline(areas$outline, n)
  places[areas$points$area, ] <- list(nearest_turn(areas$points$lon, 0), areas$points$lat, NA_real_)
  empty <- areas$labels[places$area %in% 0]
  if (length(empty) > 0L) {
    abort(c(
      "{.arg {name}} leaves no place for {some_of(quoted(empty))}.",
      x = "An outline has no area, or lies wholly inside earlier ones.",
      i = "Where areas overlap the first has the place, so put the smaller first."
    ))
  }
  places
}

# The coastlines are coarse, and birds crowd on shores and islands.
least_land <- 0.05

# The areas that the user states, for each label; NA where an outline tells it.
stated_sizes <- function(regions, areas, name, role) {
  given <- plain_name(names(regions))
  if (!"area" %in% given) {
    abort(c(
      "{.arg {name}} has points, and lacks the column {.field area}.",
      x = "See {some_of(quoted(areas$labels[areas$points$area]))}.",
      i = "Add each region's area in km2, or give boxes, polygons, countries or a grid."
    ))
  }
  label <- label_name(given, role)
  table <- as_input_table(regions, name, c(label, "area"), "land")
  row <- label_index(label_column(table, label), areas$labels)
  needed <- !is.null(areas$cells) | row %in% areas$points$area
  if (inherits(table$area, "units")) table$area <- units_as_km2(table$area)
  size <- number_column(table, "area", blank = !needed)
  refuse_rows(
    table, needed & !(size > 0 & size <= 5.2e8), "an impossible `area`", size,
    "Give square kilometres, above 0. The Earth has 510 million."
  )
  if (!is.null(areas$cells$land)) {
    refuse_rows(
      table, table$land < 0 | table$land > 1, "`land` out of range", table$land,
      "Give the share of the cell that is land, from 0 to 1, or remove the column."
    )
    size <- size * pmax(table$land, least_land)
  }
  replace(size, !needed, NA)[match(seq_along(areas$labels), row)]
}

# sf::st_area() gives square metres, and says so.
units_as_km2 <- function(area) {
  units(area) <- "km^2"
  as.numeric(area)
}

disc_outline <- function(places, area, corners = 24L) {
  row <- rep(seq_along(area), each = corners)
  angle <- acos(pmax(1 - places$area / (2 * pi * earth_radius^2), 0))[row]
  bearing <- rep_len(2 * (seq_len(corners) - 1) / corners, length(row))
  lon <- places$lon[row]
  lat <- places$lat[row]
  aside <- cospi(bearing) * unit_vectors(lon, lat + 90) +
    sinpi(bearing) * unit_vectors(lon + 90, 0 * lat)
  rim <- vector_places(cos(angle) * unit_vectors(lon, lat) + sin(angle) * aside)
  if (length(row) > 0L) unwrap_rings(cbind(area = area[row], piece = row, ring = row, rim))
}

# A data frame of `origin`, `lon`, `lat` and `abundance`, which is NA if it is not given, and the
# sum if it is given by species. For origin_sizes() it carries the attributes `areas` and `sizes`.
origin_places <- function(origins, regions) {
  if (is.null(origins)) {
    return(NULL)
  }
  origins <- as_place_table(origins, "origins")
  areas <- read_areas(origins, "origins", "origin")
  check_spelling(list(origins = factor(areas$labels, areas$labels)), "origin")
  places <- centres_of(areas, "origins")[c("lon", "lat")]
  check_axes(places, areas, origins, "origins")
  if (!is.null(regions)) check_axes_agree(places, known_regions(regions)$places)
  sizes <- stated_abundance(origins)
  total <- tapply(sizes$abundance %||% numeric(), factor(sizes$origin, areas$labels), sum)
  structure(
    cbind(origin = areas$labels, places, abundance = as.numeric(total)),
    areas = if (nrow(areas$points) == 0L) areas, sizes = sizes
  )
}

# A row for each `origin`, or origin and `species`, that has an `abundance`.
stated_abundance <- function(origins) {
  if (!is.null(origins)) origins <- as_place_table(origins, "origins")
  given <- plain_name(names(origins))
  if (!"abundance" %in% given) {
    return(NULL)
  }
  label <- label_name(given, "origin")
  table <- as_input_table(origins, "origins", c(label, "abundance"), "species")
  sizes <- new_table(
    origin = as.character(label_column(table, label)),
    species = if (!is.null(table$species)) as.character(label_column(table, "species")),
    abundance = amount_column(table, "abundance")
  )
  key <- replace(label_text(sizes[names(sizes) != "abundance"], "\r"), is.na(sizes$abundance), NA)
  refuse_rows(
    table, !is.na(key) & sizes$abundance != sizes$abundance[match(key, key)],
    "an origin with more than one `abundance`", sizes$origin,
    "Give the size of the whole origin, the same in each of its rows."
  )
  take_rows(sizes, !is.na(key) & !duplicated(key))
}

amount_column <- function(table, column) {
  values <- number_column(table, column, blank = TRUE)
  refuse_rows(
    table, values < 0 | is.infinite(values),
    sprintf("negative or infinite abundance in the column `%s`", column), values,
    "Give amounts of 0 or more, not logarithms, and NA where they are not known."
  )
  values
}

# The region of each point, or NA. One known by its centre ends within three times its radius.
area_holding <- function(points, areas, tolerance = 0) {
  locate_in_areas(points, areas, tolerance, 3 * sqrt(areas$places$area / pi))$area
}

area_sums <- function(x, area, areas) as.vector(sum_into(x, length(areas$labels), area))

shares_in_regions <- function(outline, n, areas, on_land = FALSE) {
  overlap_shares(outline, n, areas$footprint, on_land, exclusive = nrow(areas$points) == 0L)
}

# In km2.
land_in_regions <- function(areas) {
  land <- land_outline()
  shares <- shares_in_regions(land, 1L, areas)
  area_sums(shares$km2, shares$other, areas)
}

spread_count <- 1e5

# The regions as strips along the parallels, as from overlay_outlines() and with their `height`.
# That is about `step` degrees at most, and a region has at least `detail` strips.
area_strips <- function(areas, step = 1, detail = 16) {
  cut_up <- function(outline, detail) {
    lat <- range(outline$lat)
    even <- seq(lat[1L], lat[2L], length.out = min(diff(lat) / step, 5000) + 2)
    edges <- sort(unique(c(even, strip_edges(list(outline), detail))))
    strips <- overlay_outlines(list(area = outline), edges)
    strips$height <- diff(edges)[findInterval(strips$lat, edges, all.inside = TRUE)]
    strips
  }
  # Discs may overlap, so each is cut alone.
  discs <- lapply(areas$points$area, function(area) {
    disc <- take_rows(areas$footprint, areas$footprint$area == area)
    cut_up(disc, if (nrow(areas$points) > 300L) detail else 16)
  })
  stack_tables(c(if (nrow(areas$outline) > 0L) list(cut_up(areas$outline, detail)), discs))
}

# About `n` points spread evenly through each region (`area`), with the `km2` that each stands for.
spread_points <- function(areas, n = spread_count) {
  parts <- area_strips(areas, sqrt(sum(areas$places$area) / n) / km_per_degree, 4)
  spacing <- pmin(sqrt(sum(parts$km2) / n), sqrt(areas$places$area[parts$area]) / 4)
  count <- ceiling(parts$width * km_per_degree * cospi(parts$lat / 180) / spacing)
  row <- rep(seq_along(count), count)
  new_table(
    area = parts$area[row], lat = parts$lat[row], km2 = (parts$km2 / count)[row],
    lon = parts$west[row] + (sequence(count) - 0.5) * (parts$width / count)[row]
  )
}
