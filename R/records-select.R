#' Select records by the usual rules
#'
#' Applies the rules that studies of reencounters use, and prints how many records each removed.
#' The rules apply in the order of the arguments, so each count is of records that the rules
#' before it kept. A record that lacks the value a rule needs is removed, and counted apart.
#'
#' The first three rules are about the ringing. Apply the same ones to the birds ringed as to the
#' reencounters, or the two tables will describe different birds. They take any records, and keep
#' or remove a bird's records together. The other rules need the result of [pair_records()]. For a
#' rule of your own use [subset()].
#'
#' Korner-Nievergelt, Liechti and Thorup (2014) used `fully_grown = TRUE, event = "dead",
#' min_distance = 5, date_accuracy = 14, later_month = TRUE`. Korner-Nievergelt, Liechti and Hahn
#' (2012) took fully grown birds with `ringed_during = c("5 May", "15 July")`. Their recaptures
#' were `by_ringer` and `found_during` the same window, and their reencounters were found during
#' the rest of the year, at least 200 km away and south of 45 degrees north.
#'
#' @param records A data frame of records from a reader such as [read_euring()], or of pairs from
#'   [pair_records()].
#' @param ... Must be empty: options are given by name.
#' @param fully_grown `TRUE` keeps birds known to have been able to fly when ringed.
#' @param ringing_years `NULL`, or all the years of ringing to keep, such as `1964:2011`.
#' @param ringed_during,found_during `NULL`, or the first and last day of a window in the year,
#'   such as `c("5 May", "15 July")`. It may run over New Year.
#' @param event `NULL`, or the events to keep: any of `"alive"`, `"dead"`, `"sick"`, `"unknown"`.
#' @param by_ringer `TRUE` keeps birds that were caught alive and released by a ringer.
#' @param min_distance,max_distance `NULL`, or a number of km: keeps birds found more than
#'   `min_distance`, or at most `max_distance`, from the place of ringing.
#' @param date_accuracy `NULL`, or a number of days: keeps reencounters whose date is known to
#'   within that many either side.
#' @param later_month `TRUE` keeps reencounters from after the month and year of ringing. The same
#'   month of a later year is kept.
#' @return The rows of `records` that pass every rule. The attribute `"selection"` is a data frame
#'   of what was printed: each `rule` of this call, the records it `removed`, how many of those
#'   were `unknown`, and the records `left`.
#' @references
#' Korner-Nievergelt, Liechti and Hahn (2012) \doi{10.1007/s10336-011-0793-z}
#'
#' Korner-Nievergelt, Liechti and Thorup (2014) \doi{10.1002/ece3.977}
#' @family steps from records to counts
#' @examples
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' recoveries <- select_records(
#'   pair_records(records),
#'   fully_grown = TRUE, event = "dead", min_distance = 5, date_accuracy = 14, later_month = TRUE
#' )
#' attr(recoveries, "selection")
#' @export
select_records <- function(records, ..., fully_grown = FALSE, ringing_years = NULL,
                           ringed_during = NULL, found_during = NULL, event = NULL,
                           by_ringer = FALSE, min_distance = NULL, max_distance = NULL,
                           date_accuracy = NULL, later_month = FALSE) {
  check_dots_empty(...)
  check_records(records)
  found <- function(name) record_column(check_pairs(records), name)
  rules <- c(
    ringing_rules(records, fully_grown, ringing_years, ringed_during),
    finding_rules(found, found_during, event, by_ringer),
    limit_rule(found, "distance", `>`, min_distance, "more than %s km away"),
    limit_rule(found, "distance", `<=`, max_distance, "at most %s km away"),
    limit_rule(found, "date_accuracy", `<=`, date_accuracy, "date known to %s days"),
    if (check_flag(later_month)) rule("after the month of ringing", is_later_month(found))
  )
  apply_rules(records, rules)
}

# `passes` is NA where the record cannot be judged.
rule <- function(label, passes) stats::setNames(list(passes), label)

ringing_rules <- function(records, fully_grown, years, window) {
  if (!is.null(years) && (!is.numeric(years) || !length(years) || !all(years %in% 1000:9999))) {
    abort_argument("ringing_years", "years, such as 1964:2011", years)
  }
  c(
    if (check_flag(fully_grown)) rule("ringed fully grown", at_ringing(records, "fully_grown")),
    if (!is.null(years)) {
      year <- at_ringing(records, "year")
      rule(paste("ringed in", describe_years(years)), ifelse(is.na(year), NA, year %in% years))
    },
    if (!is.null(window)) window_rule(at_ringing(records, "date"), window, "ringed")
  )
}

describe_years <- function(years) {
  years <- sort(unique(years))
  if (length(years) > 2L && all(diff(years) == 1)) {
    paste(range(years), collapse = "-")
  } else {
    some_of(years)
  }
}

finding_rules <- function(found, window, event, by_ringer) {
  for (one in check_strings(event, null = TRUE)) {
    check_choice(one, event_names[-1L], name = "event")
  }
  c(
    if (!is.null(window)) window_rule(found("date"), window, "found"),
    if (!is.null(event)) rule(paste(event, collapse = " or "), found("event") %in% event),
    if (check_flag(by_ringer)) rule("released by a ringer", found("by_ringer"))
  )
}

limit_rule <- function(found, column, compare, limit, label, name = deparse(substitute(limit))) {
  if (!is.null(check_number(limit, min = 0, null = TRUE, name = name))) {
    rule(sprintf(label, with_commas(limit)), compare(found(column), limit))
  }
}

is_later_month <- function(found) {
  found("year") * 12L + found("month") > found("ringing_year") * 12L + found("ringing_month")
}

# Days are compared as month and day, so leap years need no care.
window_rule <- function(date, window, verb) {
  ends <- NA
  if (is.character(window) && length(window) == 2L && all(grepl("[A-Za-z]{3}", window))) {
    parts <- date_parts(paste(window, 2000))
    ends <- date_part(agreed_date(lapply(c("dmy", "mdy"), read_in_order, parts = parts)), "%m%d")
  }
  if (anyNA(ends)) {
    wanted <- "a first and a last day, such as c(\"5 May\", \"15 July\")"
    abort_argument(paste0(verb, "_during"), wanted, toString(window))
  }
  day <- date_part(date, "%m%d")
  combine <- if (ends[1L] <= ends[2L]) `&` else `|`
  rule(paste(verb, window[1L], "to", window[2L]), combine(day >= ends[1L], day <= ends[2L]))
}

apply_rules <- function(records, rules) {
  keep <- rep(TRUE, nrow(records))
  zeros <- integer(length(rules))
  tally <- data.frame(
    rule = as.character(names(rules)), removed = zeros, unknown = zeros, left = zeros
  )
  for (i in seq_along(rules)) {
    passes <- rules[[i]][keep]
    keep[keep] <- passes %in% TRUE
    tally[i, -1L] <- list(sum(!passes %in% TRUE), sum(is.na(passes)), sum(keep))
  }
  unknown <- ifelse(tally$unknown > 0L, sprintf(" (%s not known)", with_commas(tally$unknown)), "")
  lines <- sprintf("Only %s: %s removed%s", tally$rule, with_commas(tally$removed), unknown)
  inform(c(
    "Kept {with_commas(sum(keep))} of {count_of(nrow(records), 'record')}.",
    stats::setNames(sprintf("{lines[%d]}", seq_along(lines)), rep("i", length(lines)))
  ))
  `attr<-`(take_rows(records, keep), "selection", tally)
}
