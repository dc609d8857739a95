# The years and days of captures and deaths.

capture_columns <- c("year", "month", "day", "date", "species")

# The year of each row, and its day of the year or NA.
capture_times <- function(table) {
  if (!is.null(table[["year"]]) && (!is.null(table[["day"]]) || is.null(table[["date"]]))) {
    year <- whole_column(table, "year", max = 9999)
    day <- if (!is.null(table[["day"]])) whole_column(table, "day", 1, 366, blank = TRUE)
    if (is.null(table[["date"]])) {
      return(list(year = year, day = if (is.null(day)) year * NA else day_of_year(table, day)))
    }
  }
  if (is.null(table[["date"]])) {
    abort(c("{.arg captures} lacks the column {.field year} or {.field date}.", i = "Add one."))
  }
  when <- date_column(table)
  if (!is.null(table[["year"]])) {
    year <- whole_column(table, "year", max = 9999)
    refuse_rows(
      table, year != when$year, "a `year` that is not that of its `date`", year,
      "Mend the rows, or remove one of the two columns."
    )
  }
  when
}

# Beside a `month`, days up to 31 are those of the month. Only their order matters, so every year
# counts as a leap year.
day_of_year <- function(table, day) {
  if (is.null(table[["month"]]) || any(day > 31, na.rm = TRUE)) {
    return(day)
  }
  month <- as_month(table$month)
  lengths <- c(31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
  refuse_rows(
    table, !is.na(day) & (is.na(month) | day > lengths[month]),
    "a `month` and `day` that make no date", paste(table$month, day),
    "Give the month as a number or an English name, and the day of that month."
  )
  cumsum(c(0, lengths))[month] + day
}

date_column <- function(table) {
  date <- table$date
  if (inherits(date, "POSIXlt")) date <- as.POSIXct(date)
  distinct <- unique(date)
  text <- if (inherits(date, c("Date", "POSIXt"))) format(distinct, "%Y-%m-%d") else distinct
  text <- gsub("/", "-", trim_spaces(as.character(text)), fixed = TRUE)
  text[!grepl("^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}($|[ T])", text)] <- NA
  parsed <- as.POSIXlt(as.Date(text, "%Y-%m-%d"))
  at <- match(date, distinct)
  refuse_rows(
    table, is.na(parsed$year)[at], "missing or unreadable dates", as.character(date),
    "Give dates as year-month-day, or convert them with as.Date() and their format."
  )
  list(year = (parsed$year + 1900)[at], day = (parsed$yday + 1)[at])
}
