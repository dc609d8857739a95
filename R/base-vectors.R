# Vectors: their distinct values, runs and gaps.

# Applies a vectorised function once to each distinct value. It may return a list of vectors.
by_value <- function(x, f, ...) {
  values <- unique(x)
  result <- f(values, ...)
  if (identical(result, values)) {
    return(x)
  }
  index <- if (is.character(x)) data.table::chmatch(x, values) else match(x, values)
  if (is.list(result)) lapply(result, `[`, index) else result[index]
}

most_common <- function(x) {
  values <- unique(x)
  values[which.max(tabulate(match(x, values)))]
}

first_known <- function(x, y) replace(x, is.na(x), y[is.na(x)])

# For each row, the first row that agrees with it in all `columns`.
first_alike <- function(columns) {
  Reduce(function(first, column) {
    pair <- first * (length(first) + 1) + match(column, column)
    match(pair, pair)
  }, Filter(function(x) is.atomic(x) && NCOL(x) == 1L, columns), numeric(length(columns[[1L]])))
}

starts_run <- function(x) c(TRUE, x[-1L] != x[-length(x)])

in_order <- function(x) factor(x, unique(x))
