# The shape of each marginal posterior beside its prior, from which overlap and diagnose() work.

# Closer together in the tails, where a narrow posterior meets its prior.
knot_probabilities <- c(
  0, 0.001, 0.0025, 0.005, 0.01, seq_len(39L) / 40, 0.99, 0.995, 0.9975, 0.999, 1
)

# An estimate with a larger overlap mostly repeats the prior.
uninformed_overlap <- 0.9

# The quantiles that a shape keeps.
kept_probabilities <- c(0.005, 0.025, 1:9 / 10, 0.975, 0.995)

knot_of <- function(probabilities, among = kept_probabilities) {
  match(round(probabilities, 6L), round(among, 6L))
}

# The draws of a large fit are read so many numbers at a time.
chunk_size <- 2^21

# Cuts `x` into runs of about `chunk_size` numbers, if each element takes `each`.
in_chunks <- function(x, each) {
  size <- max(chunk_size %/% each, 1)
  lapply(seq_len(ceiling(length(x) / size)) - 1, function(i) {
    x[seq(i * size + 1, min((i + 1) * size, length(x)))]
  })
}

# R lets garbage grow in proportion to what it holds, which beside a large fit is gigabytes. So work
# in chunks says about how many `numbers` it leaves behind, and every 256 MiB of them are freed.
discard <- function(numbers) {
  process$discarded <- (process$discarded %||% 0) + numbers
  if (process$discarded > 2^25) {
    process$discarded <- 0
    gc(verbose = FALSE, full = FALSE)
  }
}

column_chunks <- function(fit, columns) in_chunks(columns, max(draw_count(fit), 500))

# The `quantiles` of a chunk of values, and the `shares` of their draws up to each.
chunk_quantiles <- function(fit, columns, probabilities) {
  discard(length(columns) * (draw_count(fit) + 6 * length(probabilities)))
  large <- is_mcmc(fit) && draw_count(fit) * length(columns) > 5e5
  threads <- if (large) usable_threads(fit$arguments$control) else 1L
  cpp_quantiles(draw_matrix(fit, columns = columns), length(columns), probabilities, threads)
}

# A row for each value, which is NA but for the `columns`.
posterior_quantiles <- function(fit, probabilities, columns = fit$quantities$column) {
  quantiles <- matrix(NA_real_, dim(fit$draws)[3L], length(probabilities))
  for (chunk in column_chunks(fit, unique(columns))) {
    quantiles[chunk, ] <- chunk_quantiles(fit, chunk, probabilities)$quantiles
  }
  quantiles
}

# For each value: its `quantiles` at `kept_probabilities`, those at `probabilities` as `extra`, its
# `overlap`, the `prior_rank` of its median, and the model's verdict. All but the `columns` may get
# NA.
posterior_shape <- function(fit, probabilities, columns) {
  columns <- unique(columns)
  count <- dim(fit$draws)[3L]
  kept <- knot_of(kept_probabilities, knot_probabilities)
  knots <- seq_along(knot_probabilities)
  ess <- pmin(fit$statistics$ess_bulk, draw_count(fit), na.rm = TRUE)
  quantiles <- matrix(NA_real_, count, length(kept))
  extra <- matrix(NA_real_, count, length(probabilities))
  overlap <- prior_rank <- rep(NA_real_, count)
  for (family in marginal_families(definition_of(fit)$marginals(fit$data), columns)) {
    chunks <- column_chunks(fit, family$columns)
    sorted <- shares <- vector("list", length(chunks))
    for (i in seq_along(chunks)) {
      found <- chunk_quantiles(fit, chunks[[i]], c(knot_probabilities, probabilities))
      quantiles[chunks[[i]], ] <- found$quantiles[, kept]
      extra[chunks[[i]], ] <- found$quantiles[, -knots]
      sorted[[i]] <- t(found$quantiles[, knots, drop = FALSE])
      # As counts of draws, they take half the memory.
      shares[[i]] <- as.integer(found$shares[, knots] * draw_count(fit) + 0.5)
    }
    prior_of <- family$cdf(chunks, sorted)
    for (i in seq_along(chunks)) {
      at <- chunks[[i]]
      discard(12 * length(shares[[i]]))
      prior <- t(prior_of(i))
      prior_rank[at] <- prior[, knot_of(0.5, knot_probabilities)]
      gaps <- shares[[i]] / draw_count(fit) - prior
      overlap[at] <- overlap_from_gaps(gaps, 1 / (1 / ess[at] + family$noise))
    }
  }
  sorted <- shares <- prior_of <- NULL
  decided_by <- definition_of(fit)$decided_by
  c(
    list(quantiles = quantiles, extra = extra, overlap = overlap, prior_rank = prior_rank),
    if (!is.null(decided_by)) overruled(decided_by(fit, columns), overlap > uninformed_overlap)
  )
}

# Where the prior is `repeated`, no word of a model's `verdict` stands but "bounds". Only what the
# prior decided needs a remedy.
overruled <- function(verdict, repeated) {
  words <- verdict$decided_by
  words[which(words != "bounds" & repeated)] <- "prior"
  remedy <- replace(verdict$remedy, !words %in% "prior", NA)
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
