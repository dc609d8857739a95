#' Tracks of birds whose region or origin is uncertain
#'
#' A geolocator, a feather or a genotype puts a bird somewhere only roughly. [fit_migration()] takes
#' such birds in `tracks`, with the columns `bird` and `likelihood` in place of `n`. These functions
#' make that table:
#'
#' | you have | use |
#' | --- | --- |
#' | positions and their error; a Movebank export | [tracks_from_positions()], [read_movebank()] |
#' | draws of a position: SGAT, FLightR, GeoPressureR | [tracks_from_draws()] |
#' | a surface for each bird: GeoPressureR, assignR | [tracks_from_surfaces()] |
#' | isotope values and an isoscape | [tracks_from_isotopes()] |
#' | assignment probabilities | [tracks_from_assignments()] |
#'
#' @section Which end is uncertain:
#' Each function looks at the columns of your birds. Birds with an `origin` get a likelihood for
#' each region. Birds with a `region`, where they were caught, get one for each origin; the fit then
#' needs the origins' sizes, as `abundance` in `origins`. Further columns, such as `species`, `age`,
#' `season` and `year`, are carried over. `tracks` may be a list of such tables and of counts.
#'
#' @section The table:
#' A bird has a row for each place that it may have, and an absent place is ruled out. `likelihood`
#' is the chance of what was measured if the bird was there, averaged over the place. It is no
#' posterior probability, which also has the size of the place and a prior in it. Only its ratios
#' within a bird matter.
#'
#' The column `uncertain` says `"region"` or `"origin"`. Without it, a bird with rows for several
#' origins is of uncertain origin, and any other is tracked from its origin.
#'
#' With months, a bird needs its `season` and `ringing_month`, as exact tracks do. For a bird of
#' uncertain origin that is a month in which it was at its origin, and it may be left out if all
#' birds were ringed in one month.
#'
#' A bird with several values of `year` in one season counts once: each year's log-likelihood is
#' divided by their number. Its seasons count separately, as those of exact tracks do.
#'
#' @section The model:
#' With proportions \eqn{m}, a bird of origin \eqn{g} has the likelihood \eqn{\sum_k L_k m_{gk}}.
#' One that was caught in region \eqn{k} has \eqn{\sum_g L_g A_g m_{gk} / \sum_g A_g m_{gk}}, where
#' \eqn{A} is the origins' size. That is given where it was caught, so uneven sampling does no harm.
#' Birds' errors are taken as independent, and their calibration as known.
#'
#' In [fitted()][fitted.reencounter_fit] and [predictive_check()] these birds are counted by the
#' place that their likelihood favours, in the tables `tagged` and `sampled`. The expected counts,
#' and `simulate()`, give a bird in a place the likelihood of one of the real birds that may have
#' been there, or its exact place if it is like none of them.
#' @seealso [locate_birds()], [study_design()], `vignette("tags")`
#' @name uncertain_tracks
NULL

# Below this share of its largest, a bird's likelihood is left out of the table.
least_likelihood <- 1e-6

# A user's data frame with plain column names and a checked `bird`.
bird_frame <- function(x, name) {
  if (!is.data.frame(x) || nrow(x) == 0L) abort_argument(name, "a data frame with rows", x)
  label_column(as_input_table(x, name, "bird"), "bird")
  columns <- Filter(is_plain_column, as.list(x))
  known <- plain_name(names(columns)) %in% c("bird", "origin", "region", "season", "year")
  names(columns)[known] <- plain_name(names(columns)[known])
  list2DF(columns, nrow(x))
}

without_columns <- function(table, columns) table[!plain_name(names(table)) %in% columns]

# Adds the user's table of `birds` to `records`, which have a row for each likelihood.
join_bird_table <- function(records, birds) {
  if (is.null(birds)) {
    return(records)
  }
  birds <- bird_frame(birds, "birds")
  known <- as_label(birds$bird)
  refuse_birds(known[duplicated(known)], "{.arg birds} has several rows for", "Give each one row.")
  row <- match(as_label(records$bird), known)
  # Rasters change names that are not fit for R.
  row[is.na(row)] <- match(records$bird[is.na(row)], make.names(known))
  refuse_birds(records$bird[is.na(row)], "{.arg birds} has no row for", "Add it, or mend the name.")
  unused <- known[-row]
  if (length(unused) > 0L) inform("There is nothing to place for {name_birds(unused)}.")
  birds <- take_rows(birds, row)
  warn_of_replaced(plain_columns(records), plain_columns(birds), birds$bird)
  list2DF(c(birds, without_columns(records, plain_name(names(birds)))))
}

# The season in `birds` may be that of the tagging. Its position is not used, and what it says of
# the ringing is better than a first fix.
warn_of_replaced <- function(own, given, bird) {
  meant <- c("bird", "lon", "lat", "ringing_lon", "ringing_lat", "ringing_month")
  for (column in setdiff(intersect(names(own), names(given)), meant)) {
    before <- loose_label(as_label(own[[column]]))
    changed <- !is.na(before) & !(before == loose_label(as_label(given[[column]]))) %in% TRUE
    if (any(changed)) {
      warn(c(
        "{.field {column}} in {.arg birds} replaces that of the measurements, for
         {name_birds(unique(bird[changed]))}.",
        i = "Unless that is meant, remove the column from {.arg birds}, or rename it."
      ))
    }
  }
}

