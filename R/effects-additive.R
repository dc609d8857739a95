# Terms that add to intercepts of their own, as those of survival and capture do, and the check that
# a formula's terms can be told apart.

# On the logit scale, close to a uniform chance.
free_effect_sd <- 1.5

# `terms` are compiled, in these `columns`, and `intercepts` is a table of the labels that have an
# intercept each. Effects of labels sum to zero, so the intercepts stay the typical values. Each
# level has its own slope, which is N(0, 1) for one SD and is reported for one unit, as the
# parameter `slope`. Deviations by year have the SD that `sd` names.
additive_terms <- function(terms, columns, intercepts, name, sd, slope = "slope") {
  if (length(terms) == 0L) {
    return(list())
  }
  terms <- Filter(function(term) !is_absorbed(term, terms, names(intercepts)), terms)
  lone <- vapply(terms, function(term) isTRUE(term$lone), NA)
  check_aliasing(terms, label_text(intercepts, "\r"), name, which(!lone))
  numbers <- vapply(terms, function(term) term$number %||% NA_character_, "")
  Map(function(term, is_first) {
    if (term$deviates) {
      return(new_term(
        columns, list(axis_independent(term$level)),
        sd = sd, covariate = if (term$label != "year") term$label else NA_character_,
        grows = TRUE
      ))
    }
    if (is.null(term$number)) {
      within <- label_text(term$labels[intersect(names(term$labels), names(intercepts))], "\r")
      return(new_term(columns, list(axis_centred(term$level, within)), scale = free_effect_sd))
    }
    check_unit(term, name)
    # Further terms of one number only share out the first one's slopes.
    axis <- if (is_first) axis_independent(term$level) else axis_centred(term$level)
    new_term(
      columns, list(axis),
      x = term$x * term$unit, scale = 1 / term$unit,
      reported = if (is_first) slope_labels(term, slope)
    )
  }, terms, !duplicated(numbers))
}

# A slope is kept for one unit of its number, and the squares of both must stay in range.
check_unit <- function(term, name) {
  if (!isTRUE(abs(log10(term$unit)) < 50)) {
    abort(c(
      "In {.arg {name}}, {.field {term$number}} is too small or large for a slope per unit.",
      x = "Its standard deviation is {format(term$unit, digits = 2L)}.",
      i = "Give it in other units, so that this lies between 1e-50 and 1e50."
    ))
  }
}

# Labels that are no plain columns, such as factor(x), go into the name of the covariate.
slope_labels <- function(term, parameter) {
  labels <- take_rows(term$labels, !duplicated(term$level))
  plain <- names(labels) %in% term$variables
  name <- label_text(list2DF(c(labels[!plain], list(rep(term$number, nrow(labels))))), ":")
  do.call(new_table, c(list(parameter = parameter), labels[plain], list(covariate = name)))
}

# An intercept; or a slope or free years that a further term divides by its labels, as in
# age * frost. Summed with that term, free years would have a prior that favours chances of 0 and 1.
is_absorbed <- function(term, terms, intercepts) {
  if (is.null(term$number) && !frees_years(term)) {
    return(!term$deviates && all(names(term$labels) %in% intercepts))
  }
  any(vapply(terms, function(other) {
    identical(other$number, term$number) && refines(other, term)
  }, NA))
}

frees_years <- function(term) any(c("factor(year)", "as.factor(year)") %in% names(term$labels))

refines <- function(finer, term) {
  length(finer$labels) > length(term$labels) && all(names(term$labels) %in% names(finer$labels))
}

# Refuses a term among the `suspects` that the `intercept` (a label for each column) and the other
# terms can stand in for. A term is not judged by the interactions that refine it, and deviations
# with an estimated SD only by a free effect in each year.
check_aliasing <- function(terms, intercept, name, suspects = seq_along(terms)) {
  if (length(suspects) == 0L) {
    return(invisible())
  }
  designs <- term_designs(c(list(list(level = intercept, x = 1)), terms))
  for (i in rev(suspects)) {
    term <- terms[[i]]
    others <- Filter(function(j) {
      other <- terms[[j]]
      j != i && !other$deviates && !(refines(other, term) && identical(other$number, term$number))
    }, seq_along(terms))
    follows <- function(among) {
      rest <- qr.resid(qr(do.call(cbind, designs[c(1L, among + 1L)])), designs[[i + 1L]])
      max(abs(rest)) < 1e-7
    }
    if (!follows(others)) next
    twin <- Find(follows, others)
    cause <- if (follows(integer())) {
      "the intercepts"
    } else if (is.null(twin)) {
      "the other terms"
    } else {
      terms[[twin]]$label
    }
    abort(c(
      "In {.arg {name}}, {.field {term$label}} is aliased: it follows from {cause}.",
      i = "Their effects cannot be told apart. Leave one out.",
      i = if (grepl("factor(year)", cause, fixed = TRUE)) {
        "`year`, in place of `factor(year)`, leaves room for terms that vary by year."
      }
    ))
  }
}

# The design matrix of each term, in the cells that differ in any.
term_designs <- function(terms) {
  cells <- max(unlist(lapply(terms, function(term) lengths(term[c("level", "x")]))))
  in_cells <- function(x) rep(x, each = cells / length(x))
  codes <- lapply(terms, function(term) in_cells(match(term$level, unique(term$level))))
  numbers <- lapply(terms, function(term) in_cells(term$x))
  kind <- Reduce(function(kind, x) {
    both <- kind + (match(x, x) - 1) * as.numeric(cells)
    match(both, both)
  }, c(codes, numbers), rep(1, cells))
  kept <- which(!duplicated(kind))
  Map(\(code, x) outer(code[kept], seq_len(max(code)), "==") * x[kept], codes, numbers)
}
