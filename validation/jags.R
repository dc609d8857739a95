# Runs a JAGS model, and sets its posterior beside one of our fits.

# Draws by chains by variables.
run_jags <- function(model, data, variables, iterations, start = list()) {
  starts <- lapply(1:4, function(chain) {
    c(start, list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = chain))
  })
  sampler <- rjags::jags.model(textConnection(model), data, starts, 4, 2000, quiet = TRUE)
  stats::update(sampler, iterations / 10, progress.bar = "none")
  draws <- rjags::coda.samples(
    sampler, variables, iterations,
    thin = iterations / 5000, progress.bar = "none"
  )
  aperm(simplify2array(lapply(draws, as.matrix)), c(1, 3, 2))
}

long_run <- mcmc_control(draws = 5000, min_ess = 8000, threads = 1, seed = 1)

# Both have the same variables in the same order. Means and the limits of 90% intervals must agree
# within 4.5 Monte Carlo standard errors.
compare_draws <- function(case, ours, theirs) {
  stopifnot(dim(ours)[3] == dim(theirs)[3])
  describe <- function(draws) {
    apply(draws, 3, function(x) {
      c(
        mean(x), stats::quantile(x, c(0.05, 0.95)), posterior::mcse_mean(x),
        posterior::mcse_quantile(x, c(0.05, 0.95)), stats::sd(x), posterior::ess_bulk(x)
      )
    })
  }
  a <- describe(ours)
  b <- describe(theirs)
  z <- max(abs(a[1:3, ] - b[1:3, ]) / sqrt(a[4:6, ]^2 + b[4:6, ]^2))
  data.frame(
    case,
    quantities = ncol(a), largest_z = z, largest_shift_sd = max(abs(a[1, ] - b[1, ]) / b[7, ]),
    least_sd_ratio = min(a[7, ] / b[7, ]), most_sd_ratio = max(a[7, ] / b[7, ]),
    jags_ess = min(b[8, ]), ok = z < 4.5
  )
}

# The names of a JAGS array's elements, with the first index running fastest.
elements <- function(name, ...) {
  sprintf("%s[%s]", name, do.call(paste, c(expand.grid(lapply(c(...), seq_len)), sep = ",")))
}

# The seasonal model for species i = 1..I, given their recovery r[k, q, i]. A set without rings or
# a cell without tracks has none in `ringed` or `tagged`, and adds nothing to the likelihood.
seasonal_jags <- "
  for (i in 1:I) {
    s[i] ~ dunif(0, 1)
    for (g in 1:G) {
      for (t in 1:12) { dies[t, g, i] <- pow(s[i], lag[t, g] - 1) }
      for (q in 1:Q) {
        share[q, g, i] <- inprod(dies[, g, i], in_season[, q]) / sum(dies[, g, i])
        for (k in 1:K) {
          w[k, q, g, i] ~ dunif(0, upper[k, q])
          m[k, q, g, i] <- w[k, q, g, i] / sum(w[, q, g, i])
          p[(q - 1) * K + k, g, i] <- m[k, q, g, i] * share[q, g, i] * r[k, q, i]
        }
      }
      p[K * Q + 1, g, i] <- 1 - sum(p[1:(K * Q), g, i])
    }
  }
  for (j in 1:length(ringed)) { y[, j] ~ dmulti(p[, set[j, 1], set[j, 2]], ringed[j]) }
  for (j in 1:length(tagged)) {
    tracked[, j] ~ dmulti(m[, cell[j, 1], cell[j, 2], cell[j, 3]], tagged[j])
  }
"

# `found` and `tracked` are region by season by set by species, and `ringed` is set by species.
seasonal_jags_data <- function(found, ringed, tracked, months, seasons, upper) {
  shape <- dim(found)
  found <- matrix(found, shape[1] * shape[2])
  tagged <- colSums(tracked)
  list(
    K = shape[1], Q = shape[2], G = shape[3], I = shape[4], upper = upper,
    lag = outer(1:12, months, function(t, j) (t - j - 1) %% 12 + 1),
    in_season = sapply(seasons, function(season) as.numeric(1:12 %in% season)),
    y = rbind(found, c(ringed) - colSums(found))[, ringed > 0], ringed = ringed[ringed > 0],
    set = which(ringed > 0, arr.ind = TRUE), tracked = matrix(tracked, shape[1])[, tagged > 0],
    tagged = tagged[tagged > 0], cell = which(tagged > 0, arr.ind = TRUE)
  )
}

# Tracks of `birds[row]` birds in the cell of each row of a simulated table.
simulated_tracks <- function(cells, birds, regions) {
  shares <- matrix(cells$truth, regions)
  birds <- matrix(birds, regions)[1, ]
  cells$n <- c(sapply(seq_along(birds), function(j) stats::rmultinom(1, birds[j], shares[, j])))
  cells
}
