#' Write a report of a fit
#'
#' Writes one HTML file that needs no other file and no network. It holds the verdict of
#' [diagnose()], the data, a methods paragraph with citations, the estimates, figures, and the
#' seed, versions and code that repeat the fit.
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
#' @return `file`, invisibly.
#' @examples
#' found <- rbind("1" = c(A = 100, B = 10), "2" = c(A = 60, B = 24))
#' fit <- fit_division(found, c("1" = 10000, "2" = 15000))
#' report(fit, tempfile(fileext = ".html"), note = "Kania and Busse's hypothetical example.")
#' @export
report <- function(fit, file, ..., title = NULL, note = NULL, overwrite = FALSE) {
  check_dots_empty(...)
  definition <- definition_of(check_fit(fit))
  check_report_file(if (!missing(file)) file, check_flag(overwrite))
  title <- check_string(title, null = TRUE) %||% definition$title
  notes <- c(check_string(note, null = TRUE), dataset_notes(fit$arguments))
  body <- c(
    html_tag("h1", title), html_tag("p", notes, "note"),
    html_tag("p", paste0(definition$describe(fit$data), ".")),
    html_tag("h2", "How far to trust the estimates"), report_verdict(fit),
    html_tag("h2", "Estimates"), if (is_mcmc(fit)) html_tag("p", column_legend),
    report_estimates(fit, definition$headline, notes),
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

report_verdict <- function(fit) {
  diagnosis <- diagnose(fit)
  findings <- diagnosis$findings[c("check", "quantity", "finding")]
  c(
    html_tag("pre", paste(diagnosis_lines(diagnosis), collapse = "\n")),
    if (nrow(findings) > 0L) html_details("All findings", findings)
  )
}

column_legend <- paste(
  "The estimate is the posterior mean, and lower and upper are the limits of its 95% interval.",
  "Rhat and the effective sample sizes (ess) show whether the sampler converged. The overlap is",
  "that of posterior and prior: near 1, the estimate only repeats the prior."
)

report_estimates <- function(fit, headline, notes) {
  table <- summary(fit)
  caption <- function(text) paste(c(text, notes), collapse = " ")
  sections <- lapply(union(intersect(headline, table$parameter), table$parameter), function(name) {
    rows <- take_rows(table[-1L], table$parameter == name)
    rows <- rows[!vapply(rows, function(x) all(is.na(x)), TRUE) | names(rows) == "estimate"]
    c(
      html_tag("h3", parameter_title(name)),
      if (nrow(rows) > 1L && !all(is.na(rows$estimate))) {
        html_figure(plot(fit, name), caption("Estimates with 95% intervals."))
      },
      if (nrow(rows) > 40L) html_details("Table", rows) else html_table(rows)
    )
  })
  check <- if (is_mcmc(fit)) plot(predictive_check(fit, seed = 1L))
  c(unlist(sections), if (!is.null(check)) {
    c(
      html_tag("h3", "Predictive check"),
      html_figure(check, caption("Counts and their replicates."))
    )
  })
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
