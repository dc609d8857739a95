# fit_atlas() against JAGS, on simulated data with a covariate, tracks and a bound.
# Usage: Rscript validation/atlas.R. Needs the installed package, rjags and posterior.
library(reencounter)
source("validation/cases.R")
source("validation/atlas-cases.R")
source("validation/jags.R")

set.seed(1)
seasons <- list(summer = 4:9, winter = c(10:12, 1:3))
birds <- c(12000, 6000, 2000, 300)
case <- simulated_atlas(birds, origins = 1, months = c(3, 6, 9), regions = 3, seasons)
cells <- case$reencounters
tracks <- simulated_tracks(cells, 8 * (cells$species == "S2" & cells$ringing_month == 6), 3)

fit <- fit_atlas(
  cells, case$ringed,
  formula = ~people, covariates = case$covariates, seasons = seasons, tracks = tracks,
  bounds = data.frame(region = "R1", season = "winter", upper = 0.3), control = long_run
)

model <- paste("model {", seasonal_jags, "
  for (j in 1:3) { sigma[j] ~ dgamma(2, 2) }
  mu ~ dnorm(-5, 1 / 9)
  beta ~ dnorm(0, pow(sd(x) / 2, 2))
  for (i in 1:I) {
    level[i] ~ dnorm(mu, pow(sigma[1], -2))
    a[i] <- level[i] - mu
  }
  for (k in 1:K) { for (q in 1:Q) {
    b[k, q] ~ dnorm(0, pow(sigma[2], -2))
    for (i in 1:I) {
      e[k, q, i] ~ dnorm(0, 1)
      logit(r[k, q, i]) <- level[i] + b[k, q] + beta * (x[k, q] - mean(x)) + sigma[3] * e[k, q, i]
    }
  } }
}")
shape <- c(3, 2, 3, 4)
data <- seasonal_jags_data(
  array(cells$n, shape), matrix(case$ringed$n, 3), array(tracks$n, shape), c(3, 6, 9), seasons,
  upper = cbind(1, c(0.3, 1, 1))
)
data$x <- matrix(case$covariates$people, 3)
theirs <- run_jags(
  model, data, c("sigma", "mu", "beta", "a", "b", "s", "r", "m"), 100000,
  list(mu = -5, level = rep(-5, 4), s = rep(0.9, 4))
)

pairs <- list(
  species_sd = "sigma[1]", region_sd = "sigma[2]", deviation_sd = "sigma[3]", intercept = "mu",
  covariate_effect = "beta", species_effect = elements("a", 4), region_effect = elements("b", 3, 2),
  survival = elements("s", 4), recovery = elements("r", 3, 2, 4), proportion = elements("m", shape)
)
options(width = 150)
finish(do.call(rbind, Map(function(parameter, variables) {
  compare_draws(parameter, as.array(fit, parameter), theirs[, , variables, drop = FALSE])
}, names(pairs), pairs)))
