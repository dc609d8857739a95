#' Write a report of a fit
#'
#' Writes one HTML file that needs no other file and no network. It holds the verdict of
#' [diagnose()], the data, a methods paragraph with citations, the estimates, figures, and the
#' seed, versions and code that repeat the fit. A fit of [fit_migration()] with several species
#' gives an atlas: an index, and then the verdict, maps and estimates of each species.
#'
#' The report includes the columns of your tables that the model reads, and no others. Tables of
#' more than 5,000 rows are cut short, and the code then expects them under their own names.
#'
#' @param fit A [reencounter_fit].
#' @param file A string: the path of the HTML file.
#' @param ... Must be empty.
#' @param title A string, or `NULL` for the name of the model.
#' @param note A string to show below the title, or `NULL`. Say here if any data are simulated or
#'   reconstructed; the package's own datasets are recognised and labelled.
#' @param overwrite `TRUE` or `FALSE`: whether to replace an existing file.
#' @param regions,origins Data frames of places as for [map_connectivity()], to add maps; or `NULL`.
#' @return `file`, invisibly.
#' @examples
#' found <- rbind("1" = c(A = 100, B = 10), "2" = c(A = 60, B = 24))
#' fit <- fit_division(found, c("1" = 10000, "2" = 15000))
#' report(fit, tempfile(fileext = ".html"), note = "Kania and Busse's hypothetical example.")
#' @export
report <- function(fit, file, ..., title = NULL, note = NULL, overwrite = FALSE,
                   regions = NULL, origins = NULL) {
  check_dots_empty(...)
  definition <- definition_of(check_fit(fit))
  check_report_file(if (!missing(file)) file, check_flag(overwrite))
  title <- check_string(title, null = TRUE) %||% definition$title
  notes <- c(check_string(note, null = TRUE), dataset_notes(fit$arguments))
  if (is.null(regions) != is.null(origins)) {
    abort(c("Maps need both {.arg regions} and {.arg origins}.", i = "See ?map_connectivity."))
  }
  places <- if (!is.null(regions)) list(regions = regions, origins = origins)
  species <- if (!is.null(definition$atlas_species)) definition$atlas_species(fit$data)
  body <- c(
    html_tag("h1", title), html_tag("p", notes, "note"),
    html_tag("p", paste0(definition$describe(fit$data), ".")),
    if (length(species) > 1L) {
      report_atlas(fit, species, notes, places)
    } else {
      report_results(fit, notes, places)
    },
    html_tag("h2", "Methods"), report_methods(fit),
    html_tag("h2", "Data"), report_data(fit),
    html_tag("h2", "Repeat this fit"), report_versions(fit),
    html_tag("pre", paste(rerun_code(fit), collapse = "\n"), "code")
  )
  writeLines(enc2utf8(html_page(title, body)), file, useBytes = TRUE)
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
  if (file.exists(file) && !overwrite) {
    abort(c(
      "{quoted(file)} exists already.",
      i = "Choose another name, or set {.code overwrite = TRUE}."
    ))
  }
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

report_data <- function(fit) {
  tables <- Filter(is_table_argument, report_arguments(fit))
  unlist(Map(function(table, name) {
    if (!is.data.frame(table)) table <- as.data.frame(as.table(table), responseName = "n")
    html_details(name, list2DF(lapply(table, as_label)))
  }, tables, names(tables)))
}

report_versions <- function(fit) {
  html_tag("p", sprintf(
    "Fitted with reencounter %s and seed %d. Report written on %s with reencounter %s and R %s. %s",
    fit$package_version, fit$run$seed, format(Sys.Date()), getNamespaceVersion("reencounter"),
    getRversion(), "The same version gives the same draws on the same kind of computer."
  ))
}
