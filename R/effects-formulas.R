# The one grammar of formulas: columns, interactions, offset(), `year` for a deviation in each year
# with an estimated SD, I(year) for a trend, and factor(year) for a free effect in each year.

# Checks the form of a formula, and gives its variables.
checked_variables <- function(formula, name, example = "~ sex + year") {
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    abort_argument(name, paste("a one-sided formula, such as", example), formula)
  }
  if (identical(formula[[2L]], 1)) {
    return(character())
  }
  special <- intersect(all.names(formula), c(".", "|", "||", "s", "Error"))
  special <- setdiff(special, setdiff(all.vars(formula), "."))
  if (length(special) > 0L) {
    refuse_formula(
      name, quoted(special[1L]),
      "Name columns, joined by +, * or :. `year` gives each year a deviation."
    )
  }
  terms <- tryCatch(
    stats::terms(formula),
    error = function(error) refuse_formula(name, "this form", conditionMessage(error))
  )
  if (attr(terms, "intercept") == 0L) {
    refuse_formula(name, "0 or -1", "The intercept is always there.")
  }
  all.vars(formula)
}

refuse_formula <- function(name, what, remedy) {
  abort(c("{.arg {name}} cannot have {what}.", i = "{remedy}"))
}

# Evaluates a formula in the `columns` of a predictor. `frame` has each variable, by column, or by
# row within column. Numbers are standardised over the first of the `references` (tables like the
# frame) that has their variables, so give the fitted frame last when predicting for new values.
#
# Gives the `offset`, and the `terms`, each with its `label` and `variables`; a table of its
# `labels` and their joint `level`; whether it `deviates` by year; and if it has numbers,
# their names as `number`, their standardised product `x`, and the `unit`, the size of one of x.
# Unless it is `row_by_row`, a call may depend on other rows, and so cannot serve for predictions.
# With `lone_year`, a single year may have a deviation.
compile_formula <- function(formula, name, frame, columns, references = list(frame),
                            row_by_row = TRUE, lone_year = FALSE) {
  if (identical(formula[[2L]], 1)) {
    return(list(terms = list(), offset = 0))
  }
  structure <- stats::terms(formula)
  calls <- as.list(attr(structure, "variables"))[-1L]
  is_offset <- seq_along(calls) %in% attr(structure, "offset")
  values <- Map(function(call, offset) {
    if (lone_year && identical(call, quote(year))) {
      return(lone_year_variable(frame$year))
    }
    env <- environment(formula)
    evaluate_variable(call, name, frame, references, env, offset, row_by_row)
  }, calls, is_offset)
  uses <- attr(structure, "factors")
  terms <- lapply(colnames(uses), function(label) {
    compile_term(values[uses[, label] > 0], columns, name)
  })
  offsets <- lapply(values[is_offset], function(value) value$parts[[1L]]$x)
  list(
    terms = unlist(terms, recursive = FALSE),
    offset = Reduce(function(a, b) combine_cells(a, b, `+`), offsets, 0),
    values = values, uses = uses
  )
}

# The columns that glm() would give some terms of a `compiled` formula, each as a term of its own:
# a product is of the plain numbers, and labels have a column for each level, or each but the first.
# They are standardised over the `fitted` rows.
treatment_terms <- function(compiled, labels = colnames(compiled$uses), fitted = TRUE) {
  columns_of <- function(value, use) {
    plain <- value$plain
    if (!is.null(value$parts)) {
      return(stats::setNames(asplit(as.matrix(plain), 2L), lapply(value$parts, `[[`, "text")))
    }
    levels <- utils::tail(levels(factor(plain[fitted])), if (use == 1L) -1L else Inf)
    stats::setNames(lapply(levels, function(level) plain == level), paste0(value$text, levels))
  }
  cross <- function(a, b) {
    products <- Map(`*`, rep(a, length(b)), rep(b, each = length(a)))
    stats::setNames(products, outer(names(a), names(b), paste, sep = ":"))
  }
  columns <- do.call(c, lapply(labels, function(label) {
    use <- compiled$uses[, label]
    Reduce(cross, Map(columns_of, compiled$values[use > 0], use[use > 0]))
  }))
  unname(Map(function(x, name) {
    x <- as.numeric(x)
    part <- if (length(unique(x[fitted])) > 1L) standardise(x, x[fitted]) else list(x = 0 * x)
    labels <- list2DF(nrow = length(x))
    c(part, list(
      labels = labels, level = label_text(labels), deviates = FALSE, label = name, number = name
    ))
  }, columns, names(columns)))
}

# Of two vectors that may be by column or by cell.
combine_cells <- function(a, b, operation) {
  size <- max(length(a), length(b))
  operation(rep(a, each = size / length(a)), rep(b, each = size / length(b)))
}

