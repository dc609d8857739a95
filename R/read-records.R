#' Read a sheet of captures and recoveries
#'
#' Reads your own spreadsheet or delimited file, with one row for each time a bird was ringed,
#' caught again or found.
#'
#' @section Columns of the sheet:
#' A sheet needs a ring and a date. Columns are found by these names, or by `columns`:
#'
#' | role | names | values |
#' | --- | --- | --- |
#' | `ring` | ring, ring number, band, band number, bird | text; leading zeros are kept |
#' | `date` | date | `2011-04-17`, `17.4.2011`, `17 Apr 2011`, `17.IV.2011` and the like |
#' | `year`, `month`, `day` | the same, in place of `date` | without a month, the day of the year |
#' | `event` | event, record type, type | ringing, new, retrap, control, sighting, dead, shot, ... |
#' | `condition` | condition | alive, dead, sick; says more about an event that is no ringing |
#' | `lat`, `lon` | lat, latitude; lon, long, longitude | `-3.5`, `3,5 W` or `3 30 00 W` |
#' | `scheme`, `species`, `country` | the same | text |
#' | `place` | place, site, location, station | text |
#' | `sex` | sex | M, F, male, female |
#' | `age` | age | nestling, pullus, adult, HY, AHY, ...; see `age_codes` |
#' | `date_accuracy` | only by `columns` | days either side |
#'
#' The event "recovery" is read as `"dead"`, and logged, unless the condition says otherwise. With
#' the event "capture", or without an event column, each bird's earliest record is its ringing.
#' An Excel cell that holds a number has no leading zeros, however it is shown: keep ring numbers
#' as text.
#'
#' @inheritSection read_euring Columns of records
#' @inheritSection import_log Files as people save them
#' @inheritParams read_euring
#' @param path The name of one file: delimited text, or an Excel workbook (which needs the package
#'   readxl).
#' @param columns `NULL`, or a named character vector that gives your name for each role, such as
#'   `c(ring = "Ringnummer", date = "Datum")`.
#' @param events `NULL`, or a named character vector that says which event (`"ringing"`, `"alive"`,
#'   `"dead"`, `"sick"` or `"unknown"`) each of your own codes stands for, such as
#'   `c(E = "ringing", W = "alive")`. For a sheet without an event column, one unnamed event for
#'   all records after a bird's first, which are otherwise `"unknown"`.
#' @param age_codes Whose codes the ages are: `"words"`, `"euring"` or `"bbl"` (the Bird Banding
#'   Laboratory's numbers). The same digit means different ages in the two, so `"words"` keeps
#'   digits as they are and leaves `fully_grown` missing.
#' @param sheet `NULL` for the first sheet of a workbook, or the name or number of another.
#' @return A data frame with one row per record and the columns described below.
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
read_records <- function(path, ..., columns = NULL, events = NULL, date_order = NULL,
                         age_codes = c("words", "euring", "bbl"), sheet = NULL, encoding = NULL) {
  check_dots_empty(...)
  check_columns(columns, names(record_spellings))
  check_events(events)
  check_date_order(date_order)
  age_codes <- check_choice(age_codes, c("words", "euring", "bbl"))
  advance <- start_progress()
  table <- read_sheet(path, c(columns, unlist(record_spellings)), sheet, encoding)
  advance(0.5)
  at <- locate_columns(table$header, record_spellings, path, columns)
  check_record_columns(at, table$header, path)
  text <- lapply(at, column_text, sheet = table)
  field <- stats::setNames(table$header[at], names(at))
  line <- table$line
  read <- list(
    date = sheet_dates(text, at, line, field, date_order, path),
    position = parse_position(text$lat, text$lon, line, field[c("lat", "lon")]),
    sex = decode(text$sex, sheet_sexes, line, field[["sex"]], "unknown"),
    age = sheet_ages(text$age, age_codes, line, field[["age"]])
  )
  advance(0.7)
  accuracy <- by_value(text$date_accuracy, parse_decimal)
  notes <- rbind(
    table$notes, gather_notes(read), note_bad_rings(text$ring, line, field[["ring"]]),
    note_short_lines(table, at[c("ring", "date", "year", "month", "day", "event")]),
    note_where(
      !is_blank(text$date_accuracy) & (is.na(accuracy) | accuracy < 0), line,
      field[["date_accuracy"]], text$date_accuracy, "not a number of days"
    )
  )
  labels <- lapply(text[c("scheme", "species", "place", "country")], blank_to_na)
  records <- c(labels, read$position[c("lat", "lon")], list(
    bird = bird_name(labels$scheme, text$ring), ring = text$ring, date = read$date$date,
    date_accuracy = accuracy, position_accuracy = rep(NA_real_, length(line)),
    sex = read$sex$value, age = read$age$value, by_ringer = rep(NA, length(line)),
    age_class = replace(age_class(read$age$value), lower_case(text$age) %in% c("adult", "ad"), "adult")
  ))
  advance(0.9)
  states <- sheet_events(text, records, line, field, events)
  records <- new_records(c(records, states[c("event", "condition")]))
  source <- source_columns(table$columns, table$header, reserved_columns)
  finish_import(c(records, source), line, rbind(notes, states$notes), path)
}

