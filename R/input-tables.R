#' Input tables
#'
#' The fitting functions take plain data frames or tibbles in long form.
#'
#' | table | columns |
#' | --- | --- |
#' | `reencounters` | `origin`, `region`, `n` |
#' | `ringed` | `origin`, `n` |
#' | `recaptures` | `origin`, `release_year`, `recapture_year`, `n` |
#' | `tracks` | `origin`, `region`, `n` |
#' | `bounds` | `region`, `upper`, and optionally the columns that say when and for whom |
#' | `captures` | `bird`, `site`, and `year` (with an optional `month` and `day`) or `date` |
#' | `effort` | `site`, `year`, `days` |
#'
#' For [fit_seasonal()], `ringed`, `reencounters` and `tracks` also have `ringing_month`, and the
#' last two have `season` or `recovery_month`. A month is a number from 1 to 12, an English name or
#' its abbreviation. [fit_migration()] also takes `species`, `age`, `ringing_year`, `recovery_year`
#' and the columns of its terms, and can do without `origin` or `region`.
#'
#' Repeated rows are summed, and absent combinations are zero. Letter case and stray spaces in
#' column names do not matter. A matrix, [xtabs()] or wide data frame of origin by region does
#' for `reencounters`, and a named vector for `ringed`.
#'
#' Labels may be text, factors or numbers. Factor levels set their order, else first appearance
#' does. An accented letter is the same whether Unicode writes it as one character or two.
#' Labels that differ only in case or spaces are an error, and so is an origin that only one
#' table has: give an origin or a region without reencounters a row with `n = 0`. ([fit_migration()]
#' only warns of an origin without such a row.)
#'
#' @section Bounds:
#' A row of `bounds` holds for all birds at all times, unless it has an `origin`, a `season` or a
#' `recovery_month`, or a `ringing_month`, `species`, `age` or term by which the model's proportions
#' differ. `NA` means all. The months of a season need the same cap, and so do tied months.
#'
#' @section Columns that the model does not read:
#' * In `bounds`, a class of birds or a time that the model lacks is an error, and so is a `lower`
#'   above 0. Any other column gets a warning, unless it is called `note`, `source` or the like.
#' * A `species` in `tracks` or `recaptures` that the other tables do not name is an error, or a
#'   warning if there is only one. Several species that are pooled get a warning.
#' * A `probability`, `weight` or `last_year` that is ignored gets a warning. So does a `species`,
#'   `age` or `sex` that has other values in one table than in the next.
#' * Any other column over which counts are summed, such as `sex`, gets a message.
#'
#' @section Slips:
#' Some mistakes leave a table valid, so they are reported and the fit goes on. There is a warning
#' for a region called "Unknown" or the like, for a region in one row that looks like a misspelling
#' of another, and for numbers ringed that are repeated for each region. There is a message for
#' exact copies of rows, and for counts that look like percentages.
#'
#' @section Limits:
#' A count may be up to 10^12. A model may have up to 200 regions and a million combinations of
#' set, region and season. [mcmc_control()] limits the memory for the draws.
#' @name input_tables
NULL

largest_count <- 1e12

# A user's table as a list of the columns asked for. It remembers its name for messages.
as_input_table <- function(x, name, required, optional = character()) {
  two_way <- identical(required, c("origin", "region", "n"))
  if (two_way) x <- wide_as_matrix(x)
  if (!is.data.frame(x)) x <- counts_as_long(x, name, required)
  given <- plain_name(names(x))
  absent <- setdiff(required, given)
  if (length(absent) > 0L) {
    abort(c(
      "{.arg {name}} lacks {cli::qty(absent)}the column{?s} {.field {absent}}.",
      x = "Its columns are: {some_of(names(x), 12L)}.",
      i = "Rename or add columns so that it has {.field {required}}; see ?input_tables.",
      i = if (two_way && "region" %in% absent) "If each region has a column, give it as a matrix."
    ))
  }
  wanted <- intersect(c(required, optional), given)
  twice <- intersect(wanted, given[duplicated(given)])
  if (length(twice) > 0L) {
    abort(c("{.arg {name}} has more than one column called {.field {twice}}.", i = "Keep one."))
  }
  columns <- stats::setNames(as.list(x)[match(wanted, given)], wanted)
  nested <- !vapply(columns, is_plain_column, logical(1))
  if (any(nested)) {
    abort(c(
      "In {.arg {name}}, {.field {wanted[nested]}} must hold one value per row.",
      i = "Unpack list and matrix columns."
    ))
  }
  structure(columns, name = name, cells = attr(x, "cells", exact = TRUE))
}

is_plain_column <- function(x) inherits(x, "POSIXlt") || (is.atomic(x) && NCOL(x) == 1L)

# Stops if any row is `bad`, naming the rows and their values.
refuse_rows <- function(table, bad, problem, values, remedy) {
  rows <- which(bad)
  cells <- attr(table, "cells")
  if (length(rows) > 0L) {
    if (!is.null(cells)) problem <- sub(" in the column `n`", "", problem, fixed = TRUE)
    abort(
      c(
        "{.arg {attr(table, 'name')}} has {problem}.",
        x = if (is.null(cells)) {
          "See {name_rows(rows, values[rows])}."
        } else {
          "See {name_cells(cells, rows, values[rows])}."
        },
        i = "{remedy}"
      ),
      table = attr(table, "name"), rows = rows
    )
  }
}

# Stops if there are any `birds`, whose names end the `problem`. Both texts are cli markup.
refuse_birds <- function(birds, problem, remedy) {
  if (length(birds) > 0L) {
    birds <- unique(as_label(birds))
    abort(c(paste(problem, "{name_birds(birds)}."), i = remedy), birds = birds)
  }
}

# Numbers, also where they were read as text. `blank` says whether a value may be missing.
number_column <- function(table, column, blank = FALSE) {
  given <- table[[column]]
  if (is.numeric(given)) {
    values <- as.numeric(given)
    missing <- is.na(values)
  } else {
    given <- trim_spaces(as.character(given))
    values <- suppressWarnings(as.numeric(given))
    missing <- is.na(given) | !nzchar(given)
    refuse_rows(
      table, !missing & is.na(values), sprintf("text in the column `%s`", column), given,
      "Write plain numbers, without units or thousands separators."
    )
  }
  refuse_rows(
    table, missing & !blank, sprintf("missing values in the column `%s`", column), values,
    "Fill them in (0 for a count of none), or remove the rows."
  )
  values
}

whole_column <- function(table, column, min = 0, max = largest_count, blank = FALSE) {
  values <- number_column(table, column, blank)
  refuse <- function(bad, kind) {
    refuse_rows(
      table, bad, sprintf("%s in the column `%s`", kind, column), values,
      sprintf("Give whole numbers from %s to %s.", with_commas(min), with_commas(max))
    )
  }
  refuse(is.infinite(values), "infinite values")
  refuse(values < 0 & min >= 0, "negative values")
  refuse(abs(values - round(values)) > 1e-8, "fractional values")
  refuse(values < min | values > max, "values out of range")
  round(values)
}

plain_columns <- function(x) stats::setNames(as.list(x), plain_name(names(x)))

# How many kinds of birds a user's table has, by those of `columns` that it has. Rows of no birds
# do not count.
distinct_count <- function(x, columns) {
  given <- Filter(is.atomic, plain_columns(x))
  labels <- given[intersect(plain_name(columns), names(given))]
  if (length(labels) == 0L) {
    return(1L)
  }
  length(unique(first_alike(labels)[!(given[["n"]] %||% 1) %in% 0]))
}