# "region" or "origin": whichever the birds lack.
uncertain_end <- function(records) {
  known <- intersect(c("origin", "region"), names(records))
  if (length(known) == 2L) {
    abort(c(
      "The birds have both an {.field origin} and a {.field region}, so neither is uncertain.",
      i = "Keep the column that says where they were caught, and remove or rename the other."
    ))
  }
  labels <- if (length(known) == 1L) as_label(records[[known]]) else NA_character_
  blank <- is.na(labels) | is_blank(labels)
  refuse_birds(
    records$bird[blank], "Both origin and region are uncertain for",
    "Say where each bird was caught, in a column {.field origin} or {.field region}."
  )
  setdiff(c("origin", "region"), known)
}

record_keys <- function(table) {
  label_text(table[intersect(c("bird", "season", "year"), names(table))], "\r")
}

# `found` has the `likelihood`, records by `places`, and the share of each record's `inside` them.
as_tracks <- function(records, found, places) {
  end <- uncertain_end(records)
  refuse_birds(
    records$bird[duplicated(record_keys(records))], "There is more than one measurement for",
    "Give one for each bird, or tell them apart by a column {.field season} or {.field year}."
  )
  top <- apply(found$likelihood, 1L, max)
  refuse_birds(
    records$bird[!top > 0], paste0("The likelihood is zero in all ", end, "s for"),
    "Check the measurement, its error and its unit. Else widen the areas, or leave the bird out."
  )
  outside <- unique(records$bird[found$inside < 0.5])
  if (length(outside) > 0L) {
    warn(c(
      "Most of the likelihood lies outside the {end}s for {name_birds(outside)}.",
      x = "Up to {floor(100 * (1 - min(found$inside)))}% of it does.",
      i = "The fit takes each bird to be in one of them. If it may be elsewhere, add that place."
    ), birds = outside)
  }
  likelihood <- t(found$likelihood / top)
  likelihood[likelihood < least_likelihood] <- 0
  kept <- likelihood > 0
  # A place that no bird favours is still a place of the model.
  kept[rowSums(kept) == 0, 1L] <- TRUE
  table <- take_rows(without_columns(records, c("likelihood", "uncertain")), col(kept)[kept])
  table[[end]] <- factor(places, places)[row(kept)[kept]]
  table$likelihood <- likelihood[kept]
  table$uncertain <- end
  table[union(c("bird", "origin", "region", "likelihood"), names(table))]
}

# A long table as a list of `parts`, one for each bird, season and year, and their `records`: the
# columns that no part varies in, but for those `measured`. A named list has a part for each bird.
split_by_bird <- function(x, name, measured) {
  if (!is.data.frame(x)) {
    if (!is_named_list(x) || is.object(x) || any(c("model", "Results") %in% names(x))) {
      abort_argument(name, "a data frame with a column `bird`, or a list named by bird", x)
    }
    return(list(parts = x, records = new_table(bird = names(x))))
  }
  x <- bird_frame(x, name)
  part <- in_order(record_keys(x))
  first <- match(part, part)
  constant <- vapply(x, function(column) identical(unname(column), unname(column[first])), NA)
  list(
    parts = lapply(split(seq_len(nrow(x)), part), take_rows, table = x),
    records = without_columns(take_rows(x[constant], !duplicated(part)), measured)
  )
}

# Each of the `results` is for one of the `records`, and has `likelihood` and `inside` for each of
# its `periods`, if it has any. Periods are averaged within seasons, by their days.
parts_as_tracks <- function(records, results, places, seasons) {
  dated <- !vapply(results, function(result) is.null(result$periods), NA)
  if (is.null(seasons) && any(dated)) {
    abort(c(
      "The track of {name_birds(records$bird[dated])} runs through time.",
      i = "Say which months to take, as in {.code seasons = list(winter = c(12, 1, 2))}."
    ))
  }
  if (!is.null(seasons)) {
    refuse_birds(records$bird[!dated], "There are no dates for", "Leave {.arg seasons} out.")
    results <- lapply(results, average_by_season, check_track_seasons(seasons))
    counts <- vapply(results, function(result) nrow(result$times), 1L)
    refuse_birds(records$bird[counts == 0L], "No date falls in {.arg seasons} for", "Leave it out.")
    records <- take_rows(records, rep(seq_along(counts), counts))
    records[c("season", "year")] <- stack_tables(lapply(results, `[[`, "times"))
  }
  as_tracks(records, list(
    likelihood = do.call(rbind, lapply(results, `[[`, "likelihood")),
    inside = unlist(lapply(results, `[[`, "inside"))
  ), places)
}

average_by_season <- function(result, seasons) {
  first <- as.numeric(result$periods$start)
  count <- as.numeric(result$periods$end) - first + 1
  period <- rep(seq_along(first), count)
  times <- season_of_date(.Date(first[period] + sequence(count) - 1), seasons)
  period <- period[!is.na(times$season)]
  times <- take_rows(times, !is.na(times$season))
  time <- in_order(label_text(times))
  days <- sum_into(rep(1, length(time)), c(nlevels(time), length(first)), as.integer(time), period)
  days <- days / rowSums(days)
  list(
    times = take_rows(times, !duplicated(time)), likelihood = days %*% result$likelihood,
    inside = as.vector(days %*% result$inside)
  )
}

# The first and last day of each period of a track.
track_periods <- function(start, end, bird) {
  day <- function(x) {
    if (inherits(x, "POSIXt")) calendar_day(x) else as.Date(as.character(x), "%Y-%m-%d")
  }
  periods <- new_table(start = day(start), end = day(end))
  days <- as.numeric(periods$end - periods$start)
  refuse_birds(
    bird[length(days) == 0L || !isTRUE(all(days >= 0 & days < 4000))],
    "There are missing or impossible times for", "Give them as dates or as POSIXct."
  )
  periods
}
