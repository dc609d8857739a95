# The Bird Banding Laboratory's public release, which has a row for each banding and each encounter.

# The roles are named as those of an encounter in GameBirds.
release_spellings <- list(
  ring = "BAND", old_ring = "ORIGINAL_BAND", event = "EVENT_TYPE", date = "EVENT_DATE",
  r_year = "EVENT_YEAR", r_month = "EVENT_MONTH", r_day = "EVENT_DAY", r_lat = "LAT_DD",
  r_lon = "LON_DD", r_precision = "COORD_PREC", r_place = "ISO_SUBDIVISION",
  r_country = "ISO_COUNTRY", species = "SPECIES_ID", age = "AGE_CODE", sex = "SEX_CODE",
  status = "BIRD_STATUS", how = "HOW_OBTAINED", condition = "PRESENT_CONDITION"
)

is_release <- function(header) {
  has <- function(roles) name_key(unlist(release_spellings[roles])) %in% name_key(header)
  all(has(c("ring", "event", "r_year", "r_month"))) && any(has(c("old_ring", "condition")))
}

read_release <- function(table, path) {
  table$at <- locate_columns(table$header, release_spellings, path)
  line <- table$line
  kind <- upper_case(role_text(table, "event"))
  banded <- kind == "B"
  event <- bbl_event(table, "r_")
  bird <- bbl_bird(table)
  find <- bbl_find(table, event$columns)
  rings <- bbl_rings(table)
  ringing <- banded & !rings$replaced
  columns <- c(find$columns, bird$columns, rings$columns)
  for (code in c("place", "country")) {
    columns[[code]] <- by_value(columns[[code]], \(codes) upper_case(sub("[.]$", "", codes)))
  }
  columns$event[banded & columns$event == "unknown"] <- "alive"
  columns$event[ringing] <- "ringing"
  columns$by_ringer[banded] <- TRUE
  columns$recovery_cause[ringing] <- NA
  notes <- rbind(
    gather_notes(list(table, event, bird, find, rings)), note_other_dates(table, event$columns),
    note_short_lines(table, table$at[c("ring", "event", "r_year", "r_month")]),
    note_where(!kind %in% c("B", "E"), line, role_field(table, "event"), kind, "neither B nor E")
  )
  source <- source_columns(table$columns, table$header, c(reserved_columns, "status"))
  records <- finish_import(c(new_records(columns), columns["status"], source), line, notes, path)
  describe_records(records, path, c(
    "Layout: the public release of the Bird Banding Laboratory.", describe_bbl_columns(table)
  ))
}

# Only the three columns can hold the Laboratory's codes for inexact dates, so they are used.
note_other_dates <- function(table, event) {
  text <- role_text(table, "date")
  readings <- by_value(text, \(values) all_readings(date_parts(values)))
  same <- Reduce(`|`, lapply(readings, \(date) (date == event$date) %in% TRUE))
  dated <- Reduce(`|`, lapply(readings, Negate(is.na)))
  note_where(
    dated & !same & event$date_accuracy %in% 0, table$line, role_field(table, "date"), text,
    "disagrees with the year, month and day, which are used", "emptied"
  )
}
