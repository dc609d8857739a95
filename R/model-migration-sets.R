# The sets of the migration model, and when their birds were found.

longest_calendar <- 200L

row_keys <- function(labels) {
  do.call(paste, c(list(character(nrow(labels))), lapply(unname(labels), as.numeric)))
}

# The distinct rows of a table of factors and numbers, in order, and the place of each row in them.
distinct_rows <- function(labels) {
  key <- row_keys(labels)
  first <- which(!duplicated(key))
  first <- first[do.call(order, c(lapply(unname(labels), `[`, first), list(first)))]
  list(labels = take_rows(labels, first), index = match(key, key[first]))
}

set_words <- function(sets) {
  if (!is.null(sets$ringing_month)) sets$ringing_month <- month.name[sets$ringing_month]
  if (all(sets$origin == "all") && length(sets) > 1L) sets$origin <- NULL
  label_text(list2DF(lapply(sets, as_label)), ", ")
}

# The sets in which birds were ringed, and their number `ringed` or NA. Without a table of those,
# and for origins that have only recaptures, the sets are those of the reencounters.
ringed_sets <- function(found, ringed, recaptured) {
  counted <- if (!is.null(ringed)) take_rows(ringed$sets, !ringed$n %in% 0)
  uncounted <- is.null(ringed) | found$sets$origin %in% setdiff(recaptured, counted$origin)
  sets <- distinct_rows(rbind(counted, take_rows(found$sets, uncounted)))
  n <- c(ringed$n[!ringed$n %in% 0], rep(NA, sum(uncounted)))
  if (length(n) == 0L) {
    abort(c("The tables have no birds.", i = "Give the numbers ringed and the reencounters."))
  }
  total <- as.vector(sum_into(as.numeric(n), nrow(sets$labels), sets$index))
  set <- match(row_keys(found$sets), row_keys(sets$labels))
  refuse_rows(
    found, found$n > 0 & is.na(set), "reencounters of birds that were never ringed",
    set_words(found$sets),
    "Mend the rows, or add these sets to `ringed`, with n = NA if their number is unknown."
  )
  birds <- as.vector(sum_into(found$n, length(total), set))
  refuse_rows(
    found, found$n > 0 & (birds > total)[set], "more birds found than ringed",
    sprintf("%s: %.0f of %.0f", set_words(found$sets), birds[set], total[set]),
    "`ringed` must count every bird ringed, found or not. Count each bird once in `reencounters`."
  )
  list(labels = sets$labels, ringed = total, of_found = set)
}

warn_of_unfound <- function(sets, found) {
  for (column in intersect(c("species", "origin"), names(sets))) {
    absent <- setdiff(used_levels(sets[[column]]), used_levels(found$sets[[column]]))
    if (length(absent) > 0L) {
      warn(c(
        "{.arg reencounters} has no row for the {column} {some_of(quoted(absent))}.",
        i = "None of its birds counts as found. If that is right, a row with n = 0 says so."
      ))
    }
  }
}

# The years from the first ringing to the last recovery.
migration_calendar <- function(sets, found, ringed, follow_up, steps) {
  first <- min(sets$ringing_year)
  last <- max(found$recovery_year, first)
  if (!is.null(follow_up)) last <- min(last, max(sets$ringing_year) + follow_up - (steps == 1L))
  years <- sort(unique(c(sets$ringing_year, found$recovery_year[found$n > 0])))
  centre <- stats::median(c(sets$ringing_year, found$recovery_year))
  stray <- years[which.max(abs(years - centre))]
  if (last - first >= longest_calendar) {
    problem <- sprintf(
      "years that make a calendar of %d years, and the limit is %d", last - first + 1L,
      longest_calendar
    )
    furthest <- c(first, last)[which.max(abs(c(first, last) - centre))]
    remedy <- "Write every year with four digits."
    refuse_rows(found, found$recovery_year == furthest, problem, found$recovery_year, remedy)
    table <- ringed %||% found
    refuse_rows(table, table$sets$ringing_year == first, problem, table$sets$ringing_year, remedy)
  }
  if (length(years) > 2L && min(abs(setdiff(years, stray) - stray)) > 10L) {
    warn(c(
      "The year {stray} is more than ten years from any other in the tables.",
      i = "If it is mistyped, mend it: all years up to the last recovery count as followed."
    ))
  }
  first:last
}

