#' Tracks from assignment probabilities
#'
#' Turns each bird's probabilities of belonging to each population, as genetic assignment gives
#' them, into likelihoods for [fit_migration()]. The probabilities are a posterior, so they are
#' divided by the prior that made them: the fit supplies its own, from the origins' sizes and the
#' proportions. A message says what was taken out.
#'
#' @param assignments A data frame with `bird`, the `region` (or `origin`) where it was caught, and
#'   a column of probabilities for each place, whose name may start with `p_`. Or a long one with
#'   `bird`, `origin`, `region` and `probability`. Or a matrix of birds by places, with names.
#' @param prior The prior of the assignment: a numeric vector named by place, or `"equal"`. Its
#'   names become the places' labels. Some programs use equal priors, some the sizes of the
#'   reference samples, and some estimate the mixture: see their documentation.
#' @param birds A data frame with a row for each `bird` and further columns, such as its `origin` or
#'   `region`; or `NULL` if the first table has them.
#' @param ... Must be empty.
#' @return A data frame for the argument `tracks` of [fit_migration()]; see [uncertain_tracks].
#' @family makers of uncertain tracks
#' @examples
#' # Made-up birds, assigned with a prior that favoured the west.
#' genes <- data.frame(
#'   bird = c("a", "b"), region = "Mexico", p_west = c(0.9, 0.3), p_east = c(0.1, 0.7)
#' )
#' tracks_from_assignments(genes, c(West = 0.75, East = 0.25))
#' @export
tracks_from_assignments <- function(assignments, prior, ..., birds = NULL) {
  check_dots_empty(...)
  equal <- !missing(prior) && identical(prior, "equal")
  if (missing(prior) || !(equal || is_assignment_prior(prior))) {
    abort(c(
      "{.arg prior} must be \"equal\", or positive numbers named by place.",
      i = "Give the prior with which the probabilities were made, so that it can be taken out."
    ))
  }
  if (is.matrix(assignments) && length(Filter(length, dimnames(assignments))) == 2L) {
    assignments <- data.frame(bird = rownames(assignments), assignments, check.names = FALSE)
  }
  table <- bird_frame(assignments, "assignments")
  long <- "probability" %in% plain_name(names(table))
  given <- (if (long) long_assignments else wide_assignments)(table, names(prior))
  records <- join_bird_table(given$records, birds)
  chances <- checked_chances(given$chances, records$bird)
  places <- colnames(chances)
  if (!equal) {
    prior <- prior[match_places(places, names(prior))] / sum(prior)
    places <- names(prior)
  }
  found <- list(likelihood = t(t(chances) / if (equal) 1 else prior), inside = rowSums(chances))
  tracks <- as_tracks(records, found, places)
  inform(if (equal) {
    "The prior was equal, so the probabilities serve as likelihoods."
  } else {
    "Took the prior out of the probabilities: {some_of(paste(places, short_number(prior)), 12L)}."
  })
  tracks
}

is_assignment_prior <- function(prior) {
  is.numeric(prior) && is_named_list(as.list(prior)) && all(is.finite(prior) & prior > 0)
}

# The position of each column among `places`, with or without its prefix.
place_of_column <- function(columns, places) {
  bare <- sub("^(p|prob|probability)[_. ]", "", columns, ignore.case = TRUE)
  first_known(match(name_key(columns), name_key(places)), match(name_key(bare), name_key(places)))
}

match_places <- function(columns, places) {
  at <- place_of_column(columns, places)
  if (anyNA(at) || anyDuplicated(at) > 0L || length(at) < length(places)) {
    abort(c(
      "{.arg prior} and {.arg assignments} must name the same places.",
      x = "They have {some_of(quoted(places), 12L)}, and {some_of(quoted(columns), 12L)}."
    ))
  }
  at
}

wide_assignments <- function(table, places) {
  labels <- c(
    "bird", "lon", "lat", "origin", "region", "species", "age", "season", "year", "ringing_month",
    "ringing_year"
  )
  open <- vapply(table, \(x) is.numeric(x) || all(is.na(x)), NA) &
    !plain_name(names(table)) %in% labels
  prefixed <- grepl("^(p|prob|probability)[_. ]", names(table), ignore.case = TRUE)
  used <- if (is.null(places)) {
    if (any(prefixed)) prefixed else open
  } else {
    prefixed | !is.na(place_of_column(names(table), places))
  }
  if (sum(used) < 2L) {
    abort(c(
      "{.arg assignments} needs a column of probabilities for each place.",
      x = "Its columns are: {some_of(names(table), 12L)}.", i = "Name them as in {.arg prior}."
    ))
  }
  columns <- structure(as.list(table), name = "assignments")
  chances <- lapply(names(table)[used], number_column, table = columns, blank = TRUE)
  shown <- ifelse(prefixed & is.null(places), sub("^[a-zA-Z]+.", "", names(table)), names(table))
  list(records = table[!used], chances = do.call(cbind, stats::setNames(chances, shown[used])))
}

long_assignments <- function(table, places) {
  chance <- number_column(as_input_table(table, "assignments", "probability"), "probability", TRUE)
  split <- split_by_bird(table, "assignments", "probability")
  end <- setdiff(intersect(c("origin", "region"), names(table)), names(split$records))
  if (length(end) != 1L) {
    abort(c(
      "A bird's rows in {.arg assignments} must differ in {.field origin} or in {.field region}.",
      i = "The other says where the bird was caught, and must be the same in all its rows."
    ))
  }
  place <- label_column(as_input_table(table, "assignments", end), end)
  record <- as.integer(in_order(record_keys(table)))
  chances <- sum_into(chance, c(max(record), nlevels(place)), record, as.integer(place))
  list(records = split$records, chances = `colnames<-`(chances, levels(place)))
}

checked_chances <- function(chances, bird) {
  totals <- rowSums(chances)
  refuse_birds(
    bird[!is.finite(totals) | rowSums(chances < 0) > 0], "A probability is negative or missing for",
    "Give 0 for a place that is ruled out, and no logarithms."
  )
  if (all(abs(totals - 100) < 3)) {
    return(chances / 100)
  }
  refuse_birds(
    bird[totals > 1.03], "The probabilities add up to more than 1 for",
    "Give each bird's probabilities of the places, and remove other columns of numbers."
  )
  chances
}
