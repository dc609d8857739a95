# How survival differs between years in the site-fidelity model.

# Whether each year `deviates`, and the centred `covariates` of the intervals that begin in `years`.
yearly_terms <- function(survival, covariates, years) {
  model <- yearly_model(survival, covariates, years)
  x <- centred_terms(model$formula, model$frame, "survival", years, "years")
  list(
    deviates = model$deviates, covariates = matrix(x, nrow(x), dimnames = list(NULL, colnames(x)))
  )
}

# The `formula` of the terms with a slope, and the `frame` of their variables.
yearly_model <- function(survival, covariates, years) {
  check_formula(survival, "survival", "~ year or ~ year + rainfall")
  if (!is.null(covariates) && !is.data.frame(covariates)) {
    abort_argument("covariates", "a data frame or NULL", covariates)
  }
  variables <- setdiff(all.vars(survival), "year")
  absent <- setdiff(variables, names(covariates))
  if (length(absent) > 0L) {
    abort(c(
      "{.arg survival} uses {some_of(quoted(absent))}, which {.arg covariates} lacks.",
      i = "Name {.field year}, or columns of {.arg covariates} exactly. Groups go in {.arg by}."
    ))
  }
  frame <- new_table(year = years)
  if (length(variables) > 0L) {
    rows <- rows_of_years(covariates, years)
    needed <- seq_len(nrow(covariates)) %in% rows
    frame[variables] <- lapply(variables, function(variable) {
      covariate_values(covariates, variable, rows, "year", needed)
    })
  } else if (!is.null(covariates)) {
    warn(c(
      "{.arg covariates} is not used, since {.arg survival} names none of its columns.",
      i = "Name them, as in {.code survival = ~ year + rainfall}."
    ))
  }
  # The plain term `year` stands for the deviations. Within another term it is a number.
  deviates <- "year" %in% tryCatch(labels(stats::terms(survival)), error = function(error) NULL)
  if (deviates) survival[[2L]] <- call("-", survival[[2L]], quote(year))
  list(deviates = deviates, formula = survival, frame = droplevels(frame))
}

rows_of_years <- function(covariates, years) {
  table <- as_input_table(covariates, "covariates", "year")
  year <- whole_column(table, "year", max = 9999)
  refuse_rows(
    table, year %in% intersect(years, year[duplicated(year)]), "more than one row for a year", year,
    "Keep one row for each year: a covariate holds for all sites and groups."
  )
  rows <- match(years, year)
  if (anyNA(rows)) {
    abort(c(
      "{.arg covariates} has no row for {some_of(years[is.na(rows)], 10L)}.",
      i = "Give one for each year in which an interval begins, from {min(years)} to {max(years)}."
    ))
  }
  rows
}

# The prior of a slope is N(0, 1) for a change of one SD in its term.
yearly_slope_sds <- function(covariates) {
  vapply(seq_len(ncol(covariates)), function(j) 1 / stats::sd(covariates[, j]), numeric(1))
}

# The mean and SD of the log of `year_sd`.
year_sd_prior <- c(-1, 1)
