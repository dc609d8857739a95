# Models whose data are counts: how to replicate them, and the likelihood of each.
#
# Such a model gives a list of `counts` and `chances`. `counts` has labels, `table`, `observed`,
# `trial` and `size`: the counts of one trial are multinomial among `size` birds, the rest of
# which were not seen, or Poisson if `size` is NA. `chances` is draws by counts, and holds the
# probabilities or the Poisson means.

# Draws by counts. A multinomial is a sequence of binomials.
replicate_counts <- function(model) {
  counts <- model$counts
  result <- model$chances
  draws <- nrow(result)
  for (columns in split(seq_len(nrow(counts)), counts$trial)) {
    birds <- counts$size[columns[1L]]
    if (is.na(birds)) {
      result[, columns] <- stats::rpois(draws * length(columns), result[, columns])
      next
    }
    left <- 1
    for (j in columns) {
      chance <- model$chances[, j]
      result[, j] <- stats::rbinom(draws, birds, pmin(chance / pmax(left, 1e-300), 1))
      birds <- birds - result[, j]
      left <- left - chance
    }
  }
  result
}

counts_predictive <- function(model) {
  counts <- model$counts
  birds <- ifelse(is.na(counts$size), 1, counts$size)
  list(
    cells = counts[c("table", setdiff(names(counts), c("table", "size", "trial")))],
    size = counts$size, expected = model$chances * rep(birds, each = nrow(model$chances)),
    replicated = replicate_counts(model)
  )
}

# Each count given all the others: binomial among its own birds and the unseen ones of its trial.
# Tracks have no unseen birds, so the counts of a tracked cell are one unit.
counts_pointwise <- function(model) {
  counts <- model$counts
  labels <- c("table", setdiff(names(counts), c("table", "observed", "size", "trial")))
  draws <- nrow(model$chances)
  result <- model$chances
  keep <- colSums(result) > 0
  for (columns in split(seq_len(nrow(counts)), counts$trial)) {
    chances <- model$chances[, columns, drop = FALSE]
    observed <- rep(counts$observed[columns], each = draws)
    size <- counts$size[columns[1L]]
    if (is.na(size)) {
      result[, columns] <- stats::dpois(observed, chances, log = TRUE)
    } else if (counts$table[columns[1L]] == "tracks") {
      terms <- ifelse(observed > 0, observed * log(chances), 0) - lgamma(observed + 1)
      result[, columns[1L]] <- rowSums(matrix(terms, draws)) + lgamma(size + 1)
      keep[columns] <- seq_along(columns) == 1L
      counts$region[columns] <- NA
    } else {
      unseen <- size - sum(counts$observed[columns])
      share <- chances / pmax(chances + pmax(1 - rowSums(chances), 0), 1e-300)
      result[, columns] <- stats::dbinom(observed, observed + unseen, share, log = TRUE)
    }
  }
  units <- take_rows(counts[labels], keep)
  list(units = units, log_lik = result[, keep, drop = FALSE], repeats = rep(1L, nrow(units)))
}
