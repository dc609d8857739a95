# The covariates of recovery in the atlas model. A place is a region in one season, or in all
# seasons if recovery is constant.

atlas_places <- function(data) {
  new_table(
    region = data$regions,
    season = if (data$seasonal_recovery) rep(names(data$seasons), each = length(data$regions))
  )
}

# Places by terms, each centred on its mean.
covariate_matrix <- function(formula, covariates, data) {
  if (is.null(formula) && is.null(covariates)) {
    return(data$covariates)
  }
  check_formula(formula, "formula", "~ log(density) + hunting")
  frame <- covariate_frame(covariates, all.vars(formula), data)
  places <- label_text(atlas_places(data), ", ")
  centred_terms(formula, frame, "formula", places, "regions or seasons")
}

# A row for each place, with its labels as factors and the `variables` from the user's table.
covariate_frame <- function(covariates, variables, data) {
  frame <- list2DF(lapply(atlas_places(data), in_order))
  variables <- setdiff(variables, names(frame))
  if (!is.null(covariates) && !is.data.frame(covariates)) {
    abort_argument("covariates", "a data frame", covariates)
  }
  absent <- setdiff(variables, names(covariates))
  if (length(absent) > 0L) {
    abort(c(
      "{.arg formula} uses {some_of(quoted(absent))}, which {.arg covariates} lacks.",
      i = "Name columns of {.arg covariates} exactly, or {.field {names(frame)}}."
    ))
  }
  if (is.null(covariates)) {
    return(frame)
  }
  rows <- covariate_rows(covariates, data)
  for (variable in variables) {
    frame[[variable]] <- covariate_values(covariates, variable, rows, "region and season")
  }
  droplevels(frame)
}

# The row of the user's table for each place.
covariate_rows <- function(covariates, data) {
  table <- as_input_table(covariates, "covariates", "region", if (data$seasonal_recovery) "season")
  key <- known_labels(table, "region", data$regions)
  places <- atlas_places(data)
  if (is.null(table$season)) {
    places <- take_rows(places["region"], seq_along(data$regions))
  } else {
    season <- known_labels(table, "season", names(data$seasons), loosely = TRUE)
    key <- key + length(data$regions) * (season - 1L)
  }
  names <- label_text(places, ", ")
  refuse_rows(
    table, duplicated(key), "a second row for one place", names[key],
    "Keep one row for each region, or for each region and season if recovery is seasonal."
  )
  rows <- match(seq_along(names), key)
  if (anyNA(rows)) {
    abort(c(
      "{.arg covariates} has no row for {some_of(quoted(names[is.na(rows)]))}.",
      i = "Give a row for each region, or for each region and season."
    ))
  }
  rep_len(rows, nrow(data$covariates))
}
