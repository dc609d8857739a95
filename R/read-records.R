#' Read a sheet of captures and recoveries
#'
#' Reads your own spreadsheet or delimited file of birds that were ringed, caught again or found.
#'
#' @section Layouts:
#' * **A row for each event.** This includes Darwin Core occurrences with an `organismID`.
#' * **A row for each find, with its ringing beside it.** Columns such as `ringing_date` and
#'   `recovery_date`, or "date ringed" and "date found", show this layout; otherwise name
#'   `ringing_date` in `columns`. The result is paired already, as by [pair_records()]. An age or
#'   sex that names neither side is that at ringing. A row without a find is set aside: to count the
#'   birds ringed, read the sheet again with the ringing's columns and `all_are = "ringing"`.
#' * **Ringings and recaptures in two files.** Read each with `all_are`, and join them by [rbind()].
#' * **The Bird Banding Laboratory's public release**, as in [read_gamebirds()].
#'
#' @section Columns of the sheet:
#' A sheet needs a ring and a date. Columns are found by these names, or by `columns`:
#'
#' | role | names | values |
#' | --- | --- | --- |
#' | `ring` | ring, ring number, band, band number, bird | text; leading zeros are kept |
#' | `old_ring`, `new_ring` | old ring, original band, new ring, ... | a ring that was replaced |
#' | `date` | date, event date | `2011-04-17`, `17.4.2011`, `17 Apr 2011`, `17.IV.2011`, `2011-04` |
#' | `year`, `month`, `day` | the same, in place of `date` | without a month, the day of the year |
#' | `event` | event, record type, type | ringing, new, retrap, control, sighting, dead, shot, ... |
#' | `condition` | condition | alive, dead, sick, killed by cat, ring only, ... |
#' | `cause` | cause, circumstances, how obtained | shot, found dead, ring only, ... |
#' | `lat`, `lon` | lat, latitude; lon, long, longitude | `-3.5`, `3,5 W` or `3 30 00 W` |
#' | `scheme`, `species`, `country` | the same | text |
#' | `place` | place, site, location, station | text |
#' | `sex` | sex | M, F, male, female |
#' | `age` | age | nestling, pullus, adult, 2nd year, 2cy, HY, 3J, ...; see `age_codes` |
#' | `date_accuracy` | only by `columns` | days either side; without it a whole date is exact |
#' | `date_accuracy_code` | only by `columns` | EURING's code for the same |
#'
#' For a ringing beside a find, the roles of date, position, place, country, sex and age also exist
#' with the prefix `ringing_`.
#'
#' A word that is not understood is named in a message, and `events` or `words` gives its meaning.
#' The event "recovery" is read as `"dead"`, and logged, unless the condition says otherwise. With
#' the event "capture", or without an event column, each bird's earliest capture is its ringing, and
#' `event_if_later` holds what it becomes if [rbind()] brings an earlier one.
#'
#' If a date disagrees with the year, month and day, the column that you name is used. If you name
#' none the line is set aside, or the file refused if most lines disagree.
#'
#' Letter case does not tell rings apart, and nor do spaces or dots in a metal ring's number. In a
#' colour code they do: `A.BC` and `AB.C` are two birds. An Excel cell that holds a number has no
#' leading zeros, however it is shown: keep ring numbers as text.
#'
#' @inheritSection read_euring Columns of records
#' @inheritSection import_log Files as people save them
#' @inheritParams read_euring
#' @param path The name of one file: delimited text, or an Excel workbook (which needs the package
#'   readxl).
#' @param columns `NULL`, or a named character vector that gives your name for each role, such as
#'   `c(ring = "Ringnummer", date = "Datum")`. `""` says that no column has the role.
#' @param events `NULL`, or a named character vector that says which event (`"ringing"`, `"alive"`,
#'   `"dead"`, `"sick"` or `"unknown"`) each of your own codes stands for, such as
#'   `c(E = "ringing", W = "alive")`. For a sheet without an event column, one unnamed event for
#'   all records after a bird's first, which are otherwise `"unknown"`.
#' @param all_are `NULL`, or the one event of all rows, such as `"alive"` for a file of recaptures.
#'   A condition still overrules it.
#' @param words `NULL`, or a list of named character vectors that give the meaning of your own words
#'   for `age`, `sex`, `condition` or `cause`, such as `list(age = c(pisklak = "nestling"))`.
#' @param age_codes Whose codes the ages, sexes, conditions and causes are: `"words"`, `"euring"`
#'   (which the British Trust for Ornithology uses) or `"bbl"` (the Bird Banding Laboratory's). The
#'   same digit means different ages in the two, so `"words"` keeps digits as they are and leaves
#'   `fully_grown` missing. With a scheme's codes the events N, R and C are a new bird, a retrap and
#'   a control.
#' @param sheet `NULL` for the first sheet of a workbook, or the name or number of another.
#' @return A data frame with one row per line of the sheet and the columns described below.
#' @family readers
#' @examples
#' # A made-up sheet with German column names, semicolons and decimal commas
#' records <- read_records(
#'   system.file("extdata", "example-sheet.csv", package = "reencounter"),
#'   columns = c(
#'     ring = "Ringnummer", date = "Datum", event = "Fund", place = "Ort", lat = "Breite",
#'     lon = "Laenge"
#'   ),
#'   events = c(E = "ringing", W = "alive", T = "dead")
#' )
#' records[c("bird", "event", "date", "place", "lat", "lon")]
#' @export
read_records <- function(path, ..., columns = NULL, events = NULL, all_are = NULL, words = NULL,
                         date_order = NULL, age_codes = c("words", "euring", "bbl"), sheet = NULL,
                         encoding = NULL) {
  check_dots_empty(...)
  check_columns(columns, record_roles)
  check_events(events)
  if (!is.null(check_string(all_are, null = TRUE))) check_choice(all_are, event_names)
  check_words(words)
  check_date_order(date_order)
  age_codes <- check_choice(age_codes, c("words", "euring", "bbl"))
  advance <- start_progress()
  table <- read_sheet(path, c(columns[nzchar(columns)], record_header_names()), sheet, encoding)
  advance(0.5)
  if (is.null(c(columns, events, all_are, words)) && is_release(table$header)) {
    return(read_release(table, path))
  }
  options <- list(
    events = events, all_are = all_are, words = words, codes = age_codes, path = path,
    date_order = sheet_date_order(date_order, table)
  )
  table <- locate_record_columns(table, columns, options)
  read <- sheet_records(table, options, advance)
  source <- source_columns(table$columns, table$header, reserved_columns)
  needed <- table$at[c("ring", "date", "year", "month", "day", "event")]
  notes <- rbind(table$notes, read$notes, note_short_lines(table, needed))
  records <- finish_import(c(read$columns, source), table$line, notes, path)
  describe_records(records, path, c(read$details, describe_columns(table$header, table$at)))
}
