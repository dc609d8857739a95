# The years and days of captures, and the capture days of each site and year.

#' Count the capture days of each site and year
#'
#' @section Use the whole table:
#' Give the captures of **all species**. A day on which the nets were open shows up only if
#' something was caught, so a count within one species understates the effort, and most of all
#' where that species is scarce. That biases capture and survival. If the scheme keeps a list of
#' visits, that is better still.
#'
#' @param captures A data frame with `site`, and either `date` or `year` and `day` (of the year, or
#'   of the `month` if there is one). Dates are of class `Date` or `POSIXct`, or text such as
#'   `"2015-06-30"`.
#' @return A data frame with `site`, `year` and `days`, for [fit_fidelity()].
#' @examples
#' # Made-up captures.
#' capture_effort(data.frame(
#'   site = c("Marsh", "Marsh", "Marsh", "Wood"),
#'   date = c("2020-05-02", "2020-05-02", "2020-05-12", "2020-05-03")
#' ))
#' @export
capture_effort <- function(captures) {
  table <- as_input_table(captures, "captures", "site", capture_columns)
  site <- label_column(table, "site")
  check_spelling(list(captures = site), "site")
  when <- capture_times(table)
  refuse_rows(
    table, is.na(when$day), "captures without a `day` or `date`", NULL,
    "Capture days can be counted only from the day of each capture."
  )
  if (length(unique(table[["species"]])) == 1L) {
    warn(c(
      "{.arg captures} holds one species, so days on which it was not caught are missed.",
      i = "Count the effort from the captures of all species."
    ))
  }
  cell <- as.integer(site) * 1e4 + when$year
  runs <- rle(sort(cell[!duplicated(cell * 400 + when$day)]))
  new_table(
    site = table$site[match(runs$values %/% 1e4, as.integer(site))],
    year = as.integer(runs$values %% 1e4), days = runs$lengths
  )
}

# Site by year, from the first year of work to the last.
effort_days <- function(effort) {
  table <- as_input_table(effort, "effort", c("site", "year", "days"))
  site <- label_column(table, "site")
  year <- whole_column(table, "year", max = 9999)
  days <- number_column(table, "days")
  refuse_rows(
    table, days < 0 | days > 366, "`days` out of range", days,
    "Give the number of capture days in that site and year, from 0 to 366."
  )
  if (length(unique(year[days > 0])) < 2L) {
    abort(c(
      "{.arg effort} has capture days in fewer than two years.",
      i = "Survival can be estimated only from captures in later years."
    ))
  }
  check_far_years(table, replace(year, days == 0, NA))
  effort_by_year(site, year, days)
}

effort_by_year <- function(site, year, days) {
  years <- min(year[days > 0]):max(year[days > 0])
  shape <- c(nlevels(site), length(years))
  list(
    site = site, years = years, days = sum_into(days, shape, as.integer(site), match(year, years))
  )
}

# Without a table of effort, a site has one "day" in each year in which `table` has a row for it.
assumed_effort <- function(table, year) {
  name <- attr(table, "name")
  if (length(unique(year)) < 2L) {
    abort(c(
      "{.arg {name}} has fewer than two years, and there is no {.arg effort}.",
      i = "Survival can be estimated only from captures in later years."
    ))
  }
  check_far_years(table, year)
  site <- label_column(table, "site")
  check_spelling(stats::setNames(list(site), name), "site")
  first <- !duplicated(as.integer(site) * 1e4 + year)
  effort <- effort_by_year(site, year, as.numeric(first))
  worked <- effort$days > 0
  idle <- !worked & col(worked) > max.col(worked, "first") & rowSums(worked) > 0
  idle <- which(idle, arr.ind = TRUE)
  if (nrow(idle) > 0L) {
    gaps <- effort$years[idle[, 2L]]
    if (nrow(worked) > 1L) gaps <- paste(levels(site)[idle[, 1L]], gaps)
    inform(c(
      "Years without a row in {.arg {name}} count as not worked: {some_of(gaps)}.",
      i = "If birds could have been caught then, give {.arg effort}."
    ))
  }
  c(effort, assumed = TRUE)
}

# Adds years without effort, so that the last interval begins in `year` or later.
effort_through <- function(effort, year) {
  more <- max(year + 1L - max(effort$years), 0L)
  effort$years <- c(effort$years, max(effort$years) + seq_len(more))
  effort$days <- cbind(effort$days, matrix(0, nrow(effort$days), more))
  effort
}

# The tables of a study at one site need no column `site`, if none of them has it.
at_one_site <- function(tables) {
  given <- c(tables[1L], Filter(Negate(is.null), tables[-1L]))
  if (!all(vapply(given, \(x) is.data.frame(x) && !"site" %in% plain_name(names(x)), NA))) {
    return(tables)
  }
  inform("{.arg {names(tables)[1L]}} has no column {.field site}, so it is taken as one site.")
  lapply(given, function(x) list2DF(c(as.list(x), list(site = rep("1", nrow(x))))))
}

# The site and year of each row as indices into the effort, which must have days there.
place_in_effort <- function(table, year, effort, counted = TRUE) {
  site <- label_column(table, "site")
  columns <- stats::setNames(list(site, effort$site), c(attr(table, "name"), "effort"))
  check_spelling(columns, "site")
  at <- cbind(label_index(site, levels(effort$site)), match(year, effort$years))
  days <- effort$days[at]
  refuse_rows(
    table, counted & (is.na(days) | days == 0), "birds caught at a site and year with no effort",
    paste(site, year), "Add the capture days of that site and year to `effort`, or mend the rows."
  )
  list(site = at[, 1L], year = at[, 2L])
}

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
  if (inherits(date, "POSIXt")) date <- calendar_day(date)
  distinct <- unique(date)
  text <- if (inherits(date, "Date")) format(distinct, "%Y-%m-%d") else distinct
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
