# A small made-up atlas. The wren has no birds in the hills, and the owl has few anywhere.

atlas_ringed <- rbind(
  data.frame(species = "Thrush", months_ringed),
  data.frame(species = "Wren", months_ringed[1:2, ]),
  data.frame(species = "Owl", transform(months_ringed, n = n / 10))
)
atlas_found <- rbind(
  data.frame(species = "Thrush", months_found),
  data.frame(species = "Wren", months_found[1:8, ]),
  data.frame(species = "Owl", transform(months_found, n = n %/% 10))
)
atlas_tracks <- data.frame(
  species = "Owl", origin = "Hills", ringing_month = 4, season = "winter",
  region = c("North", "South"), n = c(1, 4)
)
atlas_covariates <- data.frame(
  region = c("South", "North"), season = rep(c("winter", "summer"), each = 2),
  people = c(3, 5, 2, 9)
)

small_atlas <- function(found = atlas_found, ringed = atlas_ringed, ...) {
  fit_atlas(found, ringed, seasons = halves, ..., control = seeded())
}

atlas_cache <- new.env()
atlas_fit <- function() {
  if (is.null(atlas_cache$fit)) {
    atlas_cache$fit <- small_atlas(
      tracks = atlas_tracks, formula = ~people, covariates = atlas_covariates
    )
  }
  atlas_cache$fit
}

# For the Geweke test: two species, each with two sets, in three regions and two seasons, with a
# covariate. Counts run from none to dozens, so that logits follow the regression by any share.
atlas_problem <- function() {
  ringed <- data.frame(
    species = rep(c("common", "rare"), each = 2), origin = "x", ringing_month = c(3, 9),
    n = c(500, 700, 20, 40)
  )
  none <- data.frame(
    species = c("common", "rare", "rare"), origin = "x", ringing_month = 9, region = three_regions,
    season = "winter", n = 0
  )
  shapes <- c(4, 5, 3)
  data <- atlas_data(list(reencounters = none, ringed = ringed), halves, priors = list(
    species_sd = prior_gamma(4, 8), region_sd = prior_gamma(5, 8), deviation_sd = prior_gamma(3, 8),
    survival = prior_beta(8, 2)
  ))
  x <- c(-2, 0, 1, 1, -1, 1)
  data$covariates <- cbind(x = x)
  base <- atlas_inputs(data)
  base[c("intercept_prior", "slope_sd")] <- list(c(-2.5, 0.5), 0.4)
  own <- list(13 + 1:19, 32 + 1:19)
  expected <- function(values, s) values[4] + x * values[5] + values[5 + s] + values[8:13]
  list(
    model = "atlas",
    moves = c(
      "recovery_beta", "ridge_flow", "ridge_walk", "ridge_leap", "survival", "effects",
      "species_shift", "region_shift", "deviation_scale", "swap"
    ),
    prior = function() {
      sds <- rgamma(3, shapes, 8)
      top <- c(sds, rnorm(10, rep(c(-2.5, 0), c(1, 9)), c(0.5, 0.4, rep(sds[1:2], c(2, 6)))))
      c(top, vapply(1:2, function(s) {
        shares <- replicate(4, plain_proportions("weights", c(1, 1, 1)))
        c(rbeta(1, 8, 2), plogis(rnorm(6, expected(top, s), sds[3])), shares)
      }, numeric(19)))
    },
    inputs = function(values) {
      for (s in 1:2) {
        v <- values[own[[s]]]
        base[[paste0(s - 1, "/found")]] <- vapply(1:2, function(i) {
          m <- array(v[8:19], c(3, 2, 2))[, i, ]
          cells <- plain_seasonal_cells(v[1], m, matrix(v[2:7], 3), c(3, 9)[i], halves)
          plain_draw(ringed$n[2 * s - 2 + i], cells)
        }, numeric(6))
      }
      base
    },
    # The effects can be negative. Their sizes against their standard deviations show most.
    features = function(values) {
      deviations <- sapply(1:2, function(s) qlogis(values[own[[s]][2:7]]) - expected(values, s))
      sizes <- c(sum(values[6:7]^2), sum(values[8:13]^2), sum(deviations^2)) / values[1:3]^2
      c(log(values[-(4:13)]), values[4:13], colMeans(deviations) / values[3], log(sizes))
    }
  )
}
