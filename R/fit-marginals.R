# The prior of a single quantity. It is a beta or lognormal prior, NULL for a quantity that is
# fixed, or one that can only be simulated. Simulated priors with the same key are the same.

prior_sample_size <- 20000L

simulated_prior <- function(key, draw) {
  list(family = "simulated", key = paste(unlist(key), collapse = " "), draw = draw)
}

# The priors of all `count` values of a model, which its C++ class draws together.
drawn_prior <- function(model, inputs, count) {
  draws <- as.integer(min(max(1e7 / count, 1000), 10000))
  list(family = "drawn", key = "drawn", model = model, inputs = inputs, draws = draws)
}

# A model's list of priors may end early. The last then stands for all further values.
marginal_index <- function(marginals, columns) pmin(columns, length(marginals))

# The distribution functions of some `chunks` of values at their `knots`, which rise down a column
# for each. Returns a function that gives those of one chunk. A value that is fixed gets NA.
drawn_cdf <- function(marginal, chunks, knots) {
  tallies <- cpp_tally_prior(marginal$model, marginal$inputs, chunks, knots, marginal$draws)
  function(i) {
    cdf <- tallies[[i]] / marginal$draws
    cdf[, knots[[i]][1L, ] == knots[[i]][nrow(cdf), ]] <- NA
    cdf
  }
}

# Parts the `columns` into those whose prior R knows and those that the model draws. Each family has
# its `columns`, a `cdf` like drawn_cdf(), and the `noise` of that: one over its number of draws.
marginal_families <- function(marginals, columns) {
  index <- marginal_index(marginals, columns)
  distinct <- unique(index)
  keys <- vapply(marginals[distinct], marginal_key, character(1))
  first <- replace(distinct[match(keys, keys)], is.na(keys), NA)[match(index, distinct)]
  drawn <- first %in% distinct[keys %in% "drawn"]
  marginal <- if (any(drawn)) marginals[[first[drawn][1L]]]
  known_cdf <- function(chunks, knots) {
    function(i) {
      cdf <- knots[[i]] * NA
      own <- first[match(chunks[[i]], columns)]
      for (at in split(seq_along(own), own)) {
        cdf[, at] <- prior_cdf(marginals[[own[at[1L]]]], knots[[i]][, at])
      }
      cdf
    }
  }
  Filter(function(family) length(family$columns) > 0L, list(
    list(columns = columns[!drawn][order(first[!drawn])], cdf = known_cdf, noise = 0),
    list(
      columns = columns[drawn], cdf = \(...) drawn_cdf(marginal, ...), noise = 1 / marginal$draws
    )
  ))
}

marginal_key <- function(marginal) {
  if (is.null(marginal)) NA_character_ else marginal$key %||% paste(marginal, collapse = " ")
}

# Sorted, and the same at every call, so the latest ones are kept.
prior_sample <- function(marginal) {
  known <- process$prior_samples
  if (is.null(known[[marginal$key]])) {
    if (length(known) >= 128L) known <- NULL
    known[marginal$key] <- list(sort(with_seed(1L, marginal$draw(prior_sample_size))))
    process$prior_samples <- known
  }
  known[[marginal$key]]
}

# Only a prior that the model draws needs the `column` of the one value that `x` belongs to.
prior_cdf <- function(marginal, x, column) {
  if (marginal$family == "drawn") {
    return(as.vector(drawn_cdf(marginal, list(column), list(matrix(x)))(1L)))
  }
  if (marginal$family == "beta") {
    # Draws of exactly 0 or 1 stand for all that rounds to them.
    return(stats::pbeta(pmax(x, .Machine$double.xmin), marginal$shape1, marginal$shape2))
  }
  if (marginal$family == "lognormal") {
    return(stats::plnorm(x, marginal$meanlog, marginal$sdlog))
  }
  sample <- prior_sample(marginal)
  findInterval(x, sample) / length(sample)
}

# Small shapes give gamma variates that underflow, and their logarithms do not.
draw_log_gamma <- function(n, shape) {
  log(stats::rgamma(n, shape + 1)) + log(stats::runif(n)) / shape
}

draw_beta <- function(n, prior) {
  stats::plogis(draw_log_gamma(n, prior$shape1) - draw_log_gamma(n, prior$shape2))
}

# A beta variate whose shapes have gamma priors.
pooled_beta <- function(first, second) {
  simulated_prior(c("pooled", first, second), function(n) {
    shape <- function(prior) pmax(stats::rgamma(n, prior$shape, prior$rate), 1e-300)
    draw_beta(n, list(shape1 = shape(first), shape2 = shape(second)))
  })
}

# The prior of each region's proportion in one cell.
proportion_marginals <- function(prior, upper) {
  allowed <- prior$order[upper[prior$order] > 0]
  alpha <- prior$alpha[allowed]
  caps <- upper[allowed]
  lapply(match(seq_along(upper), allowed), function(j) {
    if (is.na(j) || length(allowed) == 1L) {
      return(NULL)
    }
    if (prior$family == "dirichlet" && all(caps == caps[1L])) {
      return(new_prior("beta", shape1 = alpha[j], shape2 = sum(alpha[-j])))
    }
    parts <- paste(alpha, caps)
    key <- if (prior$family == "stick_breaking") c(j, parts) else c(parts[j], sort(parts))
    simulated_prior(c(prior$family, key), function(n) {
      weights <- draw_weights(n, prior$family, alpha)
      weights[, j] * caps[j] / as.vector(weights %*% caps)
    })
  })
}

draw_weights <- function(n, family, alpha) {
  if (family == "dirichlet") {
    return(matrix(pmax(stats::rgamma(n * length(alpha), rep(alpha, each = n)), 1e-300), n))
  }
  weights <- matrix(stats::runif(n * length(alpha)), n)
  if (family == "stick_breaking") {
    weights[, length(alpha)] <- 1
    left <- 1
    for (k in seq_along(alpha)) {
      weights[, k] <- left * weights[, k]
      left <- left - weights[, k]
    }
  }
  weights
}
