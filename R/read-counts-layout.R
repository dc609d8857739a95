# Which columns of a table of counts are labels, counts and totals. A layout is a list of positions
# (`keys`, named by role, `cells`, `totals`, `extra`, `needed`), the `value` that cells hold, and
# for a wide table what runs `across` it and the `labels` there.

across_roles <- c(
  "region", "origin", "ringing_month", "recovery_month", "season", "recapture_year", "year", "site"
)

find_count_layout <- function(table, at, across, path) {
  values <- intersect(c("n", "days", "upper"), names(at))
  other <- setdiff(seq_along(table$header), at)
  # write.csv() puts row numbers in a first column without a name.
  numbered <- !nzchar(table$header[1L]) && any(!names(at) %in% values) &&
    !anyNA(parse_digits(table$columns[[1L]]))
  if (numbered) other <- other[-1L]
  if (is.null(across) && length(values) == 0L && length(other) == 1L) {
    if (is_total_label(table$header[other])) {
      return(long_layout(table, c(at, n = other), integer(), path))
    }
  }
  long <- if (is.null(across)) looks_long(table, at, other, path) else across == "none"
  if (long) long_layout(table, at, other, path) else wide_layout(table, at, other, across, path)
}

holds_numbers <- function(columns) {
  vapply(columns, \(text) mean(is_blank(text) | !grepl("^[[:alpha:]]", text)) > 0.5, TRUE)
}

looks_long <- function(table, at, other, path) {
  has_value <- any(c("n", "days", "upper") %in% names(at))
  counts <- other[holds_numbers(table$columns[other]) & !is_total_label(table$header[other])]
  keyed <- any(c("region", "recapture_year", "year", "ringing_month") %in% names(at))
  if (has_value && !keyed && length(counts) > 1L) {
    abort(c(
      "{.file {path}} could be a long or a wide table.",
      x = "It has a column of counts, and also numbers under {.val {table$header[counts]}}.",
      i = "Give {.code across = \"region\"} if those are regions, or {.code across = \"none\"}."
    ))
  }
  has_value || "bird" %in% names(at)
}

abort_layout <- function(table, problem, path) {
  abort(c(
    "{.file {path}} is none of the input tables: {problem}.",
    x = "Its header, on line {table$header_line}, is {some_of(quoted(table$header), 8L)}.",
    i = "Name its columns, as in {.code columns = c(origin = \"Population\", n = \"Birds\")}.",
    i = "For a wide table, {.arg across} says what the headings are."
  ))
}

long_layout <- function(table, at, other, path) {
  value <- utils::head(intersect(c("upper", "days", "n"), names(at)), 1L)
  if ("bird" %in% names(at)) {
    value <- character()
    roles <- c("bird", "species", "site", "year", "day", "date")
  } else if (identical(value, "days") && !"origin" %in% names(at)) {
    roles <- c("site", "year")
  } else {
    value <- utils::head(intersect(c("upper", "n"), names(at)), 1L)
    roles <- c("species", "release_year", setdiff(across_roles, c("year", "site")))
  }
  keys <- at[names(at) %in% roles]
  if (!any(c("origin", "region", "site") %in% names(keys))) {
    abort_layout(table, "it has no origin, region or site", path)
  }
  if (length(value) == 0L && !"bird" %in% names(keys)) {
    abort_layout(table, "it has no column of counts", path)
  }
  needed <- c(keys, at[value])
  list(
    keys = keys, value = value, cells = unname(at[value]), needed = needed,
    extra = sort(unname(c(other, setdiff(at, needed))))
  )
}

