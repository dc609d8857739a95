#' Read a GameBirds export
#'
#' Reads banding summaries or encounters as the North American Bird Banding Laboratory's GameBirds
#' database exports them. It also reads the Laboratory's public release (the North American Bird
#' Banding Program Dataset), which has a row for each banding and each encounter. The columns tell
#' the three apart.
#'
#' The Laboratory codes inexact dates as impossible ones. Days 41, 42 and 43 (the thirds of a
#' month) become the 5th, 15th and 25th with a `date_accuracy` of 5 or 6 days, and an unknown day
#' becomes the 16th with 15 days. Days 51 to 81 are the date of the finder's letter, plus 50, and
#' have no known accuracy. Months 82, 83, 92, 93, 94 and 99 (seasons, and unknown) leave `month`
#' and `date` missing. A summary is dated to the middle of its five-day period. A skeleton, a
#' band alone and a bird only "obtained" (how obtained 50, 98 and 56) have no known accuracy either.
#' A bird whose band was replaced is named after its original band, where the file gives that.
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
#'   with their banding, in the columns that [pair_records()] describes. The public release gives
#'   records, as [read_euring()] does.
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
  table <- read_sheet(path, unlist(c(gamebirds_spellings, release_spellings)), sheet, encoding)
  advance(0.5)
  if (is_release(table$header)) {
    return(read_release(table, path))
  }
  table$at <- locate_columns(table$header, gamebirds_spellings, path)
  needed <- gamebirds_needed(table$at, table$header, path)
  event <- bbl_event(table, "b_")
  bird <- bbl_bird(table)
  banding <- c(event$columns, bird$columns)
  advance(0.7)
  read <- if ("n" %in% needed) {
    gamebirds_summaries(table, banding, decimal_mark, path)
  } else {
    gamebirds_encounters(table, banding)
  }
  source <- source_columns(table$columns, table$header, c(reserved_columns, "status"))
  notes <- rbind(
    table$notes, note_short_lines(table, table$at[needed]), gather_notes(list(event, bird, read))
  )
  records <- finish_import(c(read$columns, banding["status"], source), table$line, notes, path)
  describe_records(records, path, describe_bbl_columns(table))
}

# Roles that start with b_ describe the banding and r_ the encounter, as in GameBirds itself.
gamebirds_spellings <- list(
  n = "Count of Birds", ring = "Band", old_ring = "Original Band",
  status = "Status", age = "Age", sex = "Sex",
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
  needed <- c("b_year", "b_month", if (is_encounters) c("ring", "r_year", "r_month") else "n")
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

gamebirds_summaries <- function(table, banding, decimal_mark, path) {
  field <- table$header[table$at[["n"]]]
  counts <- parse_counts(role_text(table, "n"), table$line, field, table, decimal_mark, path)
  same <- list(
    bird = NA_character_, scheme = "BBL", ring = NA_character_, event = "ringing",
    condition = "alive, released", by_ringer = TRUE
  )
  records <- new_records(c(banding, lapply(same, rep, length(table$line))))
  list(columns = c(records, counts["n"]), notes = counts$notes)
}

gamebirds_encounters <- function(table, banding) {
  event <- bbl_event(table, "r_")
  find <- bbl_find(table, event$columns)
  rings <- bbl_rings(table)
  records <- new_records(c(
    find$columns, rings$columns, banding[c("species", "sex")],
    list(age = rep("unknown", length(table$line)))
  ))
  list(
    columns = new_pairs(records, new_records(banding)[ringing_columns]),
    notes = gather_notes(list(event, find, rings))
  )
}
