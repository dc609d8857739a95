# Which column of a user's sheet holds what, and whether a row is one event or a ringing and a find.
# The spellings include the terms of Darwin Core.

record_spellings <- list(
  ring = c(
    "ring", "ring number", "ring no", "ring nr", "band", "band number", "band no", "bird",
    "organismID"
  ),
  old_ring = c(outer(c("original", "old", "previous", "former"), c("ring", "band"), paste)),
  new_ring = c(outer(c("new", "replacement"), c("ring", "band"), paste), "replaced by"),
  date = c("date", "event date", "visit date"), year = c("year", "event year"),
  month = c("month", "event month"), day = c("day", "event day"),
  event = c("event", "record type", "event type", "type"), condition = c("condition", "vitality"),
  cause = c("cause", "cause of death", "circumstances", "how obtained"),
  lat = c("lat", "latitude", "decimalLatitude", "lat dd"),
  lon = c("lon", "long", "longitude", "lng", "decimalLongitude", "lon dd"),
  scheme = "scheme", species = c("species", "species name", "scientificName"),
  country = c("country", "countryCode"),
  place = c("place", "site", "location", "station", "locality"), sex = "sex",
  age = c("age", "lifeStage"), date_accuracy = c("date accuracy", "accuracy of date"),
  date_accuracy_code = character()
)

# Year, month and day in other languages. They count only together: a "tag" alone is no day.
date_part_words <- list(
  c("yyyy", "mm", "dd"), c("jahr", "monat", "tag"), c("ann\u00e9e", "mois", "jour"),
  c("annee", "mois", "jour"), c("jaar", "maand", "dag"), c("a\u00f1o", "mes", "d\u00eda"),
  c("ano", "mes", "dia"), c("anno", "mese", "giorno"), c("\u00e5r", "m\u00e5nad", "dag")
)

# The roles that a ringing and a find on the same row each have.
sided_roles <- c(
  "date", "year", "month", "day", "lat", "lon", "place", "country", "sex", "age", "date_accuracy",
  "date_accuracy_code"
)

record_roles <- c(names(record_spellings), paste0("ringing_", sided_roles))

side_words <- list(
  ringing = c(
    "ringing", "ringed", "ring", "banding", "banded", "marking", "capture", "first", "release"
  ),
  finding = c(
    "finding", "find", "found", "recovery", "recovered", "encounter", "reencounter", "recapture",
    "resighting", "sighting"
  )
)

# "ringing date", "date ringed" and "date of ringing".
sided_spellings <- function(side) {
  lapply(record_spellings[c(sided_roles, "condition")], function(names) {
    words <- side_words[[side]]
    after <- c(words, paste("of", words), paste("at", words))
    c(outer(words, names, paste), outer(names, after, paste))
  })
}

record_header_names <- function() {
  dates <- lapply(names(side_words), \(side) sided_spellings(side)$date)
  c(unlist(record_spellings), unlist(dates))
}

# Adds to the sheet `at` (the column of each role), the roles that the user `named`, and whether it
# is `paired`.
locate_record_columns <- function(table, columns, options) {
  spellings <- record_spellings
  if (is_darwin_core(table$header)) spellings$event <- darwin_event_column(table, options)
  for (words in date_part_words) {
    if (all(words %in% name_key(table$header))) {
      spellings[c("year", "month", "day")] <- Map(c, spellings[c("year", "month", "day")], words)
    }
  }
  table$at <- locate_columns(table$header, spellings, options$path, columns)
  table$named <- names(columns)
  both <- locate_sides(table, spellings, columns, options$path)
  table$paired <- is_side_by_side(`[[<-`(table, "at", both), options)
  if (table$paired) table$at <- both
  for (side in c("", if (table$paired) "ringing_")) check_record_columns(table, side, options$path)
  table
}

is_darwin_core <- function(header) {
  any(name_key(c("occurrenceID", "basisOfRecord", "organismID")) %in% name_key(header))
}

# Darwin Core's "type" is the kind of resource, and its other terms seldom name a ringer's events.
darwin_event_column <- function(table, options) {
  Filter(function(name) {
    at <- match(name_key(name), name_key(table$header))
    !is.na(at) && !all(match_event(unique(table$columns[[at]]), options) %in% c("unknown", NA))
  }, c("event", "eventType", "samplingProtocol", "type"))
}

# A column that names neither side goes to the side that lacks it. If both do, age and sex are those
# at ringing, and the rest go with the date that names no side, or else to the find.
locate_sides <- function(table, spellings, columns, path) {
  ringing <- sided_spellings("ringing")[sided_roles]
  names(ringing) <- paste0("ringing_", sided_roles)
  finding <- sided_spellings("finding")
  sides <- c(finding, ringing)
  at <- locate_columns(table$header, sides, path, columns)
  plain <- table$at[names(spellings)]
  at <- c(at[names(sides)], plain[setdiff(names(plain), names(sides))])
  plain[plain %in% at | names(plain) %in% names(columns)] <- NA
  dated <- function(side) any(!is.na(at[paste0(side, c("date", "year"))]))
  to_ringing <- dated("") && !dated("ringing_") ||
    name_key(table$header[at[["ringing_date"]]]) %in% name_key(spellings$date)
  for (role in names(finding)) {
    first <- role %in% c("age", "sex") || to_ringing
    open <- intersect(paste0(if (first) c("ringing_", "") else c("", "ringing_"), role), names(at))
    open <- open[is.na(at[open]) & !open %in% names(columns)]
    if (length(open)) at[[open[1L]]] <- plain[[role]]
  }
  at
}

# A sheet with a row for each event may also repeat the date of ringing in every row.
is_side_by_side <- function(table, options) {
  dated <- function(side) {
    has_role(table, paste0(side, "date")) || all(has_role(table, paste0(side, c("year", "day"))))
  }
  if (any(startsWith(as.character(table$named), "ringing_"))) {
    return(TRUE)
  }
  if (!dated("") || !dated("ringing_") || identical(options$all_are, "ringing")) {
    return(FALSE)
  }
  ring <- role_text(table, "ring")
  same_day <- role_text(table, "date") == role_text(table, "ringing_date")
  has_ringings <- has_role(table, "date") && mean(ring %in% ring[same_day]) > 0.5
  stated <- match_event(unique(role_text(table, "event")), options)
  !has_ringings && !any(stated %in% c("ringing", "capture"))
}

check_record_columns <- function(table, side, path) {
  has <- function(roles) all(has_role(table, paste0(side, roles)))
  absent <- c(
    ring = !has_role(table, "ring"), date = !has("date") && !has(c("year", "day")),
    lat = has("lon") && !has("lat"), lon = has("lat") && !has("lon")
  )
  absent <- paste0(c("", rep(side, 3L)), names(absent))[absent]
  if (length(absent)) {
    if (has_history_column(table)) abort_histories(path)
    abort(c(
      "{.file {path}} has no column for {.field {absent}}.",
      x = "Its columns are {.val {table$header}}.",
      i = "Name it, as in {.code columns = c({absent[1L]} = \"My column\")}.",
      i = if ("date" %in% absent) "For a ringing beside a find, name {.field ringing_date} too."
    ))
  }
}
