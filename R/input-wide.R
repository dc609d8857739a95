# Counts given as a matrix, a named vector or a wide data frame, made long.

not_regions <- c(
  "origin", "region", "n", "count", "number", "freq", "birds", "reencounters", "recoveries",
  "ringed", "banded", "year", "month", "id", "lat", "lon", "latitude", "longitude"
)

# A row for each origin, named in the first column or the row names, and a column for each region.
# Headings that suggest a long table with other names, or something else than a region, rule it out.
is_wide_frame <- function(x) {
  if (!is.data.frame(x) || length(x) < 2L) {
    return(FALSE)
  }
  counts <- as.list(x)[if (is.numeric(x[[1L]])) TRUE else -1L]
  origins <- if (is.numeric(x[[1L]])) attr(x, "row.names") else x[[1L]]
  all(
    is.character(origins) || is.factor(origins), anyDuplicated(origins) == 0L, length(counts) > 1L,
    vapply(counts, function(column) is.numeric(column) && is.null(dim(column)), logical(1)),
    !name_key(names(counts)) %in% not_regions, plain_name(names(x)[1L]) != "region"
  )
}

wide_as_matrix <- function(x) {
  if (!is_wide_frame(x)) {
    return(x)
  }
  labelled <- !is.numeric(x[[1L]])
  counts <- do.call(cbind, as.list(x)[if (labelled) -1L else TRUE])
  rownames(counts) <- if (labelled) as_label(x[[1L]]) else rownames(x)
  counts
}

# The result has the attribute `cells`, by which messages name its rows.
counts_as_long <- function(x, name, required) {
  labels <- setdiff(required, "n")
  levels <- if (is.null(dim(x))) list(names(x)) else dimnames(x)
  named <- plain_name(names(levels) %||% "")
  if (!all(labels %in% named)) {
    # One named dimension is enough to tell that a two-way table is transposed.
    transposed <- length(named) == length(labels) && any(named == rev(labels))
    named <- if (transposed) rev(labels) else labels
  }
  has_names <- is.numeric(x) && length(levels) > 0L && all(lengths(levels) > 0L)
  if (!has_names || !"n" %in% required || length(levels) != length(named)) {
    abort(c(
      "{.arg {name}} must be a data frame with the columns {.field {required}}.",
      x = "It is {describe_value(x)}.",
      i = if (has_names) {
        "It is counted by {count_of(length(levels), 'label')}. Check the order of the arguments."
      } else {
        "A matrix or vector of counts needs names. To read a file, see ?read_counts."
      }
    ))
  }
  long <- expand.grid(stats::setNames(levels, named), stringsAsFactors = FALSE)
  cells <- long
  long$n <- as.vector(x)
  structure(long, cells = cells)
}

# "the cell ["Sweden", "Italy"] (NA)"
name_cells <- function(cells, rows, values = NULL) {
  labels <- do.call(paste, c(unname(lapply(take_rows(cells, rows), quoted)), sep = ", "))
  name_rows(paste0("[", labels, "]"), values, "the cell")
}
