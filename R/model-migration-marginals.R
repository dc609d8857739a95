# The prior of each value of the migration model; see R/fit-marginals.R.

# Cells by standard deviations, the fixed ones first: the factor of each one's square in the
# variance of a cell's sum. Rounded, so that similar cells share a simulated prior.
variance_factors <- function(terms, offset, layout) {
  factors <- matrix(0, length(offset), nrow(layout$sds) + 1L)
  for (term in terms) {
    spread <- rep(term$x, each = nrow(offset)) * term$scale
    if (!is.null(term$rows$slopes)) spread <- spread * term$rows$slopes[, term$rows$slope]
    own <- layout$effects$sd[term$first + 1L] + 1L
    factors[, own] <- factors[, own] + spread^2
  }
  signif(factors, 2L)
}

# A prior for each distinct row of `keys`, made from the first row that has it.
shared_priors <- function(keys, make) {
  key <- do.call(paste, asplit(keys, 2L))
  first <- which(!duplicated(key))
  lapply(first, make)[match(key, key[first])]
}

# Whether every value's prior is that of a sum of independent effects, which cells can share.
has_plain_priors <- function(data) {
  layout <- data$layout
  terms <- unlist(layout$terms, recursive = FALSE)
  !any(
    !is.null(data$geography), !is.null(data$alive), layout$survival_varies,
    vapply(unlist(layout$priors, recursive = FALSE), is_fixed, NA),
    vapply(terms, function(term) anyDuplicated(term$columns) > 0L, NA),
    unlist(layout$offsets, use.names = FALSE) != 0
  )
}

migration_marginals <- function(data) {
  layout <- data$layout
  if (!has_plain_priors(data)) {
    count <- max(unlist(layout$columns))
    # Draws of a large model are dear, and a summary of survival alone should need none.
    first <- if (count > 1e4) c(sd_priors(layout), chance_priors(data))
    first <- lapply(first, function(prior) if (!is_fixed(prior)) prior)
    return(c(first, list(drawn_prior("migration", migration_inputs(data), count))))
  }
  sds <- sd_priors(layout)
  draw_spread <- function(n, factors) {
    variance <- factors[1L]
    for (j in which(factors[-1L] > 0)) {
      variance <- variance + factors[j + 1L] * stats::rlnorm(n, sds[[j]]$meanlog, sds[[j]]$sdlog)^2
    }
    sqrt(variance)
  }
  normal <- function(name, factors, transform) {
    simulated_prior(
      c(name, factors, sds), \(n) transform(draw_spread(n, factors) * stats::rnorm(n))
    )
  }
  years <- signif(rowSums(axis_random_walk(1L, length(data$years))$basis^2), 2L)
  of_years <- c(0, layout$sds$parameter == "year_sd")
  columns <- layout$columns
  known <- c(
    sds, chance_priors(data),
    ringed_marginals(data, layout$priors, data$recapture_set > 0),
    rep(layout$priors[["young_effect"]], length(columns$young_effect)),
    rep(list(normal("slope", 1, identity)), length(columns$reported)),
    recovery_marginals(data, normal),
    rep_len(lapply(years, \(v) normal("year", v * of_years, exp)), length(columns$year_effect)),
    if (!is.null(data$regions)) softmax_marginals(data, draw_spread)
  )
  c(known, vector("list", max(unlist(columns)) - length(known)))
}

recovery_marginals <- function(data, normal) {
  layout <- data$layout
  terms <- layout$terms$recovery
  factors <- variance_factors(terms, layout$offsets$recovery, layout)
  means <- rep_len(terms[[1L]]$mean + terms$region$mean, nrow(factors))
  adults <- match(adult_class(data), survival_classes(data))
  survival <- if (step_count(data) > 1L) layout$priors$survival[[adults]]
  shared_priors(cbind(means, factors), function(j) {
    normal(c("recovery", means[j], survival), factors[j, ], function(x) {
      if (is.null(survival)) {
        return(stats::plogis(means[j] + x))
      }
      exp(means[j] + x) * (1 - draw_beta(length(x), survival)^(1 / 12))
    })
  })
}

# `logs` is draws by regions.
capped_softmax <- function(logs, caps) {
  weights <- exp(logs - logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))]) + 1e-300
  by_region <- function(x) weights * rep(x, each = nrow(weights))
  capped <- by_region(caps * (caps < 1)) / rowSums(weights)
  uncapped <- by_region(caps == 1)
  capped + (1 - rowSums(capped)) * uncapped / rowSums(uncapped)
}

softmax_marginals <- function(data, draw_spread) {
  layout <- data$layout
  factors <- variance_factors(layout$terms$weight, layout$offsets$weight, layout)
  factors[, 1L + match(names(layout$levels$weight), layout$sds$parameter)] <- 1
  upper <- data$upper
  pattern <- apply(upper, 2L, function(caps) paste(sort(caps), collapse = " "))
  shared_priors(cbind(as.vector(upper), pattern[col(upper)], factors), function(j) {
    caps <- upper[, col(upper)[j]]
    k <- row(upper)[j]
    if (caps[k] == 0 || sum(caps > 0) == 1L) {
      return(NULL)
    }
    key <- c("softmax", caps[k], sort(caps), factors[j, ], sd_priors(layout))
    simulated_prior(key, function(n) {
      logs <- draw_spread(n, factors[j, ]) * matrix(stats::rnorm(n * length(caps)), n)
      capped_softmax(logs, caps)[, k]
    })
  })
}
