# The date of an event in a user's sheet, and how well it is known. `side` is "" or "ringing_".

# Returns `columns` and `notes`.
sheet_dates <- function(table, side, options) {
  role <- function(name) paste0(side, name)
  has <- vapply(c(date = "date", year = "year", month = "month", day = "day"), \(name) {
    has_role(table, role(name))
  }, TRUE)
  named <- role(names(has)) %in% table$named
  has_parts <- all(has[c("year", "day")])
  if (has_bbl_dates(table, side, options)) {
    return(bbl_dates(table, side, role("date")))
  }
  parts <- if (has_parts) date_of_parts(table, side)
  read <- if (has[["date"]] && !all(has_parts, any(named[-1L]), !named[1L])) {
    date_of_text(table, role("date"), options)
  } else {
    parts
  }
  rivals <- if (has[["date"]] && has_parts) {
    compare_dates(table, side, read, parts, any(named), options$path)
  } else if (has[["date"]]) {
    warn_of_other_periods(table, side, read)
  }
  stated <- sheet_accuracy(table, side, options)
  accuracy <- pmax(stated$value, read$accuracy)
  note_date <- function(where, ...) note_where(where, table$line, role("date"), read$text, ...)
  list(
    columns = list(date = read$date, date_accuracy = accuracy),
    notes = rbind(
      read$notes, rivals, stated$notes,
      note_date(is.na(read$date), "not a whole date from 1880 on"),
      note_date(read$accuracy > 0, "a period, read as its middle; see `date_accuracy`", "mended")
    )
  )
}

has_bbl_dates <- function(table, side, options) {
  coded <- function(role, field) code_meaning(role_text(table, paste0(side, role)), "bbl", field)
  parted <- all(has_role(table, paste0(side, c("year", "month", "day"))))
  options$codes == "bbl" && parted && !paste0(side, "date") %in% table$named &&
    !all(is.na(coded("day", "day")), is.na(coded("month", "season")))
}

# A month, a year or a span in the spelling of ISO 8601 is dated to its middle.
date_of_text <- function(table, role, options) {
  text <- role_text(table, role)
  read <- parse_dates(text, table$line, role_field(table, role), options$date_order, options$path)
  # 2015-06/07 is June to July, and no day.
  open <- which(is.na(read$date) | grepl("^[0-9]{4}-[0-9]{2}/[0-9]{2}$", text))
  span <- by_value(text[open], iso_period)
  read$date[open] <- span$date
  c(read, list(text = text, accuracy = replace(numeric(length(text)), open, span$accuracy)))
}

iso_period <- function(text) {
  text <- gsub("T[0-9:.+Z-]+", "", text)
  one <- "[0-9]{4}(-[0-9]{2}){0,2}"
  text[!grepl(sprintf("^%1$s(/(%1$s|[0-9]{2}(-[0-9]{2})?))?$", one), text)] <- ""
  from <- sub("/.*", "", text)
  to <- sub(".*/", "", text)
  # The end of a span may leave out what it shares with the start, as in 2015-06-01/15.
  short <- !grepl("^[0-9]{4}", to)
  to[short] <- paste0(substr(from, 1L, nchar(from) - nchar(to)), to)[short]
  edge <- function(x, ...) {
    period_of(parse_digits(substr(x, 1L, 4L)), substr(x, 6L, 7L), substr(x, 9L, 10L))[[c(...)]]
  }
  middle_of(edge(from, "first"), edge(to, "last"))
}

# The `first` and `last` day that a date can be whose day, or day and month, are blank.
period_of <- function(year, month_text, day_text) {
  no_day <- is_blank(day_text)
  no_month <- is_blank(month_text) & no_day
  month <- replace(parse_month(month_text), no_month, 1L)
  first <- last <- make_date(year, month, replace(parse_digits(day_text), no_day, 1L))
  later <- first[no_day] + ifelse(no_month[no_day], 366L, 31L)
  last[no_day] <- later - date_part(later, "%d")
  list(first = first, last = last)
}

middle_of <- function(first, last) {
  half <- ceiling(as.numeric(last - first) / 2)
  half[which(last < first)] <- NA
  list(date = first + half, accuracy = half)
}

