# Puts dated deaths into the intervals between yearly seasons of captures.

# The day of the year on which one interval gives way to the next, or NA if no capture has a day.
turning_day <- function(capture_days) floor(stats::median(capture_days, na.rm = TRUE))

# The year in which the interval of each death began. A bird that was caught in the year of its
# death had begun that year's interval, however early it died.
interval_of_death <- function(year, day, turning, last_caught) {
  as.integer(year - (day < turning & !(last_caught >= year) %in% TRUE))
}
