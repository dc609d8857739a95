# Calendar months, the seasons made of them, and ringing months that share their proportions.

# Those of Korner-Nievergelt et al. (2014), which fit_seasonal() spells out in its usage.
default_seasons <- list(
  winter = c(12, 1, 2), March = 3, April = 4, May = 5, summer = 6:8, September = 9, October = 10,
  November = 11
)

# 1 to 12 from numbers, English names or abbreviations; NA for anything else.
as_month <- function(x) {
  text <- sub("\\.$", "", lower_case(trimws(as.character(x))))
  spellings <- c(1:12, sprintf("%02d", 1:12), lower_case(month.name), lower_case(month.abb), "sept")
  c(rep(1:12, 4L), 9L)[match(text, spellings)]
}

# A list of month vectors as integers; no month may be in two of them.
check_month_groups <- function(groups, name, example) {
  if (!is.list(groups) || !all(vapply(groups, is.atomic, logical(1)), lengths(groups) > 0L)) {
    abort_argument(name, paste("a list of month vectors, such as", example), groups)
  }
  months <- lapply(groups, function(group) unique(as_month(group)))
  unknown <- unlist(lapply(groups, function(group) as.character(group)[is.na(as_month(group))]))
  if (length(unknown) > 0L) {
    abort(c(
      "{.arg {name}} has unknown months: {some_of(quoted(unknown))}.",
      i = "A month is a number from 1 to 12, or an English name or abbreviation."
    ))
  }
  twice <- month.name[tabulate(c(integer(), unlist(months)), 12L) > 1L]
  if (length(twice) > 0L) {
    abort(c(
      "The elements of {.arg {name}} overlap in {some_of(twice, 12L)}.",
      i = "Put each month in one element only."
    ))
  }
  months
}

# Tracks, unlike deaths, may be taken for some months only.
check_track_seasons <- function(seasons) {
  months <- check_month_groups(seasons, "seasons", "list(summer = 4:9, winter = c(10:12, 1:3))")
  labels <- loose_label(names(seasons) %||% "")
  if (anyNA(labels) || !all(nzchar(labels)) || anyDuplicated(labels) > 0L) {
    abort(c(
      "Each element of {.arg seasons} needs a name of its own.",
      i = "For example, {.code list(summer = 4:9, winter = c(10:12, 1:3))}."
    ))
  }
  stats::setNames(months, as_label(names(seasons)))
}

check_seasons <- function(seasons) {
  months <- check_track_seasons(seasons)
  left_out <- month.name[-unlist(months)]
  if (length(left_out) > 0L) {
    abort(c(
      "{.arg seasons} leaves out {some_of(left_out, 12L)}.",
      i = "Birds die in every month, so put each of the twelve in a season."
    ))
  }
  months
}

# The day that a time shows. as.POSIXct() makes midnight in UTC of a date, and need not say so.
calendar_day <- function(time) {
  time <- as.POSIXct(time)
  zone <- attr(time, "tzone")[1L] %||% ""
  if (!nzchar(zone) && all(as.numeric(time) %% 86400 == 0, na.rm = TRUE)) zone <- "UTC"
  as.Date(time, tz = zone)
}

# The `season` of each date or NA, and the `year` in which it began: after its longest gap.
season_of_date <- function(date, seasons) {
  date <- as.POSIXlt(date)
  month <- date$mon + 1L
  season <- season_of_month(seasons)[month]
  first <- vapply(lapply(seasons, sort), \(own) own[which.max(diff(c(max(own) - 12L, own)))], 1L)
  new_table(
    season = names(seasons)[season], year = date$year + 1900L - (month < unname(first)[season])
  )
}

# NA for a month that is in no season.
season_of_month <- function(seasons) {
  rep(seq_along(seasons), lengths(seasons))[match(1:12, unlist(seasons))]
}

# For each month, the earliest of the months that it is tied to.
tie_of_month <- function(tied_months) {
  tie <- 1:12
  groups <- check_month_groups(tied_months %||% list(), "tied_months", "list(c(12, 1, 2), 6:7)")
  for (months in groups) tie[months] <- min(months)
  tie
}

# Each row's season, from `recovery_month` or `season`.
season_column <- function(table, seasons) {
  if (is.null(table[["recovery_month"]])) {
    if (is.null(table[["season"]])) {
      abort(c(
        "{.arg {attr(table, 'name')}} lacks the column {.field recovery_month} or {.field season}.",
        i = "Add one of them, to say when the birds were in the region."
      ))
    }
    return(known_labels(table, "season", names(seasons), loosely = TRUE))
  }
  season <- season_of_month(seasons)[month_column(table, "recovery_month")]
  stated <- match(loose_label(as_label(table[["season"]])), loose_label(names(seasons)))
  refuse_rows(
    table, stated != season, "a `season` that does not hold the row's `recovery_month`",
    table[["season"]], "Remove one of the two columns, or make `seasons` agree with them."
  )
  season
}

month_column <- function(table, column, blank = FALSE) {
  months <- as_month(table[[column]])
  unknown <- is.na(months)
  if (blank) unknown <- unknown & !is.na(label_column(table, column, blank = TRUE))
  refuse_rows(
    table, unknown, sprintf("unknown months in the column `%s`", column), table[[column]],
    "A month is a number from 1 to 12, or an English name such as \"March\" or \"Mar\"."
  )
  months
}
