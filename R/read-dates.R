# Dates as people spell them. An order of day and month is used only if the user gave it or the
# column itself rules out the others.

check_date_order <- function(date_order) {
  if (!is.null(date_order)) check_choice(date_order, c("dmy", "mdy", "ymd", "excel"))
}

this_year <- function() as.integer(format(Sys.Date(), "%Y"))

# Birds were first ringed in the 1890s, so a year far outside the era of ringing is a slip.
is_ringing_year <- function(year) !is.na(year) & year >= 1880L & year <= this_year() + 1L

# NA unless the three whole numbers are a day of the calendar.
make_date <- function(year, month, day) {
  valid <- is_ringing_year(year) & month %in% 1:12 & day %in% 1:31
  code <- ifelse(valid, year * 10000 + month * 100 + day, NA)
  by_value(code, \(codes) as.Date(sprintf("%.0f", codes), "%Y%m%d"))
}

date_part <- function(date, format) {
  by_value(as.numeric(date), \(days) as.integer(format(.Date(days), format)))
}

# Returns `date`, NA where the text is none, and `notes` on what was assumed.
parse_dates <- function(text, line, field, order, path) {
  values <- unique(text)
  index <- match(text, values)
  ask <- function(rows, problem, remedy) {
    abort(c(
      "In {.file {path}}, {problem}.",
      x = "Line {line[match(rows[1L], index)]} has {field} {.val {values[rows[1L]]}}.",
      i = "Give {remedy}."
    ))
  }
  parts <- date_parts(values)
  readings <- all_readings(parts)
  mixed <- mixed_orders(readings, parts, order)
  if (length(mixed$examples)) {
    tell <- if (is.null(order) && any(mixed$open)) abort else warn
    tell(c(
      "In {.file {path}}, the orders of day and month are mixed.",
      x = "{field} has {name_rows(line[match(mixed$examples, index)], mixed$text, 'line')}.",
      i = if (any(mixed$open)) "{count_of(sum(mixed$open[index]), 'other date')} could be either.",
      i = "Write all dates in one order. {.arg date_order} reads those that fit one."
    ))
  }
  date <- choose_reading(readings, parts, order, ask)
  serial <- grep("^[0-9]{5}([.,][0-9]+)?$", values)
  if (isTRUE(order %in% names(day_zero))) {
    date[serial] <- as.Date(day_zero[[order]]) + as.integer(substr(values[serial], 1L, 5L))
    date[!is_ringing_year(date_part(date, "%Y"))] <- NA
  } else if (is.null(order) && length(serial) > length(values) / 2) {
    ask(serial, "the dates are plain numbers", "date_order = \"excel\" if they are Excel's")
  }
  no_century <- !is.na(date) & parts$shape %in% c("short", "short with name")
  mended <- function(where, reason) note_where(where[index], line, field, text, reason, "mended")
  list(date = date[index], notes = rbind(
    mended(no_century, "no century; read as the latest such year that is not in the future"),
    mended(mixed$open, "orders are mixed, so day and month may have changed places")
  ))
}

# The days from which spreadsheets count. A workbook says which is its own.
day_zero <- c(excel = "1899-12-30", excel_1904 = "1904-01-01")

sheet_date_order <- function(order, sheet) {
  if (identical(order, "excel") && isTRUE(sheet$from_1904)) "excel_1904" else order
}

all_readings <- function(parts) {
  lapply(c(dmy = "dmy", mdy = "mdy", ymd = "ymd"), read_in_order, parts = parts)
}

is_any_date <- function(readings) Reduce(`|`, lapply(readings, Negate(is.na)))

