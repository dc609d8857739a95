# A table of any size for timing the migration model, as the arguments of fit_migration().

# Simulated, from a truth that is not the model's prior. Each species has a range that moves with
# the seasons, and its origins lie around it. Recovery differs tenfold and more between regions, and
# about one bird in a hundred is found. With `years`, birds are ringed in each and followed to
# the last.
simulated_atlas <- function(species = 100, origins = 5, regions = 20, months = 7, years = 0,
                            birds = 20000, seed = 1) {
  set.seed(seed)
  seasons <- list(winter = c(12, 1, 2), spring = 3:5, summer = 6:8, autumn = 9:11)
  season <- rep(1:4, each = 3)[order(unlist(seasons))]
  recovery <- exp(stats::rnorm(regions, log(0.01)) + stats::rnorm(4 * regions, 0, 0.4))
  sets <- expand.grid(
    ringing_year = 2000 + seq_len(max(years, 1)), ringing_month = months,
    origin = paste0("O", seq_len(origins)), stringsAsFactors = FALSE
  )
  tables <- lapply(sprintf("S%03d", seq_len(species)), function(name) {
    centre <- stats::runif(1, 0.2, 0.8) + stats::runif(1, 0, 0.3) * c(-1, 0, 1, 0)
    range <- exp(-outer(seq_len(regions) / regions, centre, "-")^2 / 0.1)
    weights <- lapply(split(sets$origin, sets$origin), function(origin) {
      proportions(matrix(stats::rgamma(4 * regions, 0.05 + 3 * range), regions), 2)
    })
    own <- pmin(recovery * exp(stats::rnorm(1, 0, 0.5) + stats::rnorm(regions, 0, 0.3)), 0.5)
    survival <- stats::runif(1, 0.4, 0.8)^(1 / 12)
    size <- birds * exp(stats::rnorm(1, 0, 0.7) + stats::rnorm(nrow(sets), 0, 0.5))
    ringed <- cbind(species = name, sets, n = ceiling(size))
    found <- lapply(seq_len(nrow(sets)), function(i) {
      end <- 12 * (if (years > 0) 2001 + years - sets$ringing_year[i] else 40)
      step <- seq(sets$ringing_month[i], length.out = end - sets$ringing_month[i])
      dies <- survival^(step - step[1]) * (1 - survival)
      if (years == 0) {
        dies <- as.vector(rowsum(dies, step %% 12))
        step <- 0:11
      }
      reported <- weights[[sets$origin[i]]] * own
      chance <- reported[, season[step %% 12 + 1], drop = FALSE] * rep(dies, each = regions)
      n <- stats::rmultinom(1, ringed$n[i], c(chance, 1 - sum(chance)))[seq_along(chance)]
      step <- step[col(chance)[n > 0]]
      data.frame(
        ringed[rep(i, length(step)), names(ringed) != "n"],
        region = sprintf("R%03d", row(chance)[n > 0]), recovery_month = step %% 12 + 1,
        recovery_year = sets$ringing_year[i] + step %/% 12, n = n[n > 0], row.names = NULL
      )
    })
    list(reencounters = do.call(rbind, found), ringed = ringed)
  })
  stacked <- function(name) {
    table <- do.call(rbind, lapply(tables, `[[`, name))
    table[years > 0 | !endsWith(names(table), "_year")]
  }
  list(reencounters = stacked("reencounters"), ringed = stacked("ringed"), seasons = seasons)
}

# The cells `at` and the origins at `home` on the unit square, as places in Europe.
grid_places <- function(at, home) {
  place <- function(unit) data.frame(lon = 38 * unit$x, lat = 30 + 27 * unit$y)
  list(
    regions = cbind(region = seq_len(nrow(at)), place(at), area = 9e6 / nrow(at)),
    origins = cbind(origin = seq_len(nrow(home)), place(home))
  )
}

