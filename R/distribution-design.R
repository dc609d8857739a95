# Further birds for study_design(): the entry `design` of a definition (see R/fit-definition.R).

# Whole numbers that sum to `n`, in proportion to the weights, or even if there are none.
share_out <- function(n, weights) {
  if (!isTRUE(sum(weights) > 0)) weights <- rep(1, length(weights))
  diff(c(0, round(n * cumsum(weights) / sum(weights))))
}

design_origins <- function(data) {
  list(tracks = data$origins[unique(data$group_origin)], rings = data$origins[data$sets$origin])
}

# For an origin whose number ringed is known. `simulate` is that of the model's definition.
add_counted_rings <- function(data, values, origin, n, simulate) {
  further <- data
  sets <- which(data$origins[data$sets$origin] == origin)
  further$sets$ringed[sets] <- share_out(n, data$sets$ringed[sets])
  data$sets$ringed[sets] <- data$sets$ringed[sets] + further$sets$ringed[sets]
  add_found(data, sets, simulate(further, values))
}

add_found <- function(data, sets, tables) {
  found <- matrix(tables$reencounters$n, nrow(data$found))
  data$found[, sets] <- data$found[, sets] + found[, sets]
  data
}

add_tracks <- function(data, values, origin, n) {
  groups <- which(data$origins[data$group_origin] == origin)
  ringed <- vapply(groups, function(group) sum(data$sets$ringed[data$sets$group == group]), 0)
  birds <- share_out(n, ringed)
  shape <- c(length(data$regions), length(data$group_origin), season_count(data))
  shares <- array(utils::tail(values, prod(shape)), shape)
  for (i in seq_along(groups)) {
    drawn <- lapply(seq_len(shape[3L]), function(season) {
      stats::rmultinom(1L, birds[i], shares[, groups[i], season])
    })
    data$tracked[, groups[i]] <- data$tracked[, groups[i]] + unlist(drawn)
  }
  data
}

# Each draw has the same values, and reencounters of its own.
simulated_start <- function(data, values, simulate) {
  force(values)
  list(data = data, draw = function() {
    data$found[] <- simulate(data, values)$reencounters$n
    list(data = data, values = values)
  })
}
