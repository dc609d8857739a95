#' Read a EURING export
#'
#' Reads ringing and reencounter records in the EURING exchange code: 2000 (94 characters a line),
#' 2000+ (60 fields separated by `|`) or 2020 (64 fields). The content tells them apart.
#'
#' Species, sex and age are those that the scheme concluded, or those reported where the scheme
#' gives none. Scheme, species and place codes are kept as they are, whether or not EURING lists
#' them. A record is a ringing if its metal ring information is 1, 2 or 3. Some schemes put that
#' code on reencounters too: see [check_histories()] and [pair_records()].
#'
#' A line is set aside if its scheme, ring, species, metal ring information, date, coordinates or
#' condition cannot be read, or if its length shows that fields have shifted. Dates padded with
#' spaces, 60 minutes or seconds in a coordinate, and lines that lack only optional fields are
#' mended. [import_log()] lists both kinds. Quotes in a pipe-separated field are plain letters.
#'
#' @section Columns of records:
#' * `bird`: scheme and ring, so unique across schemes. Also `scheme`, `ring` and `species`.
#' * `event`: `"ringing"`, `"alive"`, `"dead"`, `"sick"` or `"unknown"`.
#' * `date`, `year`, `month`, and `date_accuracy` in days either side (`NA` if not known).
#' * `lat` and `lon` in decimal degrees, and `position_accuracy`, a radius in km.
#' * `place` and `country`, in the source's own codes or names.
#' * `sex`: `"male"`, `"female"` or `"unknown"`.
#' * `age`: `"nestling"`, `"fully grown"`, `"year 1"` (the calendar year of hatching),
#'   `"after year 1"`, `"year 2"` and so on, or `"unknown"`; and the logical `fully_grown`.
#' * `age_class`: `"young"` up to the end of year 1, `"adult"` after it, or `NA` if not known.
#' * `condition` in words, and the logical `by_ringer`: whether a ringer handled and released it.
#'
#' Every field of the source follows, as text. Where its name is one of those above, or
#' `distance`, `elapsed` or `n`, it has the prefix `source_`.
#'
#' @inheritSection import_log Files as people save them
#' @param path The name of one file.
#' @param ... Must be empty: options are given by name.
#' @param date_order `NULL`, or the order of dates that could be read in two ways: `"dmy"`, `"mdy"`
#'   or `"ymd"`, or `"excel"` for a spreadsheet's count of days since 1900. With `NULL`, a column
#'   whose own dates do not settle the order is an error. EURING's own eight digits need no order.
#' @param encoding `NULL`, or the name of the file's code page, such as `"windows-1250"`.
#' @return A data frame with one row per record and the columns described below.
#' @references EURING (2010). The EURING Exchange Code 2000+. Thetford.
#' @family readers
#' @examples
#' # Simulated records, three of which were spoilt on purpose
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' head(records[c("bird", "event", "date", "lat", "lon", "age")])
#' @export
read_euring <- function(path, ..., date_order = NULL, encoding = NULL) {
  check_dots_empty(...)
  check_path(path)
  check_date_order(date_order)
  check_encoding(encoding)
  if (is_workbook(path)) {
    abort(c(
      "{.file {path}} is a workbook or a zip archive, and EURING files are text.",
      i = "Unpack it or save it as CSV. For a sheet in a layout of your own use {.fn read_records}."
    ))
  }
  advance <- start_progress()
  table <- read_euring_fields(path, encoding, \(share) advance(0.7 * share))
  fields <- table$fields
  birds <- euring_birds(fields, table$line)
  advance(0.8)
  dates <- euring_dates(fields$date, table$line, date_order, path)
  position <- euring_position(fields, table$line)
  advance(0.9)
  states <- euring_states(fields, table$line)
  place <- by_value(fields$place, \(codes) upper_case(sub("^-*$", NA, codes)))
  records <- new_records(c(
    birds$columns, states$columns, position[c("lat", "lon")],
    list(date = dates$date, place = place, country = by_value(place, substr, 1L, 2L))
  ))
  source <- source_columns(fields, names(fields), reserved_columns)
  notes <- gather_notes(list(table, birds, dates, position, states))
  finish_import(c(records, source), table$line, notes, path)
}

euring_birds <- function(fields, line) {
  matches <- function(text, pattern) by_value(text, \(x) grepl(pattern, x, perl = TRUE))
  scheme <- by_value(fields$scheme, upper_case)
  species <- by_value(concluded(fields, "species", "^[0.-]*$"), plain_digits)
  ring <- by_value(fields$ring, function(rings) {
    pattern <- "^(?![^0-9A-Za-z]*+$)(?:[0-9. /*_\\p{L}-]++|(?<![Ee])[+])++$"
    list(text = upper_case(rings), valid = grepl(pattern, rings, perl = TRUE))
  })
  valid_species <- matches(species, "^([0-9A-Za-z]{5}|[0-9]{1,4}|-*)$")
  # A spreadsheet drops the leading zeros of a species code.
  padded <- by_value(species, function(codes) {
    full <- paste0(strrep("0", pmax(5L - nchar(codes), 0L)), upper_case(codes))
    known <- !grepl("^[0-]*$", codes)
    list(code = replace(full, !known, NA), mended = known & nchar(codes) < 5L)
  })
  list(
    columns = list(
      bird = bird_name(scheme, ring$text), scheme = scheme, ring = ring$text, species = padded$code
    ),
    notes = rbind(
      note_where(!matches(scheme, "^[A-Z]{3}$"), line, "scheme", scheme, "not three letters"),
      note_where(!ring$valid, line, "ring", fields$ring, "not a ring number"),
      note_where(!valid_species, line, "species", species, "not a species code"),
      note_where(padded$mended, line, "species", species, "zeros put back", "mended")
    )
  )
}

