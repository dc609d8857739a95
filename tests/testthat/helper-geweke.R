# Geweke's (2004) joint-distribution test. Parameters are drawn from the prior; then data given
# parameters, and a sweep given data, take turns. A correct sampler leaves the joint distribution
# as it was. Many short chains from independent prior draws give exact standard errors, and let a
# move be tested alone although alone it could not reach every state.
#
# A problem has `model`; `prior()`, which draws the engine's values; and `inputs(values)`, which
# draws data with plain R and returns the engine's inputs. An optional `features(values)` gives what
# to compare in place of the log values.

moves_of <- function(problem) {
  withr::with_seed(1, cpp_moves(problem$model, problem$inputs(problem$prior())))
}

# The ridge's Jacobian shifts the posterior only a little, so a fault takes more chains to see.
geweke_chains <- function(problem, moves) {
  problem$chains %||% if (any(moves %in% c("ridge_flow", "ridge_walk"))) 2400 else 600
}

# z-scores for the change in the mean and mean square of each log value, and of the log-likelihood.
# The attribute `moved` is the share of chains that moved at all.
geweke_scores <- function(problem, moves = NULL, chains = geweke_chains(problem, moves), turns = 2,
                          sweeps = 12) {
  stopifnot(moves %in% moves_of(problem))
  only <- as.character(moves)
  features <- function(values, inputs) {
    own <- if (is.null(problem$features)) log(pmax(values, 1e-300)) else problem$features(values)
    c(own, cpp_log_likelihood(problem$model, inputs, t(values)))
  }
  runs <- replicate(chains, {
    values <- problem$prior()
    for (turn in seq_len(turns)) {
      inputs <- problem$inputs(values)
      if (turn == 1) before <- features(values, inputs)
      seed <- sample.int(1e9, 1)
      values <- as.vector(cpp_sweep(problem$model, inputs, values, only, 64, sweeps, seed))
    }
    cbind(before, features(values, inputs))
  })
  centre <- rowMeans(runs[, 1, ] + runs[, 2, ]) / 2
  change <- runs[, 2, ] - runs[, 1, ]
  moved <- abs(change) > 1e-8
  varies <- rowMeans(moved) > 0.05
  change <- rbind(change, abs(runs[, 2, ] - centre) - abs(runs[, 1, ] - centre))[varies, ]
  scores <- rowMeans(change) / apply(change, 1, stats::sd) * sqrt(chains)
  structure(scores, moved = mean(colSums(moved[-nrow(moved), ]) > 0))
}

# With up to a hundred scores, 4.5 is passed by chance in under one run in a thousand.
expect_geweke <- function(problem, moves = NULL, ...) {
  scores <- withr::with_seed(1, geweke_scores(problem, moves, ...))
  label <- paste(problem$model, paste(moves %||% "all moves", collapse = " "))
  testthat::expect_gt(attr(scores, "moved"), 0.1, label = paste("share moved by", label))
  testthat::expect_lt(max(abs(scores)), 4.5, label = paste("largest z of", label))
}

# A problem's `moves` names some to test in place of all that its model has.
expect_geweke_by_move <- function(problem, ...) {
  for (move in problem$moves %||% moves_of(problem)) {
    expect_geweke(problem, move, turns = 1, sweeps = 25, ...)
  }
}
