# Small connectivity models with proper priors, for the Geweke tests. They have every prior on
# proportions, bounds, tracks, and known and unknown numbers ringed. Recovery differs tenfold
# between regions, so that some parts are pinned and some slack.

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
