#' Select records by the usual rules
#'
#' Applies the rules that studies of reencounters use, and prints how many records each removed.
#' The rules apply in the order of the arguments, so each count is of records that the rules
#' before it kept. A record that lacks the value a rule needs is removed, and counted apart.
#'
#' The first five rules are about the ringing. Apply the same ones to the birds ringed as to the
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
#'   such as `c("5 May", "15 July")`. It may run over New Year. A date whose accuracy is not
#'   known, or reaches more than 16 days beyond the window, counts as not known.
#' @param unmanipulated `TRUE` keeps birds known not to have been hand-reared, held, transported or
#'   treated when ringed.
#' @param ringing_date_accuracy `NULL`, or a number of days: keeps birds whose date of ringing is
#'   known to within that many either side.
#' @param cause `NULL`, or the values of `recovery_cause` to keep: any of `"shot"`, `"found dead"`,
#'   `"caught by a ringer"`, `"seen"`, `"trapped"`, `"ring only"` and `"other"`.
#' @param bird_found `TRUE` removes finds of a ring alone, or with bones. It keeps those of unknown
#'   cause.
#' @param unmoved `TRUE` keeps birds known not to have been moved before they were reported.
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
                           ringed_during = NULL, unmanipulated = FALSE,
                           ringing_date_accuracy = NULL, found_during = NULL, event = NULL,
                           cause = NULL, bird_found = FALSE, unmoved = FALSE,
                           by_ringer = FALSE, min_distance = NULL, max_distance = NULL,
                           date_accuracy = NULL, later_month = FALSE) {
  check_dots_empty(...)
  check_records(records)
  found <- function(name) record_column(check_pairs(records), name)
  ringed <- function(name) at_ringing(records, name)
  rules <- c(
    ringing_rules(records, fully_grown, ringing_years, ringed_during),
    if (check_flag(unmanipulated)) rule("not manipulated", !ringed("is_manipulated")),
    limit_rule(ringed, "date_accuracy", `<=`, ringing_date_accuracy, "ringing known to %s days"),
    if (!is.null(found_during)) {
      window_rule(found("date"), date_accuracy(records, ""), found_during, "found")
    },
    choice_rule(found, "event", event, event_names[-1L]),
    choice_rule(found, "recovery_cause", cause, cause_names),
    if (check_flag(bird_found)) rule("more than a ring", !found("recovery_cause") %in% "ring only"),
    if (check_flag(unmoved)) rule("not moved", !found("is_moved")),
    if (check_flag(by_ringer)) rule("released by a ringer", found("by_ringer")),
    limit_rule(found, "distance", `>`, min_distance, "more than %s km away"),
    limit_rule(found, "distance", `<=`, max_distance, "at most %s km away"),
    limit_rule(found, "date_accuracy", `<=`, date_accuracy, "date known to %s days"),
    if (check_flag(later_month)) rule("after the month of ringing", is_later_month(records))
  )
  apply_rules(records, rules)
}
