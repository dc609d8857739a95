# The counts of the migration model, cell by cell; see R/distribution-counts.R.

most_simulated_cells <- 3e7
most_fitted_cells <- 6e7

# The `set` and `time` of every cell in which a bird of the `chosen` sets could be found, for one
# region. All regions together must have no more than `most` cells.
possible_times <- function(data, most, remedy, chosen = TRUE) {
  first <- if (is.null(data$years)) 0 * data$set$start else data$set$start
  times <- chosen * if (is.null(data$years)) {
    first + season_count(data)
  } else {
    ends <- data$segments$end[!duplicated(data$segments$set, fromLast = TRUE)]
    pmin(
      pmin(ends, step_count(data) * length(data$years)) - first, if (has_survival(data)) Inf else 1
    )
  }
  cells <- sum(times) * region_count(data)
  if (cells > most) {
    abort(c(
      "The birds could be found in {with_commas(cells)} cells, which is too many.", i = remedy
    ))
  }
  new_table(set = rep(seq_along(times), times), time = sequence(times, first + 1))
}

# The reencounters in each region at each of the `times`, which has all of a set's or none.
found_at <- function(data, times) {
  found <- data$found
  start <- match(found$set, times$set)
  row <- start + found$time - times$time[start]
  n <- numeric(nrow(times) * region_count(data))
  n[((row - 1) * region_count(data) + found$region)[!is.na(row)]] <- found$n[!is.na(row)]
  n
}

# Every cell in which a bird could be found, with the reencounters `n` there.
possible_cells <- function(data, draws = 1L) {
  times <- possible_times(
    data, min(most_simulated_cells, 2^28 / draws),
    "Use fewer sets, regions or years. To compare models, leave out birds and not cells."
  )
  regions <- region_count(data)
  new_table(
    set = rep(times$set, each = regions), region = seq_len(regions),
    time = rep(times$time, each = regions), n = found_at(data, times)
  )
}

# As the user's table would have them.
found_labels <- function(data, cells) {
  steps <- step_count(data)
  dated <- !is.null(data$years)
  pooled <- isTRUE(data$cohorts_pooled)
  do.call(new_table, c(take_rows(data$sets, cells$set), list(
    region = data$regions[cells$region], season = if (!dated) names(data$seasons)[cells$time],
    recovery_year = if (!pooled) data$years[(cells$time - 1) %/% steps + 1],
    year_after_ringing = if (pooled) as.integer(cells$time),
    recovery_month = if (dated && steps > 1L) as.integer((cells$time - 1) %% steps + 1)
  )))
}

# The `counts` of some cells, for trials of `size` birds. Where the number ringed is unknown, the
# trial is the birds found, and `closed`. Where recaptures give it, the counts are Poisson.
cell_trials <- function(data, cells) {
  size <- data$set$ringed
  closed <- is.na(size) & !seq_along(size) %in% data$recapture_set
  size[closed] <- found_by_set(data)[closed]
  counts <- found_labels(data, cells)
  counts$table <- rep("reencounters", nrow(cells))
  counts[c("observed", "size", "trial")] <- list(cells$n, size[cells$set], cells$set)
  list(counts = counts, closed = which(closed))
}

# With their `chances`, draws by cells, and what these sum to in each set.
cell_counts <- function(data, values, cells) {
  unseen <- replace(cells, "n", list(0 * cells$n))
  predicted <- cpp_predict("migration", migration_inputs(data, unseen), values)
  trials <- cell_trials(data, cells)
  sets <- seq_len(nrow(data$sets))
  reported <- predicted[, sets, drop = FALSE]
  open <- data$recapture_set[data$recapture_set > 0]
  reported[, open] <- reported[, open] * values[, data$layout$columns$ringed]
  reported[, trials$closed] <- 1
  c(trials, list(chances = predicted[, -sets, drop = FALSE], reported = reported))
}

