#' Read a table of counts
#'
#' Reads any of the models' input tables from delimited text or Excel, in long or wide form, and
#' returns it in long form.
#'
#' A long table has the columns that the fitting functions name, such as `origin`, `region` and
#' `n`. A wide table has labels on the left and counts under headings that are:
#'
#' | columns on the left | headings | table |
#' | --- | --- | --- |
#' | `origin` | regions | `reencounters` or `tracks` |
#' | `region` | origins | the same |
#' | `origin` | months | `ringed`, by `ringing_month` |
#' | `ringing_month` | origins | the same |
#' | `origin`, `ringing_month`, `region` | months or seasons | `reencounters` by season |
#' | `origin`, `release_year` | 1, 2, ... and `never` | `recaptures` |
#' | `site` | years | `effort` |
#'
#' A first column with no name, or an unknown one, is taken to hold the origins. An empty cell or a
#' dash in a wide table is zero. Rows and columns of totals are left out, and a warning says if
#' they are not the sum of the rest. A last row or column that looks like totals under another
#' name is kept, with a warning. A message says how a wide table was understood.
#'
#' @inheritSection import_log Files as people save them
#' @inheritParams read_records
#' @param columns `NULL`, or a named character vector that gives your name for each column, such as
#'   `c(origin = "Population", n = "Birds")`.
#' @param across `NULL` to tell from the table, or what the headings of a wide table are:
#'   `"region"`, `"origin"`, `"ringing_month"`, `"recovery_month"`, `"season"`, `"recapture_year"`,
#'   `"year"` or `"site"`. `"none"` says that the table is long.
#' @param decimal_mark `NULL`, `"."` or `","`. Needed only where a count such as `12.000` could
#'   have decimals or thousands, which is otherwise an error.
#' @return A data frame in long form. Counts, months, years and days are integers, `upper` is a
#'   number, `date` a date, and labels and other columns are text.
#' @family readers
#' @examples
#' # Made-up counts: a wide table with a title and totals
#' counts <- read_counts(system.file("extdata", "example-counts.csv", package = "reencounter"))
#' counts
#' import_log(counts)
#' @export
read_counts <- function(path, ..., columns = NULL, across = NULL, sheet = NULL,
                        decimal_mark = NULL, date_order = NULL, encoding = NULL) {
  check_dots_empty(...)
  check_columns(columns, names(count_spellings))
  if (!is.null(across)) check_choice(across, c(across_roles, "none"))
  check_decimal_mark(decimal_mark)
  check_date_order(date_order)
  advance <- start_progress()
  table <- read_sheet(path, c(columns, unlist(count_spellings)), sheet, encoding)
  date_order <- sheet_date_order(date_order, table)
  if (has_history_column(table)) abort_histories(path)
  advance(0.6)
  at <- locate_columns(table$header, count_spellings, path, columns)
  if (is.null(across) || across == "none") check_one_count(table$header, columns, path)
  layout <- find_count_layout(table, at[!is.na(at)], across, path)
  cells <- read_count_cells(table, layout, decimal_mark, path)
  totals <- find_totals(table, layout, cells$values, path)
  keys <- Map(
    \(role, at) parse_key(role, table$columns[[at]], table$line, totals$rows, date_order, path),
    names(layout$keys), layout$keys
  )
  if (identical(layout$value, "upper")) keys <- allow_general_bounds(keys)
  notes <- rbind(cells$notes, gather_notes(keys), note_short_lines(table, layout$needed))
  notes <- rbind(table$notes, layout$notes, totals$notes, notes[!notes$line %in% totals$line, ])
  result <- lengthen(lapply(keys, `[[`, "value"), cells$values, layout)
  extra <- source_columns(
    table$columns[layout$extra], table$header[layout$extra], names(result$columns)
  )
  result$columns <- c(result$columns, lapply(extra, `[`, result$row))
  counts <- finish_import(result$columns, table$line[result$row], notes, path)
  long <- is.null(layout$across)
  describe_import(counts, path, count_of(nrow(counts), "row"), c(
    if (!is.null(counts[["n"]])) paste0("Sum of n: ", with_commas(sum(as.numeric(counts$n))), "."),
    if (!is.null(counts[["date"]])) paste0("Dates: ", describe_range(counts$date), "."),
    if (long) describe_columns(table$header, at[names(at) %in% names(counts)])
  ))
}

