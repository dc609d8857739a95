#' The summaries of reencounters that every atlas has
#'
#' `summarise_records()` gives a table and `plot_records()` its figure. They need no numbers ringed,
#' so a databank's export will do. They describe the finds, which depend on where and when people
#' report rings: [fit_migration()] corrects for that.
#'
#' | `what` | a row for each | columns |
#' | --- | --- | --- |
#' | `"month"` | month of finding, and event | `month`, `event`, `birds` |
#' | `"distance"` | class of distance | `from` (included) and `to` in km, `birds` |
#' | `"bearing"` | one of 16 points of the compass | `direction`, `bearing` in degrees, `birds` |
#' | `"cause"` | decade and cause of death | `decade`, `cause`, `birds`, `share` of the decade's |
#' | `"oldest"`, `"farthest"` | bird | its ringing and find, `years`, `distance`, `bearing` |
#'
#' A bird that was seen many times counts once: in each month and event, at its farthest find, or at
#' its last. A row of `NA` holds the birds whose month, distance or decade is not known, also where
#' the `date_accuracy` leaves it in doubt. Finds of birds that had been moved, as by a ship, have no
#' distance. A bearing is that of the great circle at the place of ringing. It is given for finds
#' that are 50 km away or more, and further than the two positions' accuracies together.
#'
#' `years` is the least time between ringing and finding that the dates' accuracies allow. It is not
#' known for a ring found alone, or a date of unknown accuracy. Look at the record before you
#' publish an extreme: slips in dates and coordinates gather there.
#'
#' The causes come from `recovery_cause`, in which labels of your own are kept. Birds that were just
#' found dead are told further apart by EURING's two-digit `circumstances`, or by the Bird Banding
#' Laboratory's code for how they were obtained, if the records have such a column.
#'
#' @param records A data frame of records from a reader such as [read_euring()], or of pairs from
#'   [pair_records()].
#' @param what A string: `"month"`, `"distance"`, `"bearing"`, `"cause"`, `"oldest"` or
#'   `"farthest"`.
#' @param ... Must be empty: options are given by name.
#' @param n A whole number: how many of the oldest or farthest birds to give for each species.
#' @return A data frame, which starts with `species` if there are several; or a ggplot of it, with a
#'   panel for each species.
#' @seealso [map_records()], and [report()], which puts all these on one page.
#' @examples
#' # Simulated records, with a few contradictions put in on purpose
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' pairs <- pair_records(records)
#' summarise_records(pairs, "oldest", n = 2)
#' plot_records(pairs, "month")
#' @export
summarise_records <- function(records, what = "month", ..., n = 5) {
  check_dots_empty(...)
  what <- check_choice(what, names(find_summaries))
  summarise_finds(as_finds(as_pairs(records)), what, check_whole(n))
}

as_pairs <- function(records) {
  pairs <- check_records(records)
  if (!is_paired(pairs)) pairs <- pair_records(pairs)
  if (nrow(pairs) == 0L) {
    abort(c("{.arg records} has no reencounters.", i = "Give the finds with their ringings."))
  }
  pairs
}

# Nearer finds have no bearing: positions are often rounded to ten minutes of a degree.
least_bearing_km <- 50

# What the summaries need of each reencounter, with NA for all that is not known for sure.
as_finds <- function(pairs) {
  column <- function(name) optional_column(pairs, name)
  ends <- lapply(c("ringing_lat", "ringing_lon", "lat", "lon"), column)
  distance <- if ("distance" %in% names(pairs)) column("distance") else do.call(great_circle, ends)
  distance[column("is_moved") %in% TRUE] <- NA
  blur <- position_slack(pairs)
  date <- column("date")
  accuracy <- replace(date_accuracy(pairs, ""), column("recovery_cause") %in% "ring only", NA)
  dated <- function(part, period) {
    sure <- is.na(date) | is_in_one_period(date, accuracy, period) %in% TRUE
    replace(record_column(pairs, part), !sure | is.na(accuracy) & part == "month", NA)
  }
  days <- as.numeric(date - column("ringing_date")) - accuracy - date_accuracy(pairs, "ringing_")
  new_table(
    species = as.character(column("species")), bird = column("bird"),
    ringing_date = column("ringing_date"), ringing_place = column("ringing_place"),
    ringing_age = column("ringing_age"), date = date, place = column("place"),
    country = column("country"), event = as.character(pairs$event),
    years = pmax(days, 0) / 365.25, distance = distance,
    bearing = ifelse(distance >= pmax(least_bearing_km, blur), do.call(compass_bearing, ends), NA),
    month = dated("month", \(days) format(days, "%Y%m")),
    decade = 10L * (dated("year", \(days) date_part(days, "%Y") %/% 10L) %/% 10L),
    cause = death_cause(column("recovery_cause"), column("circumstances"), how_obtained(pairs)),
    ringing_lat = ends[[1L]], ringing_lon = ends[[2L]], lat = ends[[3L]], lon = ends[[4L]]
  )
}

