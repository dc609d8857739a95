# The likelihood of a measured position or of a surface, averaged over each of some areas.
# `areas` are as from region_areas().

# Further off than this many standard deviations, a measurement rules a place out.
furthest_sds <- 6

# `positions` has `lon`, `lat` and the `error_columns`. Returns the `likelihood`, positions by
# areas, and the share of each position's that lies `inside` them.
#
# The error north is normal. Given it, so is the error east, in km along the measured parallel. The
# likelihood is then a normal density in longitude and latitude, and its integral over a strip is
# the product of two differences of pnorm().
position_likelihoods <- function(positions, areas, tolerance = 0) {
  likelihood <- matrix(0, nrow(positions), length(areas$labels))
  inside <- numeric(nrow(positions))
  east_km <- km_per_degree * pmax(cospi(positions$lat / 180), 0.01)
  lon <- positions$lon - positions$bias_east / east_km
  lat <- positions$lat - positions$bias_north / km_per_degree
  exact <- which(positions$sd_north == 0)
  area <- area_holding(list(lon = lon[exact], lat = lat[exact]), areas, tolerance)
  likelihood[cbind(exact, area)[!is.na(area), , drop = FALSE]] <- 1
  inside[exact] <- !is.na(area)
  rough <- which(positions$sd_north > 0)
  free <- sqrt(1 - positions$correlation^2)
  if (length(rough) > 0L) {
    strips <- area_strips(areas, min((positions$sd_north * free)[rough]) / km_per_degree / 4)
    size <- pmax(area_sums(strips$km2, strips$area, areas), 1e-9)
  }
  for (i in rough) {
    sd <- c(positions$sd_east[i] / east_km[i], positions$sd_north[i] / km_per_degree)
    near <- take_rows(strips, abs(strips$lat - lat[i]) - strips$height < furthest_sds * sd[2L])
    north <- (near$lat - lat[i]) / sd[2L]
    half <- near$height / sd[2L] / 2
    typical <- ifelse(half < 1, north, pmin(pmax(0, north - half), north + half))
    east <- nearest_turn(near$west + near$width / 2 - lon[i], 0) / sd[1L] -
      positions$correlation[i] * typical
    mass <- normal_mass(north, half) *
      normal_mass(east / free[i], near$width / sd[1L] / free[i] / 2)
    inside[i] <- sum(mass)
    if (inside[i] > stats::pnorm(-furthest_sds)) {
      likelihood[i, ] <- area_sums(mass * cospi(near$lat / 180), near$area, areas) / size
    }
  }
  list(likelihood = likelihood, inside = inside)
}

# Taken in the lower tail, where the difference keeps its digits.
normal_mass <- function(middle, half) {
  stats::pnorm(half - abs(middle)) - stats::pnorm(-half - abs(middle))
}

# The km2, as `n`, that each `area` has in each `cell` of a surface; `cell` is NA beyond it. A
# surface has `cell_at(lon, lat)` and the `km2` of each cell.
area_cells <- function(areas, surface) {
  cells <- sum(areas$places$area) / stats::median(surface$km2)
  points <- spread_points(areas, min(max(16 * cells, 2e4), 1e6))
  sum_by(new_table(area = points$area, cell = surface$cell_at(points$lon, points$lat)), points$km2)
}

error_columns <- c("bias_east", "bias_north", "sd_east", "sd_north", "correlation")

# A standard deviation below this is more likely to be a geolocator's in degrees.
least_error_km <- 15

