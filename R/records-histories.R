#' Check birds' histories for contradictions
#'
#' Finds the records that cannot be right, given the other records of the same bird. A bird is a
#' ring within its scheme.
#'
#' | problem | records that have it |
#' | --- | --- |
#' | `"no ringing"` | reencounters of a bird without a ringing record |
#' | `"ringed twice"` | ringings after the first, and what follows one made on a later day |
#' | `"found before ringing"` | reencounters dated before the ringing |
#' | `"seen after death"` | a bird alive or sick on a day after it was first found dead |
#' | `"dead twice"` | records of death after the first |
#' | `"two species"` | reencounters under another species code than the bird's first |
#'
#' Two dates contradict each other only if they do so however each lies within its `date_accuracy`.
#' A date of unknown accuracy, such as a postmark, is compared as coded. A bird that was dead at its
#' ringing can have no further record, and a death dated before the ringing faults only itself.
#'
#' @param records A data frame of records from [read_euring()] or [read_records()], or of
#'   encounters from [read_gamebirds()].
#' @return A data frame with one row for each problem of each record: `bird`, `problem`, and the
#'   record's `date`, `event` and `row` in `records`. It has no rows if all is well.
#' @family steps from records to counts
#' @examples
#' # Simulated records, with a few contradictions put in on purpose
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' check_histories(records)
#' @export
check_histories <- function(records) {
  records <- check_records(records)
  found <- lapply(history_problems(records), which)
  row <- unlist(found, use.names = FALSE)
  problems <- data.frame(
    bird = records[["bird"]][row], problem = rep(names(found), lengths(found)),
    date = records[["date"]][row], event = records[["event"]][row], row = row
  )
  take_rows(problems, order(match(problems$bird, records[["bird"]]), problems$row))
}

# A list of logical vectors, one for each problem.
history_problems <- function(x) {
  if (is_summary(x)) {
    abort(c(
      "Banding summaries name no birds, so they have no histories.",
      i = "Give the encounters here, and the summaries to {.fn tabulate_ringed}."
    ))
  }
  date <- record_column(x, "date")
  event <- x[["event"]]
  row <- seq_along(date)
  ringed <- at_ringing(x, "date")
  slack <- function(side) replace(date_accuracy(x, side), is.na(date_accuracy(x, side)), 0)
  own <- slack("")
  ringing <- if (is_paired(x)) row else first_row(x, event == "ringing")
  early <- (date + own < ringed - slack(if (is_paired(x)) "ringing_" else "")[ringing]) %in% TRUE
  death <- first_row(x, event == "dead" & !early)
  unreleased <- event != "ringing" & is_dead_at_ringing(x)[ringing]
  problems <- list(
    "no ringing" = !is_paired(x) & is.na(ringing),
    "ringed twice" = is_ringed_twice(x),
    "found before ringing" = early,
    "seen after death" = event != "dead" & unreleased |
      event %in% c("alive", "sick") & date - own > (date + own)[death],
    "dead twice" = event == "dead" & (unreleased | !early & row != death),
    "two species" = is_other_species(x)
  )
  lapply(problems, `%in%`, TRUE)
}

# If a ring was used twice, a later find could be of either bird.
is_ringed_twice <- function(x) {
  if (is_paired(x)) {
    ringed <- at_ringing(x, "date")
    return(ringed > ringed[first_row(x, !is.na(ringed), ringed)])
  }
  date <- x[["date"]]
  ringing <- x[["event"]] == "ringing"
  first <- first_row(x, ringing)
  second <- first_row(x, ringing & date > date[first])
  (ringing & seq_along(first) != first) | (!ringing & date >= date[second])
}

is_other_species <- function(x) {
  species <- by_value(x[["species"]] %||% rep(NA, nrow(x)), lower_case)
  species != species[first_row(x, !is.na(species))]
}

#' Pair each reencounter with its ringing
#'
#' Puts the bird's ringing beside each of its reencounters, with the great-circle distance and the
#' time between them. Records that [check_histories()] finds at fault are left out, with a warning
#' that counts them.
#'
#' @inheritParams check_histories
#' @param ... Must be empty: options are given by name.
#' @param keep `NULL`, or the problems to put up with: any of `"ringed twice"`,
#'   `"found before ringing"`, `"seen after death"`, `"dead twice"` and `"two species"`. Keep
#'   `"ringed twice"` for a scheme that codes its reencounters as ringings: the earliest is then the
#'   ringing, and the others take their event from their `condition`.
#' @return A data frame with one row per reencounter. It has the columns of `records`, and
#'   * `ringing_date`, `ringing_year`, `ringing_month`, `ringing_lat`, `ringing_lon`,
#'     `ringing_place`, `ringing_age` and likewise the other columns of the ringing;
#'   * `distance` in km, on a sphere of radius 6,371 km, and `elapsed` in days.
#'
#'   `species` is that of the ringing, unless the reencounter names another.
#' @family steps from records to counts
#' @examples
#' # Simulated records, with a few contradictions put in on purpose
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' pairs <- pair_records(records)
#' head(pairs[c("bird", "event", "ringing_date", "date", "distance", "elapsed")])
#' @export
pair_records <- function(records, ..., keep = NULL) {
  check_dots_empty(...)
  records <- check_records(records)
  problems <- history_problems(records)
  for (problem in check_strings(keep, null = TRUE)) {
    check_choice(problem, names(problems)[-1L], name = "keep")
  }
  ringing <- first_row(records, records[["event"]] == "ringing")
  if ("ringed twice" %in% keep) {
    again <- which(records[["event"]] == "ringing" & seq_along(ringing) != ringing)
    condition <- records[["condition"]] %||% rep("unknown", nrow(records))
    records$event <- replace(as.character(records$event), again, condition_event(condition[again]))
    problems <- history_problems(records)
  }
  rows <- which(!leave_out(problems[!names(problems) %in% keep]) & records[["event"]] != "ringing")
  pairs <- take_rows(records, rows)
  if (is_paired(records)) {
    return(pairs)
  }
  for (name in intersect(c("lat", "lon"), names(records))) record_column(records, name)
  if ("species" %in% names(pairs)) {
    ringed_as <- records$species[ringing[rows]]
    same <- which(!is.na(ringed_as) & !problems[["two species"]][rows])
    pairs$species[same] <- ringed_as[same]
  }
  own <- c(
    "bird", "scheme", "ring", "species", "event", "origin", "region", "recovery_cause",
    "event_if_later"
  )
  carried <- setdiff(names(records), own)
  carried <- carried[!paste0("ringing_", carried) %in% names(records)]
  new_pairs(pairs, take_rows(records[carried], ringing[rows]))
}

leave_out <- function(problems) {
  faulty <- Reduce(`|`, problems)
  if (any(faulty)) {
    warn(c(
      "Left out {count_of(sum(faulty), 'record')} at odds with the bird's history.",
      x = "{list_counts(vapply(Filter(any, problems), sum, 1L))}.",
      i = "{.fn check_histories} lists them, and {.arg keep} lets them in."
    ))
  }
  faulty
}
