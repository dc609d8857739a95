# A map of abundance, in any of its forms, as amounts in each region.
#
# Each reader returns layers: `values` (regions by layers, NA where the map says nothing), the
# `season` and `species` that each layer is labelled with (NA for all), and the map's `source`.
# `areas` is the result of region_areas().

new_layers <- function(values, source, season = NA, species = NA, by_region = FALSE) {
  values <- unname(as.matrix(values))
  labels <- function(x) rep_len(as.character(x), ncol(values))
  list(
    values = values, season = labels(season), species = labels(species), source = source,
    by_region = by_region
  )
}

# The columns that hold amounts: `abundance`, or one for each season or month.
amount_names <- function(given, seasons) {
  timed <- lengths(lapply(given, usual_months, seasons)) > 0L
  if ("abundance" %in% given) "abundance" else given[timed]
}

# A long or a wide table as `amounts`, with the `row` and the `layer` of each, and each layer's
# `season` and `species`.
stack_amounts <- function(x, keys, columns) {
  if (length(columns) == 0L) columns <- "abundance"
  timing <- c("season", "recovery_month", "month", "week", "date")
  table <- as_input_table(x, "abundance", c(keys, columns), c("species", timing))
  rows <- seq_len(nrow(x))
  when <- intersect(timing, names(table))[1L]
  season <- if (!identical(columns, "abundance")) {
    rep(columns, each = length(rows))
  } else if (!is.na(when)) {
    paste0(if (when == "week") "week ", label_column(table, when))
  }
  species <- if (!is.null(table$species)) as.character(label_column(table, "species"))
  labels <- new_table(
    row = rep(rows, length(columns)), season = season %||% NA, species = species %||% NA
  )
  layer <- as.integer(in_order(paste(labels$season, labels$species, sep = "\r")))
  c(
    list(table = table, row = labels$row, layer = layer),
    list(amounts = unlist(lapply(columns, amount_column, table = table))),
    take_rows(labels[-1L], !duplicated(layer))
  )
}

