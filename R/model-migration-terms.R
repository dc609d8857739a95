# The formulas of the migration model.

# The variables of a formula. Those that are columns with a meaning of their own get its spelling.
term_variables <- function(formula, name) {
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    abort_argument(name, "a one-sided formula, such as ~ sex + period", formula)
  }
  refuse <- function(what, remedy) abort(c("{.arg {name}} cannot have {what}.", i = "{remedy}"))
  special <- intersect(all.names(formula), c(".", "|", "||", "offset", "s", "Error"))
  special <- setdiff(special, setdiff(all.vars(formula), "."))
  if (length(special) > 0L) {
    refuse(
      quoted(special[1L]),
      "Name columns, joined by +, * or :. The levels of every term are pooled as it is."
    )
  }
  terms <- tryCatch(stats::terms(formula), error = \(e) refuse("this form", conditionMessage(e)))
  if (attr(terms, "intercept") == 0L) refuse("0 or -1", "The intercept is always there.")
  variables <- all.vars(formula)
  plain <- plain_name(variables)
  late <- variables[plain %in% c(place_and_time, "year")]
  if (length(late) > 0L) {
    refuse(quoted(late[1L]), paste(
      "A term describes the birds at ringing, as `ringing_year` does. Regions, seasons and years",
      "have their own effects already; `covariates` can explain them."
    ))
  }
  taken <- variables[plain %in% c(summary_columns, reserved_terms)]
  if (length(taken) > 0L) refuse(quoted(taken[1L]), "That name has another use: rename the column.")
  ifelse(plain %in% set_columns, plain, variables)
}

reserved_terms <- c(
  "n", "covariate", "term", "table", "observed", "expected", "size", "trial", "group", "weight",
  "cell", "bar", "check", "quantity", "value", "finding", "advice", "prior", "truth"
)

# The value of each variable or call in a formula, for each row of `sets`.
term_frame <- function(formula, sets, name) {
  variables <- all.vars(formula)
  columns <- stats::setNames(as.list(sets)[term_variables(formula, name)], variables)
  calls <- as.list(attr(stats::terms(formula), "variables"))[-1L]
  lapply(stats::setNames(calls, vapply(calls, deparse1, "")), function(call) {
    refuse <- function(problem) {
      abort(c(
        "{.arg {name}} cannot use {.code {deparse1(call)}}: {problem}",
        i = "A term needs one finite number, or one label, for each set of birds."
      ))
    }
    failed <- function(condition) refuse(conditionMessage(condition))
    value <- tryCatch(eval(call, columns, environment(formula)), error = failed, warning = failed)
    if (!is.atomic(value) || NCOL(value) != 1L || length(value) != nrow(sets)) {
      refuse("it is not a single column.")
    }
    if (anyNA(value) || any(is.infinite(value))) refuse("it has missing or infinite values.")
    if (is.numeric(value)) as.numeric(value) else as.character(value)
  })
}

# For each term and row of `sets`: the `level` of its labels, and the product `x` of its numbers,
# which are standardised by the `scales` of each variable.
term_values <- function(formula, sets, name, scales) {
  frame <- term_frame(formula, sets, name)
  uses <- attr(stats::terms(formula), "factors")
  lapply(stats::setNames(nm = colnames(uses)), function(term) {
    own <- uses[, term] > 0
    numbers <- own & vapply(frame, is.numeric, NA)
    standard <- Map(function(x, scale) (x - scale[1L]) / scale[2L], frame[numbers], scales[numbers])
    list(
      level = label_text(list2DF(frame[own & !numbers], nrow(sets)), "\r"),
      x = Reduce(`*`, standard, rep(1, nrow(sets))), numeric = any(numbers)
    )
  })
}

# The terms of one formula for these birds. The species are in the model anyway.
migration_terms <- function(data, formula, name, birds) {
  terms <- term_values(formula, birds, name, data$scales[[name]])
  terms <- terms[plain_name(names(terms)) != "species"]
  if (name == "recovery" && length(data$species) > 1L) {
    species <- list(level = birds$species, x = rep(1, nrow(birds)), numeric = FALSE)
    terms <- c(list(species = species), terms)
  }
  terms
}

term_scales <- function(formula, sets, name) {
  frame <- term_frame(formula, sets, name)
  constant <- vapply(frame, function(x) length(unique(x)) < 2L, NA)
  if (any(constant)) {
    abort(c(
      "In {.arg {name}}, {.field {names(which(constant))}} {?has/have} one level.",
      i = "A term must differ between the birds ringed. Leave it out."
    ))
  }
  for (row in c(1L, nrow(sets))) {
    alone <- tryCatch(term_frame(formula, take_rows(sets, row), name), error = function(e) NULL)
    if (!identical(alone, lapply(frame, `[`, row))) {
      abort(c(
        "{.arg {name}} has a term that depends on other rows, as scale() and cut() can.",
        i = "Make it a column of both tables. Numbers are standardised as it is."
      ))
    }
  }
  lapply(frame, function(x) if (is.numeric(x)) c(mean(x), stats::sd(x)))
}

# `given` are the divisions of the birds that the model has anyway, as named integer codes.
check_distinct_terms <- function(terms, given, name) {
  known <- lapply(given, function(code) list(code = match(code, code), x = code^0))
  for (label in names(terms)) {
    own <- list(code = match(terms[[label]]$level, terms[[label]]$level), x = terms[[label]]$x)
    twin <- Find(function(other) {
      gap <- max(abs(abs(known[[other]]$x) - abs(own$x)))
      identical(known[[other]]$code, own$code) && gap < 1e-9
    }, names(known))
    if (!is.null(twin)) {
      abort(c(
        "In {.arg {name}}, {.field {label}} repeats {.field {twin}}: they divide the birds alike.",
        i = "Their effects cannot be told apart. Leave {.field {label}} out."
      ))
    }
    known[[label]] <- own
  }
}
