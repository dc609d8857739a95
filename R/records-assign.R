#' Assign origins and regions
#'
#' `assign_origin()` labels each row by where its bird was ringed, and `assign_region()` by where
#' the row's own event took place.
#'
#' `areas` takes one of these forms. In a data frame the labels are in a column called `origin`,
#' `region` or `name`, and several rows may share one.
#'
#' * **Boxes**: a data frame with `west`, `east`, `south` and `north` in degrees, edges included. A
#'   box whose `west` is greater than its `east` runs over the date line.
#' * **Polygons**: an sf data frame with a coordinate reference system. Edges are straight lines in
#'   that system, as on a flat map. Its datum, meridian and order of axes are respected.
#'   In longitude and latitude a polygon may run past 180 degrees,
#'   and an edge that jumps by more than 180 degrees is taken to cross the date line.
#' * **A grid** from [grid_regions()].
#' * **Centres**: a data frame with `lon` and `lat`, as from [group_origins()]. Each
#'   record goes to the nearest. With a column `area` (km2), it must be within three times the
#'   radius of a disc that large. Three or more rows of one label are the corners of a polygon.
#' * **A look-up**: a named list such as `list(Iberia = c("ES", "PO"))`, or a data frame with the
#'   labels and a column `code`. Codes are matched to the column `by`, ignoring letter case.
#'
#' A point in several boxes or polygons goes to the first. A message counts such points, those
#' moved in from the coast, and those in no area, which get `NA`.
#'
#' @inheritParams select_records
#' @param records A data frame of records or pairs, or any other with `lat` and `lon` or the column
#'   `by`.
#' @param areas Boxes, polygons, a grid, centres or a look-up: see Details.
#' @param by For a look-up, the name of the column that holds the codes, such as `"place"`,
#'   `"country"` or `"scheme"`.
#' @param tolerance For polygons and grids, a number of km. A point outside all goes to the nearest
#'   if that is no further away, because coarse coastlines leave many finds in the sea.
#' @return `records` with the factor `origin` or `region` added or replaced. Its levels are the
#'   labels of `areas`, in their order.
#' @family steps from records to counts
#' @examples
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' flyways <- data.frame(
#'   region = c("West", "East"), west = c(-20, 10), east = c(10, 45), south = 0, north = 45
#' )
#' pairs <- pair_records(records) |>
#'   assign_origin(list(Western = "XXW", Central = "XXC", Eastern = "XXE"), by = "scheme") |>
#'   assign_region(flyways)
#' table(pairs$origin, pairs$region)
#' @export
assign_origin <- function(records, areas, ..., by = "place", tolerance = 25) {
  check_dots_empty(...)
  assign_areas(records, areas, "origin", at_ringing, by, tolerance)
}

#' @rdname assign_origin
#' @export
assign_region <- function(records, areas, ..., by = "place", tolerance = 25) {
  check_dots_empty(...)
  assign_areas(records, areas, "region", record_column, by, tolerance)
}

# Each way of locating returns `area`, the row of `areas` for each record, and `remarks` to print.
assign_areas <- function(records, areas, role, get_column, by, tolerance) {
  check_records_or_places(records)
  check_string(by)
  check_number(tolerance, min = 0)
  areas <- as_area_table(areas)
  labels <- area_labels(areas, role)
  if (inherits(areas, "sf") || !"code" %in% names(areas) || "west" %in% names(areas)) {
    position <- list(lon = get_column(records, "lon"), lat = get_column(records, "lat"))
    found <- locate_points(position, areas, labels, tolerance)
    found$remarks <- position_remarks(position, found, tolerance)
  } else {
    found <- locate_by_code(get_column(records, by), areas[["code"]], labels)
  }
  records[[role]] <- labels[found$area]
  report_areas(records[[role]], role, found$remarks)
  records
}

as_area_table <- function(areas) {
  if (inherits(areas, "SpatVector")) areas <- as_place_table(areas, "areas")
  if (!is.data.frame(areas) && is.list(areas) && all(vapply(areas, is.atomic, TRUE))) {
    codes <- lapply(areas, as_label)
    areas <- list2DF(list(
      name = rep(names(codes) %||% character(length(codes)), lengths(codes)),
      code = as.character(unlist(codes))
    ))
  }
  if (!is.data.frame(areas) || nrow(areas) == 0L) {
    abort_argument("areas", "a data frame of boxes, sf polygons or a named list of codes", areas)
  }
  if (!inherits(areas, "sf")) names(areas) <- name_key(names(areas))
  areas
}

area_labels <- function(areas, role) {
  at <- stats::na.omit(match(c(role, "name", "origin", "region"), name_key(names(areas))))
  if (length(at) == 0L) {
    abort(c(
      "{.arg areas} needs its labels in a column called {.field {role}} or {.field name}.",
      x = "It has {some_of(names(areas))}."
    ))
  }
  labels <- areas[[at[1L]]]
  bad <- which(is.na(labels) | !nzchar(trim_spaces(as.character(labels))))
  if (length(bad)) {
    abort(c("{.arg areas} has no label in {name_rows(bad)}.", i = "Give every area a name."))
  }
  if (is.factor(labels)) droplevels(labels) else in_order(as_label(labels))
}

report_areas <- function(assigned, role, remarks) {
  inform(c(
    "Found the {role} of {count_of(sum(!is.na(assigned)), 'record')}.",
    i = if (nlevels(assigned) <= 24L) "{list_counts(table(assigned))}.",
    i = if (nlevels(assigned) > 24L) {
      "They are in {sum(table(assigned) > 0)} of {count_of(nlevels(assigned), role)}."
    },
    as_bullets(remarks)
  ))
}

locate_by_code <- function(values, codes, labels) {
  key <- function(x) by_value(x, \(distinct) lower_case(trim_spaces(as_label(distinct))))
  torn <- which(labels != labels[match(key(codes), key(codes))])
  if (length(torn)) {
    abort(c(
      "{.arg areas} puts {some_of(quoted(unique(codes[torn])))} in more than one area.",
      i = "List each code once."
    ))
  }
  area <- match(key(values), key(codes), incomparables = NA)
  unlisted <- is.na(area) & !is.na(values)
  commonest <- names(sort(table(as.character(values[unlisted])), decreasing = TRUE))
  list(area = area, remarks = c(
    remark(unlisted, paste0("In no area (", some_of(commonest), ")")),
    remark(is.na(values), "Without a code"),
    if (all(is.na(area))) "If the codes are in another column, name it, as in by = \"country\"."
  ))
}

position_remarks <- function(position, found, tolerance) {
  unplaced <- is.na(position$lon) | is.na(position$lat)
  moved <- sprintf("Outside, but within %s km of the area given", with_commas(tolerance))
  c(
    remark(found$moved, moved),
    remark(found$shared, "In more than one area, so put in the first"),
    remark(is.na(found$area) & !unplaced, "In no area"),
    remark(unplaced, "Without coordinates"), found$note
  )
}
