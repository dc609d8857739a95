# Small models with proper priors, for the Geweke tests. Between them they have every prior on
# proportions, bounds, tracks, tied months, and known and unknown numbers ringed. Recovery differs
# tenfold between regions, so that some parts are pinned and some slack.

three_regions <- c("A", "B", "C")

connectivity_problem <- function() {
  origins <- c("known", "unknown", "both")
  alpha <- c(A = 0.7, B = 2, C = 1.2)
  first_caught <- c(NA, 25, 15)
  ringed <- c(300, NA, 60)
  base <- connectivity_inputs(connectivity_data(
    data.frame(origin = origins, region = three_regions, n = 0), c(known = 300, both = 60),
    data.frame(origin = origins[2:3], release_year = 0, recapture_year = NA, n = first_caught[2:3]),
    years = 3, bounds = data.frame(region = "C", origin = origins[1:2], upper = c(0.2, 0.6)),
    priors = list(
      return_rate = prior_beta(8, 8), recapture = prior_beta(4, 6),
      recovery = list(A = prior_beta(3, 7), B = prior_beta(2, 60), C = prior_beta(1.5, 15)),
      proportion = list(
        unknown = prior_stick_breaking(c("B", "C", "A")), both = prior_dirichlet(alpha)
      )
    )
  ))
  m_array <- function(n, psi, p) {
    counts <- matrix(0, 3, 4)
    for (i in 1:3) {
      counts[i, 1:3] <- plain_draw(n, plain_next_capture(psi, p, i - 1, 3))
      counts[i, 4] <- n - sum(counts[i, ])
      n <- sum(counts[, i])
    }
    counts
  }
  list(
    model = "connectivity",
    prior = function() {
      psi <- rbeta(1, 8, 8)
      p <- rbeta(2, 4, 6)
      c(
        psi, p, plain_ringed(25, psi, p[1]), rbeta(3, c(3, 2, 1.5), c(7, 60, 15)),
        plain_proportions("weights", c(1, 1, 0.2)),
        plain_proportions("stick_breaking", c(1, 1, 0.6), order = c(2, 3, 1)),
        plain_proportions("dirichlet", c(1, 1, 1), alpha)
      )
    },
    inputs = function(values) {
      m <- matrix(values[8:16], 3)
      p <- m * values[5:7]
      base$found <- cbind(
        plain_draw(ringed[1], p[, 1]), rpois(3, plain_ringed(25, values[1], values[2]) * p[, 2]),
        plain_draw(ringed[3], p[, 3])
      )
      base$tracked[, 3] <- rmultinom(1, 2, m[, 3])
      base$recaptures <- cbind(m_array(25, values[1], values[2]), m_array(15, values[1], values[3]))
      base
    }
  )
}

# Origin x has two tied months, and y one month. The birds of y are never in C in winter.
seasonal_problem <- function(recovery = "seasonal") {
  pooled <- recovery == "seasonal"
  ringed <- data.frame(origin = c("x", "x", "y"), ringing_month = c(3, 4, 9), n = c(90, 150, 200))
  shape1 <- c(3, 1.5, 1)
  shape2 <- c(8, 30, 150)
  by_region <- function(make, ...) stats::setNames(Map(make, ...), three_regions)
  priors <- if (pooled) {
    list(
      recovery_shape1 = by_region(prior_gamma, 6, 6 / shape1),
      recovery_shape2 = by_region(prior_gamma, 4, 4 / shape2)
    )
  } else {
    list(recovery = by_region(prior_beta, shape1, shape2))
  }
  base <- seasonal_inputs(seasonal_data(
    data.frame(origin = c("x", "y", "y"), ringing_month = 9, region = three_regions, n = 0,
      season = "winter"
    ),
    ringed, halves, list(3:4), recovery,
    bounds = data.frame(
      region = c("C", "B"), origin = c("y", "x"), season = "winter", upper = c(0, 0.1)
    ),
    priors = c(priors, list(survival = prior_beta(8, 2), proportion = list(y = prior_dirichlet(2))))
  ))
  blocks <- if (pooled) 2 else 1
  list(
    model = "seasonal",
    prior = function() {
      a <- if (pooled) rgamma(3, 6, 6 / shape1) else shape1
      b <- if (pooled) rgamma(3, 4, 4 / shape2) else shape2
      c(
        rbeta(1, 8, 2), rbeta(3 * blocks, a, b),
        plain_proportions("weights", c(1, 1, 1)), plain_proportions("dirichlet", c(1, 1, 1), 2),
        plain_proportions("weights", c(1, 0.1, 1)), plain_proportions("dirichlet", c(1, 1, 0), 2),
        if (pooled) rbind(a, b)
      )
    },
    inputs = function(values) {
      r <- matrix(values[1 + seq_len(3 * blocks)], 3, 2)
      m <- array(values[1 + 3 * blocks + 1:12], c(3, 2, 2))
      base$found <- vapply(1:3, function(i) {
        cells <- plain_seasonal_cells(values[1], m[, c(1, 1, 2)[i], ], r, c(3, 4, 9)[i], halves)
        plain_draw(ringed$n[i], cells)
      }, numeric(6))
      base$tracked[, 4] <- rmultinom(1, 2, m[, 2, 2])
      base
    }
  )
}