# The first step at risk, from zero: the month after ringing, or the year of ringing.
first_steps <- function(sets, years, steps) {
  month <- if (steps > 1L) sets$ringing_month else integer(nrow(sets))
  if (is.null(years)) month %% steps else month + steps * (sets$ringing_year - years[1L])
}

# For each row of dated reencounters, the whole steps that its birds lived while at risk.
steps_lived <- function(found, steps, follow_up) {
  month <- if (steps > 1L) found$sets$ringing_month else 0L
  years <- found$recovery_year - found$sets$ringing_year
  lived <- steps * years + found$recovery_month - month - 1
  dates <- function() {
    when <- function(month, year) trimws(paste(if (steps > 1L) month.abb[month], year))
    paste(
      "ringed", when(month, found$sets$ringing_year), "and found",
      when(found$recovery_month, found$recovery_year)
    )
  }
  some <- found$n > 0
  refuse_rows(
    found, some & lived < -(steps > 1L), "recoveries before their ringing", dates(),
    "Mend the dates, or remove the rows."
  )
  refuse_rows(
    found, some & lived >= steps * (follow_up %||% Inf),
    sprintf("reencounters past `follow_up` = %d", follow_up), dates(),
    "Raise `follow_up`, or remove the rows: those birds then count as not found in time."
  )
  if (is.null(follow_up) && any(some) && all(lived[some] < steps)) {
    abort(c(
      "All of {.arg reencounters} fall in the first year after ringing.",
      x = "The table was almost surely cut there, and survival would come out near zero.",
      i = "Set {.code follow_up = 1}, or give the number of years that each set was followed."
    ), table = "reencounters")
  }
  early <- which(some & lived < 0)
  if (length(early) > 0L) {
    warn(c(
      "Left out {count_of(sum(found$n[early]), 'reencounter')} in the very month of ringing.",
      x = "See {name_rows(early)} of {.arg reencounters}.",
      i = "A bird is at risk from the month after. Remove the rows to silence this."
    ))
  }
  lived
}

# The sets that were followed at all, with their `start`, and the distinct cells `found`.
migration_sets <- function(tables, form, regions, follow_up) {
  found <- tables$reencounters
  steps <- if (form$monthly) 12L else 1L
  lived <- if (form$dated) steps_lived(found, steps, follow_up) else 0
  sets <- ringed_sets(found, tables$ringed, tables$recaptures$sets$origin)
  warn_of_unfound(sets$labels, found)
  years <- if (form$dated) migration_calendar(sets$labels, found, tables$ringed, follow_up, steps)
  start <- first_steps(sets$labels, years, steps)
  followed <- start < steps * max(length(years), 1L)
  if (!any(followed)) {
    abort(c("No bird was ringed before the last year of recovery.", i = "Check the years."))
  }
  if (!all(followed)) {
    inform(c(
      "Left out {count_of(sum(!followed), 'set')} ringed too late to be found by {max(years)}.",
      i = "If later years were followed without a recovery, give the last a row with n = 0."
    ))
  }
  set <- sets$of_found
  cells <- new_table(
    set = cumsum(followed)[set], region = label_index(found$region, regions),
    time = if (form$dated) start[set] + lived + 1 else found$season
  )
  used <- found$n > 0 & lived >= 0
  list(
    labels = take_rows(sets$labels, followed), ringed = sets$ringed[followed],
    start = start[followed], years = years, found = sum_by(take_rows(cells, used), found$n[used])
  )
}
