# The blackcap with transients and a survival for each year, against Stan. The measure is that of
# bench/speed.R. Stan runs in three sets of coordinates, and each is compared.
# Usage: Rscript bench/fidelity.R [shared folder] [--cpu]
# --cpu measures processor time in place of wall time, for a machine that is not idle.
source("bench/measure.R")

sexes <- c("M", "F")

# Counted bird by bird, without the package.
stan_counts <- function(captures, effort) {
  years <- min(effort$year):max(effort$year)
  sites <- sort(unique(effort$site))
  days <- unclass(xtabs(effort$days ~ factor(effort$site, sites) + factor(effort$year, years)))
  stopifnot(colSums(days > 0) > 1)
  efforts <- sort(unique(c(0, days)))
  level <- matrix(match(days, efforts), length(sites))
  last_year <- length(years)
  by_group <- function(size) matrix(0, 2, size)
  n <- list(
    survived = by_group(last_year - 1), stayed = c(0, 0), caught = by_group(length(efforts)),
    missed_days = c(0, 0), caught_away = 0, missed_away = 0, known = c(0, 0), unknown = c(0, 0),
    last_away = by_group(last_year), moved = NULL
  )
  old <- fresh <- array(0, c(2, dim(days)))
  captures <- captures[order(captures$year, captures$day), ]
  for (bird in split(captures, captures$bird)) {
    twice <- diff(range(bird$day[bird$year == bird$year[1]])) >= 10
    bird <- bird[!duplicated(bird$year), ]
    bird <- bird[cumsum(c(0, diff(bird$site == bird$site[1]) > 0)) == 0, ] # up to any return
    year <- match(bird$year, years)
    if (year[1] == last_year) next
    g <- match(bird$sex[1], sexes)
    site <- match(bird$site[1], sites)
    home <- year[bird$site == bird$site[1]]
    away <- setdiff(year, home)
    lived <- seq_len(max(year) - year[1]) + year[1] - 1
    n$survived[g, lived] <- n$survived[g, lived] + 1
    n$stayed[g] <- n$stayed[g] + max(home) - year[1]
    n$caught[g, ] <- n$caught[g, ] + tabulate(level[site, home[-1]], length(efforts))
    n$missed_days[g] <- n$missed_days[g] + sum(days[site, setdiff(year[1]:max(home), home)])
    n$known[g] <- n$known[g] + twice
    n$unknown[g] <- n$unknown[g] + (!twice && length(year) > 1)
    if (length(away) > 0) {
      n$moved <- rbind(n$moved, c(g, site, max(home), away[1]))
      n$caught_away <- n$caught_away + length(away)
      n$missed_away <- n$missed_away + length(setdiff(away[1]:max(away), away))
      n$last_away[g, max(away)] <- n$last_away[g, max(away)] + 1
    } else if (twice || length(year) > 1) {
      old[g, site, max(home)] <- old[g, site, max(home)] + 1
    } else {
      fresh[g, site, year] <- fresh[g, site, year] + 1
    }
  }
  cell <- which(old + fresh > 0 & slice.index(old, 3) < last_year, arr.ind = TRUE)
  c(n, list(
    G = 2, C = length(sites), T = last_year, L = length(efforts), M = nrow(n$moved), N = nrow(cell),
    days = efforts, level = level, opened = max.col(days > 0, "first"), cell = cell,
    old = old[cell], fresh = fresh[cell]
  ))
}

case <- ces_cases()$SYLATR
counts <- stan_counts(case$arguments$captures, case$arguments$effort)
case$arguments[c("transients", "survival")] <- list(TRUE, ~year)
intervals <- seq_len(counts$T - 1)
each <- c(mu = "typical_survival", lambda = "fidelity", p = "capture", tau = "resident")
each <- c(each, kappa = "caught_twice")
ours <- c(
  sprintf("%s[%s]", rep(each, each = 2), sexes), "capture_elsewhere", "year_sd",
  sprintf("survival[%s,%d]", sexes, rep(min(case$arguments$effort$year) + intervals - 1, each = 2))
)
theirs <- c(
  sprintf("%s[%d]", rep(names(each), each = 2), 1:2), "psi", "sigma",
  sprintf("phi[%d,%d]", 1:2, rep(intervals, each = 2))
)

typical <- typical_run(case, ours, "Blackcaps")

model <- compiled_stan("fidelity_years")
reported <- c(names(each), "psi", "sigma", "phi")
finish(do.call(rbind, lapply(0:2, function(products) {
  seconds <- timed(fit <- suppressWarnings(rstan::sampling(
    model, c(counts, products = products),
    chains = 4, cores = 1, warmup = 400, iter = 1400, pars = reported, seed = 1, refresh = 0
  )))
  stan <- result_of(as.array(fit, reported), seconds, NA, theirs)
  stan$divergent <- rstan::get_num_divergent(fit)
  cbind(stan = c("parameters", "products", "pairs")[products + 1], beside_stan(stan, typical))
})))
