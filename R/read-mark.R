#' Read capture histories
#'
#' Reads an `.inp` file of the program MARK, or a table with a column of capture histories as for
#' RMark and marked, and makes the table `captures` that [fit_fidelity()] takes.
#'
#' A line of an `.inp` file holds a history such as `10100`, the number of birds with that history
#' in each group, any covariates, and a semicolon. Comments stand between `/*` and `*/`. The file
#' does not say which numbers are covariates, so name those in `covariates`.
#'
#' A table has its histories in a column called `ch` or `history`, and may have the number of birds
#' in `freq`. Its other columns are kept as text. A plain list of histories is read too.
#'
#' Any other character than `0` and `.` is a capture, and becomes the `site`. A negative number of
#' birds means that they were not released at their last capture. They get a warning, because the
#' fidelity model takes every bird to have been released.
#'
#' @inheritSection import_log Files as people save them
#' @inheritParams read_records
#' @param years `NULL` to number the occasions from 1, or the year of each, in rising order.
#' @param groups `NULL` to number the groups of an `.inp` file, or the name of each.
#' @param covariates `NULL`, or the names of the numbers that follow the groups in an `.inp` file.
#' @param live_dead `TRUE` if each occasion has two characters, the second for a recovery of the
#'   dead bird before the next occasion.
#' @return A data frame with one row per capture or recovery of each bird: `bird` (the line of the
#'   file, and a running number), `site`, `year`, `event` (`"ringing"`, `"alive"` or `"dead"`),
#'   `released`, and `group` and the covariates or the table's other columns. The rows of dead birds
#'   are the `recoveries` of [fit_fidelity()], and the others its `captures`.
#' @family readers
#' @examples
#' # Made-up histories of two groups
#' path <- system.file("extdata", "example-histories.inp", package = "reencounter")
#' read_mark(path, years = 2011:2014, groups = c("female", "male"))
#' @export
read_mark <- function(path, ..., years = NULL, groups = NULL, covariates = NULL, live_dead = FALSE,
                      sheet = NULL, encoding = NULL) {
  check_dots_empty(...)
  check_path(path)
  check_encoding(encoding)
  rising <- is.numeric(years) && all(years %in% 0:9999) && !is.unsorted(years, strictly = TRUE)
  if (!is.null(years) && !rising) abort_argument("years", "whole numbers in rising order", years)
  check_strings(groups, null = TRUE)
  check_strings(covariates, null = TRUE)
  check_flag(live_dead)
  read <- read_histories(path, groups, covariates, sheet, encoding)
  width <- history_width(read, path)
  check_live_dead(read$history, width, live_dead, path)
  occasions <- width %/% (1L + live_dead)
  if (!is.null(years) && length(years) != occasions) {
    abort(c(
      "{.arg years} has {count_of(length(years), 'year')} for {count_of(occasions, 'occasion')}.",
      i = "Give the year of each occasion in {.file {path}}."
    ))
  }
  notes <- rbind(read$notes, note_bad_histories(read, width, live_dead))
  read$n[is_set_aside(read$line, notes)] <- 0L
  check_limit(sum(abs(as.numeric(read$n))), "lines", path)
  long <- lengthen_histories(read, width, live_dead)
  long$columns$year <- as.integer(years %||% seq_len(occasions))[long$columns$year]
  result <- finish_import(long$columns, read$line[long$row], notes, path)
  describe_histories(result, occasions, path)
}

history_width <- function(read, path) {
  history <- read$history
  width <- most_common(nchar(history))
  other <- which(nchar(history) != width)
  if (length(other) && !any(startsWith(history, "0"))) {
    abort(c(
      "The histories in {.file {path}} differ in length, and none starts with a zero.",
      x = "Most have {width} characters, unlike {name_rows(read$line[other], noun = 'line')}.",
      i = "A spreadsheet drops leading zeros: export the histories as text."
    ))
  }
  width
}

check_live_dead <- function(history, width, live_dead, path) {
  if (live_dead && width %% 2L == 1L) {
    abort(c(
      "The histories in {.file {path}} have {width} characters, which is not two an occasion.",
      i = "Leave out {.arg live_dead}."
    ))
  }
  if (!live_dead && all(length(history) >= 5L, width >= 4L, grepl(live_dead_pattern, history))) {
    warn(c(
      "These histories look as if each occasion had one character for alive and one for dead.",
      i = "If so, give {.code live_dead = TRUE}."
    ))
  }
}

# A release, and nothing after a death.
live_dead_pattern <- "^([0.]{2})*([^0.][0.](.[0.])*(.[^0.]([0.]{2})*)?|[^0.]{2}([0.]{2})*)$"

note_bad_histories <- function(read, width, live_dead) {
  history <- read$history
  fault <- function(where, ...) {
    notes <- note_where(where, read$line, "history", history, ...)
    notes[!duplicated(notes$line), ]
  }
  rbind(
    fault(nchar(history) != width, paste("not", width, "characters like the others")),
    fault(!grepl("^[0-9A-Za-z.]+$", history), "not a capture history"),
    fault(grepl("^[0.]+$", history), "never caught"),
    fault(live_dead & !grepl(live_dead_pattern, history), "a death out of order"),
    fault(grepl(".", history, fixed = TRUE), "a dot is read as not caught", "mended"),
    fault(!read$line %in% read$line[read$n != 0L], "no birds have it", "skipped")
  )
}

# Returns `columns`, with the occasion in `year`, and the `row` of `read` that each came from.
lengthen_histories <- function(read, width, live_dead) {
  source <- rep(seq_along(read$n), abs(read$n))
  line <- read$line[source]
  name <- paste0(line, "-", sequence(rle(line)$lengths))
  marks <- as.character(unlist(strsplit(read$history, "", fixed = TRUE)[source]))
  cell <- which(marks != "0" & marks != ".") - 1L
  bird <- cell %/% width + 1L
  position <- cell %% width
  dead <- live_dead & position %% 2L == 1L
  row <- source[bird]
  columns <- list(
    bird = name[bird], site = replace(marks[cell + 1L], dead, NA),
    year = position %/% (1L + live_dead) + 1L,
    event = ifelse(dead, "dead", ifelse(duplicated(bird), "alive", "ringing")),
    released = !dead & (read$n[row] > 0L | duplicated(bird, fromLast = TRUE))
  )
  others <- source_columns(read$others, as.character(names(read$others)), names(columns))
  list(columns = c(columns, lapply(others, `[`, row)), row = row)
}

describe_histories <- function(result, occasions, path) {
  lost <- sum(!result$released & result$event != "dead")
  if (lost > 0L) {
    warn(c(
      "Negative numbers mark {count_of(lost, 'bird')} as not released again.",
      i = "{.field released} marks them. Fitting them as released lowers the estimate of survival."
    ))
  }
  first <- result$event == "ringing"
  birds <- paste(count_of(sum(first), "bird"), "on", count_of(occasions, "occasion"))
  describe_import(result, path, birds, c(
    paste0("Events: ", list_counts(table(in_order(result$event))), "."),
    paste0("Sites: ", some_of(quoted(sort(unique(result$site))), 12L), "."),
    if (!is.null(result[["group"]])) {
      paste0("Birds by group: ", list_counts(table(result$group[first])), ".")
    }
  ))
}
