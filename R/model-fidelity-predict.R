# Survival in other years and at other values of the covariates; see R/fit-predict.R.

fidelity_extrapolate <- function(fit, newdata, parameter) {
  data <- fit$data
  parts <- parts_of(data)
  parameter <- parameter %||% survival_words(parts)[1L]
  variables <- plain_name(c("year", all.vars(fit$arguments$survival)))
  asked <- any(plain_name(as.character(names(newdata))) %in% variables)
  yearly <- intersect(c("survival", "apparent_survival"), fit$quantities$parameter)
  if (!varies_by_year(parts) || !parameter %in% yearly || !asked) {
    return(NULL)
  }
  check_prediction_size(fit, nrow(newdata))
  cell <- known_birds(newdata, age_cells(data))
  years <- utils::head(data$years, -1L)
  model <- yearly_model(fit$arguments$survival, fit$arguments$covariates, years)
  frame <- new_years(newdata, model)
  columns <- value_columns(data)
  draws <- function(name, at = TRUE) draw_matrix(fit, columns = columns[[name]][at])
  shift <- function(terms) if (ncol(terms) > 0L) tcrossprod(draws("slope"), terms) else 0
  words <- survival_words(parts)
  logits <- stats::qlogis(draws(words[2L], cell)) + shift(new_terms(frame, model, parts$covariates))

  if (parts$deviates) {
    # All groups share a year's deviation, so the first one's survival gives it.
    deviations <- stats::qlogis(draws(words[1L], seq_along(years))) -
      stats::qlogis(draws(words[2L], 1L)[, 1L]) - shift(parts$covariates)
    year <- match(frame$year, years)
    own <- deviations[, year, drop = FALSE]
    own[, is.na(year)] <- draws("year_sd")[, 1L] * stats::rnorm(nrow(own) * sum(is.na(year)))
    logits <- logits + own
  }
  survival <- unname(stats::plogis(logits))
  list(
    parameter = parameter,
    labels = c(take_rows(age_cells(data), cell), Filter(function(x) !all(is.na(x)), frame)),
    draws = if (parameter == words[1L]) survival else survival * draws("fidelity", cell)
  )
}

# The variables of the model for each row of `newdata`. A `year` of NA is any year.
new_years <- function(newdata, model) {
  table <- as_input_table(newdata, "newdata", character(), plain_name(names(model$frame)))
  year <- rep(NA_integer_, nrow(newdata))
  if (!is.null(table[["year"]])) {
    year <- as.integer(whole_column(table, "year", max = 9999, blank = TRUE))
  }
  variables <- lapply(stats::setNames(nm = names(model$frame)[-1L]), function(name) {
    fitted <- model$frame[[name]]
    if (!is.null(table[[plain_name(name)]])) {
      known <- stats::setNames(new_table(fitted), name)
      return(described_birds(newdata, known)[[name]])
    }
    refuse_rows(
      table, !year %in% model$frame$year, sprintf("no `%s` for a year outside the study", name),
      year, sprintf("Add the column `%s`.", name)
    )
    fitted[match(year, model$frame$year)]
  })
  list2DF(c(list(year = year), variables))
}

# Evaluated beside the fitted years, so that each term keeps its levels, scale and centre.
new_terms <- function(frame, model, fitted_terms) {
  if (ncol(fitted_terms) == 0L) {
    return(matrix(0, nrow(frame), 0L))
  }
  terms <- stats::terms(stats::model.frame(model$formula, model$frame))
  old <- seq_len(nrow(model$frame))
  # A term that cannot be evaluated is NaN, and refused below.
  x <- suppressWarnings(design_matrix(terms, rbind(model$frame, frame)))[, -1L, drop = FALSE]
  x <- x - rep(colMeans(x[old, , drop = FALSE]), each = nrow(x))
  refuse_newdata(
    !is.finite(rowSums(x[-old, , drop = FALSE])), "values at which a term of `survival` is unknown",
    label_text(frame, ", "), "Give a `year` if a term uses it, and values that the terms can take."
  )
  if (!isTRUE(all.equal(x[old, , drop = FALSE], fitted_terms, check.attributes = FALSE))) {
    abort(c(
      "A term of {.arg survival} changes when further rows are added to the fitted years.",
      i = "Compute it as a column of {.arg covariates}, and fit again."
    ))
  }
  x[-old, , drop = FALSE]
}
