# The tables of counts by origin, region and month.

# `reencounters`, `tracks` or `ringed` as checked columns.
count_table <- function(x, name, labels, seasons = NULL) {
  seasonal <- !is.null(seasons)
  by_region <- "region" %in% labels
  table <- as_input_table(
    x, name, c(labels, if (seasonal) "ringing_month", "n"),
    if (seasonal && by_region) c("recovery_month", "season")
  )
  table$n <- whole_column(table, "n")
  ones <- rep(1L, length(table$n))
  attr(table, "declared") <- declared_levels(list(table), "origin")
  for (column in labels) table[[column]] <- label_column(table, column)
  table$season <- if (seasonal && by_region) season_column(table, seasons) else ones
  table$ringing_month <- if (seasonal) month_column(table, "ringing_month") else ones
  table
}

check_not_transposed <- function(found, totals) {
  known <- unlist(lapply(totals, function(table) levels(table$origin)))
  if (any(used_levels(found$region) %in% known) && !any(used_levels(found$origin) %in% known)) {
    abort(c(
      "{.arg reencounters} seems to have its origins and regions the wrong way round.",
      x = "Its regions are {some_of(quoted(used_levels(found$region)))}.",
      i = "A matrix has a row for each origin: turn it with {.fn t}. Else swap the two columns."
    ))
  }
}
