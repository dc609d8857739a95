# Simulated atlases for validation/ and bench/, drawn in plain R from the model's equations.

quarters <- list(winter = c(12, 1, 2), spring = 3:5, summer = 6:8, autumn = 9:11)

# The share of deaths in each season, of birds ringed in `month`.
deaths_by_season <- function(survival, month, seasons) {
  share <- survival^((1:12 - month - 1) %% 12)
  vapply(seasons, function(months) sum(share[months]) / sum(share), numeric(1))
}

# `birds` has the number ringed in each set, for each species. Regions differ about tenfold in
# recovery, mostly through the covariate `people`. `deviation(species, region)` draws the species'
# departures from the shared pattern, and `weights(regions)` one cell's unscaled proportions.
simulated_atlas <- function(birds, origins, months, regions, seasons,
                            deviation = function(species, region) rnorm(length(region), 0, 0.3),
                            weights = runif) {
  places <- expand.grid(
    region = paste0("R", seq_len(regions)), season = names(seasons), stringsAsFactors = FALSE
  )
  places$people <- seq(-1, 1, length.out = regions)
  shared <- -5.5 + places$people + rnorm(nrow(places), 0, 0.5)
  sets <- expand.grid(
    origin = paste0("O", seq_len(origins)), ringing_month = months, stringsAsFactors = FALSE
  )
  one_species <- function(species) {
    name <- paste0("S", species)
    survival <- runif(1, 0.85, 0.95)
    region <- rep(seq_len(regions), length(seasons))
    recovery <- plogis(shared + rnorm(1, 0, 0.5) + deviation(species, region))
    cells <- do.call(rbind, lapply(seq_len(nrow(sets)), function(i) {
      shares <- c(proportions(replicate(length(seasons), weights(regions)), 2))
      deaths <- rep(deaths_by_season(survival, sets$ringing_month[i], seasons), each = regions)
      chance <- shares * recovery * deaths
      n <- rmultinom(1, birds[species], c(chance, 1 - sum(chance)))[seq_along(chance)]
      data.frame(species = name, sets[i, ], places[1:2], n, truth = shares, row.names = NULL)
    }))
    list(
      reencounters = cells, ringed = data.frame(species = name, sets, n = birds[species]),
      recovery = data.frame(species = name, places[1:2], truth = recovery)
    )
  }
  c(do.call(Map, c(rbind, lapply(seq_along(birds), one_species))), list(covariates = places))
}
