# The parts of a definition (see R/model.R) that the connectivity and seasonal models share.
# `data$found` is region and season by set, and `data$tracked` region and season by group.

season_count <- function(data) max(length(data$seasons), 1L)

block_count <- function(data) if (isTRUE(data$seasonal_recovery)) season_count(data) else 1L

# The labels of each count, for the sets or groups in `rows`.
count_labels <- function(data, rows = data$sets) {
  regions <- length(data$regions)
  each <- regions * season_count(data)
  seasonal <- !is.null(data$seasons)
  new_table(
    origin = rep(data$origins[rows$origin], each = each),
    ringing_month = if (seasonal) rep(rows$month, each = each),
    region = data$regions,
    season = if (seasonal) rep(names(data$seasons), each = regions)
  )
}

# The model's own quantities come first, in the order of their columns.
distribution_quantities <- function(data, own) {
  regions <- length(data$regions)
  before <- if (is.null(own)) 0L else nrow(own)
  if (before > 0L) own$column <- seq_len(before)
  recovery <- new_table(
    parameter = "recovery", region = data$regions,
    season = if (isTRUE(data$seasonal_recovery)) rep(names(data$seasons), each = regions),
    column = before + seq_len(regions * block_count(data))
  )
  proportion <- count_labels(data, data$members)
  labels <- names(proportion)
  season <- rep(seq_len(season_count(data)), each = regions)
  group <- rep(data$members$group, each = length(season))
  cell <- (season - 1L) * length(data$group_origin) + group
  proportion$column <- max(recovery$column) + (cell - 1L) * regions + seq_len(regions)
  proportion$parameter <- "proportion"
  stack_tables(list(own, recovery, proportion), c("parameter", labels, "column"))
}

# From region and season by group, to region by cell.
by_cell <- function(x, data) {
  shape <- c(length(data$regions), season_count(data), length(data$group_origin))
  matrix(aperm(array(x, shape), c(1L, 3L, 2L)), shape[1L])
}

upper_by_cell <- function(data) by_cell(data$upper[, , data$group_origin], data)

capped_parts <- function(data) {
  upper <- upper_by_cell(data)
  upper < rep(apply(upper, 2L, max), each = nrow(upper))
}

distribution_inputs <- function(data) {
  priors <- data$priors
  regions <- length(data$regions)
  by_group <- priors$proportion[data$group_origin]
  per_group <- function(field) matrix(unlist(lapply(by_group, `[[`, field)), regions)
  pooled <- is.null(priors$recovery)
  shapes <- if (pooled) matrix(1, 2L, regions) else prior_matrix(priors$recovery)
  list(
    found = data$found, tracked = by_cell(data$tracked, data),
    upper = upper_by_cell(data),
    group = data$sets$group - 1L, ringed = data$sets$ringed,
    prior_kind = match(vapply(by_group, `[[`, "", "family"), proportion_families) - 1L,
    alpha = per_group("alpha"), order = per_group("order") - 1L,
    recovery_shape1 = matrix(shapes[1L, ], regions, block_count(data)),
    recovery_shape2 = matrix(shapes[2L, ], regions, block_count(data)),
    hyperpriors = if (pooled) {
      rbind(prior_matrix(priors$recovery_shape1), prior_matrix(priors$recovery_shape2))
    } else {
      matrix(0, 4L, 0L)
    }
  )
}

# The priors of recovery and then of the proportions, in the order of their columns.
distribution_marginals <- function(data) {
  priors <- data$priors
  recovery <- priors$recovery %||% Map(pooled_beta, priors$recovery_shape1, priors$recovery_shape2)
  upper <- upper_by_cell(data)
  origin <- rep_len(data$group_origin, ncol(upper))
  key <- do.call(paste, c(list(origin), asplit(upper, 1L)))
  first <- which(!duplicated(key))
  proportions <- lapply(first, function(cell) {
    proportion_marginals(priors$proportion[[origin[cell]]], upper[, cell])
  })[match(key, key[first])]
  c(rep(recovery, block_count(data)), unlist(proportions, recursive = FALSE))
}

distribution_summary <- function(data) {
  known <- sum(data$sets$ringed, na.rm = TRUE)
  paste0(
    count_of(sum(data$found), "reencounter"),
    if (!anyNA(data$sets$ringed)) paste(" of", count_of(known, "ringed bird")),
    if (sum(data$tracked) > 0) paste(" and", count_of(sum(data$tracked), "track")),
    "; ", count_of(length(data$origins), "origin"), ", ", count_of(length(data$regions), "region"),
    if (!is.null(data$seasons)) paste(",", count_of(length(data$seasons), "season"))
  )
}

count_of <- function(n, noun) paste0(with_commas(n), " ", noun, if (n != 1) "s")

# Each group with reencounters gives one equation for the regions' recovery probabilities, and a
# tracked group can give them all. NULL if there are enough.
too_few_origins <- function(data) {
  informative <- unique(data$sets$group[colSums(data$found) > 0])
  regions <- max(colSums(data$upper > 0))
  has_tracks <- colSums(data$tracked) > 0
  tracked <- any(has_tracks[informative]) || all(has_tracks)
  if (length(informative) >= regions || regions == 1L || tracked) {
    return(NULL)
  }
  unit <- if (is.null(data$seasons)) "origin" else "ringing set"
  sprintf(
    "The data cannot separate the regions: there are %d, and reencounters from only %s.",
    regions, count_of(length(informative), unit)
  )
}

few_origins_remedy <- "The estimates lean on the prior. Merge regions, or add origins or tracks."

warn_of_few_origins <- function(data) {
  problem <- too_few_origins(data)
  if (!is.null(problem)) warn(c("{problem}", i = "{few_origins_remedy}"))
}

# The counts of reencounters and tracks, with what is needed to replicate them; see R/counts.R.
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
