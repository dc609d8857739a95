# Making, cutting, stacking and summing tables.

# A data frame without the cost of data.frame(), whose checks would dominate a small fit.
new_table <- function(...) {
  columns <- Filter(Negate(is.null), list(...))
  rows <- if (any(lengths(columns) == 0L)) 0L else max(lengths(columns))
  list2DF(lapply(columns, function(x) if (length(x) == rows) x else rep_len(x, rows)), rows)
}

# Keeps the class and attributes of a user's table. A plain one does without the cost of `[`.
take_rows <- function(table, rows) {
  plain <- length(class(table)) == 1L && length(attributes(table)) == 3L &&
    is.null(unlist(lapply(table, dim)))
  if (!plain) {
    return(`rownames<-`(table[rows, , drop = FALSE], NULL))
  }
  list2DF(lapply(table, `[`, rows), length(seq_len(nrow(table))[rows]))
}

# Stacks tables, filling the columns that some of them lack with NA.
stack_tables <- function(tables, columns = unique(unlist(lapply(tables, names)))) {
  tables <- Filter(Negate(is.null), tables)
  stacked <- lapply(columns, function(column) {
    unlist(lapply(tables, function(x) x[[column]] %||% rep(NA, nrow(x))), use.names = FALSE)
  })
  list2DF(stats::setNames(stacked, columns))
}

# Sums `n` into an array of the given dimensions, at the indices in `...`. Where `n` is 0, an
# index may be NA.
sum_into <- function(n, dim, ...) {
  indices <- list(...)
  strides <- cumprod(c(1, dim))
  at <- 1
  for (j in seq_along(indices)) at <- at + (indices[[j]] - 1) * strides[j]
  result <- array(0, dim)
  counted <- is.na(n) | n != 0
  result[unique(at[counted])] <- rowsum(n[counted], at[counted], reorder = FALSE)
  result
}

# Sums `n` over rows with the same keys, sorted by them. NA is a key like any other, and last.
sum_by <- function(keys, n) {
  sorted <- do.call(order, c(unname(keys), method = "radix"))
  keys <- take_rows(keys, sorted)
  starts <- Reduce(`|`, lapply(keys, \(key) diff(c(0L, match(key, key))) != 0L))
  counts <- take_rows(keys, starts)
  counts$n <- as.vector(sum_into(n[sorted], sum(starts), cumsum(starts)), typeof(n))
  counts
}

# One string for each row of a table of factors and numbers.
row_keys <- function(labels) {
  do.call(paste, c(list(character(nrow(labels))), lapply(unname(labels), as.numeric)))
}
