# Numbers as people spell them: whole numbers, decimals, counts with thousands, coordinates.
# Each parser returns NA for text that is not such a number.

is_blank <- function(text) {
  blanks <- c("", "na", "n/a", "#n/a", "null", "-", "--", "---", "?")
  by_value(text, \(values) lower_case(values) %in% blanks)
}

blank_to_na <- function(text) replace(text, is_blank(text), NA)

# Undoes what a spreadsheet does to a code that looks like a number: 12510.0, 12,510 or 8E+00.
plain_digits <- function(text) {
  small <- grep("^[0-9]([.,][0-9]{1,3})?[eE][+]0[0-3]$", text, perl = TRUE)
  text[small] <- sprintf("%.10g", parse_decimal(text[small]))
  text <- sub("^([0-9]+)[.,]0{1,2}$", "\\1", text, perl = TRUE)
  grouped <- grep("^[1-9][0-9]{0,2}([.,'\\h])[0-9]{3}(\\1[0-9]{3})*$", text, perl = TRUE)
  replace(text, grouped, gsub("[^0-9]", "", text[grouped]))
}

parse_digits <- function(text) {
  by_value(text, function(values) {
    digits <- plain_digits(values)
    as.integer(replace(digits, !grepl("^[0-9]{1,9}$", digits), NA))
  })
}

parse_month <- function(text) by_value(text, \(values) as_month(plain_digits(values)))

# For quantities below a thousand, where a comma can only be the decimal mark.
parse_decimal <- function(text) {
  text <- chartr(",\u2212", ".-", text)
  valid <- grepl("^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]{1,2}|[eE]-[0-9]{3})?$", text)
  as.numeric(replace(text, !valid, NA))
}

parse_grouped <- function(text, decimal_mark) {
  groups <- paste0("['\u2019\\h", setdiff(c(".", ","), decimal_mark), "]")
  pattern <- sprintf("^-?[1-9][0-9]{0,2}(%s[0-9]{3})+([%s][0-9]*)?$", groups, decimal_mark)
  grouped <- grepl(pattern, text, perl = TRUE)
  text[grouped] <- gsub(groups, "", text[grouped], perl = TRUE)
  # 1,234 with a decimal point is a thousand; 12,0 is twelve whichever mark was expected.
  parse_decimal(text)
}

# Counts are whole, so the mark in 1,234 or 1.234 groups thousands, unless the same table uses that
# mark for decimals or it could be a count shown to three places. Returns `n` and `notes`.
parse_counts <- function(text, line, field, sheet, decimal_mark, path) {
  decimal_mark <- decimal_mark %||% if (sheet$workbook) "."
  grouped <- grepl("^[1-9][0-9]{0,2}[.,][0-9]{3}$", text) & is.null(decimal_mark)
  for (mark in c(".", ",")) {
    rows <- which(grouped & grepl(mark, text, fixed = TRUE))
    has_decimals <- any(grepl(sprintf("^(0[%1$s][0-9]+|[0-9]+[%1$s][0-9]{1,2})$", mark), text))
    all_round <- mark == sheet$decimal_mark && all(endsWith(text[rows], "000"))
    if (length(rows) && (has_decimals || all_round)) {
      abort_either_mark(mark, line[rows], text[rows], path)
    }
  }
  n <- if (is.null(decimal_mark)) {
    pmax(parse_grouped(text, "."), parse_grouped(text, ","), na.rm = TRUE)
  } else {
    parse_grouped(text, decimal_mark)
  }
  n[which(n < 0 | n != round(n) | n > largest_count)] <- NA
  if (all(n <= .Machine$integer.max, na.rm = TRUE)) n <- as.integer(n)
  list(n = n, notes = rbind(
    note_cells(grouped, line, field, text, "the mark is read as a thousands separator", "mended"),
    note_cells(is.na(n), line, field, text, "not a whole number from 0 to 10^12")
  ))
}

abort_either_mark <- function(mark, line, text, path) {
  abort(c(
    "In {.file {path}}, {.val {mark}} could mark decimals or thousands.",
    x = "Line {line[1L]} has {.val {text[1L]}}.",
    i = "Give {.code decimal_mark = \".\"} or {.code decimal_mark = \",\"}."
  ))
}

# As note_where(), for cells that may lie in different columns.
note_cells <- function(where, line, field, ...) {
  note_where(where, line, rep_len(field, length(line))[which(where)], ...)
}

hemisphere_letters <- list(lat = c("N", "S"), lon = c("E", "W"))

# Decimal degrees from "-3.5", "3,5 W" or degrees, minutes and seconds with any marks between.
# `hemispheres` are the letters for positive and negative.
parse_degrees <- function(text, hemispheres) {
  text <- upper_case(chartr("\u2212", "-", text))
  letter <- sprintf("^[%1$s]|[%1$s]$", paste(hemispheres, collapse = ""))
  negative <- grepl(hemispheres[2L], text, fixed = TRUE)
  bare <- trim_spaces(sub(letter, "", text))
  signed <- grepl("^[+-]", bare)
  words <- strsplit(sub("^[+-]", "", bare), "[\\h:'\"\u00b0\u00ba\u2032\u2033\u2019\u201d]+",
    perl = TRUE
  )
  part <- function(i) parse_decimal(vapply(words, \(word) c(word, "0", "0", "0")[i], ""))
  degrees <- part(1L)
  minutes <- part(2L)
  seconds <- part(3L)
  valid <- lengths(words) %in% 1:3 & !(signed & bare != text) &
    pmin(degrees, minutes, seconds) >= 0 & pmax(minutes, seconds) <= 60 &
    (lengths(words) < 2L | degrees == trunc(degrees)) &
    (lengths(words) < 3L | minutes == trunc(minutes))
  sign <- ifelse(negative | startsWith(bare, "-"), -1, 1)
  as.numeric(ifelse(valid, sign * (degrees + minutes / 60 + seconds / 3600), NA))
}

# Returns `lat`, `lon` and `notes`. `fields` names the two. One that is wrong casts doubt on the
# other, as when they have changed places; one that is only missing does not.
parse_position <- function(lat_text, lon_text, line, fields) {
  lat <- by_value(lat_text, parse_degrees, hemisphere_letters$lat)
  lon <- by_value(lon_text, parse_degrees, hemisphere_letters$lon)
  no_lat <- is_blank(lat_text)
  no_lon <- is_blank(lon_text)
  bad_lat <- !no_lat & (is.na(lat) | abs(lat) > 90)
  bad_lon <- !no_lon & (is.na(lon) | abs(lon) > 180)
  zero <- lat %in% 0 & lon %in% 0
  lost <- zero | bad_lat | bad_lon
  list(lat = replace(lat, lost, NA), lon = replace(lon, lost, NA), notes = rbind(
    note_where(bad_lat, line, fields[1L], lat_text, "not a latitude, so no position", "emptied"),
    note_where(bad_lon, line, fields[2L], lon_text, "not a longitude, so no position", "emptied"),
    note_where(no_lat & !no_lon, line, fields[1L], lat_text, "missing, so no position", "emptied"),
    note_where(no_lon & !no_lat, line, fields[2L], lon_text, "missing, so no position", "emptied"),
    note_where(zero, line, fields[1L], lat_text, "0 N 0 E is read as no position", "mended")
  ))
}

check_decimal_mark <- function(decimal_mark) {
  if (!is.null(decimal_mark) && !isTRUE(decimal_mark %in% c(".", ","))) {
    abort_argument("decimal_mark", "\".\" or \",\"", decimal_mark)
  }
}
