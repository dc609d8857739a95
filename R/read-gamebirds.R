#' Read a GameBirds export
#'
#' Reads banding summaries or encounters as the North American Bird Banding Laboratory's GameBirds
#' database exports them. The columns tell the two apart.
#'
#' The Laboratory codes inexact dates as impossible ones. Days 41, 42 and 43 (the thirds of a
#' month) become the 5th, 15th and 25th with a `date_accuracy` of 5 or 6 days, and an unknown day
#' becomes the 16th with 15 days. Days 51 to 81 are the date of the finder's letter, plus 50, and
#' have no known accuracy. Months 82, 83, 92, 93, 94 and 99 (seasons, and unknown) leave `month`
#' and `date` missing. A summary is dated to the middle of its five-day period.
#'
#' `place` is the state or province. `position_accuracy` is half the diagonal of the coordinates'
#' block, and missing where they stand for a town or something larger. `status` is the bird's
#' status at banding, 3 for a normal wild bird. The Laboratory's "local" is the age `"nestling"`,
#' and its "hatch year" is `"year 1"`.
#'
#' @inheritSection read_euring Columns of records
#' @inheritSection import_log Files as people save them
#' @inheritParams read_records
#' @inheritParams read_counts
#' @return A data frame with one row per line of the file. Summaries are ringing records with the
#'   number of birds in `n` and no `bird`, ready for [tabulate_ringed()]. Encounters come paired
#'   with their banding, in the columns that [pair_records()] describes.
#' @family readers
#' @examples
#' # Made-up files in the layout of GameBirds
#' example <- function(name) system.file("extdata", name, package = "reencounter")
#' bandings <- read_gamebirds(example("example-gamebirds-bandings.csv"))
#' bandings[c("date", "place", "age", "n")]
#' encounters <- read_gamebirds(example("example-gamebirds-encounters.csv"))
#' encounters[c("bird", "event", "date", "date_accuracy", "place", "distance")]
#' @export
read_gamebirds <- function(path, ..., sheet = NULL, decimal_mark = NULL, encoding = NULL) {
  check_dots_empty(...)
  check_decimal_mark(decimal_mark)
  advance <- start_progress()
  table <- read_sheet(path, unlist(gamebirds_spellings), sheet, encoding)
  advance(0.5)
  at <- locate_columns(table$header, gamebirds_spellings, path)
  needed <- gamebirds_needed(at, table$header, path)
  table$at <- at
  banding <- gamebirds_banding(table)
  advance(0.7)
  read <- if ("n" %in% needed) {
    gamebirds_summaries(table, banding$columns, decimal_mark, path)
  } else {
    gamebirds_encounters(table, banding$columns)
  }
  status <- list(status = parse_digits(column_text(table, at[["status"]])))
  source <- source_columns(table$columns, table$header, c(reserved_columns, "status"))
  notes <- rbind(table$notes, note_short_lines(table, at[needed]), banding$notes, read$notes)
  finish_import(c(read$columns, status, source), table$line, notes, path)
}

# Roles that start with b_ describe the banding and r_ the encounter, as in GameBirds itself.
gamebirds_spellings <- list(
  n = "Count of Birds", band = "Band", status = "Status", age = "Age", sex = "Sex",
  species = c("Species Game Birds::SPEC", "SPEC", "Sp. Num."),
  b_year = "B Year", b_month = "B Month", b_day = "B Day", period = "B Day Code",
  b_lat = "GISBLat", b_lon = "GISBLong", b_precision = "B Coordinate Precision",
  b_place = c("BRegion::State", "Region::State", "Location_lu::STATE_NAME"),
  b_country = "Location_lu::COUNTRY_NAME",
  r_year = "R Year", r_month = "R Month", r_day = "R Day",
  r_lat = "GISRLat", r_lon = "GISRLong", r_precision = "R Coordinate Precision",
  r_place = c("RRegion::State", "Location_lu_enc::STATE_NAME"),
  r_country = "Location_lu_enc::COUNTRY_NAME",
  condition = "Pres. Cond.", how = "How Obt"
)

gamebirds_needed <- function(at, header, path) {
  is_encounters <- any(!is.na(at[c("r_year", "r_month")])) || is.na(at[["n"]])
  needed <- c("b_year", "b_month", if (is_encounters) c("band", "r_year", "r_month") else "n")
  absent <- unlist(gamebirds_spellings[needed[is.na(at[needed])]], use.names = FALSE)
  if (length(absent)) {
    abort(c(
      "{.file {path}} is neither GameBirds banding summaries nor encounters.",
      x = "It lacks {.val {absent}}, and has {some_of(quoted(header))}.",
      i = "Export it again with all fields, or use {.fn read_records} for a sheet of your own."
    ))
  }
  needed
}

gamebirds_text <- function(table, role) column_text(table, table$at[[role]])

gamebirds_decode <- function(table, role, codes = role, ...) {
  field <- table$header[table$at[[role]]]
  decode(gamebirds_text(table, role), bbl_codes[[codes]], table$line, field, ...)
}