region_layers_of <- function(x, columns, areas) {
  long <- stack_amounts(x, "region", columns)
  labels <- label_column(long$table, "region")
  check_spelling(list(regions = factor(areas$labels), abundance = labels), "region")
  region <- label_index(labels, areas$labels)[long$row]
  strangers <- setdiff(used_levels(labels), areas$labels)
  refuse_rows(
    long$table, seq_along(labels) %in% long$row[is.na(long$amounts) & !is.na(region)],
    "missing values, which are not zeros", as.character(labels),
    "Give 0 where the birds never are, and elsewhere your best guess."
  )
  known <- !is.na(region)
  size <- c(length(areas$labels), length(long$season))
  rows <- sum_into(rep(1, sum(known)), size, region[known], long$layer[known])
  if (any(rows == 0)) {
    layer <- which(colSums(rows == 0) > 0)[1L]
    where <- label_text(new_table(species = long$species[layer], season = long$season[layer]), " ")
    abort(c(
      "{.arg abundance} has no row for {some_of(quoted(areas$labels[rows[, layer] == 0]))}.",
      x = if (nzchar(where)) "See its map of {quoted(where)}.",
      x = if (length(strangers) > 0L) "It has {some_of(quoted(strangers))}, and `regions` has not.",
      i = "An absent row is not a zero. Give 0 where the birds never are, and else your best guess."
    ))
  }
  if (length(strangers) > 0L) {
    inform("Left out of {.arg abundance}, as not in {.arg regions}: {some_of(quoted(strangers))}.")
  }
  if (any(rows > 1)) {
    inform("Summed the rows of {.arg abundance} for
            {some_of(quoted(areas$labels[rowSums(rows > 1) > 0]))}.")
  }
  values <- sum_into(long$amounts[known], size, region[known], long$layer[known])
  new_layers(values, "a table by region", long$season, long$species, by_region = TRUE)
}

# Each point is a number of birds. The points of a lattice stand for its cells.
point_layers <- function(x, columns, areas) {
  if (!all(c("lon", "lat") %in% plain_name(names(x)))) {
    abort(c(
      "{.arg abundance} needs the column {.field abundance}, with {.field region} or with
       {.field lon} and {.field lat}.",
      x = "Its columns are: {some_of(names(x), 12L)}.", i = "See ?geography."
    ))
  }
  long <- stack_amounts(x, c("lon", "lat"), columns)
  at <- complex(real = degrees(long$table, "lon"), imaginary = degrees(long$table, "lat"))
  place <- match(at, unique(at))[long$row]
  warn_of_corners(plain_columns(x)[["name"]][long$row], place, long)
  points <- new_table(lon = Re(unique(at)), lat = Im(unique(at)))
  shares <- point_shares(points, areas)
  size <- c(nrow(points), length(long$season))
  known <- !is.na(long$amounts)
  # Amounts that are missing count as the mean of the others in their region.
  to_regions <- function(n) {
    by_place <- sum_into(n, size, place, long$layer)[shares$area, , drop = FALSE] * shares$share
    sum_into(c(by_place), c(length(areas$labels), size[2L]), shares$other, c(col(by_place)))
  }
  listed <- to_regions(rep(1, length(known)))
  counted <- to_regions(as.numeric(known))
  report_map_gaps(areas, listed > counted + 1e-9 & counted > 0)
  values <- to_regions(replace(long$amounts, !known, 0)) * listed / counted
  new_layers(values, "a table of points", long$season, long$species)
}

# A polygon's birds would count once for each of its corners.
warn_of_corners <- function(name, place, long) {
  if (is.null(name)) {
    return(invisible())
  }
  area <- first_alike(list(name, long$layer))
  corners <- tabulate(area[!duplicated(first_alike(list(area, place)))], length(area))[area]
  if (all(corners > 2L) && identical(long$amounts, long$amounts[area])) {
    warn(c(
      "Each row of {.arg abundance} is read as a point with birds of its own.",
      x = "All rows of a {.field name} have the same amount, as the corners of a polygon would.",
      i = "Give polygons with amounts as an sf data frame. If these are points, remove the names."
    ))
  }
}

# The `share` of each point (`area`) that goes to each region (`other`).
point_shares <- function(points, areas) {
  locate <- function(lon, lat) area_holding(list(lon = lon, lat = lat), areas, 25)
  region <- locate(points$lon, points$lat)
  if (mean(!is.na(region)) < 0.1 && all(abs(points$lon) <= 90) &&
    mean(!is.na(locate(points$lat, points$lon))) > 0.5) {
    abort(c(
      "Longitude and latitude seem to be swapped in {.arg abundance}.",
      x = "Few of its points lie in the regions, and most would if swapped back.",
      i = "Exchange {.field lon} and {.field lat}."
    ))
  }
  boxes <- if (nrow(points) <= 30000L) lattice_boxes(points$lon, points$lat)
  if (!is.null(boxes)) {
    return(shares_in_regions(box_outline(boxes), nrow(points), areas, is_of_land(areas)))
  }
  inside <- which(!is.na(region))
  new_table(area = inside, other = region[inside], share = 1)
}

# Whether regions end at the coast, so that a coastal cell's birds must not be left in the sea.
is_of_land <- function(areas) {
  is.null(areas$cells) && nrow(areas$points) == 0L &&
    sum(land_in_regions(areas)) > 0.9 * sum(areas$places$area)
}

report_map_gaps <- function(areas, gaps) {
  labels <- areas$labels[rowSums(gaps) > 0]
  if (length(labels) > 0L) {
    inform(c(
      "{.arg abundance} is missing in part of {count_of(length(labels), 'region')}:
       {some_of(quoted(labels))}.",
      i = "That part was taken to be like the rest of its region. Write 0 where birds never are."
    ))
  }
}

refuse_empty_map <- function(unknown, names) {
  abort(c(
    if (unknown) {
      "{.arg abundance} misses the regions."
    } else {
      "{.arg abundance} has no birds in any of the regions: it is zero there, or misses them."
    },
    x = if (any(nzchar(names))) "See {some_of(quoted(names))}.",
    i = "Check that it covers {.arg regions}, that longitude and latitude are not swapped, and
         that it names its true projection."
  ))
}
