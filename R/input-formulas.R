# Formulas, and the variables that they take from the table `covariates`.

check_formula <- function(formula, name, example) {
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    abort_argument(name, paste("a one-sided formula, such as", example), formula)
  }
  formula
}

# The `rows` of one variable. `each` is what a row stands for; `needed` rows must have a value.
covariate_values <- function(covariates, variable, rows, each, needed = TRUE) {
  table <- as_input_table(covariates, "covariates", plain_name(variable))
  values <- table[[1L]]
  refuse_rows(
    table, is.na(values) & needed, sprintf("missing values in the column `%s`", variable), values,
    sprintf("Give a value for every %s.", each)
  )
  refuse_rows(
    table, is.character(values) & grepl("^\\s*[-+.]?[0-9]", values),
    sprintf("numbers as text in the column `%s`", variable), values,
    "Write plain numbers, or use factor() if they stand for categories."
  )
  values[rows]
}

# The rows of `frame` by terms, each centred on its mean. For messages, `labels` name the rows, and
# `between` says what they are.
centred_terms <- function(formula, frame, name, labels, between) {
  refuse <- function(problem) {
    abort(c(
      "{.arg {name}} cannot be used: {conditionMessage(problem)}",
      i = "Each term must be finite, and must vary between {between}."
    ))
  }
  x <- tryCatch(design_matrix(formula, frame), error = refuse, warning = refuse)
  at <- which(!is.finite(x), arr.ind = TRUE)
  if (nrow(at) > 0L) {
    where <- labels[at[1L, 1L]]
    refuse(simpleError(sprintf("%s is %s in %s.", colnames(x)[at[1L, 2L]], x[at][1L], where)))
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
