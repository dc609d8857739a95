#' Write a species account
#'
#' Writes the page of a migration atlas, as one HTML file that needs no other file and no network.
#' It can be printed, and read on a phone. In order, it has:
#'
#' * three sentences: the answer, how much rests on the prior, and what the checks found. A region
#'   is named as holding most birds only if it does so in 95% of the draws, and its share does not
#'   rest on the prior. On a grid the answer is the centre of the birds;
#' * the maps of the year, raw beside corrected, with a slider through the seasons;
#' * the path of the birds' centre, the timing of migration, and the map of reporting;
#' * given `records`, the finds on a map and the summaries of [summarise_records()];
#' * the estimates and their figures;
#' * the verdict of [diagnose()];
#' * a methods paragraph with citations, which gives the rules of [select_records()] and any failed
#'   check; the data; and the seed, versions and code that repeat the fit.
#'
#' Records alone give a page too, with the finds of each month in place of the corrected maps.
#'
#' The page includes the columns of your tables that the model reads, and no others. Of the records
#' it has dots on a map, and the rings, dates and places of the oldest and farthest birds. Tables
#' are shown up to 500 rows. The code expects those of over 5,000 rows under their own names.
#'
#' @section Many species:
#' A fit of several species, the result of [fit_by_species()], or records of several species give an
#' atlas: an index, and an account of each. If `file` is a folder, or ends in `/`, it gets
#' `index.html` and a page for each species. Otherwise all go into the one file.
#'
#' @section Tables as CSV:
#' A link under each table of up to 20,000 rows saves it, at full precision. `csv` writes tables of
#' any size: `estimates.csv`, `findings.csv`, `shares.csv` (the raw and corrected shares, as on the
#' maps), the data, as in `data-ringed.csv`, and the summaries of records, as in
#' `records-month.csv`. The files are in UTF-8, with commas and decimal points. Text that a
#' spreadsheet would run as a formula, such as `=A1` or `-juv`, gets an apostrophe before it.
#'
#' @param fit A [reencounter_fit] or the result of [fit_by_species()]. For a page without a fit,
#'   give the records here.
#' @param file A string: the path of the HTML file, or for several species of a folder.
#' @param ... Must be empty.
#' @param title A string, or `NULL` for the name of the species, if the fit's tables or the records
#'   name just one, and else that of the model.
#' @param note A string to show below the title, or `NULL`. Say here if any data are simulated or
#'   reconstructed; the package's own datasets are recognised and labelled.
#' @param overwrite `TRUE` or `FALSE`: whether to replace existing files. If `FALSE` and one
#'   exists, nothing is written.
#' @param regions,origins Places as for [map_proportions()], or `NULL` for those of the fit.
#'   `regions` adds the maps, and `origins` marks on them where the birds were ringed. Regions that
#'   are all named after countries or states are mapped without either.
#' @inheritParams map_areas
#' @param csv A string, or `NULL`: a folder for the tables as CSV files. It is made if need be.
#' @param records A data frame of records or pairs as for [summarise_records()], or `NULL`. They may
#'   be more than were fitted, such as live birds too. Their `species` must be named as in the fit.
#' @return `file`, invisibly.
#' @examples
#' found <- rbind("1" = c(A = 100, B = 10), "2" = c(A = 60, B = 24))
#' fit <- fit_division(found, c("1" = 10000, "2" = 15000))
#' report(fit, tempfile(fileext = ".html"), note = "Kania and Busse's hypothetical example.")
#' @export
report <- function(fit, file, ..., title = NULL, note = NULL, overwrite = FALSE,
                   regions = NULL, origins = NULL, projection = NULL, csv = NULL, records = NULL,
                   extent = NULL) {
  check_dots_empty(...)
  check_string(if (!missing(file)) file, name = "file")
  check_flag(overwrite)
  check_string(title, null = TRUE)
  check_string(note, null = TRUE)
  check_string(csv, null = TRUE)
  check_extent(extent)
  sources <- report_sources(if (!missing(fit)) fit, records)
  paths <- report_paths(file, sources$species, overwrite)
  accounts <- Map(new_account, sources$fits, sources$pairs)
  tables <- if (!is.null(csv)) report_tables(accounts, sources)
  if (!is.null(csv)) check_folder(csv, csv_paths(tables, csv), overwrite, "the tables", "csv")
  first <- sources$wholes[1L][[1L]]
  shares <- do.call(rbind, lapply(unname(accounts), \(one) one$shares[c("start", "region")]))
  setting <- list(
    notes = c(note, dataset_notes(first$arguments)), regions = regions, origins = origins,
    projection = projection, extent = extent
  )
  setting$canvas <- share_canvas(first, shares, setting)
  accounts <- lapply(accounts, with_places, setting)
  pages <- report_pages(accounts, sources, setting, title, paths)
  if (length(paths) > 1L && !dir.exists(file)) dir.create(file)
  Map(\(page, path) writeLines(enc2utf8(page), path, useBytes = TRUE), pages, paths)
  if (!is.null(csv)) write_tables(tables, csv)
  invisible(file)
}

report_tables <- function(accounts, sources) {
  stacked <- function(get) {
    tables <- Filter(Negate(is.null), lapply(accounts, get))
    if (length(accounts) == 1L || length(tables) == 0L) {
      return(tables[1L][[1L]])
    }
    stack_species(lapply(tables, \(table) table[names(table) != "species"]))
  }
  whole <- length(sources$wholes) == 1L
  data <- if (whole) data_tables(sources$wholes[[1L]])
  Filter(Negate(is.null), c(
    list(
      estimates = if (whole) as.data.frame(summary(sources$wholes[[1L]])),
      findings = stacked(\(one) one$diagnosis$findings),
      shares = stacked(\(one) if (!is.null(one$shares)) mapped_shares(one$shares))
    ),
    if (!whole) list(estimates = stacked(\(one) one$estimates)),
    stats::setNames(as.list(data), sprintf("data-%s", names(data))),
    lapply(stats::setNames(names(find_titles), paste0("records-", names(find_titles))), \(what) {
      stacked(\(one) one$summaries[[what]])
    })
  ))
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
