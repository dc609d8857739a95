# Finding a sheet's columns by name, and naming the ones that are passed through.

# A named character vector, such as c(ring = "Ringnummer"), whose names are among `roles`.
check_columns <- function(columns, roles) {
  check_strings(columns, null = TRUE)
  given <- names(columns)
  if (!is.null(columns) && (is.null(given) || !all(given %in% roles) || anyDuplicated(given))) {
    abort(c(
      "{.arg columns} must name each role once, as in {.code c({roles[1L]} = \"My column\")}.",
      x = "Its names are {describe_value(toString(given))}.",
      i = "The roles are {.val {roles}}."
    ))
  }
  columns
}

# The position of each role's column, NA if it has none. `spellings` lists the names of each role,
# best first; the user's `columns` go before them all, and "" among them means none.
locate_columns <- function(header, spellings, path, columns = NULL) {
  keys <- name_key(header)
  absent <- columns[nzchar(columns) & !name_key(columns) %in% keys]
  if (length(absent)) {
    abort(c(
      "{.file {path}} has no column {.val {unname(absent)}}.",
      i = "Its columns are {.val {header}}."
    ))
  }
  spellings <- lapply(spellings, \(names) setdiff(name_key(names), name_key(columns)))
  spellings[names(columns)] <- as.list(replace(name_key(columns), !nzchar(columns), NA))
  found <- vapply(spellings, \(names) intersect(names, keys)[1L], "")
  twice <- keys %in% intersect(found, keys[duplicated(keys)])
  if (any(twice)) {
    abort(c(
      "{.file {path}} has columns of the same name: {.val {header[twice]}}.",
      i = "Rename or remove all but one."
    ))
  }
  stats::setNames(match(found, keys), names(found))
}

# The text of a role's column, or empty text if the sheet has none.
column_text <- function(sheet, at) {
  if (is.na(at)) character(length(sheet$line)) else sheet$columns[[at]]
}

# The same for a sheet that holds the columns of its roles in `at`.
role_text <- function(sheet, role) column_text(sheet, sheet$at[role])

role_field <- function(sheet, role) sheet$header[sheet$at[role]]

has_role <- function(sheet, role) unname(!is.na(sheet$at[role]))

# "`columns = c(date = "A")` or `columns = c(year = "B")`"
columns_hint <- function(roles, names) {
  paste(sprintf("`columns = c(%s = %s)`", roles, quoted(names)), collapse = " or ")
}

# Source fields keep their names, in lower case with underscores. One that would be taken for a
# decoded column gets the prefix "source_".
source_columns <- function(columns, header, reserved) {
  names <- gsub("^_|_$", "", gsub("[^\\p{L}\\p{N}]+", "_", lower_case(header), perl = TRUE))
  names[!nzchar(names)] <- paste0("column_", which(!nzchar(names)))
  clash <- names %in% reserved
  names[clash] <- paste0("source_", names[clash])
  stats::setNames(columns, make.unique(names, sep = "_"))
}