# The scheme's conclusion, or the finder's report where the conclusion matches `empty`.
concluded <- function(fields, what, empty = "^-*$") {
  value <- fields[[paste0(what, "_concluded")]]
  open <- which(by_value(value, \(codes) grepl(empty, codes)))
  replace(value, open, fields[[paste0(what, "_reported")]][open])
}

euring_states <- function(fields, line) {
  look_up <- function(what, text = fields[[what]], ...) {
    decode(text, euring_codes[[what]], line, what, ...)
  }
  decoded <- list(
    sex = look_up("sex", concluded(fields, "sex"), unknown = "unknown"),
    age = look_up("age", concluded(fields, "age"), unknown = "unknown"),
    condition = look_up("condition", unknown = "unknown", action = "set aside"),
    date_accuracy = look_up("date_accuracy"),
    position_accuracy = look_up("position_accuracy")
  )
  columns <- lapply(decoded, `[[`, "value")
  metal_ring <- parse_digits(fields$metal_ring)
  ringing <- metal_ring %in% 1:3
  columns$event <- replace(condition_event(columns$condition), ringing, "ringing")
  columns$by_ringer <- columns$condition == euring_codes$condition[["8"]]
  columns$by_ringer[columns$condition == "unknown"] <- NA
  list(columns = columns, notes = rbind(
    note_where(!metal_ring %in% 0:9, line, "metal_ring", fields$metal_ring, "not a known code"),
    gather_notes(decoded)
  ))
}

# Day, month and year in two, two and four characters. Some schemes pad with spaces, and a
# spreadsheet drops the first zero or spells the date its own way.
euring_dates <- function(text, line, order, path) {
  read <- by_value(text, function(values) {
    values <- plain_digits(values)
    coded <- grepl("^[0-9 ]{3,4}[0-9]{4}$", values)
    full <- paste0(strrep(" ", pmax(8L - nchar(values), 0L)), values)
    part <- function(from, to) parse_digits(trim_spaces(substr(full, from, to)))
    list(
      date = replace(make_date(part(5L, 8L), part(3L, 4L), part(1L, 2L)), !coded, NA),
      padded = coded & grepl(" ", full, fixed = TRUE),
      spelt = !coded & nchar(values) >= 8L & grepl("[-/. A-Za-z].*[-/. A-Za-z]", values)
    )
  })
  spelt <- which(read$spelt)
  other <- parse_dates(text[spelt], line[spelt], "date", order, path)
  read$date[spelt] <- other$date
  list(date = read$date, notes = rbind(
    other$notes,
    note_where(is.na(read$date), line, "date", text, "not a date from 1880 on, as ddmmyyyy"),
    note_where(read$padded, line, "date", text, "day or month lacks its zero", "mended")
  ))
}

# +DDMMSS+DDDMMSS, or in the 2020 code decimal degrees in fields of their own.
euring_position <- function(fields, line) {
  text <- fields$coordinates
  read <- by_value(text, parse_euring_coordinates)
  notes <- rbind(
    note_where(read$bad, line, "coordinates", text, "not a position as +DDMMSS+DDDMMSS"),
    note_where(read$sixty, line, "coordinates", text, "60 minutes or seconds carried", "mended"),
    note_where(read$zero, line, "coordinates", text, "0 N 0 E is read as no position", "mended")
  )
  if (!is.null(fields$longitude)) {
    exact <- parse_position(fields$latitude, fields$longitude, line, c("latitude", "longitude"))
    apart <- great_circle(read$lat, read$lon, exact$lat, exact$lon) > 10
    notes <- rbind(notes, exact$notes, note_where(
      apart, line, "coordinates", text, "over 10 km from the decimal latitude and longitude"
    ))
    given <- which(!is.na(exact$lat))
    read$lat[given] <- exact$lat[given]
    read$lon[given] <- exact$lon[given]
  }
  list(lat = read$lat, lon = read$lon, notes = notes)
}

parse_euring_coordinates <- function(text) {
  valid <- grepl("^[+-][0-9]{4}([0-9]{2}|--)[+-][0-9]{5}([0-9]{2}|--)$", text, perl = TRUE)
  digits <- gsub("--", "00", replace(text, !valid, NA), fixed = TRUE)
  angle <- function(sign_at, last) {
    packed <- as.integer(substr(digits, sign_at + 1L, last))
    minutes <- packed %/% 100L %% 100L
    seconds <- packed %% 100L
    sign <- 1 - 2 * (substr(digits, sign_at, sign_at) == "-")
    list(
      value = sign * (packed %/% 10000L + minutes / 60 + seconds / 3600),
      most = pmax(minutes, seconds)
    )
  }
  lat <- angle(1L, 7L)
  lon <- angle(8L, 15L)
  most <- pmax(lat$most, lon$most)
  valid <- valid & most <= 60L & abs(lat$value) <= 90 & abs(lon$value) <= 180
  zero <- valid & lat$value == 0 & lon$value == 0
  list(
    lat = replace(as.numeric(lat$value), !valid | zero, NA),
    lon = replace(as.numeric(lon$value), !valid | zero, NA),
    bad = !valid & !grepl("^[.-]*$", text, perl = TRUE), sixty = valid & most == 60L, zero = zero
  )
}
