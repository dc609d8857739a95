# Which column of a user's sheet holds what, and whether a row is one event or a ringing and a find.
# The spellings include the terms of Darwin Core.

degree_words <- c("", "dd", "dec", "decimal degrees", "wgs84")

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
  cause = c("cause", "cause of death", "circumstances", "how obtained", "finding circumstances"),
  lat = c(outer(c("lat", "latitude"), degree_words, paste), "decimalLatitude"),
  lon = c(outer(c("lon", "long", "longitude", "lng"), degree_words, paste), "decimalLongitude"),
  lat_hemisphere = character(), lon_hemisphere = character(),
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
  "date_accuracy_code", "lat_hemisphere", "lon_hemisphere"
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
  c(unlist(record_spellings), unlist(dates), scheme_table("columns")$name)
}

# Adds to the sheet `at` (the column of each role), the roles that the user `named`, and whether it
# is `paired`.
locate_record_columns <- function(table, columns, options) {
  spellings <- record_spellings
  if (is_darwin_core(table$header)) spellings$event <- darwin_event_column(table, options)
  if (identical(options$layout, "demon")) {
    spellings <- utils::modifyList(spellings, scheme_columns("demon"))
  }
  for (words in date_part_words) {
    if (all(words %in% name_key(table$header))) {
      spellings[c("year", "month", "day")] <- Map(c, spellings[c("year", "month", "day")], words)
    }
  }
  table$at <- locate_columns(table$header, spellings, options$path, columns)
  table$named <- names(columns)
  both <- `[[<-`(table, "at", locate_sides(table, spellings, columns, options$path))
  table$paired <- is_side_by_side(both, spellings, options)
  table$at <- if (table$paired) both$at else locate_one_side(table, both, options)
  for (side in c("", if (table$paired) "ringing_")) check_record_columns(table, side, options$path)
  locate_hemispheres(with_new_rings(table))
}

is_dated <- function(table, side) {
  has_role(table, paste0(side, "date")) || all(has_role(table, paste0(side, c("year", "day"))))
}

# A list of ringings may call its columns "banding date" and so on, and a list of finds likewise.
# `both` is the sheet with the columns of the two sides.
locate_one_side <- function(table, both, options) {
  at <- table$at
  ringing <- both$at[paste0("ringing_", sided_roles)]
  open <- !sided_roles %in% table$named
  two_dates <- is_dated(both, "") && is_dated(both, "ringing_")
  if (two_dates && identical(options$all_are, "ringing") && !is_dated(table, "")) {
    # All else that the sheet says is about the find.
    at[setdiff(c("event", "condition", "cause"), table$named)] <- NA
    replace(at, sided_roles[open], ringing[open])
  } else if (!two_dates && !is_dated(table, "")) {
    sided <- if (is_dated(both, "ringing_")) ringing else both$at[sided_roles]
    replace(at, sided_roles[open], first_known(sided, at[sided_roles])[open])
  } else {
    at
  }
}

# A list of replaced rings has only the old and the new.
with_new_rings <- function(table) {
  if (!has_role(table, "ring") && has_role(table, "old_ring")) {
    table$at[c("ring", "new_ring")] <- c(table$at[["new_ring"]], NA)
  }
  table
}

as_hemisphere <- function(text) {
  text <- upper_case(blank_to_na(text))
  replace(sub("^(N)ORTH$|^(S)OUTH$|^(E)AST$|^(W)EST$", "\\1\\2\\3\\4", text), is.na(text), "")
}

# A column of N and S belongs to the latitude beside it, or by its heading to the nearest one.
locate_hemispheres <- function(table) {
  heading <- "(^|[^a-z])(n.?s|s.?n|e.?w|w.?e)($|[^a-z])|hemis|north.?south|east.?west|^l[ao][tn]"
  for (role in grep("(lat|lon)$", names(which(!is.na(table$at))), value = TRUE)) {
    own <- paste0(role, "_hemisphere")
    if (own %in% table$named) next
    unused <- setdiff(seq_along(table$header), table$at)
    away <- abs(unused - table$at[[role]] - 0.1)
    near <- away < 1.5 | grepl(heading, lower_case(table$header[unused]))
    letters <- hemisphere_letters[[sub(".*_", "", role)]]
    fits <- vapply(table$columns[unused[near]], function(text) {
      text <- as_hemisphere(utils::head(text[nzchar(text)], 200L))
      isTRUE(mean(text[nzchar(text)] %in% letters) > 0.5)
    }, TRUE)
    # The other side's coordinate may be nearer still.
    rivals <- table$at[setdiff(paste0(c("", "ringing_"), sub(".*_", "", role)), role)]
    fits <- fits & !(abs(unused[near] - rivals - 0.1) < away[near]) %in% TRUE
    table$at[own] <- unused[near][fits][which.min(away[near][fits])][1L]
  }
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
is_side_by_side <- function(table, spellings, options) {
  if (any(startsWith(as.character(table$named), "ringing_"))) {
    return(TRUE)
  }
  two_dates <- is_dated(table, "") && is_dated(table, "ringing_")
  if (!two_dates || identical(options$all_are, "ringing") || is_one_date(table, spellings)) {
    return(FALSE)
  }
  ring <- role_text(table, "ring")
  same_day <- role_text(table, "date") == role_text(table, "ringing_date")
  has_ringings <- has_role(table, "date") && mean(ring %in% ring[same_day]) > 0.5
  stated <- match_event(unique(role_text(table, "event")), options)
  !has_ringings && !any(stated %in% c("ringing", "capture"))
}

# A date beside a year, month and day is one date twice, if neither names a side or if they agree.
is_one_date <- function(table, spellings) {
  parts <- c("date", "year")
  is_plain <- function(side) {
    fields <- stats::na.omit(role_field(table, paste0(side, parts)))
    all(name_key(fields) %in% name_key(unlist(spellings[parts])))
  }
  readings <- function(side) {
    text <- function(role) utils::head(role_text(table, paste0(side, role)), 200L)
    if (has_role(table, paste0(side, "date"))) {
      return(all_readings(date_parts(text("date"))))
    }
    year <- parse_digits(text("year"))
    day <- parse_digits(text("day"))
    list(make_date(year, as_month(text("month")), day), make_date(year, 1L, 1L) + day - 1L)
  }
  same <- lapply(readings(""), \(date) lapply(readings("ringing_"), \(other) date == other))
  agree <- Reduce(`|`, unlist(same, recursive = FALSE)) %in% TRUE
  is_plain("ringing_") && (is_plain("") || mean(agree) > 0.5)
}

check_record_columns <- function(table, side, path) {
  has <- function(roles) all(has_role(table, paste0(side, roles)))
  absent <- c(
    ring = !has_role(with_new_rings(table), "ring"), date = !is_dated(table, side),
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
