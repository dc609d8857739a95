#' Make the table of captures
#'
#' Makes the table `captures` that [fit_fidelity()] and [capture_effort()] take, from ringings and
#' live recaptures. Birds found dead or sick, and those known not to have been handled by a ringer,
#' are left out with a message. The records must include the birds that were never caught again.
#'
#' @inheritParams tabulate_recaptures
#' @param records A data frame of records from [read_euring()] or [read_records()].
#' @param site The name of the column that tells the sites apart. For a sheet of your own that is
#'   usually `"place"`. A EURING place code is a whole province, so use `"coordinates"`, or
#'   `"region"` after [assign_region()].
#' @param by `NULL`, or the names of grouping columns to keep, such as `c("species", "sex")`.
#' @return A data frame with one row per capture: `bird`, `site`, `year`, `day` (of that year) and
#'   the `by` columns, as recorded at each capture.
#' @family steps from records to counts
#' @examples
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' head(tabulate_captures(records, "coordinates", by = "sex"))
#' @export
tabulate_captures <- function(records, site, ..., first_month = 1, by = NULL) {
  check_dots_empty(...)
  check_records(records)
  check_string(if (!missing(site)) site, name = "site")
  first_month <- check_whole(first_month, max = 12L)
  if (is_paired(records) || is_summary(records)) {
    abort(c(
      "Captures need a record of each bird's ringing, which pairs and summaries lack.",
      i = "Give the records as {.fn read_euring} or {.fn read_records} returned them."
    ))
  }
  keys <- key_columns(records, c(bird = "bird", site = site, year = "date", day = "date"), by)
  keys$year <- season_year(keys$day, first_month)
  keys$day <- as.integer(keys$day - make_date(keys$year, first_month, 1L)) + 1L
  event <- records[["event"]]
  by_others <- (records[["by_ringer"]] %||% NA) %in% FALSE
  caught <- event == "ringing" | (event == "alive" & !by_others)
  if (!all(caught)) {
    event <- ifelse(event == "alive", "alive but not caught", as.character(event))
    inform(c(
      "Left out {count_of(sum(!caught), 'record')} of other events than captures.",
      i = "{list_counts(table(event[!caught]))}."
    ))
  }
  warn_of_species(records[["species"]][caught], by)
  keys <- keys[caught, union(c("bird", "site", "year", "day"), by)]
  take_rows(keys, has_keys(keys[c("site", "year")], "capture"))
}
