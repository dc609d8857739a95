# One species or many: what each has of the fit and the records, and the pages that they go on.

# The `wholes` are the fits as they were made. `fits` and `pairs` have an element for each of the
# `species`, which may be NULL. A single species need not have a name.
report_sources <- function(fit, records) {
  if (is.data.frame(fit) && is.null(records)) {
    return(report_sources(NULL, fit))
  }
  pairs <- if (!is.null(records)) as_pairs(records)
  labels <- as.character(pairs[["species"]] %||% rep(NA, NROW(pairs)))
  if (is.null(fit) && !is.null(pairs)) {
    labels[is.na(labels)] <- if (all(is.na(labels))) "Reencounters" else "Species not given"
    species <- sort(unique(labels), method = "radix")
    wholes <- list()
    fits <- stats::setNames(vector("list", length(species)), species)
  } else if (inherits(fit, "reencounter_by_species")) {
    fits <- wholes <- species_fits(fit)
  } else {
    wholes <- list(check_fit(fit))
    fits <- fits_of_species(fit)
  }
  pairs <- pairs_by_species(pairs, labels, fits)
  list(wholes = wholes, fits = fits, species = names(fits), pairs = pairs)
}

fits_of_species <- function(fit) {
  listed <- definition_of(fit)$atlas_species
  species <- if (!is.null(listed)) listed(fit$data)
  if (length(species) > 1L) {
    return(lapply(stats::setNames(nm = species), \(name) subset(fit, name)))
  }
  stats::setNames(list(fit), if (length(species) == 1L) species)
}

pairs_by_species <- function(pairs, labels, fits) {
  species <- names(fits)
  recorded <- setdiff(labels, NA)
  if (is.null(pairs) || length(fits) == 1L && length(recorded) <= is.null(species)) {
    return(rep(list(pairs), length(fits)))
  }
  if (!any(recorded %in% species)) {
    abort(c(
      "The species of {.arg records} are not those of the fit.",
      x = "The records have {if (length(recorded)) some_of(quoted(recorded)) else 'none'}.",
      x = "The fit has {if (length(species)) some_of(quoted(species)) else 'one, without a name'}.",
      i = "Keep the fitted species with {.fn subset}, and name them alike in {.field species}."
    ))
  }
  other <- !labels %in% species
  if (any(other)) {
    inform(c(
      "Left out {count_of(sum(other), 'reencounter')} of species that are not in the fit.",
      i = "They are {some_of(quoted(unique(labels[other])))}."
    ))
  }
  lapply(species, \(name) if (name %in% recorded) take_rows(pairs, labels %in% name))
}

is_folder <- function(file) dir.exists(file) || grepl("[/\\\\]$", file)

# One file, or an index and a page for each species. A number keeps apart names that are spelt alike
# in ASCII, and those that a system reserves.
report_paths <- function(file, species, overwrite) {
  if (length(species) < 2L || !is_folder(file)) {
    check_report_file(file, overwrite)
    return(file)
  }
  plain <- gsub("[^a-z0-9]+", "-", lower_case(species), perl = TRUE)
  number <- formatC(seq_along(species), width = nchar(length(species)), flag = "0")
  names <- sub("-$", "", paste0(number, "-", substr(sub("^-", "", plain), 1L, 60L)))
  paths <- file.path(sub("(.)[/\\\\]+$", "\\1", file), paste0(c("index", names), ".html"))
  check_folder(dirname(paths[1L]), paths, overwrite, "the atlas", "file")
  paths
}

check_report_file <- function(file, overwrite) {
  if (is_folder(file) || !dir.exists(dirname(file)) || file.access(dirname(file), 2L) != 0L) {
    abort(c(
      "Cannot write the report to {quoted(file)}.",
      i = "Give a file name in a folder that exists and that you may write to.",
      i = if (is_folder(file)) "Only a report of several species can be a folder."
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

# The lines of a page for each of the `paths`.
report_pages <- function(accounts, sources, setting, title, paths) {
  wholes <- sources$wholes
  species <- sources$species
  title <- title %||% default_title(sources)
  page <- function(heading, ..., before = NULL, maps = TRUE) {
    html_page(heading, c(
      before, html_tag("h1", heading), html_tag("p", setting$notes, "note"),
      if (maps) setting$canvas$shapes, ..., html_tag("p", written_line(), "small")
    ))
  }
  rerun <- if (length(wholes) == 1L) report_rerun(wholes[[1L]])
  if (length(accounts) == 1L) {
    return(list(page(title, account_body(accounts[[1L]], setting), rerun)))
  }
  anchors <- paste0("species-", seq_along(species))
  bodies <- lapply(seq_along(species), function(i) {
    own <- if (length(wholes) > 1L) report_rerun(wholes[[i]])
    c(account_body(accounts[[i]], setting, anchors[i]), own)
  })
  if (length(wholes) == 1L) {
    rerun <- c(html_tag("h2", "All species"), shared_estimates(wholes[[1L]], setting$notes), rerun)
  }
  if (length(paths) > 1L) {
    home <- html_wrap("nav", html_link(title, "index.html"))
    index <- page(title, report_index(accounts, basename(paths[-1L])), rerun, maps = FALSE)
    return(c(list(index), Map(page, species, bodies, MoreArgs = list(before = home))))
  }
  headings <- sprintf("<h2 id=\"%s\">%s</h2>", anchors, html_escape(species))
  lowered <- lapply(bodies, \(lines) gsub("(</?h)2>", "\\13>", gsub("(</?h)3>", "\\14>", lines)))
  sections <- unlist(Map(c, headings, lowered), use.names = FALSE)
  list(page(title, report_index(accounts, paste0("#", anchors)), sections, rerun))
}

default_title <- function(sources) {
  if (length(sources$species) == 1L) {
    return(sources$species)
  }
  if (length(sources$wholes) == 0L) {
    return("Reencounters")
  }
  fit <- sources$wholes[[1L]]
  only_species(fit$arguments) %||% only_species(sources$pairs) %||% definition_of(fit)$title
}

# A model that does not tell species apart may still have been given tables that name just one.
only_species <- function(tables) {
  named <- lapply(Filter(is.data.frame, tables), function(table) {
    lapply(as.list(table)[plain_name(names(table)) == "species"], \(x) as_label(unique(x)))
  })
  species <- setdiff(trim_spaces(unlist(named)), c(NA, ""))
  if (length(species) == 1L) species
}

written_line <- function() {
  sprintf(
    "Written on %s with reencounter %s and R %s.", format(Sys.Date()),
    getNamespaceVersion("reencounter"), getRversion()
  )
}

shared_estimates <- function(fit, notes) {
  fit <- with_shape(fit)
  estimates <- as.data.frame(summary(fit))
  shared <- list(fit = fit, estimates = take_rows(estimates, is.na(estimates$species)))
  account_estimates(shared, notes, identity, FALSE)
}

# Each species with its three sentences.
report_index <- function(accounts, addresses) {
  sentences <- vapply(accounts, \(one) paste(opening_sentences(one), collapse = " "), "")
  sentences <- sub("checks below", "checks", sentences, fixed = TRUE)
  entries <- paste0("<dt>", html_link(names(accounts), addresses), "</dt>")
  entries <- paste0(entries, html_tag("dd", sentences))
  c(html_tag("h2", "Index"), html_wrap("dl", entries))
}