gamebirds_banding <- function(table) {
  event <- gamebirds_event(table, "b_")
  decoded <- lapply(c(age = "age", sex = "sex"), \(role) {
    gamebirds_decode(table, role, unknown = "unknown")
  })
  species <- list(species = upper_case(blank_to_na(gamebirds_text(table, "species"))))
  list(
    columns = c(event$columns, lapply(decoded, `[[`, "value"), species),
    notes = rbind(event$notes, gather_notes(decoded))
  )
}

gamebirds_summaries <- function(table, banding, decimal_mark, path) {
  field <- table$header[table$at[["n"]]]
  counts <- parse_counts(gamebirds_text(table, "n"), table$line, field, table, decimal_mark, path)
  same <- list(
    bird = NA_character_, scheme = "BBL", ring = NA_character_, event = "ringing",
    condition = "alive, released", by_ringer = TRUE
  )
  records <- new_records(c(banding, lapply(same, rep, length(table$line))))
  list(columns = c(records, counts["n"]), notes = counts$notes)
}

gamebirds_encounters <- function(table, banding) {
  event <- gamebirds_event(table, "r_")
  condition <- gamebirds_decode(table, "condition", unknown = "unknown", action = "set aside")
  ring <- plain_digits(gamebirds_text(table, "band"))
  scheme <- rep("BBL", length(ring))
  state <- condition_event(condition$value)
  how <- parse_digits(gamebirds_text(table, "how"))
  records <- new_records(c(event$columns, banding[c("species", "sex")], list(
    bird = bird_name(scheme, ring), scheme = scheme, ring = ring, event = state,
    age = rep("unknown", length(ring)), condition = condition$value,
    # 66 is a banded bird trapped and released during banding operations.
    by_ringer = how == 66L & state == "alive"
  )))
  list(
    columns = new_pairs(records, new_records(banding)[ringing_columns]),
    notes = rbind(event$notes, condition$notes, note_bad_rings(ring, table$line, "Band"))
  )
}

# When and where, for the banding (`side` "b_") or the encounter ("r_").
gamebirds_event <- function(table, side) {
  text <- function(role) gamebirds_text(table, paste0(side, role))
  field <- function(roles) table$header[table$at[paste0(side, roles)]]
  day <- if (side == "b_" && is.na(table$at[["b_day"]])) {
    bbl_period(gamebirds_text(table, "period"))
  } else {
    bbl_day(text("day"))
  }
  year <- parse_digits(text("year"))
  month <- by_value(text("month"), as_month)
  month[is.na(month)] <- parse_digits(text("month")[is.na(month)])
  no_year <- year %in% c(0L, 9999L)
  no_month <- month %in% c(82L, 83L, 92L, 93L, 94L, 99L)
  valid <- (no_year | is_ringing_year(year)) & (no_month | month %in% 1:12) & !is.na(day$day)
  # The Laboratory's files hold days such as 31 November, whose month is still of use.
  no_day <- which(valid & !no_year & !no_month & is.na(make_date(year, month, day$day)))
  day$day[no_day] <- 16L
  day$accuracy[no_day] <- NA
  date <- make_date(year, month, day$day)
  name <- if (side == "b_") "banding date" else "encounter date"
  shown <- paste(text("year"), text("month"), day$text, sep = "-")
  position <- parse_position(text("lat"), text("lon"), table$line, field(c("lat", "lon")))
  precision <- gamebirds_decode(table, paste0(side, "precision"), "position_accuracy")
  list(
    columns = list(
      date = date, year = replace(year, no_year, NA), month = replace(month, no_month, NA),
      date_accuracy = replace(day$accuracy, is.na(date), NA), lat = position$lat,
      lon = position$lon, position_accuracy = precision$value,
      place = blank_to_na(text("place")), country = blank_to_na(text("country"))
    ),
    notes = rbind(
      position$notes, precision$notes,
      note_where(!valid, table$line, name, shown, "not a date or a code for one"),
      note(table$line[no_day], name, shown[no_day], "no such day, read as unknown", "mended")
    )
  )
}

bbl_day <- function(text) {
  at <- match(replace(parse_digits(text), is_blank(text), 99L), c(1:31, 41:43, 45L, 99L, 51:81))
  list(
    text = text, day = c(1:31, 5L, 15L, 25L, 16L, 16L, 1:31)[at],
    accuracy = c(rep(0, 31L), 5, 5, 6, 15, 15, rep(NA, 31L))[at]
  )
}

# Five-day periods from 1 to 6, of which the last runs to the end of the month; 0 is unknown.
bbl_period <- function(text) {
  at <- match(replace(parse_digits(text), is_blank(text), 0L), 0:6)
  list(text = text, day = c(16L, seq(3L, 28L, 5L))[at], accuracy = c(15, 2, 2, 2, 2, 2, 3)[at])
}
