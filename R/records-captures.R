#' Make the table of captures
#'
#' Makes the table `captures` that [fit_fidelity()] and [capture_effort()] take, from ringings and
#' live recaptures. Birds found dead or sick, and those known not to have been handled by a ringer,
#' are left out with a message. The records must include the birds that were never caught again.
#'
#' @section Dead recoveries:
#' `dead = TRUE` gives the table `recoveries` instead. A death is put in the interval that began at
#' the median day of the captures before it, or at the bird's own capture in the same year. Deaths
#' of birds that have no capture in the table are left out with a message. Use the same `records`,
#' `site` and `first_month` for both tables, and do not first drop the deaths away from the sites.
#'
#' @inheritParams tabulate_recaptures
#' @param records A data frame of records from [read_euring()] or [read_records()].
#' @param site The name of the column that tells the sites apart. For a sheet of your own that is
#'   usually `"place"`. A EURING place code is a whole province, so use `"coordinates"`, or
#'   `"region"` after [assign_region()].
#' @param by `NULL`, or the names of grouping columns to keep, such as `c("species", "sex")`.
#' @param ages `TRUE` adds the `age` at each capture, for `young_years`: `"young"` for nestlings and
#'   birds in the calendar year of their hatching, `"adult"` for older ones, and `NA` if not known.
#'   If a year runs into the next calendar year, a bird hatched in the first stays young.
#' @param dead `TRUE` or `FALSE`: whether to make the table of birds found dead.
#' @return A data frame with one row per capture: `bird`, `site`, `year`, `day` (of that year) and
#'   the `by` columns, as recorded at each capture. With `dead = TRUE`, one row per death: `bird`,
#'   and the `year` in which its last interval began.
#' @family steps from records to counts
#' @examples
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' head(tabulate_captures(records, "coordinates", by = "sex"))
#' @export
tabulate_captures <- function(records, site, ..., first_month = 1, by = NULL, ages = FALSE,
                              dead = FALSE) {
  check_dots_empty(...)
  records <- check_records(records)
  check_string(if (!missing(site)) site, name = "site")
  first_month <- check_whole(first_month, max = 12L)
  check_flag(dead)
  if (check_flag(ages)) refuse_taken(by, "age")
  if (is_paired(records) || is_summary(records)) {
    abort(c(
      "Captures need a record of each bird's ringing, which pairs and summaries lack.",
      i = "Give the records as {.fn read_euring} or {.fn read_records} returned them."
    ))
  }
  keys <- key_columns(records, c(bird = "bird", site = site, year = "date", day = "date"), by)
  keys$day <- dated_to_year(records, first_month)
  keys$year <- season_year(keys$day, first_month)
  keys$day <- as.integer(keys$day - make_date(keys$year, first_month, 1L)) + 1L
  event <- as.character(records[["event"]])
  event[event == "ringing" & is_dead_at_ringing(records)] <- "dead at ringing"
  by_others <- (records[["by_ringer"]] %||% NA) %in% FALSE
  caught <- event == "ringing" | (event == "alive" & !by_others)
  if (dead) {
    return(recoveries_of(keys, caught & stats::complete.cases(keys[c("site", "year")]), event))
  }
  if (ages) keys$age <- age_in_season(records, keys$year)
  if (!all(caught)) {
    event <- ifelse(event == "alive", "alive but not caught", as.character(event))
    inform(c(
      "Left out {count_of(sum(!caught), 'record')} of other events than captures.",
      i = "{list_counts(table(event[!caught]))}."
    ))
  }
  warn_of_species(records[["species"]][caught], by)
  keys <- keys[caught, union(c("bird", "site", "year", "day", if (ages) "age"), by)]
  take_rows(keys, has_keys(keys[c("site", "year")], "capture"))
}

recoveries_of <- function(keys, caught, event) {
  captures <- take_rows(keys, which(caught)[order(-keys$year[caught])])
  deaths <- take_rows(keys, event == "dead")
  last_caught <- captures$year[match(deaths$bird, captures$bird)]
  kept <- has_keys(new_table(date = deaths$day, capture = last_caught), "recovery record")
  year <- interval_of_death(deaths$year, deaths$day, turning_day(captures$day), last_caught)
  take_rows(new_table(bird = deaths$bird, year = year), kept)
}

# Age codes change on 1 January. After it, a bird in its second calendar year is still the young of
# the season, and one only known to be past its first may be either.
age_in_season <- function(records, year) {
  class <- age_key(records, "")
  age <- as.character(records[["age"]])
  turned <- date_part(records[["date"]], "%Y") > year
  class[which(turned & age == "year 2")] <- "young"
  class[which(turned & age == "after year 1")] <- NA
  class
}