record_spellings <- list(
  ring = c("ring", "ring number", "ring no", "ring nr", "band", "band number", "band no", "bird"),
  date = "date", year = "year", month = "month", day = "day",
  event = c("event", "record type", "type"), condition = "condition",
  lat = c("lat", "latitude"), lon = c("lon", "long", "longitude", "lng"),
  scheme = "scheme", species = "species", country = "country",
  place = c("place", "site", "location", "station"), sex = "sex", age = "age",
  date_accuracy = character()
)

sheet_sexes <- c(
  m = "male", male = "male", f = "female", female = "female", u = "unknown", unknown = "unknown"
)

sheet_age_words <- c(
  pullus = "nestling", pull = "nestling", chick = "nestling", local = "nestling", l = "nestling",
  adult = "fully grown", ad = "fully grown", "full grown" = "fully grown", hy = "year 1",
  ahy = "after year 1", sy = "year 2", asy = "after year 2", ty = "year 3", aty = "after year 3",
  u = "unknown"
)

check_record_columns <- function(at, header, path) {
  has <- !is.na(at)
  absent <- c(
    ring = !has[["ring"]], date = !has[["date"]] && !all(has[c("year", "day")]),
    lat = has[["lon"]] && !has[["lat"]], lon = has[["lat"]] && !has[["lon"]]
  )
  if (any(absent)) {
    abort(c(
      "{.file {path}} has no column for {.field {names(which(absent))}}.",
      x = "Its columns are {.val {header}}.",
      i = "Name it, as in {.code columns = c({names(which(absent))[1L]} = \"My column\")}."
    ))
  }
}

sheet_dates <- function(text, at, line, field, order, path) {
  if (!is.na(at[["date"]])) {
    read <- parse_dates(text$date, line, field[["date"]], order, path)
    shown <- text$date
  } else {
    year <- parse_digits(text$year)
    day <- parse_digits(text$day)
    read <- list(date = make_date(year, by_value(text$month, as_month), day))
    if (is.na(at[["month"]])) {
      read$date <- make_date(year, 1L, 1L) + day - 1L
      read$date[which(date_part(read$date, "%Y") != year)] <- NA
    }
    shown <- paste(text$year, text$month, text$day)
  }
  bad <- note_where(is.na(read$date), line, "date", shown, "not a whole date from 1880 on")
  list(date = read$date, notes = rbind(read$notes, bad))
}

sheet_ages <- function(text, codes, line, field) {
  if (codes != "words") {
    table <- if (codes == "euring") euring_codes$age else bbl_codes$age
    return(decode(text, c(table, sheet_age_words), line, field, "unknown"))
  }
  age <- replace(lower_case(text), is_blank(text), "unknown")
  known <- age %in% names(sheet_age_words)
  list(value = replace(age, known, sheet_age_words[age[known]]))
}
