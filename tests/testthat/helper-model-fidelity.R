# A small site-fidelity model with proper priors, for the Geweke tests.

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
