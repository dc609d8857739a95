#' Group ringing places into origins
#'
#' Makes origins for a study that has none, by grouping the ringing places that lie near each other.
#' Give the result to [assign_origin()], and then to [fit_migration()] as `origins`.
#'
#' The groups are those of k-means on the sphere, in which each bird counts once. It starts by
#' splitting the widest group again and again, so it uses no random numbers. Groups follow the
#' ringing and not the biology: if you know of a migratory divide, draw your own areas.
#'
#' @param records A data frame of records or pairs, or any other with `lon` and `lat` of ringing
#'   places and optionally the number `n` ringed at each.
#' @param n A whole number: how many origins. There are fewer if there are fewer places.
#' @return A data frame with a row for each origin, from west to east: `origin`, `lon`, `lat`, the
#'   number of `birds`, and the distance in km to its `furthest` place. The label, which you may
#'   replace, is made from the name of its busiest `place`, or else from its centre.
#' @family geography
#' @examples
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' origins <- group_origins(records, 3)
#' origins
#' records <- assign_origin(records, origins)
#' @export
group_origins <- function(records, n) {
  if (missing(n)) abort_argument("n", "the number of origins, such as 6", NULL)
  n <- check_whole(n, 1L, 500L)
  places <- birds_by_place(records)
  xyz <- unit_vectors(places$lon, places$lat)
  group <- cluster_vectors(xyz, places$n, n)
  origins <- vector_places(rowsum(xyz * places$n, group))
  km <- great_circle(places$lat, places$lon, origins$lat[group], origins$lon[group])
  origins$birds <- as.vector(rowsum(places$n, group))
  origins$furthest <- round(as.vector(tapply(km, group, max)))
  if (nrow(origins) < n) inform("The ringing places make only {count_of(nrow(origins), 'origin')}.")
  busiest <- order(group, -places$n)
  labels <- origin_labels(origins, places$name[busiest][!duplicated(group[busiest])])
  take_rows(cbind(origin = labels, origins), order(gather_longitudes(origins$lon)))
}

# Codes of places, which are in capitals, would say less than the centre does.
origin_labels <- function(origins, names) {
  if (all(grepl("\\p{Ll}", names, perl = TRUE)) && anyDuplicated(loose_label(names)) == 0L) {
    return(ifelse(origins$furthest > 10, paste(names, "area"), names))
  }
  for (digits in 1:8) {
    labels <- place_label(origins$lon, origins$lat, digits)
    if (anyDuplicated(labels) == 0L) break
  }
  labels
}

# Each `lon` and `lat` once, with the `n` birds ringed there, and its `name` or NA.
birds_by_place <- function(records) {
  check_records_or_places(records)
  table <- structure(name = "records", list(
    lon = at_ringing(records, "lon"), lat = at_ringing(records, "lat"), n = records[["n"]]
  ))
  n <- if (is.null(table$n)) rep(1, nrow(records)) else whole_column(table, "n")
  if (!is.null(records[["bird"]])) n[duplicated(records[["bird"]], incomparables = NA)] <- 0
  places <- new_table(lon = degrees(table, "lon", TRUE), lat = degrees(table, "lat", TRUE))
  known <- !is.na(places$lon + places$lat)
  if (sum(n[known]) == 0) {
    abort(c("{.arg records} has no ringing place with coordinates.", i = "See ?assign_origin."))
  }
  if (any(n[!known] > 0)) {
    inform("Left out, without coordinates of a ringing: {count_of(sum(n[!known]), 'bird')}.")
  }
  named <- paste0(if (is_paired(records)) "ringing_", "place") %in% names(records)
  name <- if (named) as.character(at_ringing(records, "place")) else NA_character_
  counts <- sum_by(take_rows(places, known & n > 0), n[known & n > 0])
  at <- function(x) complex(real = x$lon, imaginary = x$lat)
  cbind(counts, name = name[match(at(counts), at(places))])
}

# The group of each row, from 1 up. The group with the largest sum of squares is split across its
# longest axis, and Lloyd's passes then leave every row with its nearest centre.
cluster_vectors <- function(xyz, weight, n) {
  group <- rep(1L, nrow(xyz))
  for (new in seq_len(n)[-1L]) {
    offset <- xyz - (rowsum(xyz * weight, group) / c(rowsum(weight, group)))[group, , drop = FALSE]
    squares <- rowsum(weight * rowSums(offset^2), group)
    if (max(squares) < 1e-14) break
    rows <- which(group == which.max(squares))
    axis <- eigen(crossprod(offset[rows, ] * sqrt(weight[rows])), symmetric = TRUE)$vectors[, 1L]
    group[rows[offset[rows, ] %*% axis > 0]] <- new
  }
  places <- vector_places(xyz)
  for (pass in 1:200) {
    nearest <- nearest_place(places, vector_places(rowsum(xyz * weight, group)))$place
    if (identical(nearest, group)) break
    group <- as.integer(factor(nearest))
  }
  group
}