# A variable or call of a formula. It has `labels`, or numbers in one or more `parts`.
evaluate_variable <- function(call, name, frame, references, env, is_offset, row_by_row) {
  text <- if (is.name(call)) as.character(call) else deparse1(call)
  variables <- all.vars(call)
  refuse <- function(problem, remedy = "A term needs finite numbers, or labels, that vary.") {
    abort(c("{.arg {name}} cannot use {.code {text}}: {problem}", i = "{remedy}"))
  }
  if (is_offset) call <- call[[2L]]
  reference <- Find(function(table) all(variables %in% names(table)), references)
  typical <- evaluate_call(call, reference[variables], env, refuse)
  call <- stats::makepredictcall(typical, call)
  value <- evaluate_call(call, frame[variables], env, refuse)
  if (row_by_row) check_row_by_row(call, frame[variables], value, env, refuse)
  result <- list(text = text, variables = variables, plain = value)
  if (!is.numeric(value)) {
    if (is_offset) refuse("an offset must be a number.")
    if (length(unique(typical)) < 2L) refuse_constant(name, text)
    return(c(result, list(labels = as.character(value))))
  }
  result$parts <- lapply(seq_len(NCOL(value)), function(j) {
    own <- function(x) as.numeric(if (is.matrix(x)) x[, j] else x)
    if (is_offset) {
      return(list(x = own(value)))
    }
    if (length(unique(own(typical))) < 2L) refuse_constant(name, text)
    part <- standardise(own(value), own(typical))
    c(part, list(text = paste0(text, if (NCOL(value) > 1L) j)))
  })
  result
}

# A single year cannot be standardised, and so is no number.
lone_year_variable <- function(year) {
  list(text = "year", variables = "year", plain = year, parts = list(list(x = year)), lone = TRUE)
}

evaluate_call <- function(call, variables, env, refuse) {
  size <- max(lengths(variables), 1L)
  variables <- lapply(variables, function(x) rep(x, each = size / length(x)))
  failed <- function(condition) refuse(conditionMessage(condition))
  value <- tryCatch(eval(call, variables, env), error = failed, warning = failed)
  if (!is.atomic(value) || NROW(value) != size || (NCOL(value) > 1L && !is.numeric(value))) {
    refuse("it is not a single column.")
  }
  bad <- which(is.na(value) | is.infinite(value))
  if (length(bad) > 0L) {
    row <- (bad[1L] - 1L) %% size + 1L
    where <- paste(names(variables), "is", vapply(variables, \(x) format(x[row]), ""))
    refuse(sprintf("it has missing or infinite values, as where %s.", some_of(where)))
  }
  value
}

# A term such as cut(x, 3) would mean something else for other rows.
check_row_by_row <- function(call, variables, value, env, refuse) {
  for (row in if (!is.name(call)) c(1L, NROW(value))) {
    own <- lapply(variables, function(x) x[ceiling(row * length(x) / NROW(value))])
    alone <- tryCatch(evaluate_call(call, own, env, stop), error = function(error) NULL)
    among <- if (is.matrix(value)) value[row, ] else value[row]
    if (!isTRUE(all.equal(as.vector(unclass_text(alone)), as.vector(unclass_text(among)),
                          check.attributes = FALSE))) {
      refuse(
        "it depends on other rows, as cut() can.",
        "Make it a column. Numbers are standardised as it is."
      )
    }
  }
}

unclass_text <- function(x) if (is.numeric(x)) unclass(x) else as.character(x)

refuse_constant <- function(name, text) {
  abort(c(
    "In {.arg {name}}, {.field {text}} has one level: it is constant.",
    i = "A term must differ between the birds, places or years. Leave it out."
  ))
}

# Dividing by the largest first keeps the squares of very small or large numbers in range.
standardise <- function(x, typical) {
  size <- max(abs(typical))
  spread <- stats::sd(typical / size)
  list(x = (x / size - mean(typical / size)) / spread, unit = spread * size)
}

# One term for each combination of the parts of its numbers. Beside another number, `year` is one.
compile_term <- function(values, columns, name) {
  texts <- vapply(values, `[[`, "", "text")
  numeric <- vapply(values, function(value) is.null(value$labels), NA)
  deviates <- identical(texts[numeric], "year")
  labels <- stats::setNames(lapply(values[!numeric], `[[`, "labels"), texts[!numeric])
  lone <- any(unlist(lapply(values, `[[`, "lone")))
  if (lone && !deviates) refuse_constant(name, "year")
  if (deviates) labels$year <- sprintf("%.12g", values[numeric][[1L]]$parts[[1L]]$x)
  size <- max(lengths(labels), columns)
  labels <- list2DF(lapply(labels, function(x) rep(x, each = size / length(x))), size)
  term <- list(
    variables = unique(unlist(lapply(values, `[[`, "variables"))), labels = labels,
    level = label_text(labels, "\r"), deviates = deviates, columns = columns, lone = lone
  )
  if (deviates || !any(numeric)) {
    return(list(c(term, list(label = paste(texts, collapse = ":"), x = 1))))
  }
  parts <- lapply(values[numeric], `[[`, "parts")
  choices <- expand.grid(lapply(parts, seq_along))
  lapply(seq_len(nrow(choices)), function(i) {
    chosen <- Map(`[[`, parts, choices[i, ])
    field <- function(name) lapply(chosen, `[[`, name)
    c(term, list(
      label = paste(replace(texts, numeric, unlist(field("text"))), collapse = ":"),
      number = paste(field("text"), collapse = ":"), unit = prod(unlist(field("unit"))),
      x = Reduce(function(a, b) combine_cells(a, b, `*`), field("x"))
    ))
  })
}
