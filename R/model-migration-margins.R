# The predictive check of the migration model. Cells by set, region and month would be nearly all
# empty, so it checks their margins, each given the sets' numbers of reencounters, and those
# numbers.

# `cell` is each reencounter's row of `labels`, and rows with the same `trial` share their birds.
margin_counts <- function(data, table, labels, cell, trial, expected) {
  observed <- as.vector(sum_into(data$found$n, nrow(labels), cell))
  size <- as.vector(rowsum(observed, trial))[trial]
  kept <- size > 0 & colSums(expected) > 0
  counts <- cbind(labels, table = table, observed = observed, size = size, trial = trial)
  list(
    counts = take_rows(counts, kept),
    chances = expected[, kept, drop = FALSE] / rep(size[kept], each = nrow(expected))
  )
}

place_margin <- function(data, expected) {
  found <- data$found
  regions <- region_count(data)
  places <- regions * season_count(data)
  groups <- shown_labels(data, take_rows(data$groups, data$units$group))
  kinds <- take_rows(data$kinds, data$units$kind)
  units <- list2DF(c(groups, kinds[setdiff(names(kinds), names(groups))]))
  cell <- (data$set$unit[found$set] - 1) * places + (season_of_time(data, found$time) - 1) * regions
  trial <- rep(seq_len(nrow(units)), each = places)
  margin_counts(
    data, "reencounters", cell_labels(data, units), cell + found$region, trial, expected
  )
}

time_margins <- function(data, expected) {
  found <- data$found
  years <- length(data$years)
  steps <- step_count(data)
  species <- species_index(data, data$sets)[found$set] - 1L
  lag <- (found$time - 1 - data$set$start[found$set]) %/% steps
  by_lag <- seq_len(2L * years * species_count(data))
  lags <- new_table(
    trial = (by_lag - 1L) %/% years + 1L, species = rep(data$species, each = 2L * years),
    age = rep(age_classes, each = years), years_since_ringing = seq_len(years) - 1L
  )
  calendar <- new_table(
    trial = rep(seq_len(species_count(data)), each = years),
    species = rep(data$species, each = years), year = data$years
  )
  list(
    if (!identical(data$follow_up, 1L)) {
      cell <- (2L * species + is_young(data$sets)[found$set]) * years + lag + 1
      margin_counts(
        data, "lifespans", lags[-1L], cell, lags$trial, expected[, by_lag, drop = FALSE]
      )
    },
    margin_counts(
      data, "years", calendar[-1L], species * years + (found$time - 1) %/% steps + 1,
      calendar$trial, expected[, -by_lag, drop = FALSE]
    )
  )
}

migration_predictive <- function(data, values) {
  predicted <- cpp_predict("migration", migration_inputs(data, margins = TRUE), values)
  sets <- seq_len(nrow(data$sets))
  cells <- length(sets) + seq_len(region_count(data) * season_count(data) * nrow(data$units))
  known <- which(!is.na(data$set$ringed))
  totals <- cbind(
    data$sets,
    table = "totals", observed = found_by_set(data), size = data$set$ringed, trial = sets
  )
  parts <- Filter(Negate(is.null), c(
    if (length(cells) > nrow(data$units)) {
      list(place_margin(data, predicted[, cells, drop = FALSE]))
    },
    if (!is.null(data$years)) time_margins(data, predicted[, -c(sets, cells), drop = FALSE]),
    list(list(counts = take_rows(totals, known), chances = predicted[, known, drop = FALSE]))
  ))
  before <- 0
  for (i in seq_along(parts)) {
    parts[[i]]$counts$trial <- parts[[i]]$counts$trial + before
    before <- max(parts[[i]]$counts$trial, before)
  }
  counts_predictive(with_other_counts(data, values, parts))
}
