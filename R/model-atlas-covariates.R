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
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    abort_argument("formula", "a one-sided formula, such as ~ log(density) + hunting", formula)
  }
  frame <- covariate_frame(covariates, all.vars(formula), data)
  refuse <- function(problem) {
    abort(c(
      "{.arg formula} cannot be used: {conditionMessage(problem)}",
      i = "Each term must be finite, and must vary between regions or seasons."
    ))
  }
  x <- tryCatch(design_matrix(formula, frame), error = refuse, warning = refuse)
  at <- which(!is.finite(x), arr.ind = TRUE)
  if (nrow(at) > 0L) {
    place <- label_text(atlas_places(data), ", ")[at[1L, 1L]]
    refuse(simpleError(sprintf("%s is %s in %s.", colnames(x)[at[1L, 2L]], x[at][1L], place)))
  }
  decomposition <- qr(x)
  idle <- colnames(x)[decomposition$pivot[-seq_len(decomposition$rank)]]
  if (length(idle) > 0L) {
    refuse(simpleError(paste(some_of(idle), "is constant, or follows from the other terms.")))
  }
  x <- x[, -1L, drop = FALSE]
  x - rep(colMeans(x), each = nrow(x))
}

design_matrix <- function(formula, frame) {
  terms <- stats::terms(formula)
  if (attr(terms, "intercept") == 0L || !is.null(attr(terms, "offset"))) {
    stop("it must keep the intercept, and can have no offset.")
  }
  stats::model.matrix(terms, stats::model.frame(terms, frame, na.action = stats::na.pass))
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
  table <- as_input_table(covariates, "covariates", plain_name(variables))
  for (variable in variables) {
    values <- table[[plain_name(variable)]]
    refuse_rows(
      table, is.na(values), sprintf("missing values in the column `%s`", variable), values,
      "Give a value for every region and season."
    )
    refuse_rows(
      table, is.character(values) & grepl("^\\s*[-+.]?[0-9]", values),
      sprintf("numbers as text in the column `%s`", variable), values,
      "Write plain numbers, or use factor() if they stand for categories."
    )
    frame[[variable]] <- values[rows]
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