# See mean_counts(). The labels of a set and time are made once for all regions.
migration_mean_expected <- function(data, values, only_found, progress) {
  regions <- region_count(data)
  shown <- is_shown(data, data$sets) & !isTRUE(data$without_rings)
  if (only_found) {
    found <- take_rows(data$found, shown[data$found$set])
    distinct <- distinct_rows(found[c("set", "time")])
    times <- distinct$labels
    observed <- as.vector(sum_into(found$n, c(regions, nrow(times)), found$region, distinct$index))
  } else {
    remedy <- "Ask for those with birds, with {.code cells = \"found\"}."
    times <- possible_times(data, most_fitted_cells, remedy, shown)
    observed <- found_at(data, times)
  }
  cells <- new_table(set = times$set, region = 1L, time = times$time, n = 0)
  trials <- c(cell_trials(data, cells), list(chances = matrix(1, 1L, nrow(cells))))
  all <- with_other_counts(data, values, list(trials), TRUE, \(x) t(colMeans(x)))
  counts <- indexed_counts(counts_expected(all), data$regions)
  own <- seq_len(nrow(counts$cells)) <= nrow(cells)
  row <- rep(which(own), each = regions)
  chances <- cpp_predict_mean("migration", migration_inputs(data, cells), values, progress)
  joined <- function(first, rest) if (all(own)) first else c(first, rest[!own])
  replace(counts, fields_by_count, Map(joined, list(
    row, rep_len(seq_len(regions), length(row)), observed, chances * counts$mean[row]
  ), counts[fields_by_count]))
}

track_counts <- function(data, values, first_trial) {
  birds <- rep(colSums(data$tracked), each = nrow(data$tracked))
  if (all(birds == 0)) {
    return(NULL)
  }
  counts <- cbind(
    cell_labels(data, group_members(data)),
    table = "tracks", observed = as.vector(data$tracked), size = birds,
    trial = first_trial + as.vector(col(data$tracked))
  )
  list(
    counts = take_rows(counts, birds > 0),
    chances = values[, data$layout$columns$proportion[birds > 0], drop = FALSE]
  )
}

# With the tracks, live birds and recaptures, and only the species that the fit shows. The
# counts of `uncertain` birds are no part of the likelihood. `reduce` is applied to their chances.
with_other_counts <- function(data, values, parts, uncertain = FALSE, reduce = identity) {
  trials <- function() max(unlist(lapply(parts, function(part) part$counts$trial)), 0)
  parts <- c(parts, list(track_counts(data, values, trials())))
  parts <- c(parts, list(live_counts(data, values, trials())))
  if (uncertain) parts <- c(parts, uncertain_counts(data, values, trials()))
  if (length(data$recaptured) > 0L) {
    parts <- c(parts, list(recapture_counts(data, next_capture_chances(data, values), trials())))
  }
  counts <- stack_tables(lapply(parts, `[[`, "counts"))
  last <- c("observed", "size", "trial")
  unlabelled <- if (!data$has_origin && is.null(data$regions)) "origin"
  counts <- counts[c(setdiff(names(counts), c(last, unlabelled)), last)]
  kept <- is_shown(data, counts) & !(isTRUE(data$without_rings) & counts$table == "reencounters")
  chances <- do.call(cbind, lapply(Filter(length, parts), \(part) reduce(part$chances)))
  list(
    counts = take_rows(counts, kept), chances = chances[, kept, drop = FALSE],
    closed = parts[[1L]]$closed
  )
}

migration_pointwise <- function(data, values) {
  cells <- cell_counts(data, values, possible_cells(data, nrow(values)))
  with_uncertain_units(with_other_counts(data, values, list(cells)), counts_pointwise, data, values)
}

# Only the cells with birds are needed, and for each set one more that stands for all the others.
migration_birds <- function(data, values) {
  sets <- nrow(data$sets)
  check_memory(2 * nrow(values) * (nrow(data$found) + sets), 4, "Keep fewer `draws`.")
  cells <- cell_counts(data, values, data$found)
  rest <- cells$reported
  with_birds <- sort(unique(data$found$set))
  rest[, with_birds] <- rest[, with_birds] - t(rowsum(t(cells$chances), data$found$set))
  size <- replace(data$set$ringed, cells$closed, found_by_set(data)[cells$closed])
  others <- cbind(
    data$sets, table = "reencounters", observed = 0, size = size, trial = seq_len(sets)
  )
  counts <- with_other_counts(data, values, list(cells, list(counts = others, chances = rest)))
  with_uncertain_units(counts, counts_by_bird, data, values)
}