# Without a column of months, the day is that of the year.
date_of_parts <- function(table, side) {
  text <- lapply(paste0(side, c("year", "month", "day")), role_text, sheet = table)
  year <- parse_digits(text[[1L]])
  if (has_role(table, paste0(side, "month"))) {
    read <- do.call(middle_of, period_of(year, text[[2L]], text[[3L]]))
  } else {
    date <- make_date(year, 1L, 1L) + parse_digits(text[[3L]]) - 1L
    read <- list(date = replace(date, which(date_part(date, "%Y") != year), NA), accuracy = 0)
  }
  read$accuracy <- rep_len(read$accuracy, length(year))
  shown <- which(is.na(read$date) | read$accuracy > 0)
  read$text <- character(length(year))
  read$text[shown] <- do.call(paste, lapply(text, `[`, shown))
  read
}

# A column of dates may be that of data entry, and so may the columns of year, month and day.
compare_dates <- function(table, side, read, parts, named, path) {
  apart <- abs(as.numeric(read$date - parts$date)) > 2 * (read$accuracy + parts$accuracy)
  rows <- which(apart)
  if (length(rows) == 0L) {
    return(NULL)
  }
  fields <- role_field(table, paste0(side, c("date", "year", "day")))
  shown <- paste(read$date[rows], "and", parts$date[rows])
  if (!named && mean(apart, na.rm = TRUE) >= 0.5) {
    abort(c(
      "In {.file {path}}, {.val {fields[1L]}} and the year, month and day give different dates.",
      x = "They disagree in {name_rows(table$line[rows], shown, 'line')}.",
      i = "Name the one to use: {columns_hint(paste0(side, c('date', 'year')), fields[1:2])}."
    ))
  }
  reason <- paste0(
    "disagrees with the year, month and day", if (named) "; the column that you named is used"
  )
  note(table$line[rows], fields[1L], shown, reason, if (named) "mended" else "set aside")
}

# A year may be that of a season which runs over New Year.
warn_of_other_periods <- function(table, side, read) {
  for (part in c("year", "month")) {
    role <- paste0(side, part)
    if (!has_role(table, role)) next
    given <- by_value(role_text(table, role), if (part == "year") parse_digits else as_month)
    gap <- abs(given - date_part(read$date, if (part == "year") "%Y" else "%m"))
    rows <- which(gap > 0L & read$accuracy == 0)
    if (length(rows) == 0L) next
    tell <- if (part == "year" && max(gap[rows]) == 1L) inform else warn
    tell(c(
      "{.val {role_field(table, role)}} disagrees with {count_of(length(rows), 'date')}.",
      x = "Line {table$line[rows[1L]]} has {given[rows[1L]]} and {format(read$date[rows[1L]])}.",
      i = "The date is used. Check that {.val {role_field(table, paste0(side, 'date'))}} is right."
    ))
  }
}

# Days either side. A column that the user did not name may hold days or EURING's codes, which
# agree only in 0.
sheet_accuracy <- function(table, side, options) {
  role <- paste0(side, c("date_accuracy_code", "date_accuracy"))
  role <- c(role[has_role(table, role)], NA)[1L]
  if (is.na(role)) {
    return(list(value = 0))
  }
  text <- role_text(table, role)
  field <- role_field(table, role)
  if (endsWith(role, "code") || (options$codes == "euring" && !role %in% table$named)) {
    if (identical(options$layout, "demon")) text[is_blank(text)] <- "0"
    return(decode(text, scheme_codes("euring", "date_accuracy"), table$line, field))
  }
  days <- by_value(text, parse_decimal)
  if (!role %in% table$named && !all(days %in% 0)) {
    warn(c(
      "{.val {field}} may hold days or EURING codes, so all but 0 are read as not known.",
      i = "Say which, by {columns_hint(paste0(role, c('', '_code')), field)}."
    ))
    return(list(value = replace(days, days != 0, NA)))
  }
  bad <- !is_blank(text) & (is.na(days) | days < 0)
  list(
    value = replace(days, bad, NA),
    notes = note_where(bad, table$line, field, text, "not a number of days", "emptied")
  )
}
