# What a date or a position still tells when it is rough. `side` is "" or "ringing_".

# Days either side within which a date counts as exact: half a month, as when only the day is lost.
month_accuracy <- 16

# Records without the column are taken at their word.
date_accuracy <- function(x, side) optional_column(x, paste0(side, "date_accuracy"), 0)

# The km by which the two positions of a pair are known to be uncertain, together.
position_slack <- function(pairs) {
  sides <- lapply(c("position_accuracy", "ringing_position_accuracy"), optional_column, x = pairs)
  rowSums(do.call(cbind, sides), na.rm = TRUE)
}

# Whether every day that a date could be lies in one period, which `period` gives for a date. NA
# for a date of unknown accuracy.
is_in_one_period <- function(date, accuracy, period) {
  slack <- pmax(accuracy - month_accuracy, 0)
  within <- slack == 0
  rows <- which(slack > 0)
  within[rows] <- period(date[rows] - slack[rows]) == period(date[rows] + slack[rows])
  within
}

season_year <- function(date, first_month) {
  date_part(date, "%Y") - (date_part(date, "%m") < first_month)
}

# The date of each row's own event, or NA where its year is in doubt.
dated_to_year <- function(x, first_month) {
  date <- record_column(x, "date")
  sure <- is_in_one_period(date, date_accuracy(x, ""), \(days) season_year(days, first_month))
  replace(date, !sure %in% TRUE, NA)
}

# Which rows are dated well enough to be counted by month or by year. Rows without a date are judged
# by the year and month that they have. `n` is how many birds a row stands for.
is_well_dated <- function(x, sides, months, first_month, usable, n = rep(1L, nrow(x))) {
  period <- function(date) if (months) format(date, "%Y%m") else season_year(date, first_month)
  sure <- rep(TRUE, nrow(x))
  for (side in sides) {
    accuracy <- date_accuracy(x, side)
    if (isTRUE(all(accuracy <= month_accuracy))) next
    date <- record_column(x, paste0(side, "date"))
    sure <- sure & (is.na(date) | is_in_one_period(date, accuracy, period) %in% TRUE)
  }
  if (any(usable & !sure)) {
    lost <- count_of(sum(n[usable & !sure]), if (is_paired(x)) "reencounter" else "ringed bird")
    warn(c(
      paste("Left out", lost, "whose", if (months) "month" else "year", "is not known for sure."),
      i = "See {.field date_accuracy}. {.code inexact_dates = TRUE} counts dates as they are coded."
    ))
  }
  sure
}
