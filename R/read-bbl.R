# What the Bird Banding Laboratory's layouts share. Each function returns `columns` and `notes`.
# Roles that start with b_ describe a banding and r_ an encounter, as in GameBirds itself.

bbl_decode <- function(table, role, codes = role, ...) {
  codes <- scheme_codes("bbl", codes)
  decode(role_text(table, role), codes, table$line, role_field(table, role), ...)
}

# The first digit of a status is 3 for a normal wild bird, and 2 for one that was transported. Also
# returns which birds were `dead` at their banding.
bbl_bird <- function(table) {
  decoded <- lapply(c(age = "age", sex = "sex"), bbl_decode, table = table, unknown = "unknown")
  species <- by_value(role_text(table, "species"), function(codes) {
    upper_case(blank_to_na(sub("[.]$", "", plain_digits(codes))))
  })
  status <- parse_digits(role_text(table, "status"))
  digit <- ifelse(status >= 100L, status %/% 100L, status)
  dead <- code_meaning(chartr("\u2013", "-", role_text(table, "status")), "bbl", "dead_by_status") |
    code_meaning(role_text(table, "band_status"), "bbl", "dead_by_band")
  list(
    columns = c(lapply(decoded, `[[`, "value"), list(
      species = species, status = status,
      is_manipulated = code_meaning(as.character(digit), "bbl", "manipulated")
    )),
    dead = dead %in% TRUE,
    notes = gather_notes(decoded)
  )
}

# Bands have nine digits, of which a spreadsheet drops the leading zeros. Only requests have them as
# they are: other layouts disguise them.
bbl_rings <- function(table) {
  ring <- plain_digits(role_text(table, "ring"))
  scheme <- rep("BBL", length(ring))
  plain <- function(rings) {
    rings <- plain_metal_ring(rings)
    short <- grep("^[0-9]{7,8}$", if (table$layout == "request") rings)
    replace(rings, short, sprintf("%09d", as.integer(rings[short])))
  }
  read <- follow_rings(table, ring, scheme, plain)
  read$notes <- rbind(read$notes, note_bad_rings(ring, table$line, role_field(table, "ring")))
  c(read, list(columns = list(bird = read$bird, scheme = scheme, ring = ring)))
}

# Adds the state of the bird and the manner of the find to the columns of its `event`.
bbl_find <- function(table, event) {
  condition <- bbl_decode(table, "condition", unknown = "unknown", action = "set aside")
  how <- role_text(table, "how")
  state <- bbl_state(how, condition_event(condition$value))
  cause <- bbl_cause(how, state)
  event$date_accuracy[which(code_meaning(how, "bbl", "undated"))] <- NA
  list(
    columns = c(event, list(
      event = state, condition = condition$value, recovery_cause = cause,
      by_ringer = replace(cause %in% "caught by a ringer", is.na(parse_digits(how)), NA) &
        state == "alive"
    )),
    notes = condition$notes
  )
}

# When and where, for the banding (`side` "b_") or the encounter ("r_").
bbl_event <- function(table, side) {
  text <- function(role) role_text(table, paste0(side, role))
  fields <- role_field(table, paste0(side, c("lat", "lon")))
  dates <- bbl_dates(table, side, if (side == "b_") "banding date" else "encounter date")
  position <- parse_position(text("lat"), text("lon"), table$line, fields)
  precision <- bbl_decode(table, paste0(side, "precision"), "position_accuracy")
  list(
    columns = c(dates$columns, list(
      lat = position$lat, lon = position$lon, position_accuracy = precision$value,
      place = blank_to_na(text("place")), country = blank_to_na(text("country"))
    )),
    notes = rbind(position$notes, precision$notes, dates$notes)
  )
}

# The Laboratory codes inexact dates as impossible days and months. `name` is for the log.
bbl_dates <- function(table, side, name) {
  text <- function(role) role_text(table, paste0(side, role))
  by_period <- side == "b_" && !has_role(table, "b_day")
  day_text <- if (by_period) role_text(table, "period") else text("day")
  day <- by_value(day_text, if (by_period) bbl_period else bbl_day)
  year <- parse_digits(text("year"))
  month <- parse_month(text("month"))
  no_year <- year %in% c(0L, 9999L)
  no_month <- !is.na(code_meaning(text("month"), "bbl", "season"))
  valid <- (no_year | is_ringing_year(year)) & (no_month | !is.na(month)) & !is.na(day$day)
  date <- make_date(year, month, day$day)
  # The Laboratory's files hold days such as 31 November, whose month is still of use.
  no_day <- which(valid & !no_year & !no_month & is.na(date))
  date[no_day] <- make_date(year[no_day], month[no_day], 16L)
  day$accuracy[no_day] <- pmax(day$accuracy[no_day], 15)
  shown <- character(length(date))
  odd <- c(which(!valid), no_day)
  shown[odd] <- paste(text("year")[odd], text("month")[odd], day_text[odd], sep = "-")
  columns <- list(
    date = date, year = replace(year, no_year, NA), month = month,
    date_accuracy = replace(day$accuracy, is.na(date), NA)
  )
  list(columns = columns, notes = rbind(
    note_where(!valid, table$line, name, shown, "not a date or a code for one"),
    note(table$line[no_day], name, shown[no_day], "no such day, read as unknown", "mended"),
    note_other_dates(table, paste0(side, "date"), columns)
  ))
}

bbl_day <- function(text) {
  text[is_blank(text)] <- "99"
  day <- parse_digits(text)
  exact <- day %in% 1:31
  list(
    day = ifelse(exact, day, code_meaning(text, "bbl", "day")),
    accuracy = replace(code_meaning(text, "bbl", "day_accuracy"), exact, 0)
  )
}

# Five-day periods from 1 to 6, of which the last runs to the end of the month; 0 is unknown.
bbl_period <- function(text) {
  text[is_blank(text)] <- "0"
  lapply(c(day = "period", accuracy = "period_accuracy"), code_meaning, text = text, scheme = "bbl")
}

# Only the three columns can hold the codes for inexact dates, so they are used.
note_other_dates <- function(table, role, event) {
  if (!has_role(table, role)) {
    return(NULL)
  }
  text <- role_text(table, role)
  readings <- by_value(text, \(values) all_readings(date_parts(values)))
  same <- Reduce(`|`, lapply(readings, \(date) (date == event$date) %in% TRUE))
  dated <- is_any_date(readings)
  note_where(
    dated & !same & event$date_accuracy %in% 0, table$line, role_field(table, role), text,
    "disagrees with the year, month and day, which are used", "emptied"
  )
}