# Simulated birds on a square of about so many cells, 3,000 km across. Each origin's birds are in a
# patch that moves south and back through the year, and reporting rises thirtyfold to the northwest.
simulated_grid <- function(cells, origins, months = FALSE, seed = 1) {
  set.seed(seed)
  side <- seq(0, 1, length.out = round(sqrt(cells)))
  at <- expand.grid(x = side, y = side)
  home <- data.frame(x = runif(origins, 0.1, 0.9), y = runif(origins, 0.7, 0.95))
  recovery <- 0.004 * exp(1.7 * (at$y - at$x) + rnorm(nrow(at), 0, 0.4))
  times <- if (months) 1:12 else 12
  birds <- 10000 * length(times)^0.7
  found <- expand.grid(
    region = seq_len(nrow(at)), recovery_month = times, origin = seq_len(origins)
  )
  away <- (1 + cospi(found$recovery_month / 6)) / 2
  gap <- (at$x - home$x[found$origin] + 0.1 * away)^2 +
    (at$y - home$y[found$origin] + 0.55 * away)^2
  shares <- prop.table(matrix(exp(-gap / 0.03), nrow(at)), 2)
  found$n <- rpois(nrow(found), birds * shares * recovery / length(times))
  ringed <- data.frame(origin = seq_len(origins), n = round(birds))
  tables <- c(list(reencounters = found[found$n > 0, ], ringed = ringed), grid_places(at, home))
  if (!months) {
    tables$reencounters$recovery_month <- NULL
    return(tables)
  }
  tables$reencounters$ringing_month <- tables$ringed$ringing_month <- 6
  c(tables, list(seasons = setNames(as.list(1:12), month.abb)))
}

# Simulated species on such a grid, in four seasons. Each has its own breeding range, length of
# migration, spread, survival, number ringed and chance of a report. All share the map of reporting.
simulated_grid_atlas <- function(species = 100, cells = 200, origins = 5, seed = 1) {
  set.seed(seed)
  side <- seq(0, 1, length.out = round(sqrt(cells)))
  at <- expand.grid(x = side, y = side)
  home <- data.frame(x = runif(origins, 0.1, 0.9), y = runif(origins, 0.6, 0.95))
  reporting <- 0.004 * exp(1.7 * (at$y - at$x) + rnorm(nrow(at), 0, 0.4))
  seasons <- list(winter = c(12, 1, 2), spring = 3:5, summer = 6:8, autumn = 9:11)
  season <- rep(1:4, each = 3)[order(unlist(seasons))]
  found <- expand.grid(region = seq_len(nrow(at)), recovery_month = 1:12, origin = seq_len(origins))
  away <- c(1, 0.5, 0, 0.5)[season[found$recovery_month]]
  tables <- lapply(sprintf("S%03d", seq_len(species)), function(name) {
    gap <- (at$x - home$x[found$origin] + rnorm(1, 0, 0.15) * away)^2 +
      (at$y - home$y[found$origin] + runif(1, 0, 0.6) * away)^2
    shares <- prop.table(matrix(exp(-gap / runif(1, 0.02, 0.08)), nrow(at)), 2)
    birds <- ceiling(20000 * exp(rnorm(1, 0, 0.7) + rnorm(origins, 0, 0.5)))
    dies <- proportions(runif(1, 0.4, 0.8)^((1:12 - 8) %% 12 / 12))[found$recovery_month]
    chance <- shares * reporting * exp(rnorm(1, 0, 0.5) + rnorm(nrow(at), 0, 0.2))
    n <- rpois(nrow(found), birds[found$origin] * dies * chance)
    list(
      reencounters = cbind(species = name, found[n > 0, ], ringing_month = 7, n = n[n > 0]),
      ringed = data.frame(species = name, origin = seq_len(origins), ringing_month = 7, n = birds)
    )
  })
  stacked <- function(name) do.call(rbind, lapply(tables, `[[`, name))
  c(
    list(reencounters = stacked("reencounters"), ringed = stacked("ringed"), seasons = seasons),
    grid_places(at, home)
  )
}
