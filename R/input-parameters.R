# Turns a table of parameter values, in the form that coef() returns, into the engine's values.

as_parameter_table <- function(parameters, labels, name = "parameters") {
  table <- as_input_table(parameters, name, c("parameter", "estimate"), labels)
  table$estimate <- number_column(table, "estimate")
  table$parameter <- as.character(label_column(table, "parameter"))
  for (column in intersect(labels, names(table))) {
    given <- as.character(label_column(table, column, blank = TRUE))
    if (column == "ringing_month") {
      refuse_rows(
        table, !is.na(given) & is.na(as_month(given)), "unknown months", given,
        "A month is a number from 1 to 12, or an English name or abbreviation."
      )
      given <- as.character(as_month(given))
    }
    table[[column]] <- given
  }
  table
}

# The labels of one kind that a parameter has, in order of first appearance.
parameter_labels <- function(table, parameter, column) {
  labels <- table[[column]][table$parameter == parameter]
  as.character(unique(labels[!is.na(labels)]))
}

# A label that a row leaves NA means all. `derived` parameters are not needed, and get zero.
# All but the `unbounded` ones are probabilities.
parameter_values <- function(table, quantities, derived = character(), unbounded = character()) {
  values <- numeric(max(quantities$column))
  for (parameter in setdiff(quantities$parameter, derived)) {
    wanted <- take_rows(quantities, quantities$parameter == parameter)
    rows <- matching_rows(table, parameter, wanted)
    estimate <- table$estimate
    outside <- !parameter %in% unbounded & (estimate < 0 | estimate > 1)
    refuse_rows(
      table, seq_along(estimate) %in% rows & outside,
      "probabilities outside 0 to 1", estimate, "Give probabilities, not percentages."
    )
    if (parameter == "proportion") check_sum_to_one(estimate[rows], wanted)
    values[wanted$column] <- estimate[rows]
  }
  values
}

matching_rows <- function(table, parameter, wanted) {
  labels <- label_names(wanted)
  given <- intersect(plain_name(labels), names(table))
  names(wanted)[match(labels, names(wanted))] <- plain_name(labels)
  own <- which(table$parameter == parameter)
  pattern <- do.call(paste, c(list(own * 0), lapply(given, function(x) is.na(table[[x]][own]))))
  match <- rep(NA_integer_, nrow(wanted))
  for (rows in split(own, pattern)) {
    used <- Filter(function(column) !is.na(table[[column]][rows[1L]]), given)
    key <- function(x, at) do.call(paste, c(list(at * 0), lapply(x[used], `[`, at), sep = "\r"))
    keys <- key(table, rows)
    found <- rows[match(key(wanted, seq_len(nrow(wanted))), keys)]
    twice <- c(rows[duplicated(keys)], found[!is.na(match)])
    refuse_rows(
      table, seq_along(table$estimate) %in% twice, "two values for one quantity", table$parameter,
      "Keep one row for each."
    )
    match <- ifelse(is.na(found), match, found)
  }
  if (anyNA(match)) {
    abort(c(
      paste(
        "{.arg {attr(table, 'name')}} has no value for",
        "{some_of(variable_names(wanted)[is.na(match)], 3L)}."
      ),
      i = "Add rows in the form that {.fn coef} returns."
    ))
  }
  match
}

check_sum_to_one <- function(proportions, quantities) {
  cell <- label_text(quantities[setdiff(label_names(quantities), "region")], ", ")
  sums <- rowsum(proportions, cell, reorder = FALSE)[, 1L]
  wrong <- abs(sums - 1) > 1e-6
  if (any(wrong)) {
    abort(c(
      "The proportions in {.arg parameters} must sum to one over the regions.",
      x = "They sum to {some_of(paste(signif(sums[wrong], 7), 'for', unique(cell)[wrong]), 3L)}.",
      i = "Give a value for every region, and divide rounded values by their sum."
    ))
  }
}