# The Laboratory's code, which each of its layouts names in its own way. A user's sheet may have
# other codes under the plain name.
how_obtained <- function(pairs) {
  known <- scheme_table("columns")
  name <- names(pairs)[name_key(names(pairs)) %in% name_key(known$name[known$role == "how"])][1L]
  foreign <- name %in% "how_obtained" & !optional_column(pairs, "scheme") %in% "BBL"
  replace(optional_column(pairs, name), foreign, NA)
}

death_causes <- c(
  "shot", "trapped or taken", "accident or pollution", "predator", "natural causes",
  "other or unknown"
)

# The first digit of EURING's circumstances is the kind of cause. The Laboratory's codes have no
# such order.
death_cause <- function(cause, circumstances, how) {
  cause <- as.character(cause)
  circumstances <- as.character(circumstances)
  kind <- parse_digits(replace(circumstances, !grepl("^[0-9]{2}$", circumstances), NA)) %/% 10L
  class <- c(1L, 2L, 3L, 3L, 5L, 4L, 5L)[match(kind, 1:7)]
  codes <- list(
    NULL, c(16L, 44L), c(14L, 23L, 26L, 45L, 54L, 55L, 60L, 63L), c(7L, 9L, 11L, 31L, 64L),
    c(2L, 3L, 20L, 61L)
  )
  how <- parse_digits(as.character(how))
  bbl <- rep(seq_along(codes), lengths(codes))[match(how, unlist(codes))]
  class <- data.table::fcoalesce(match(cause, c("shot", "trapped")), class, bbl, 6L)
  ifelse(cause %in% c(cause_names, NA), death_causes[class], cause)
}

summarise_finds <- function(finds, what, n = 5L) {
  species <- unique(finds$species)
  if (length(species) == 1L) {
    return(find_summaries[[what]](finds, n))
  }
  do.call(rbind, lapply(sort(species, na.last = TRUE, method = "radix"), function(name) {
    table <- find_summaries[[what]](take_rows(finds, finds$species %in% name), n)
    cbind(species = rep(name, nrow(table)), table)
  }))
}

# Each bird at the find with its largest `value`, the largest first and NA last.
at_largest <- function(finds, value) {
  finds <- take_rows(finds, order(-finds[[value]]))
  take_rows(finds, !duplicated(finds$bird))
}

# Adds to `classes` how many birds have each as their `class`, and a row of NA for those with none.
with_birds <- function(classes, class) {
  classes$birds <- tabulate(class, nrow(classes))
  if (anyNA(class)) classes[nrow(classes) + 1L, "birds"] <- sum(is.na(class))
  classes
}

finds_by_month <- function(finds, n) {
  do.call(rbind, lapply(intersect(event_names, finds$event), function(event) {
    own <- take_rows(finds[c("bird", "month")], finds$event == event)
    once <- !duplicated(13 * match(own$bird, own$bird) + match(own$month, 1:12, 0L))
    table <- with_birds(new_table(month = 1:12), match(own$month[once], 1:12))
    new_table(month = table$month, event = event, birds = table$birds)
  }))
}

finds_by_distance <- function(finds, n) {
  from <- c(0, 10, 50, 100, 200, 500, 1000, 2000, 3000, 5000, 10000)
  class <- findInterval(at_largest(finds, "distance")$distance, from)
  classes <- new_table(from = from, to = c(from[-1L], Inf))
  with_birds(take_rows(classes, seq_len(max(class, 1L, na.rm = TRUE))), class)
}

finds_by_bearing <- function(finds, n) {
  bearing <- at_largest(finds, "distance")$bearing
  with_birds(new_table(direction = compass_points, bearing = 22.5 * 0:15), compass_sector(bearing))
}

finds_by_cause <- function(finds, n) {
  dead <- take_rows(finds, finds$event == "dead")
  dead <- take_rows(dead, order(dead$date))
  dead <- take_rows(dead, !duplicated(dead$bird))
  cause <- factor(dead$cause, union(death_causes, dead$cause))
  table <- sum_by(new_table(decade = dead$decade, cause = cause), rep(1L, nrow(dead)))
  total <- stats::ave(table$n, match(table$decade, table$decade), FUN = sum)
  new_table(
    decade = table$decade, cause = as.character(table$cause), birds = table$n,
    share = table$n / total
  )
}

extreme_finds <- function(value) {
  function(finds, n) {
    finds <- at_largest(finds, value)
    shown <- match("bird", names(finds)):match("bearing", names(finds))
    take_rows(finds[shown], seq_len(min(n, sum(!is.na(finds[[value]])))))
  }
}

find_summaries <- list(
  month = finds_by_month, distance = finds_by_distance, bearing = finds_by_bearing,
  cause = finds_by_cause, oldest = extreme_finds("years"), farthest = extreme_finds("distance")
)