# Orders are mixed if some dates can only have the day first, and others of their shape only the
# month. Returns one of each as `examples`, and which dates are `open` to both readings.
mixed_orders <- function(readings, parts, order) {
  mixed <- list(open = logical(length(parts$shape)))
  for (shape in c("packed", "short", "year last")) {
    among <- parts$shape == shape
    rows <- among & (is.na(readings$ymd) | isTRUE(order %in% c("dmy", "mdy")))
    only <- function(one, other) which(rows & !is.na(one) & is.na(other))[1L]
    examples <- c(only(readings$dmy, readings$mdy), only(readings$mdy, readings$dmy))
    if (!anyNA(examples) && !identical(order, "ymd")) {
      mixed$examples <- mixed$examples %||% sort(examples)
      mixed$text <- parts$text[mixed$examples]
      mixed$open[which(among & readings$dmy != readings$mdy)] <- TRUE
    }
  }
  mixed
}

# The three words of each date, without weekday or time, and the `shape` that they have.
date_parts <- function(text) {
  text <- lower_case(text)
  text <- sub("(t|,? +)[0-9]{1,2}:[0-9]{2}[0-9:.]* *([ap]m)? *(z|utc|[+-][0-9:]+)?$", "", text)
  text <- sub("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +", "", text)
  text <- gsub("(?<=[0-9])(st|nd|rd|th)\\b", "", text, perl = TRUE)
  text <- gsub("(?<=[0-9])(?=[a-z])|(?<=[a-z])(?=[0-9])", " ", text, perl = TRUE)
  packed <- grepl("^[0-9]{8}$", text)
  words <- strsplit(text, "[-/.,\\h]+", perl = TRUE)
  words[lengths(words) != 3L] <- list(character(3L))
  words <- matrix(as.character(unlist(words)), ncol = 3L, byrow = TRUE)
  named <- grepl("[a-z]", text)
  shape <- ifelse(nchar(words[, 3L]) == 2L, "short", "year last")
  shape[named] <- paste(shape[named], "with name")
  shape[nchar(words[, 1L]) == 4L] <- "year first"
  shape[packed] <- "packed"
  shape[!packed & !nzchar(words[, 3L])] <- "none"
  list(text = text, words = words, shape = shape)
}

read_in_order <- function(order, parts) {
  roles <- strsplit(order, "")[[1L]]
  words <- `colnames<-`(parts$words, roles)
  packed <- parts$shape == "packed"
  ends <- cumsum(ifelse(roles == "y", 4L, 2L))
  for (i in 1:3) words[packed, i] <- substr(parts$text[packed], c(0L, ends)[i] + 1L, ends[i])
  year <- parse_digits(words[, "y"])
  short <- nchar(words[, "y"]) == 2L
  year[short] <- this_year() - (this_year() - year[short]) %% 100L
  # Nobody writes 17 April 2011 as 11-Apr-17.
  year[order == "ymd" & parts$shape == "short with name"] <- NA
  month <- as_month(words[, "m"])
  month[is.na(month)] <- match(words[is.na(month), "m"], lower_case(utils::as.roman(1:12)))
  make_date(year, month, ifelse(nchar(words[, "d"]) > 2L, NA, parse_digits(words[, "d"])))
}

# The date on which all readings that exist agree; NA if there is none or they differ.
agreed_date <- function(readings) {
  earliest <- do.call(pmin, c(unname(readings), na.rm = TRUE))
  replace(earliest, which(earliest != do.call(pmax, c(unname(readings), na.rm = TRUE))), NA)
}

choose_reading <- function(readings, parts, order, ask) {
  date <- agreed_date(readings)
  readable <- is_any_date(readings)
  for (shape in c("packed", "short", "year last")) {
    rows <- which(parts$shape == shape & readable)
    if (isTRUE(order %in% names(readings))) {
      date[rows] <- readings[[order]][rows]
    } else if (anyNA(date[rows])) {
      open <- rows[is.na(date[rows])]
      possible <- Filter(Negate(anyNA), lapply(readings, `[`, rows))
      if (length(possible) == 0L || anyNA(agreed_date(possible))) {
        ask(
          open, "the order of day, month and year cannot be told from the dates",
          "date_order = \"dmy\", \"mdy\" or \"ymd\""
        )
      }
      date[rows] <- possible[[1L]]
    }
  }
  date
}
