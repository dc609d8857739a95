# The m-array of R/input-recaptures.R as counts to check a fit by, and simulated.

unknown_origins <- function(data) data$sets$origin[is.na(data$sets$ringed)]

first_recaptured <- function(data) colSums(data$recaptures[1L, , , drop = FALSE], dims = 2L)

# The recaptures as counts (see R/distribution-counts.R), given the releases. `by_lag` is draws by
# lags.
recapture_counts <- function(data, by_lag, first_trial) {
  years <- dim(data$recaptures)[1L]
  released <- colSums(aperm(data$recaptures, c(2L, 1L, 3L)))
  at <- which(slice.index(data$recaptures, 2L) <= years, arr.ind = TRUE)
  at <- at[at[, 2L] >= at[, 1L] & released[at[, -2L, drop = FALSE]] > 0, , drop = FALSE]
  at <- at[order(at[, 3L], at[, 1L]), , drop = FALSE]
  list(
    counts = new_table(
      table = "recaptures", origin = data$origins[data$recaptured[at[, 3L]]],
      release_year = at[, 1L] - 1L, recapture_year = at[, 2L], observed = data$recaptures[at],
      size = released[at[, -2L, drop = FALSE]], trial = first_trial + at[, 3L] * years + at[, 1L]
    ),
    chances = by_lag[, (at[, 3L] - 1L) * years + at[, 2L] - at[, 1L] + 1L, drop = FALSE]
  )
}

# One origin's long m-array, in which the birds caught in a year are released again.
simulate_m_array <- function(origin, first_caught, by_lag) {
  years <- length(by_lag)
  released <- c(first_caught, numeric(years))
  rows <- vector("list", years)
  for (release in seq_len(years) - 1L) {
    later <- (release + 1L):years
    birds <- released[release + 1L]
    caught <- as.vector(replicate_counts(list(
      counts = new_table(trial = later * 0, size = birds), chances = t(by_lag[seq_along(later)])
    )))
    released[later + 1L] <- released[later + 1L] + caught
    rows[[release + 1L]] <- new_table(
      origin = origin, release_year = release, recapture_year = c(later, NA),
      n = c(caught, birds - sum(caught))
    )
  }
  stack_tables(rows)
}

# The priors of the numbers ringed, of those origins with recaptures for which they are `unknown`.
ringed_marginals <- function(data, priors, unknown) {
  Map(function(first_caught, prior) {
    simulated_prior(c("ringed", first_caught, prior, priors$return_rate), function(n) {
      return_rate <- draw_beta(n, priors$return_rate[[1L]])
      recapture <- draw_beta(n, prior)
      first_caught * (1 - return_rate * (1 - recapture)) / (return_rate * recapture)
    })
  }, first_recaptured(data)[unknown], priors$recapture[unknown])
}
