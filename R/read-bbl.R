# What the Bird Banding Laboratory's layouts share. Each function returns `columns` and `notes`.

bbl_decode <- function(table, role, codes = role, ...) {
  decode(role_text(table, role), bbl_codes[[codes]], table$line, role_field(table, role), ...)
}

# The first digit of a status is 3 for a normal wild bird, and 2 for one that was transported.
bbl_bird <- function(table) {
  decoded <- lapply(c(age = "age", sex = "sex"), bbl_decode, table = table, unknown = "unknown")
  species <- by_value(role_text(table, "species"), function(codes) {
    upper_case(blank_to_na(sub("[.]$", "", plain_digits(codes))))
  })
  status <- parse_digits(role_text(table, "status"))
  digit <- ifelse(status >= 100L, status %/% 100L, status)
  digit[!digit %in% 2:8] <- NA
  list(
    columns = c(lapply(decoded, `[[`, "value"), list(
      species = species, status = status, is_manipulated = digit != 3L
    )),
    notes = gather_notes(decoded)
  )
}

bbl_rings <- function(table) {
  ring <- plain_digits(role_text(table, "ring"))
  scheme <- rep("BBL", length(ring))
  read <- follow_rings(table, ring, scheme, plain_metal_ring)
  list(
    columns = list(bird = read$bird, scheme = scheme, ring = ring), replaced = read$replaced,
    notes = rbind(read$notes, note_bad_rings(ring, table$line, role_field(table, "ring")))
  )
}

# Adds the state of the bird and the manner of the find to the columns of its `event`.
bbl_find <- function(table, event) {
  condition <- bbl_decode(table, "condition", unknown = "unknown", action = "set aside")
  state <- condition_event(condition$value)
  how <- parse_digits(role_text(table, "how"))
  state[how %in% bbl_recaptures & is_blank(role_text(table, "condition"))] <- "alive"
  event$date_accuracy[how %in% bbl_undated] <- NA
  list(
    columns = c(event, list(
      event = state, condition = condition$value,
      by_ringer = replace(how %in% bbl_recaptures, is.na(how), NA) & state == "alive",
      recovery_cause = bbl_cause(role_text(table, "how"), state)
    )),
    notes = condition$notes
  )
}

describe_bbl_columns <- function(table) {
  at <- table$at
  side <- if (any(startsWith(names(at), "b_") & !is.na(at))) "ringing_"
  names(at) <- sub("^r_", "", sub("^b_", paste0(side, ""), names(at)))
  describe_columns(table$header, at)[1L]
}

# When and where, for the banding (`side` "b_") or the encounter ("r_").
bbl_event <- function(table, side) {
  text <- function(role) role_text(table, paste0(side, role))
  field <- function(roles) role_field(table, paste0(side, roles))
  day <- if (side == "b_" && is.na(table$at[["b_day"]])) {
    bbl_period(role_text(table, "period"))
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
  day$accuracy[no_day] <- pmax(day$accuracy[no_day], 15)
  date <- make_date(year, month, day$day)
  name <- if (side == "b_") "banding date" else "encounter date"
  shown <- character(length(date))
  odd <- c(which(!valid), no_day)
  shown[odd] <- paste(text("year")[odd], text("month")[odd], day$text[odd], sep = "-")
  position <- parse_position(text("lat"), text("lon"), table$line, field(c("lat", "lon")))
  precision <- bbl_decode(table, paste0(side, "precision"), "position_accuracy")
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
