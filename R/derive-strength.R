#' The strength of migratory connectivity
#'
#' Computes MC (Cohen et al. 2018) for every draw of a fit. Take two birds at random: MC is the
#' correlation between the distance of their origins and the distance of the regions they go to.
#' It is 1 if the birds keep their relative distances, 0 if all origins mix alike, and negative if
#' neighbours end up further apart than others.
#'
#' A bird comes from origin \eqn{g} and goes to region \eqn{k} with probability \eqn{w_g m_{gk}},
#' where \eqn{w} is the relative abundance and \eqn{m} is `proportion`. Two birds of one origin,
#' or in one region, are at distance zero. This is the form for a large population, which the
#' MigConnectivity package computes when it is given no sample size.
#'
#' Where the data say little, the proportions of all origins follow the same prior, and MC is drawn
#' towards 0. A low MC is then no evidence of mixing: check the fit with [diagnose()]. MC also
#' depends on how the origins and regions were drawn.
#'
#' @inheritSection origin_shares Fits with seasons or species
#' @inheritParams origin_shares
#' @param origin_distances,region_distances A symmetric numeric matrix with names, or the result of
#'   [dist()], in any unit. Or a data frame with `origin` (or `region`), `lat` and `lon` in decimal
#'   degrees, which gives great-circle distances. Places that the fit lacks are not used.
#' @return A data frame with one row, or one for each `species`, `ringing_month` and `season` if the
#'   fit has them. `estimate`, `sd`, `median`, `lower` and `upper` are as in
#'   [summary()][reencounter_fit]. They are `NA` where all birds have one origin or one region.
#' @references Cohen EB, Hostetler JA, Hallworth MT, Rushing CS, Sillett TS, Marra PP (2018).
#'   Quantifying the strength of migratory connectivity. *Methods in Ecology and Evolution* 9:
#'   513-524. \doi{10.1111/2041-210X.12916}
#' @seealso [origin_shares()]
#' @examples
#' # Made-up tracks, abundances and positions.
#' tracks <- rbind(
#'   Coast = c(West = 18, Middle = 2, East = 0), Hills = c(4, 12, 4), Steppe = c(0, 3, 17)
#' )
#' fit <- fit_connectivity(tracks * 0, tracks = tracks)
#' connectivity_strength(
#'   fit,
#'   abundance = c(Coast = 2, Hills = 1, Steppe = 1),
#'   origin_distances = dist(c(Coast = 0, Hills = 600, Steppe = 1800)),
#'   region_distances = dist(c(West = 0, Middle = 2500, East = 5000))
#' )
#' @export
connectivity_strength <- function(fit, abundance, origin_distances, region_distances, ...,
                                  level = 0.95, seed = NULL) {
  check_dots_empty(...)
  given_arguments()
  shares <- proportion_quantities(fit)
  origins <- distance_matrix(origin_distances, "origin", unique(shares$origin))
  regions <- distance_matrix(region_distances, "region", unique(shares$region))
  derive(fit, abundance, level, seed, function(birds) {
    present <- dimnames(birds)$origin
    apart <- origins[present, present, drop = FALSE]
    list(values = cbind(distance_correlation(birds, apart, regions)))
  })
}

# `birds` is draws by regions by origins, and each draw sums to one.
distance_correlation <- function(birds, origins, regions) {
  shape <- dim(birds)
  moments <- function(shares, distances) {
    mean <- rowSums(shares %*% distances * shares)
    list(mean = mean, variance = rowSums(shares %*% distances^2 * shares) - mean^2)
  }
  by_origin <- aperm(birds, c(1L, 3L, 2L))
  from <- moments(rowSums(by_origin, dims = 2L), origins)
  to <- moments(rowSums(birds, dims = 2L), regions)
  # The mean product of the two distances, with one sum over origins and one over regions.
  over_origins <- array(matrix(birds, ncol = shape[3L]) %*% origins, shape)
  over_regions <- array(matrix(by_origin, ncol = shape[2L]) %*% regions, dim(by_origin))
  product <- rowSums(aperm(over_origins, c(1L, 3L, 2L)) * over_regions)
  (product - from$mean * to$mean) / sqrt(from$variance * to$variance)
}

# Scaled to a largest distance of one, which leaves MC as it is.
distance_matrix <- function(x, kind, labels) {
  name <- paste0(kind, "_distances")
  if (is.data.frame(x)) x <- distances_of_places(x, name, kind)
  if (inherits(x, "dist")) x <- as.matrix(x)
  if (!is.matrix(x) || !is.numeric(x) || anyDuplicated(rownames(x)) + anyDuplicated(colnames(x))) {
    abort_argument(name, "a numeric matrix that names each place once, or a table of places", x)
  }
  absent <- setdiff(labels, intersect(rownames(x), colnames(x)))
  if (length(absent) > 0L) {
    abort(c(
      "{.arg {name}} lacks {some_of(quoted(absent))}.",
      i = "Name every {kind} as in the fit; a matrix needs them as both row and column names."
    ))
  }
  x <- x[labels, labels, drop = FALSE]
  wrong <- !is.finite(x) | x < 0 | abs(x - t(x)) > 1e-6 * x | (row(x) == col(x) & x != 0)
  at <- which(wrong, arr.ind = TRUE)
  pairs <- sprintf("%s to %s (%s)", quoted(labels[at[, 1L]]), quoted(labels[at[, 2L]]), x[at])
  if (length(pairs) > 0L) {
    abort(c(
      "{.arg {name}} has impossible distances: {some_of(pairs, 3L)}.",
      i = "A distance is not negative, is the same both ways, and is 0 from a place to itself."
    ))
  }
  x / max(x, 1e-300)
}

distances_of_places <- function(x, name, kind) {
  table <- as_input_table(x, name, c(kind, "lat", "lon"))
  places <- as.character(label_column(table, kind))
  refuse_rows(table, duplicated(places), "a place twice", places, "Keep one row for each.")
  lat <- number_column(table, "lat")
  lon <- number_column(table, "lon")
  refuse_rows(
    table, abs(lat) > 90 | abs(lon) > 180, "coordinates out of range", paste(lat, lon),
    "Give `lat` from -90 to 90 and `lon` from -180 to 180, in decimal degrees."
  )
  at <- stats::setNames(seq_along(places), places)
  outer(at, at, function(i, j) great_circle(lat[i], lon[i], lat[j], lon[j]))
}
