# A small seasonal model with proper priors, for the Geweke tests.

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
