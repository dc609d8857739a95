# The shape of each marginal posterior beside its prior, from which overlap and diagnose() work.

# Closer together in the tails, where a narrow posterior meets its prior.
knot_probabilities <- c(
  0, 0.001, 0.0025, 0.005, 0.01, seq_len(39L) / 40, 0.99, 0.995, 0.9975, 0.999, 1
)

# An estimate with a larger overlap mostly repeats the prior.
uninformed_overlap <- 0.9

knot_of <- function(probabilities) match(round(probabilities, 6L), round(knot_probabilities, 6L))

# The draws of a large fit are read so many numbers at a time.
chunk_size <- 2^21

# Cuts `x` into runs of about `chunk_size` numbers, if each element takes `each`.
in_chunks <- function(x, each) {
  size <- max(chunk_size %/% each, 1)
  lapply(seq_len(ceiling(length(x) / size)) - 1, function(i) {
    x[seq(i * size + 1, min((i + 1) * size, length(x)))]
  })
}

# Matrices with a row for each value. Those that are no quantities get NA.
posterior_quantiles <- function(fit, probabilities) {
  large <- is_mcmc(fit) && prod(dim(fit$draws)) > 5e5
  threads <- if (large) usable_threads(fit$arguments$control) else 1L
  quantiles <- shares <- matrix(NA_real_, dim(fit$draws)[3L], length(probabilities))
  for (columns in in_chunks(sort(unique(fit$quantities$column)), draw_count(fit))) {
    draws <- draw_matrix(fit, columns = columns)
    found <- cpp_quantiles(draws, length(columns), probabilities, threads)
    quantiles[columns, ] <- found$quantiles
    shares[columns, ] <- found$shares
  }
  list(quantiles = quantiles, shares = shares)
}

# Matrices of columns by knots: the posterior `quantiles`, and the distribution functions of the
# posterior (`shares`) and the `prior` at them. Also the quantiles at `probabilities`, as `extra`.
posterior_shape <- function(fit, probabilities = numeric()) {
  found <- posterior_quantiles(fit, c(knot_probabilities, probabilities))
  knots <- seq_along(knot_probabilities)
  shape <- lapply(found, function(x) x[, knots, drop = FALSE])
  shape$extra <- found$quantiles[, -knots, drop = FALSE]
  shape$prior <- shape$shares * NA
  marginals <- definition_of(fit)$marginals(fit$data)
  used <- unique(fit$quantities$column)
  ess <- pmin(fit$statistics$ess_bulk, draw_count(fit), na.rm = TRUE)
  for (columns in split(used, vapply(marginals[used], marginal_key, character(1)))) {
    marginal <- marginals[[columns[1L]]]
    shape$prior[columns, ] <- prior_cdf(marginal, shape$quantiles[columns, ], columns)
    if (!is.null(marginal$draws)) ess[columns] <- 1 / (1 / ess[columns] + 1 / marginal$draws)
  }
  shape$overlap <- overlap_from_gaps(shape$shares - shape$prior, ess)
  decided_by <- definition_of(fit)$decided_by
  repeated <- shape$overlap > uninformed_overlap
  c(shape, if (!is.null(decided_by)) overruled(decided_by(fit), repeated))
}

# Where the prior is `repeated`, no word of a model's `verdict` stands but "bounds". Only what the
# prior decided needs a remedy.
overruled <- function(verdict, repeated) {
  words <- verdict$decided_by
  words[which(words != "bounds" & repeated)] <- "prior"
  remedy <- ifelse(words %in% "prior", verdict$remedy, NA_character_)
  list(decided_by = words, move = verdict$move, remedy = remedy)
}

# The overlap, the integral of the smaller density, is one minus the most by which the posterior
# probability of any set exceeds its prior probability. That does not depend on the scale, so it
# needs no density estimate. The set is sought among unions of intervals between the knots, given
# the `gaps` between the two distribution functions there. Each end of an interval must gain half
# a 1 / sqrt(ess), or Monte Carlo noise would pass for information.
overlap_from_gaps <- function(gaps, ess) {
  cost <- 0.5 / sqrt(ess)
  inside <- outside <- excess_inside <- excess_outside <- numeric(nrow(gaps))
  for (j in seq_len(ncol(gaps))) {
    gap <- gaps[, j]
    closes <- inside + gap - cost > outside
    opens <- outside - gap - cost > inside
    # The two cannot hold together, so each state is updated from the other's old value.
    outside <- outside + closes * (inside + gap - cost - outside)
    excess_outside <- excess_outside + closes * (excess_inside + gap - excess_outside)
    inside <- inside + opens * (outside - gap - cost - inside)
    excess_inside <- excess_inside + opens * (excess_outside - gap - excess_inside)
  }
  pmin(pmax(1 - ifelse(inside > outside, excess_inside, excess_outside), 0), 1)
}
