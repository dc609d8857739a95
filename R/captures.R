# From capture rows, as a scheme stores them, to one state per bird and year.

#' Count the capture days of each site and year
#'
#' @section Use the whole table:
#' Give the captures of **all species**. A day on which the nets were open shows up only if
#' something was caught, so a count within one species understates the effort, and most of all
#' where that species is scarce. That biases capture and survival. If the scheme keeps a list of
#' visits, that is better still.
#'
#' @param captures A data frame with `site`, and either `date` or `year` and `day` (of the year).
#'   Dates are of class `Date` or `POSIXct`, or text such as `"2015-06-30"`.
#' @return A data frame with `site`, `year` and `days`, for [fit_fidelity()].
#' @examples
#' # Made-up captures.
#' capture_effort(data.frame(
#'   site = c("Marsh", "Marsh", "Marsh", "Wood"),
#'   date = c("2020-05-02", "2020-05-02", "2020-05-12", "2020-05-03")
#' ))
#' @export
capture_effort <- function(captures) {
  table <- as_input_table(captures, "captures", "site", c("year", "day", "date", "species"))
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

# The year of each row, and its day of the year or NA.
capture_times <- function(table) {
  if (!is.null(table[["year"]]) && (!is.null(table[["day"]]) || is.null(table[["date"]]))) {
    year <- whole_column(table, "year", max = 9999)
    day <- if (!is.null(table[["day"]])) whole_column(table, "day", 1, 366, blank = TRUE)
    if (is.null(table[["date"]])) {
      return(list(year = year, day = day %||% (year * NA)))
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
  worked <- year[days > 0]
  if (length(unique(worked)) < 2L) {
    abort(c(
      "{.arg effort} has capture days in fewer than two years.",
      i = "Survival can be estimated only from captures in later years."
    ))
  }
  refuse_rows(
    table, max(worked) - min(worked) >= 200 & year %in% range(worked), "years 200 or more apart",
    year, "Write every year with four digits."
  )
  years <- min(worked):max(worked)
  shape <- c(nlevels(site), length(years))
  list(
    site = site, years = years, days = sum_into(days, shape, as.integer(site), match(year, years))
  )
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

name_birds <- function(birds) {
  paste0(count_of(length(birds), "bird"), " (", some_of(quoted(as_label(birds)), 10L), ")")
}

# The rows of `captures` that set a state, sorted by bird and year, with `away` for their state,
# and the group of each bird.
yearly_states <- function(captures, effort, by) {
  table <- as_input_table(
    captures, "captures", c("bird", "site", plain_name(by)), c("year", "day", "date", "species")
  )
  if (length(table$bird) == 0L) abort(c("{.arg captures} has no rows.", i = "Check the selection."))
  birds <- bird_column(table)
  when <- capture_times(table)
  rows <- c(list(bird = birds$index, day = when$day), place_in_effort(table, when$year, effort))
  check_species(table, birds, by)
  alphabetical <- order(order(levels(effort$site), method = "radix"))
  sorting <- order(rows$bird, rows$year, rows$day, alphabetical[rows$site], method = "radix")
  rows <- lapply(rows, `[`, sorting)

  marking <- which(starts_run(rows$bird))
  rows$away <- rows$site != rows$site[marking][rows$bird]
  grouping <- group_birds(table, by, sorting, rows, marking, birds$names)
  states <- end_at_return(first_of_year(rows, birds$names), birds$names)
  c(states, grouping)
}

starts_run <- function(x) c(TRUE, x[-1L] != x[-length(x)])

bird_column <- function(table) {
  bird <- table$bird
  if (is.factor(bird)) bird <- as.character(bird)
  names <- unique(bird)
  index <- match(bird, names)
  blank <- is.na(names)
  if (is.character(names)) {
    loose <- names
    odd <- grepl("[^A-Z0-9_.:/-]", names, perl = TRUE, useBytes = TRUE) # few, and slow to fold
    loose[odd] <- toupper(loose_label(enc2utf8(names[odd])))
    blank <- blank | !nzchar(loose)
    refuse_rows(
      table, (!blank & loose %in% loose[duplicated(loose)])[index],
      "rings that differ only in letter case or spaces", bird, "Write each ring one way."
    )
  }
  refuse_rows(table, blank[index], "captures without a `bird`", bird, "Remove unringed birds.")
  list(names = names, index = index)
}

check_species <- function(table, birds, by) {
  if (is.null(table[["species"]])) {
    return(invisible())
  }
  species <- as.integer(label_column(table, "species", blank = TRUE))
  known <- !is.na(species)
  last <- integer(length(birds$names))
  last[birds$index[known]] <- species[known]
  clash <- unique(birds$index[known & species != last[birds$index]])
  refuse_rows(
    table, birds$index %in% clash,
    paste("one ring on two species, for", name_birds(birds$names[clash])), table$species,
    "Correct the ring or the species, or remove these birds."
  )
  if (length(unique(species[known])) > 1L && !"species" %in% plain_name(by)) {
    warn(c(
      "{.arg captures} holds {length(unique(species[known]))} species, which are fitted as one.",
      i = "Fit each species on its own, or add {.val species} to {.arg by}."
    ))
  }
}

# A bird's state in a year is that of its first capture. Where the days do not say which that is,
# the site of marking is preferred, so that the order of the rows never matters.
first_of_year <- function(rows, names) {
  first <- starts_run(rows$bird * 1000 + rows$year)
  visit <- cumsum(first)
  earlier <- rows$day[first][visit] < rows$day
  unclear <- (is.na(earlier) | !earlier) & rows$away != rows$away[first][visit]
  states <- lapply(rows[c("bird", "site", "year", "away")], `[`, first)
  if (any(unclear)) {
    states$away[visit[unclear]] <- FALSE
    birds <- names[unique(rows$bird[unclear])]
    warn(
      c(
        "{name_birds(birds)} had captures at two sites in one year, in an unknown order.",
        x = "The site of marking is taken as first; in the year of marking, the first by name.",
        i = "Give each capture's {.field date} or {.field day} to settle it."
      ),
      birds = birds
    )
  }
  states
}

end_at_return <- function(states, names) {
  first <- starts_run(states$bird)
  so_far <- function(x) cumsum(x) - (cumsum(x) - x)[first][states$bird] > 0
  returned <- so_far(!states$away & so_far(states$away))
  if (any(returned)) {
    birds <- names[unique(states$bird[returned])]
    warn(
      c(
        "{name_birds(birds)} came back to the site of marking after a year elsewhere.",
        x = "The model rules that out, so the captures from the return on are left out.",
        i = "If the sites are neighbours, merge them."
      ),
      birds = birds
    )
  }
  lapply(states, `[`, !returned)
}