# One draw of the input tables. Of the empty cells of a table with years, only those are kept that
# name a set's regions in its last step.
migration_tables <- function(data, values, first_caught = first_recaptured(data)) {
  cells <- draw_reencounters(data, values)
  last <- cells$time == cells$time[cumsum(tabulate(cells$set))][cells$set]
  cells <- take_rows(cells, is.null(data$years) | cells$n > 0 | last)
  as_given <- function(labels, n) {
    table <- cbind(labels[setdiff(names(labels), if (!data$has_origin) "origin")], n = n)
    take_rows(table, is_shown(data, table))
  }
  counted <- !seq_len(nrow(data$sets)) %in% data$recapture_set
  redrawn <- function(model) {
    if (!is.null(model)) {
      labels <- model$counts[seq_len(match("table", names(model$counts)) - 1L)]
      as_given(
        as_when_ringed(data, labels, model$counts$table[1L]), as.vector(replicate_counts(model))
      )
    }
  }
  sets <- data$sets
  if (!all(is.na(data$set$last_year))) sets$last_year <- data$set$last_year
  Filter(Negate(is.null), list(
    reencounters = if (!isTRUE(data$without_rings)) as_given(found_labels(data, cells), cells$n),
    ringed = if (!all(is.na(data$set$ringed))) {
      as_given(take_rows(sets, counted), data$set$ringed[counted])
    },
    tracks = with_uncertain_tracks(redrawn(track_counts(data, t(values), 0L)), data, values),
    live = with_uncounted_rows(redrawn(live_counts(data, t(values), 0L)), data),
    recaptures = if (length(first_caught) > 0L) {
      by_lag <- matrix(next_capture_chances(data, t(values)), ncol = length(first_caught))
      origins <- data$origins[data$recaptured]
      stack_tables(Map(simulate_m_array, origins, first_caught, asplit(by_lag, 2L)))
    }
  ))
}

with_uncertain_tracks <- function(tracks, data, values) {
  if (nrow(shown_tracks(data)) == 0L) {
    return(tracks)
  }
  birds <- as_when_ringed(data, simulate_uncertain(data, values), "tracks")
  stack_tables(list(birds[setdiff(names(birds), if (!data$has_origin) "origin")], tracks))
}

# Labels of groups as the table `name` takes them. Live birds get dates that put them in their
# group: the first month of the season, as early as their age allows.
as_when_ringed <- function(data, labels, name) {
  classes <- data$ages$classes
  age <- 0L
  if (data$ages$at_finding) {
    adult <- labels$age == adult_class(data)
    age <- ifelse(adult, 0L, classes[labels$age])
    labels$age <- ifelse(adult, "adult", "young")
  }
  if (name == "live" && !is.null(data$years)) {
    if (!is.null(data$seasons)) {
      labels$recovery_month <- unname(vapply(data$seasons, `[`, 1, 1L)[labels$season])
      age <- age + (labels$recovery_month <= labels$ringing_month)
    }
    labels$recovery_year <- labels[["year"]] %||% labels[["ringing_year"]] %||% max(data$years)
    if (is.null(labels[["ringing_year"]])) {
      labels$ringing_year <- labels$recovery_year - age
    } else if (is.null(labels[["year"]])) {
      labels$recovery_year <- labels$ringing_year + age
    }
    labels$year <- NULL
  }
  labels
}

draw_reencounters <- function(data, values) {
  cells <- possible_cells(data)
  model <- cell_counts(data, t(values), cells)
  impossible <- which(is.na(model$reported))
  if (length(impossible) > 0L) {
    abort(c(
      "These values give a bird a chance of a report above one.",
      x = "See {some_of(quoted(set_words(data$sets)[impossible]), 3L)}.",
      i = "Lower the recovery, or the effects that multiply it."
    ))
  }
  size <- model$counts$size[!duplicated(cells$set)]
  birds <- numeric(length(size))
  birds[is.na(size)] <- stats::rpois(sum(is.na(size)), model$reported[is.na(size)])
  birds[!is.na(size)] <- stats::rbinom(
    sum(!is.na(size)), size[!is.na(size)], model$reported[!is.na(size)]
  )
  if (max(birds) > .Machine$integer.max) abort("A set can have two billion reencounters at most.")
  cells$n <- as.numeric(unlist(Map(function(n, chances) {
    if (n == 0) 0 * chances else stats::rmultinom(1L, n, chances)
  }, birds, split(as.vector(model$chances), cells$set)), use.names = FALSE))
  cells
}
