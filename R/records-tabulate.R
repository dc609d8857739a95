#' Count reencounters and birds ringed
#'
#' Makes the tables `reencounters` and `ringed` that [fit_division()], [fit_connectivity()] and
#' [fit_seasonal()] take. Rows that lack an origin, a region or a month that is needed are left
#' out, with a message.
#'
#' The models count birds, not reports, so a bird with several reencounters counts once, at its
#' earliest that has all the labels. A message says how many further ones there were.
#'
#' A databank such as EURING's holds the ringing records of reencountered birds only. Counting
#' those would give a `ringed` table that looks right and is wrong many times over, so
#' `tabulate_ringed()` counts individual records only on your word. If you lack the totals, use
#' [tabulate_recaptures()].
#'
#' @param pairs A data frame of reencounters from [pair_records()] or [read_gamebirds()], after
#'   [assign_origin()] and [assign_region()].
#' @param records A data frame of records, or of banding summaries from [read_gamebirds()], after
#'   [assign_origin()].
#' @param ... Must be empty: options are given by name.
#' @param months `TRUE` counts by month too, as the seasonal model needs.
#' @param by `NULL`, or the names of further columns to count by, such as `"species"`. They should
#'   describe the bird, not one event in its life.
#' @param every_bird_ringed `TRUE` states that `records` has the ringing of every bird, whether or
#'   not it was seen again. Banding summaries need no such statement.
#' @return A data frame with the `by` columns, `origin` and `n`, and for reencounters `region`.
#'   With `months = TRUE` it also has `ringing_month`, and for reencounters `recovery_month`.
#'   Without `months` or `by`, reencounters have a row for every origin and region, even if zero.
#' @family steps from records to counts
#' @examples
#' # Made-up files in the layout of GameBirds
#' example <- function(name) system.file("extdata", name, package = "reencounter")
#' origins <- list(North = c("Ontario", "Quebec"))
#' read_gamebirds(example("example-gamebirds-bandings.csv")) |>
#'   assign_origin(origins) |>
#'   tabulate_ringed(months = TRUE)
#' read_gamebirds(example("example-gamebirds-encounters.csv")) |>
#'   select_records(event = "dead") |>
#'   assign_origin(origins) |>
#'   assign_region(list(Canada = "Canada", USA = "United States"), by = "country") |>
#'   tabulate_reencounters()
#' @export
tabulate_reencounters <- function(pairs, ..., months = FALSE, by = NULL) {
  check_dots_empty(...)
  check_pairs(pairs)
  columns <- c(origin = "origin", region = "region")
  if (check_flag(months)) {
    columns <- c(
      origin = "origin", ringing_month = "ringing_month", region = "region",
      recovery_month = "month"
    )
  }
  keys <- key_columns(pairs, columns, by)
  usable <- has_keys(keys, "reencounter")
  first <- which(first_row(pairs, usable) == seq_along(usable))
  if (length(first) < sum(usable)) {
    inform("Each bird counts once: left out {count_of(sum(usable) - length(first), 'repeat')}.")
  }
  warn_of_species(pairs[["species"]][first], by)
  keys <- keys[first, , drop = FALSE]
  n <- rep(1L, nrow(keys))
  if (ncol(keys) == 2L) {
    zeros <- expand.grid(lapply(keys, all_labels), stringsAsFactors = FALSE)
    keys <- rbind(keys, zeros)
    n <- c(n, integer(nrow(zeros)))
  }
  sum_by(keys, n)
}

#' @rdname tabulate_reencounters
#' @export
tabulate_ringed <- function(records, ..., months = FALSE, by = NULL, every_bird_ringed = FALSE) {
  check_dots_empty(...)
  check_records(records)
  check_flag(every_bird_ringed)
  if (is_summary(records)) {
    n <- record_column(records, "n")
  } else {
    records <- first_ringings(records, every_bird_ringed)
    n <- rep(1L, nrow(records))
  }
  columns <- c(origin = "origin", ringing_month = if (check_flag(months)) "month")
  keys <- key_columns(records, columns, by)
  usable <- has_keys(keys, "ringed bird", n)
  warn_of_species(records[["species"]][usable], by)
  sum_by(keys[usable, , drop = FALSE], n[usable])
}

first_ringings <- function(records, every_bird_ringed) {
  if (is_paired(records)) {
    abort(c(
      "These are reencounters, which say nothing of the birds that were never found.",
      i = "Give the records as they were before {.fn pair_records}, or banding summaries."
    ))
  }
  if (!every_bird_ringed) {
    abort(c(
      "These records may hold only the birds that were reencountered, as a databank's do.",
      i = "If they hold every bird that was ringed, say {.code every_bird_ringed = TRUE}.",
      i = "If not, read the totals with {.fn read_counts} or use {.fn tabulate_recaptures}."
    ))
  }
  ringing <- records[["event"]] == "ringing"
  first <- (first_row(records, ringing) == seq_along(ringing)) %in% TRUE
  found <- records[["bird"]][first] %in% records[["bird"]][!first]
  if (length(found) && mean(found) > 0.9) {
    warn(c(
      "{with_commas(sum(found))} of these {count_of(length(found), 'bird')} were reencountered.",
      i = "That is the mark of a databank. Check that birds never seen again are in the file."
    ))
  }
  if (sum(ringing) > sum(first)) {
    inform("Each bird counts once: left out {count_of(sum(ringing & !first), 'further ringing')}.")
  }
  take_rows(records, first)
}

# The `by` columns and then `columns`, whose names are those that they get in the table.
key_columns <- function(x, columns, by) {
  check_strings(by, null = TRUE)
  taken <- intersect(by, c(names(columns), "n"))
  if (length(taken)) {
    abort(c("The table has {.field {taken}} anyway.", i = "Leave it out of {.arg by}."))
  }
  list2DF(lapply(c(stats::setNames(nm = unique(by)), columns), record_column, x = x))
}

# Which rows have every key. `n` is how many of `noun` each row stands for.
has_keys <- function(keys, noun, n = rep(1L, nrow(keys))) {
  complete <- stats::complete.cases(keys)
  if (!all(complete)) {
    inform(c(
      "Left out {count_of(sum(n[!complete]), noun)}.",
      i = "Without {list_counts(colSums(n * is.na(Filter(anyNA, keys))))}."
    ))
  }
  complete
}

warn_of_species <- function(species, by) {
  species <- unique(species[!is.na(species)])
  if (length(species) > 1L && !"species" %in% by) {
    warn(c(
      "The table pools {length(species)} species: {some_of(species)}.",
      i = "Keep one with {.fn subset}, or give {.code by = \"species\"}."
    ))
  }
}

all_labels <- function(key) if (is.factor(key)) factor(levels(key), levels(key)) else unique(key)
