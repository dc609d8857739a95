# Rings and tracks together, against the same models in JAGS. All tracks are made up or simulated.
# Usage: Rscript validation/tracks.R. Needs the installed package, rjags and posterior.
library(reencounter)
source("validation/cases.R")
source("validation/atlas-cases.R")
source("validation/jags.R")
source("bench/peers/data.R")

# Numbers ringed known, and an origin with tracks alone.
known_totals <- function() {
  found <- rbind(a = c(A = 40, B = 6, C = 1), b = c(15, 20, 2), c = c(3, 9, 7))
  ringed <- c(a = 4000, b = 5000, c = 6000)
  tracks <- rbind(b = c(A = 3, B = 8, C = 4), d = c(0, 2, 5))
  fit <- suppressMessages(fit_connectivity(found, ringed, tracks = tracks, control = long_run))
  model <- "model {
    for (k in 1:3) {
      r[k] ~ dunif(0, 1)
      for (g in 1:4) {
        w[k, g] ~ dunif(0, 1)
        m[k, g] <- w[k, g] / sum(w[, g])
      }
    }
    for (g in 1:3) {
      p[1:3, g] <- m[, g] * r
      p[4, g] <- 1 - sum(p[1:3, g])
      y[g, ] ~ dmulti(p[, g], ringed[g])
    }
    for (j in 1:2) { tracked[j, ] ~ dmulti(m[, 2 * j], sum(tagged[j, ])) }
  }"
  data <- list(
    y = cbind(found, ringed - rowSums(found)), ringed = ringed, tracked = tracks, tagged = tracks
  )
  theirs <- run_jags(model, data, c("r", "m"), 40000, list(r = rep(0.01, 3)))
  variables <- c(elements("r", 3), elements("m", 3, 4))
  compare_draws("numbers ringed known", as.array(fit), theirs[, , variables])
}

# The nightingale's real reencounters and reconstructed recaptures.
unknown_totals <- function() {
  regions <- c("Central", "West", "East")
  origins <- unique(nightingale$reencounters$origin)
  tracks <- data.frame(origin = origins[2], region = regions, n = c(8, 2, 2))
  fit <- fit_connectivity(
    nightingale$reencounters,
    recaptures = nightingale$recaptures, tracks = tracks, control = long_run
  )
  model <- paste(readLines("bench/peers/unknown_totals.jags"), collapse = "\n")
  model <- sub("}\\s*$", "tracked ~ dmulti(m[2, ], 12) }", model)
  data <- unknown_totals_data(nightingale$reencounters, nightingale$recaptures, regions, stick = 0)
  theirs <- run_jags(model, c(data, list(tracked = tracks$n)), c("r", "m"), 40000)
  ours <- as.array(fit, c(
    sprintf("recovery[%s]", regions), sprintf("proportion[%s,%s]", origins, rep(regions, each = 4))
  ))
  compare_draws("nightingale", ours, theirs[, , c(elements("r", 3), elements("m", 4, 3))])
}

# The birds of September are tracked and not ringed, and those of June both.
seasonal <- function() {
  set.seed(1)
  seasons <- list(summer = 4:9, winter = c(10:12, 1:3))
  months <- c(3, 5, 6, 9)
  case <- simulated_atlas(8000, origins = 1, months, regions = 3, seasons)
  cells <- case$reencounters
  tracks <- simulated_tracks(cells, 10 * (cells$ringing_month >= 6), 3)
  cells$n[cells$ringing_month == 9] <- case$ringed$n[4] <- 0
  fit <- fit_seasonal(
    cells, case$ringed,
    seasons = seasons, tracks = tracks, priors = list(recovery = prior_beta(1, 50)),
    control = long_run
  )
  model <- paste(
    "model {", seasonal_jags, "for (k in 1:K) { for (q in 1:Q) { r[k, q, 1] ~ dbeta(1, 50) } } }"
  )
  shape <- c(3, 2, 4, 1)
  data <- seasonal_jags_data(
    array(cells$n, shape), cbind(case$ringed$n), array(tracks$n, shape), months, seasons,
    upper = matrix(1, 3, 2)
  )
  theirs <- run_jags(model, data, c("s", "r", "m"), 40000, list(s = 0.9))
  variables <- c("s", elements("r", 3, 2, 1), elements("m", shape))
  compare_draws("seasonal", as.array(fit), theirs[, , variables])
}

options(width = 150)
finish(rbind(known_totals(), unknown_totals(), seasonal()))
