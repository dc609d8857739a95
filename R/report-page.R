#' Write a report of a fit
#'
#' Writes one HTML file that needs no other file and no network. It opens with three sentences: the
#' answer, how much of it rests on the prior, and what the checks found. Then come the maps of
#' [map_proportions()] if there are places, the verdict of [diagnose()], the estimates and their
#' figures, a methods paragraph with citations, the data, and the seed, versions and code that
#' repeat the fit. A fit of [fit_migration()] with several species gives an atlas: an index, and
#' then the maps, verdict and estimates of each species.
#'
#' The report includes the columns of your tables that the model reads, and no others. Tables of
#' more than 5,000 rows are shown cut short, and the code then expects them under their own names.
#'
#' @section Tables as CSV:
#' A link under each table saves all its rows, at full precision. `csv` also writes
#' `estimates.csv`, `findings.csv`, `shares.csv` (the raw and corrected shares, as on the maps) and
#' the data, as in `data-ringed.csv`. The files are in UTF-8, with commas and decimal points. Text
#' that a spreadsheet would run as a formula, such as `=A1` or `-juv`, gets an apostrophe before it.
#'
#' @param fit A [reencounter_fit].
#' @param file A string: the path of the HTML file.
#' @param ... Must be empty.
#' @param title A string, or `NULL` for the name of the model.
#' @param note A string to show below the title, or `NULL`. Say here if any data are simulated or
#'   reconstructed; the package's own datasets are recognised and labelled.
#' @param overwrite `TRUE` or `FALSE`: whether to replace existing files. If `FALSE` and one
#'   exists, nothing is written.
#' @param regions,origins Places as for [map_proportions()], or `NULL`. `regions` adds the maps, and
#'   `origins` marks on them where the birds were ringed. Regions that are all named after countries
#'   or US states are mapped without either.
#' @inheritParams map_areas
#' @param csv A string, or `NULL`: a folder for the tables as CSV files. It is made if need be.
#' @return `file`, invisibly.
#' @examples
#' found <- rbind("1" = c(A = 100, B = 10), "2" = c(A = 60, B = 24))
#' fit <- fit_division(found, c("1" = 10000, "2" = 15000))
#' report(fit, tempfile(fileext = ".html"), note = "Kania and Busse's hypothetical example.")
#' @export
report <- function(fit, file, ..., title = NULL, note = NULL, overwrite = FALSE,
                   regions = NULL, origins = NULL, projection = NULL, csv = NULL) {
  check_dots_empty(...)
  definition <- definition_of(check_fit(fit))
  check_report_file(if (!missing(file)) file, check_flag(overwrite))
  title <- check_string(title, null = TRUE) %||% definition$title
  notes <- c(check_string(note, null = TRUE), dataset_notes(fit$arguments))
  check_string(csv, null = TRUE)
  material <- report_material(fit)
  data <- data_tables(fit)
  tables <- c(
    material[c("estimates", "findings")],
    if (!is.null(material$shares)) list(shares = mapped_shares(material$shares)),
    stats::setNames(data, paste0("data-", names(data)))
  )
  if (!is.null(csv)) check_csv_folder(csv, tables, overwrite)
  maps <- map_maker(material$shares, regions, origins, projection, notes)
  opening <- opening_sentences(fit, material$estimates, material$shares, material$findings)
  results <- if (length(material$parts) > 1L) report_atlas else report_results
  body <- c(
    html_tag("h1", title), html_tag("p", notes, "note"),
    html_tag("p", paste(opening, collapse = " "), "answer"),
    html_tag("p", paste0(definition$describe(fit$data), ".")),
    results(fit, material, notes, maps),
    html_tag("h2", "Methods"), report_methods(fit),
    html_tag("h2", "Data"), report_data(data),
    html_tag("h2", "Repeat this fit"), report_versions(fit),
    html_tag("pre", paste(rerun_code(fit), collapse = "\n"), "code")
  )
  writeLines(enc2utf8(html_page(title, body)), file, useBytes = TRUE)
  if (!is.null(csv)) write_tables(tables, csv)
  invisible(file)
}

check_report_file <- function(file, overwrite) {
  check_string(file)
  if (dir.exists(file) || !dir.exists(dirname(file)) || file.access(dirname(file), 2L) != 0L) {
    abort(c(
      "Cannot write the report to {quoted(file)}.",
      i = "Give a file name in a folder that exists and that you may write to."
    ))
  }
  refuse_existing(file, overwrite)
  if (grepl("[.](pdf|docx?|odt|rtf|xlsx?|csv|txt|md)$", file, ignore.case = TRUE)) {
    warn(c(
      "The report is HTML, although it is called {quoted(basename(file))}.",
      i = "End its name in {.file .html}. A browser can print it to PDF."
    ))
  }
}

dataset_notes <- function(arguments) {
  holds <- function(table) {
    any(vapply(arguments, \(x) identical(dim(x), dim(table)) && isTRUE(all.equal(x, table)), TRUE))
  }
  c(
    if (holds(reencounter::robin$reencounters)) {
      "The recoveries are simulated (the package's robin data), so this is no result about robins."
    },
    if (holds(reencounter::nightingale$recaptures)) {
      "The recaptures are reconstructed from published estimates (the package's nightingale data)."
    }
  )
}

data_tables <- function(fit) {
  lapply(Filter(is_table_argument, report_arguments(fit)), function(table) {
    if (is.data.frame(table)) table else as.data.frame(as.table(table), responseName = "n")
  })
}

report_data <- function(tables) {
  unlist(Map(function(table, name) {
    html_details(name, table, paste0("data-", name), list2DF(lapply(table, as_label)))
  }, tables, names(tables)))
}

report_versions <- function(fit) {
  html_tag("p", sprintf(
    "Fitted with reencounter %s and seed %d. Report written on %s with reencounter %s and R %s. %s",
    fit$package_version, fit$run$seed, format(Sys.Date()), getNamespaceVersion("reencounter"),
    getRversion(), "The same version gives the same draws on the same kind of computer."
  ))
}
