# A distribution model's counts, and the input tables that are simulated from them.

# The counts of reencounters and tracks, in the form of R/distribution-counts.R.
distribution_counts <- function(data, predicted, values) {
  each <- nrow(data$found)
  sets <- nrow(data$sets)
  counts <- count_labels(data)
  counts$table <- rep("reencounters", nrow(counts))
  counts$observed <- as.vector(data$found)
  counts$size <- rep(data$sets$ringed, each = each)
  counts$trial <- rep(seq_len(sets), each = each)
  chances <- predicted[, seq_along(data$found), drop = FALSE]
  if (sum(data$tracked) == 0) {
    return(list(counts = counts, chances = chances))
  }

  regions <- length(data$regions)
  first <- !duplicated(data$members$group)
  tracks <- count_labels(data, take_rows(data$members, first))
  tracks$table <- "tracks"
  tracks$observed <- as.vector(data$tracked[, data$members$group[first]])
  tracks$size <- rep(colSums(matrix(tracks$observed, regions)), each = regions)
  tracks$trial <- sets + rep(seq_len(nrow(tracks) / regions), each = regions)
  quantities <- distribution_quantities(data, NULL)
  columns <- quantities$column[quantities$parameter == "proportion"][rep(first, each = each)]
  columns <- columns + ncol(values) - max(quantities$column)
  list(
    counts = stack_tables(list(counts, take_rows(tracks, tracks$size > 0))),
    chances = cbind(chances, values[, columns[tracks$size > 0], drop = FALSE])
  )
}

# One draw of the input tables, from the `counts` of one vector of values.
distribution_tables <- function(data, counts) {
  drawn <- counts$counts
  drawn$n <- as.vector(replicate_counts(counts))
  columns <- c(names(count_labels(data)), "n")
  table <- function(name) {
    if (name %in% drawn$table) take_rows(drawn[columns], drawn$table == name)
  }
  known <- take_rows(data$sets, !is.na(data$sets$ringed))
  ringed <- new_table(
    origin = data$origins[known$origin],
    ringing_month = if (!is.null(data$seasons)) known$month, n = known$ringed
  )
  Filter(Negate(is.null), list(
    reencounters = table("reencounters"), ringed = if (nrow(ringed) > 0L) ringed,
    tracks = table("tracks")
  ))
}

# A table of no reencounters, to lay out a model for simulation.
no_reencounters <- function(origins, table, seasonal = FALSE) {
  regions <- parameter_labels(table, "proportion", "region")
  if (length(regions) == 0L) {
    abort(c(
      "{.arg parameters} has no proportions by {.field region}.",
      i = "Add rows in the form that {.fn coef} returns."
    ))
  }
  new_table(
    origin = rep(origins, each = length(regions)), region = regions, n = 0,
    ringing_month = if (seasonal) 1L, recovery_month = if (seasonal) 1L
  )
}

# Tables for known numbers ringed and no seasons, where the chance of a reencounter is the product
# of `proportion` and `recovery`. `table` is from as_parameter_table().
simulate_products <- function(table, ringed, seed) {
  totals <- list(ringed = count_table(ringed, "ringed", "origin"))
  data <- distribution_data(no_reencounters(used_levels(totals$ringed$origin), table), totals)
  values <- parameter_values(table, distribution_quantities(data, NULL))
  recovery <- seq_along(data$regions)
  counts <- distribution_counts(data, t(values[-recovery] * values[recovery]), t(values))
  with_seed(check_seed(seed), distribution_tables(data, counts))
}
