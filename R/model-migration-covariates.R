# The covariates of recovery in the migration model.

# A matrix of the standardised covariates. Its rows run over regions, then seasons, then the years
# if the table has them.
migration_covariates <- function(covariates, data) {
  if (!is.data.frame(covariates)) abort_argument("covariates", "a data frame", covariates)
  known <- list(region = data$regions, season = names(data$seasons), year = data$years)
  keys <- intersect(names(known), plain_name(names(covariates)))
  variables <- names(covariates)[!plain_name(names(covariates)) %in% keys]
  lacking <- keys[lengths(known[keys]) == 0L]
  if (length(keys) == 0L || length(variables) == 0L || length(lacking) > 0L) {
    abort(c(
      "{.arg covariates} needs variables, and the regions, seasons or years that they describe.",
      x = if (length(lacking) > 0L) "It has {.field {lacking}}, which this model does not.",
      i = "Give it some of the columns {.field {names(which(lengths(known) > 0L))}}, and numbers."
    ))
  }
  table <- as_input_table(covariates, "covariates", c(keys, plain_name(variables)))
  places <- expand.grid(
    region = seq_len(region_count(data)), season = seq_len(season_count(data)),
    year = if ("year" %in% keys) data$years else 0L
  )
  rows <- covariate_places(table, places[keys], known)
  vapply(variables, standardised_covariate, numeric(length(rows)), table = table, rows = rows) |>
    matrix(length(rows), dimnames = list(NULL, variables))
}

# The row of the table for each place. Years outside the calendar are not needed.
covariate_places <- function(table, places, known) {
  given <- list2DF(lapply(stats::setNames(nm = names(places)), function(key) {
    if (key == "year") {
      return(whole_column(table, "year", max = 9999))
    }
    known_labels(table, key, known[[key]], loosely = key == "season")
  }))
  words <- function(x) {
    for (key in setdiff(names(x), "year")) x[[key]] <- known[[key]][x[[key]]]
    label_text(x, ", ")
  }
  refuse_rows(
    table, duplicated(given), "a second row for one place and time", words(given), "Keep one."
  )
  rows <- match(label_text(places), label_text(given))
  if (anyNA(rows)) {
    abort(c(
      "{.arg covariates} has no row for {some_of(quoted(unique(words(places)[is.na(rows)])))}.",
      i = "Give a row for every combination of {.field {names(places)}} that the model has."
    ))
  }
  rows
}

standardised_covariate <- function(variable, table, rows) {
  column <- plain_name(variable)
  if (is.logical(table[[column]])) table[[column]] <- as.numeric(table[[column]])
  values <- number_column(table, column, blank = TRUE)
  refuse_rows(
    table, seq_along(values) %in% rows & !is.finite(values),
    sprintf("missing or infinite values in the column `%s`", variable), values,
    "Give a number for every place and time."
  )
  spread <- stats::sd(values[unique(rows)])
  if (!isTRUE(spread > 0)) {
    abort(c("The covariate {.field {variable}} does not vary.", i = "Leave it out."))
  }
  (values[rows] - mean(values[rows])) / spread
}