# The error of positions as a table of the `error_columns`, in km, from a user's number, table or
# list of a bias and a covariance. `who` names each row in messages.
as_position_error <- function(error, name, who = NULL) {
  table <- as_input_table(
    error_as_table(error, name), name, c("sd_east", "sd_north"), c(error_columns, "unit")
  )
  rows <- length(table$sd_east)
  values <- lapply(stats::setNames(nm = error_columns), function(column) {
    if (is.null(table[[column]])) numeric(rows) else number_column(table, column, blank = TRUE)
  })
  refuse <- function(bad, problem, shown, remedy) {
    if (any(bad)) {
      if (!is.null(who)) problem <- paste(problem, "for", name_birds(unique(who[bad])))
      abort(c(
        "{.arg {name}} has {problem}.",
        x = "It is {some_of(short_number(unique(shown[bad])))}.", i = "{remedy}"
      ))
    }
  }
  widest <- pmax(values$sd_east, values$sd_north)
  narrowest <- pmin(values$sd_east, values$sd_north)
  total <- Reduce(`+`, values)
  refuse(!is.finite(total), "a missing or infinite error", total, "Give 0 for an exact position.")
  refuse(narrowest < 0 | (narrowest == 0 & widest > 0), "an impossible standard deviation",
    narrowest, "Give both above 0, or both as 0 for an exact position."
  )
  refuse(abs(values$correlation) > 0.999, "an impossible correlation", values$correlation,
    "Give a number between -1 and 1. It is the covariance over both standard deviations."
  )
  scale <- if (is.null(table$unit)) 1 else c(1, 1e-3)[known_labels(table, "unit", c("km", "m"))]
  refuse(
    is.null(table$unit) & widest > 0 & widest < least_error_km,
    "an error that looks like degrees, where km are expected", widest, paste(
      "A degree is 111 km north to south, and that times cos(latitude) east to west. If the tags",
      "are this accurate, give 0, or a table with the column unit = \"km\"."
    )
  )
  refuse(widest * scale > 5000, "an error of more than 5,000 km", widest * scale,
    "If it is in metres, add unit = \"m\". If it is a variance, give its square root."
  )
  values[1:4] <- lapply(values[1:4], `*`, scale)
  list2DF(values)
}

error_as_table <- function(error, name) {
  if (is.matrix(error)) error <- list(covariance = error)
  if (is.numeric(error)) {
    single <- length(error) == 1L && is.null(names(error))
    error <- if (single) list(sd_east = error, sd_north = error) else as.list(error)
  }
  if ("covariance" %in% names(error)) {
    return(covariance_as_table(error, name))
  }
  if (!is_named_list(error) || length(unique(lengths(error))) > 1L) {
    abort_argument(name, "a number of km, a table of errors, or a bias and a covariance", error)
  }
  list2DF(as.list(error))
}

covariance_as_table <- function(error, name) {
  check_among(names(error), c("bias", "covariance", "unit"), "element of `error`")
  covariance <- error$covariance
  bias <- error$bias %||% c(0, 0)
  square <- is.numeric(covariance) && identical(dim(covariance), c(2L, 2L))
  if (!square || !isSymmetric(unname(covariance)) || !is.numeric(bias) || length(bias) != 2L) {
    abort(c(
      "{.arg {name}} must have a symmetric 2 by 2 {.field covariance}, and a {.field bias} of two.",
      i = "Give east first and north second, in km."
    ))
  }
  sd <- unname(sign(diag(covariance)) * sqrt(abs(diag(covariance))))
  new_table(
    bias_east = bias[[1L]], bias_north = bias[[2L]], sd_east = sd[1L], sd_north = sd[2L],
    correlation = covariance[1L, 2L] / max(abs(prod(sd)), 1e-300), unit = error$unit[1L]
  )
}

# Where tags with the one-row `error` would put birds that are at the `points`.
measure_positions <- function(points, error) {
  north <- stats::rnorm(nrow(points))
  east <- error$correlation * north + sqrt(1 - error$correlation^2) * stats::rnorm(nrow(points))
  lat <- points$lat + (error$bias_north + error$sd_north * north) / km_per_degree
  lon <- points$lon + (error$bias_east + error$sd_east * east) /
    (km_per_degree * pmax(cospi(lat / 180), 0.01))
  do.call(new_table, c(list(lon = lon, lat = lat), error))
}

# The likelihoods, birds by regions, that tags with one `error` give of birds in the regions `true`.
# `areas` also has the area `of_region` for each of the fit's regions.
measure_birds <- function(true, areas, error) {
  strips <- area_strips(areas)
  by_area <- split(seq_len(nrow(strips)), factor(strips$area, seq_along(areas$labels)))
  strips <- take_rows(strips, vapply(by_area[areas$of_region[true]], function(rows) {
    rows[sample.int(length(rows), 1L, prob = strips$km2[rows])]
  }, 1L))
  points <- new_table(
    lon = strips$west + strips$width * stats::runif(length(true)),
    lat = strips$lat + strips$height * stats::runif(length(true), -0.5, 0.5)
  )
  found <- position_likelihoods(measure_positions(points, error), areas)
  found$likelihood[, areas$of_region, drop = FALSE]
}