count_spellings <- list(
  origin = "origin", ringing_month = c("ringing month", "banding month"), region = "region",
  recovery_month = "recovery month", season = "season", release_year = "release year",
  recapture_year = "recapture year", bird = c("bird", "ring", "band"), species = "species",
  site = "site", year = "year", day = "day", date = "date",
  n = c("n", "count", "number", "freq", "birds", "reencounters", "recoveries", "ringed", "banded"),
  days = "days", upper = "upper"
)

check_one_count <- function(header, columns, path) {
  rivals <- header[name_key(header) %in% setdiff(count_spellings$n, name_key(columns))]
  if (length(rivals) > 1L && !"n" %in% c(name_key(rivals), names(columns))) {
    abort(c(
      "{.file {path}} has more than one column of counts: {.val {rivals}}.",
      i = "Choose one, as in {.code columns = c(n = {quoted(rivals[1L])})}."
    ))
  }
}

# Returns `values`, a matrix with a column for each of the layout's cells and totals, and `notes`.
read_count_cells <- function(table, layout, decimal_mark, path) {
  at <- c(layout$cells, layout$totals)
  text <- as.character(unlist(table$columns[at]))
  line <- rep(table$line, length(at))
  field <- rep(table$header[at], each = length(table$line))
  counted <- seq_along(text) <= length(table$line) * length(layout$cells)
  if (identical(layout$value, "upper")) {
    read <- list(n = parse_decimal(text))
    read$notes <- note_cells(is.na(read$n), line, field, text, "not a number")
  } else {
    zeros <- c("", "-", "\u2013", "\u2014", if (identical(layout$across, "recapture_year")) "NA")
    empty <- !is.null(layout$across) & text %in% zeros
    read <- parse_counts(replace(text, empty, "0"), line, field, table, decimal_mark, path)
    read$n[empty & !counted] <- NA
    first <- which(empty & counted)[!duplicated(line[empty & counted])]
    read$notes <- rbind(
      read$notes[!read$notes$field %in% table$header[layout$totals], ],
      note(line[first], field[first], text[first], "empty cells are read as 0", "mended")
    )
  }
  list(values = matrix(read$n, nrow = length(table$line)), notes = read$notes)
}

# A bound without an origin or a season holds for all of them.
allow_general_bounds <- function(keys) {
  for (role in intersect(c("origin", "season"), names(keys))) {
    keys[[role]] <- list(value = blank_to_na(keys[[role]]$value))
  }
  keys
}

# Returns the long table's `columns`, and the `row` of the sheet that each of its rows came from.
lengthen <- function(keys, values, layout) {
  n_cells <- length(layout$cells)
  row <- rep(seq_len(nrow(values)), each = max(n_cells, 1L))
  columns <- lapply(keys, `[`, row)
  if (!is.null(layout$across)) columns[[layout$across]] <- rep(layout$labels, nrow(values))
  if (n_cells) columns[[layout$value]] <- c(t(values[, seq_len(n_cells), drop = FALSE]))
  columns <- columns[intersect(names(count_spellings), names(columns))]
  if (identical(layout$across, "recapture_year")) {
    # The lower triangle of an m-array is empty by construction.
    void <- (columns$recapture_year <= columns$release_year & columns$n == 0L) %in% TRUE
    columns <- lapply(columns, `[`, !void)
    row <- row[!void]
  }
  list(columns = columns, row = row)
}
