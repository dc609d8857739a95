# The table `bounds`.

# Region by season by origin. Where several rows apply, the smallest holds.
upper_weights <- function(bounds, regions, seasons, origins) {
  upper <- array(1, c(length(regions), max(length(seasons), 1L), length(origins)))
  if (is.null(bounds)) {
    return(upper)
  }
  table <- as_input_table(bounds, "bounds", c("region", "upper"), c("origin", "season"))
  value <- number_column(table, "upper")
  refuse_rows(
    table, value != 0 & (value < 1e-9 | value > 1), "an `upper` out of range", value,
    "Give 0 for never, or a number from 1e-9 to 1; other regions have 1."
  )
  region <- known_labels(table, "region", regions)
  for (column in setdiff(c("origin", "season"), names(table))) table[[column]] <- value * NA
  if (is.null(seasons)) {
    refuse_rows(
      table, !is.na(label_column(table, "season", blank = TRUE)),
      "seasons, but this model has none", table$season,
      "Remove them, or give tables with months to fit_migration() or fit_seasonal()."
    )
  }
  season <- known_labels(table, "season", seasons, blank = TRUE, loosely = TRUE)
  origin <- known_labels(table, "origin", origins, blank = TRUE)
  or_all <- function(index) if (is.na(index)) TRUE else index
  for (i in order(-value)) upper[region[i], or_all(season[i]), or_all(origin[i])] <- value[i]
  nowhere <- which(colSums(upper) == 0, arr.ind = TRUE)
  if (nrow(nowhere) > 0L) {
    abort(c(
      "{.arg bounds} leaves the birds no region.",
      x = "See {some_of(trimws(paste(quoted(origins[nowhere[, 2L]]), seasons[nowhere[, 1L]])))}.",
      i = "The birds must be somewhere: raise {.field upper} above 0 for a region."
    ))
  }
  upper
}

# `upper` is the bound of each row of a table of counts.
refuse_ruled_out <- function(table, upper) {
  refuse_rows(
    table, table$n > 0 & upper == 0, "birds where `bounds` says that they never are",
    as.character(table$region), "Check these records, or raise `upper` above 0 for that region."
  )
}