# Two groups of 12 birds, marked at two sites in the first two of four years.
fidelity_problem <- function() {
  days <- rbind(c(3, 5, 0, 4), c(2, 2, 6, 3))
  birds <- expand.grid(group = 1:2, site = 1:2, year = 1:2, copy = 1:3)
  priors <- list(
    survival = list(prior_beta(5, 2), prior_beta(1, 1)),
    fidelity = list(prior_beta(2, 1.5), prior_beta(1, 1)),
    capture = list(prior_beta(2, 8), prior_beta(3, 9)), capture_elsewhere = list(prior_beta(2, 3))
  )
  list(
    model = "fidelity",
    prior = function() {
      values <- rbeta(7, c(5, 1, 2, 1, 2, 3, 2), c(2, 1, 1.5, 1, 8, 9, 3))
      c(values, values[1:2] * values[3:4])
    },
    inputs = function(values) {
      n <- nrow(birds)
      state <- matrix(0L, n, 4)
      state[cbind(seq_len(n), birds$year)] <- 1L
      now <- rep(1L, n)
      for (year in 2:4) {
        on <- birds$year < year
        now[on & now == 1L & runif(n) > values[2 + birds$group]] <- 2L
        now[on & runif(n) > values[birds$group]] <- 0L
        home <- 1 - (1 - values[4 + birds$group])^days[birds$site, year]
        away <- values[7] * (days[3 - birds$site, year] > 0)
        state[on, year] <- (now * (runif(n) < ifelse(now == 1L, home, away)))[on]
      }
      histories <- list(state = state, group = birds$group, site = birds$site, birds = rep(1, n))
      fidelity_inputs(list(days = days, histories = histories, priors = priors))
    }
  )
}

# One origin whose reencounters pin region A, so that B and C alone take up the slack. Its
# Jacobian tilts the posterior only a little, which takes many chains to see.
pinned_problem <- function() {
  base <- connectivity_inputs(connectivity_data(
    data.frame(origin = "x", region = three_regions, n = 0), c(x = 3000),
    priors = list(recovery = list(A = prior_beta(2, 6), prior_beta(1, 1500)))
  ))
  list(
    model = "connectivity", moves = c("ridge_flow", "ridge_walk", "ridge_leap"), chains = 5000,
    prior = function() {
      c(rbeta(3, c(2, 1, 1), c(6, 1500, 1500)), plain_proportions("weights", c(1, 1, 1)))
    },
    inputs = function(values) {
      base$found[] <- plain_draw(3000, values[1:3] * values[4:6])
      base
    }
  )
}

geweke_problems <- function() {
  list(
    pinned = pinned_problem(),
    connectivity = connectivity_problem(), seasonal = seasonal_problem(),
    constant = seasonal_problem("constant"), fidelity = fidelity_problem()
  )
}