wide_layout <- function(table, at, other, across, path) {
  header <- table$header
  # With `across` given, a heading such as N is a label like any other.
  is_value <- names(at) %in% c("n", "days", "upper")
  other <- sort(unname(c(other, at[is_value])))
  keys <- at[!is_value]
  unnamed <- 1L %in% other && !any(c("origin", "region", "site") %in% names(keys))
  if (unnamed) {
    keys[[first_column_role(table, across, path)]] <- 1L
    other <- other[-1L]
  }
  totals <- other[is_total_label(header[other])]
  apart <- other[name_key(header[other]) %in% c("ringed", "banded", "released", "releases")]
  remarks <- other[grepl("^(note|remark|comment)s?$", name_key(header[other]))]
  cells <- setdiff(other, c(totals, apart, remarks))
  check_wide_cells(table, keys, cells, across, path)
  across <- across %||% guess_across(names(keys), header[cells])
  labels <- across_labels(table, across, keys, cells, path)
  inform(c(
    "Read as a wide table of {names(keys)} by {across}: {some_of(header[cells])}.",
    i = if (length(apart) > 0L && "origin" %in% names(keys)) {
      paste(
        "For the numbers ringed, read the file again with {.code across = \"none\"} and",
        "{.code columns = c(origin = {quoted(header[keys[['origin']]])},",
        "n = {quoted(header[apart[1L]])})}."
      )
    }
  ))
  left_out <- c(totals, apart)
  list(
    keys = keys, cells = cells, totals = totals, extra = remarks, needed = c(keys, cells),
    across = across, labels = labels,
    value = if ("site" %in% c(across, names(keys))) "days" else "n",
    notes = note(
      rep(table$header_line, length(left_out)), NA, header[left_out], "column left out", "mended"
    )
  )
}

first_column_role <- function(table, across, path) {
  name <- name_key(table$header[1L])
  if (identical(across, "origin")) {
    "region"
  } else if (identical(across, "year")) {
    "site"
  } else if (identical(across, "site")) {
    "year"
  } else if (name == "month") {
    "ringing_month"
  } else if (is.null(across) && nzchar(name) && holds_numbers(table$columns[1L])) {
    abort_layout(table, "it has no column of origins", path)
  } else {
    "origin"
  }
}

check_wide_cells <- function(table, keys, cells, across, path) {
  if (length(keys) == 0L || length(cells) < 1L + is.null(across)) {
    abort_layout(table, "it has neither a column `n` nor several columns of counts", path)
  }
  unfit <- !holds_numbers(table$columns[cells]) | !nzchar(table$header[cells]) |
    name_key(table$header[cells]) %in% c("month", "year", "id")
  if (any(unfit)) {
    column <- quoted(table$header[cells][unfit][1L])
    abort_layout(table, paste("it has no column `n`, and", column, "heads no counts"), path)
  }
}

guess_across <- function(keys, headings) {
  # Regions may be numbered, so numbers are months only if all twelve are there.
  months <- as_month(headings)
  are_months <- !anyNA(months) && (anyNA(parse_digits(headings)) || setequal(months, 1:12))
  if ("release_year" %in% keys) {
    "recapture_year"
  } else if ("site" %in% keys && !"origin" %in% keys) {
    "year"
  } else if (all(c("origin", "region") %in% keys)) {
    if (anyNA(months)) "season" else "recovery_month"
  } else if (!"origin" %in% keys) {
    "origin"
  } else if (are_months) {
    "ringing_month"
  } else {
    if (anyNA(parse_digits(headings))) "region" else NA
  }
}

across_labels <- function(table, across, keys, cells, path) {
  headings <- table$header[cells]
  if (is.na(across) || across %in% names(keys)) {
    abort_layout(table, "what its headings stand for is not clear", path)
  }
  # read.csv() and write.csv() turn the heading 2004 into X2004.
  numeric_role <- grepl("month|year", across)
  text <- if (numeric_role) sub("^[Xx](?=[0-9]+$)", "", headings, perl = TRUE) else headings
  labels <- parse_key(across, text, seq_along(text), FALSE, NULL, path)
  bad <- c(labels$notes$line, which(duplicated(lower_case(labels$value))))
  if (length(bad)) {
    problem <- sprintf("the heading %s is not a new %s", quoted(headings[bad[1L]]), across)
    abort_layout(table, problem, path)
  }
  labels$value
}
