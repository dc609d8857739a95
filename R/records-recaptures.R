#' Make the m-array of recaptures
#'
#' Makes the table `recaptures`, from which [fit_connectivity()] estimates the numbers ringed when
#' they are not known. It is conditional on first recapture: year 0 of a bird is the first year
#' after that of its ringing in which it was reencountered alive.
#'
#' A bird counts once a year. It is released in year 0 and at each recapture before year `years`,
#' and each release ends in its next recapture or in none. Recaptures after year `years` count as
#' none. The model takes these to be recaptures by ringers, in the breeding season and in the
#' bird's own breeding area, so choose those first with [select_records()]. It also takes every bird
#' to have had `years` years in which to be recaptured. A recapture whose `date_accuracy` leaves its
#' year in doubt counts as having no date.
#'
#' @inheritParams tabulate_reencounters
#' @param pairs A data frame of reencounters from [pair_records()] or [read_gamebirds()], after
#'   [assign_origin()].
#' @param years The number of years after the first recapture that are used. Give the same to
#'   [fit_connectivity()].
#' @param first_month The month, from 1 to 12, in which a year starts. Use 7 where the breeding
#'   season runs over New Year. A year is named after the calendar year in which it starts.
#' @return A data frame with the `by` columns, `origin`, `release_year`, `recapture_year` (`NA` for
#'   not again) and `n`.
#' @references Korner-Nievergelt, Liechti and Hahn (2012), Table 2. \doi{10.1007/s10336-011-0793-z}
#' @family steps from records to counts
#' @examples
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' pair_records(records) |>
#'   assign_origin(list(Western = "XXW"), by = "scheme") |>
#'   select_records(found_during = c("5 May", "15 July"), by_ringer = TRUE) |>
#'   tabulate_recaptures()
#' @export
tabulate_recaptures <- function(pairs, ..., years = 7, first_month = 1, by = NULL) {
  check_dots_empty(...)
  pairs <- check_pairs(pairs)
  years <- check_whole(years, max = 100L)
  first_month <- check_whole(first_month, max = 12L)
  keys <- key_columns(pairs, c(origin = "origin"), by)
  year <- season_year(dated_to_year(pairs, first_month), first_month)
  later <- year > season_year(record_column(pairs, "ringing_date"), first_month)
  alive <- pairs[["event"]] == "alive"
  usable <- has_keys(cbind(keys, date = later), "reencounter")
  rows <- which(usable & alive & later)
  warn_of_species(pairs[["species"]][rows], by)
  bird <- match(pairs[["bird"]], pairs[["bird"]])
  rows <- rows[order(bird[rows], year[rows])]
  distinct <- rows[!duplicated(bird[rows] * 1e4 + year[rows])]
  first <- distinct[match(bird[distinct], bird[distinct])]
  since <- year[distinct] - year[first]
  following <- c(since[-1L], 0L)[seq_along(since)]
  following[following == 0L | following > years] <- NA
  without <- setdiff(as.character(all_labels(keys$origin)), c(NA, as.character(keys$origin[rows])))
  inform(c(
    "The m-array holds {count_of(sum(since == 0L), 'bird')} recaptured at least once.",
    i = remark(usable & !alive, "Left out as not alive"),
    i = remark(usable & alive & !later, "Left out as in the year of ringing"),
    i = remark(!rows %in% distinct, "Left out as repeats within a year"),
    i = remark(since > years, paste("Left out as after year", years)),
    i = if (length(without)) "No bird of {.val {without}} was recaptured."
  ))
  releases <- cbind(keys[first, , drop = FALSE], release_year = since, recapture_year = following)
  sum_by(releases[since < years, ], rep(1L, sum(since < years)))
}
