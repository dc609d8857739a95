# The two shapes of data between a file and a table of counts. Records have one row per event.
# Pairs have one row per reencounter, with its bird's ringing beside it in `ringing_*` columns.

record_columns <- c(
  "bird", "scheme", "ring", "species", "event", "date", "year", "month", "date_accuracy", "lat",
  "lon", "position_accuracy", "place", "country", "sex", "age", "fully_grown", "condition",
  "by_ringer", "age_class", "recovery_cause", "is_manipulated", "is_moved", "event_if_later"
)

ringing_columns <- c(
  "date", "year", "month", "date_accuracy", "lat", "lon", "position_accuracy", "place", "country",
  "sex", "age", "fully_grown", "age_class", "is_manipulated"
)

reserved_columns <- c(
  record_columns, paste0("ringing_", ringing_columns), "distance", "elapsed", "n"
)

event_names <- c("ringing", "alive", "dead", "sick", "unknown")

# Adds the columns that follow from others, and puts all in order.
new_records <- function(columns) {
  columns[["year"]] <- columns[["year"]] %||% date_part(columns[["date"]], "%Y")
  columns[["month"]] <- columns[["month"]] %||% date_part(columns[["date"]], "%m")
  columns$fully_grown <- is_fully_grown(columns[["age"]])
  columns$age_class <- columns[["age_class"]] %||% age_class(columns[["age"]])
  for (name in c("is_manipulated", "is_moved")) {
    columns[[name]] <- columns[[name]] %||% rep(NA, length(columns[["date"]]))
  }
  columns[intersect(record_columns, names(columns))]
}

# `ringing` holds, for each reencounter, the columns of its ringing.
new_pairs <- function(reencounters, ringing) {
  reencounters[paste0("ringing_", names(ringing))] <- ringing
  if (all(c("lat", "lon") %in% names(ringing))) {
    reencounters$distance <- great_circle(
      ringing[["lat"]], ringing[["lon"]], reencounters[["lat"]], reencounters[["lon"]]
    )
  }
  reencounters$elapsed <- as.integer(reencounters[["date"]] - ringing[["date"]])
  reencounters
}

is_paired <- function(x) "ringing_date" %in% names(x)

# Banding summaries count birds without naming them.
is_summary <- function(x) "n" %in% names(x) && all(is.na(x[["bird"]]))

check_records <- function(x, name = deparse(substitute(x))) {
  if (!is.data.frame(x)) {
    abort_argument(name, "a data frame from a reader such as read_euring()", x)
  }
  record_column(x, "bird")
  event <- record_column(x, "event")
  bad <- which(!event %in% event_names)
  if (length(bad)) {
    abort(c(
      "{.arg {name}} has an unknown {.field event} in {name_rows(bad, as.character(event[bad]))}.",
      i = "The events are {.val {event_names}}."
    ))
  }
  bad <- which(is.na(x[["bird"]]) & !is_summary(x))
  if (length(bad)) {
    abort(c("{.arg {name}} has no {.field bird} in {name_rows(bad)}.", i = "Remove those rows."))
  }
  for (column in intersect(c("date", "ringing_date"), names(x))) {
    if (inherits(x[[column]], "POSIXt")) x[[column]] <- calendar_day(x[[column]])
  }
  x
}

# Any table of places will do, but one that looks like records must be sound.
check_records_or_places <- function(records) {
  if (!is.data.frame(records) || all(c("bird", "event") %in% names(records))) check_records(records)
}

check_pairs <- function(x, name = deparse(substitute(x))) {
  force(name)
  x <- check_records(x, name)
  if (!is_paired(x)) {
    abort(c(
      "{.arg {name}} must hold reencounters that are paired with their ringing.",
      i = "Call {.fn pair_records} first."
    ))
  }
  x
}

# A column, checked for the type that the readers give it, since users may have changed it.
record_column <- function(x, name) {
  dated <- sub("(year|month)$", "date", name)
  if (!name %in% names(x) && dated %in% names(x)) {
    return(date_part(record_column(x, dated), if (endsWith(name, "year")) "%Y" else "%m"))
  }
  if (!name %in% names(x)) {
    remedy <- switch(name,
      origin = "Call {.fn assign_origin} first.",
      region = "Call {.fn assign_region} first.",
      "They have {some_of(names(x), 20L)}."
    )
    abort(c("The records have no column {.field {name}}.", i = remedy))
  }
  value <- x[[name]]
  if (inherits(value, "POSIXt")) value <- calendar_day(value)
  wanted <- column_type(sub("^ringing_", "", name))
  valid <- switch(wanted,
    dates = inherits(value, "Date"),
    numbers = is.numeric(value),
    "TRUE or FALSE" = is.logical(value),
    is.atomic(value)
  )
  if (!valid) {
    abort(c(
      "The records' column {.field {name}} must hold {wanted}.",
      x = "It is of class {.cls {class(value)}}.",
      i = "Convert it, or read the file with {.fn read_records}."
    ))
  }
  value
}

optional_column <- function(x, name, absent = NA) {
  if (name %in% names(x)) record_column(x, name) else rep(absent, nrow(x))
}

column_type <- function(name) {
  if (name == "date") {
    "dates"
  } else if (name %in% c("year", "month", "date_accuracy", "lat", "lon", "distance", "n")) {
    "numbers"
  } else if (name %in% c("fully_grown", "by_ringer", "is_manipulated", "is_moved")) {
    "TRUE or FALSE"
  } else {
    "labels"
  }
}

# For each record, the row of the earliest of its bird's records `among` those marked; else NA.
first_row <- function(x, among, date = record_column(x, "date")) {
  rows <- which(among)
  rows <- rows[order(date[rows])]
  rows[match(x[["bird"]], x[["bird"]][rows])]
}

# For each row of records or pairs, a column's value when the bird was ringed.
at_ringing <- function(x, name) {
  if (is_summary(x) || !(is_paired(x) || "event" %in% names(x))) {
    return(record_column(x, name))
  }
  if (!is_paired(x)) {
    return(record_column(x, name)[first_row(x, x[["event"]] == "ringing")])
  }
  if (name %in% c("bird", "scheme", "ring", "species")) {
    return(record_column(x, name))
  }
  if (name %in% names(x) && !paste0("ringing_", name) %in% names(x)) {
    abort(c(
      "In pairs, {.field {name}} describes the reencounter and not the ringing.",
      i = "Take this step before {.fn pair_records}."
    ))
  }
  record_column(x, paste0("ringing_", name))
}

# For records, this is of use only in the rows of ringings.
is_dead_at_ringing <- function(x) {
  condition <- x[[if (is_paired(x)) "ringing_condition" else "condition"]]
  if (is.null(condition)) logical(nrow(x)) else condition_event(as.character(condition)) == "dead"
}

remark <- function(where, text) {
  if (any(where)) paste0(text, ": ", count_of(sum(where), "record"), ".")
}
