# Which of the input tables a sheet holds, and which of its columns are what. A layout is a list of
# positions (`keys` and `measures`, named by role; `cells`, `totals`, `extra`, `needed`), the
# `value` that cells hold, the table's `kind`, and for a wide table what runs `across` it and the
# `labels` there.

# `options` holds the arguments `across`, `table`, `columns` and `path` of read_counts().
find_count_layout <- function(sheet, at, options) {
  # "Area" may head the names of places.
  at <- at[!names(at) %in% measure_roles | holds_numbers(sheet$columns[at])]
  other <- setdiff(seq_along(sheet$header), c(at, row_numbers(sheet, at)))
  at <- with_implied_roles(sheet, at, other, options)
  other <- setdiff(other, at)
  kind <- if (is.null(options$across)) {
    table_kind(sheet, at, other, options)
  } else if (options$across == "none") {
    long_kind(sheet, at, other) %||% if (any(names(at) == "n")) "counts" else "covariates"
  } else {
    "wide"
  }
  layout <- if (kind == "wide") {
    wide_layout(sheet, at, other, options)
  } else {
    long_layout(sheet, at, other, kind, options)
  }
  if (identical(options$table, "ringed")) ringed_layout(sheet, layout, options$path) else layout
}

# write.csv() puts row numbers in a first column without a name.
row_numbers <- function(sheet, at) {
  first <- sheet$columns[[1L]]
  labelled <- any(!names(at) %in% c("n", "days")) || has_box(sheet) ||
    identical(sheet$header, c("", "n")) && identical(first, "1")
  numbered <- all(grepl("^[0-9]+([.][0-9]+)?$", first)) && !holds_years(first)
  if (!nzchar(sheet$header[1L]) && numbered && labelled) 1L
}

# Roles that the headings do not state, but the shape of the table does.
with_implied_roles <- function(sheet, at, other, options) {
  if (identical(sheet$header, c("", "x"))) {
    return(c(origin = 1L, n = 2L))
  }
  ringed <- ringed_columns(sheet, c(at[names(at) == "n"], other))
  rest <- setdiff(other, ringed)
  long <- all(options$across == "none", length(count_columns(sheet, rest)) < 2L)
  lone <- other[length(other) == 1L & is_total_label(sheet$header[other])]
  if (long && !any(c("n", "days") %in% names(at))) at <- c(at, n = utils::head(c(ringed, lone), 1L))
  if (any(c("ringing_year", "site", "release_year", "bird") %in% names(at))) {
    return(at)
  }
  if (has_year_headings(sheet, other) || (length(ringed) && !"origin" %in% names(at))) {
    dated <- Find(\(i) holds_years(sheet$columns[[i]]), c(at[names(at) == "year"], other))
    at <- c(at[!at %in% dated], ringing_year = unname(dated))
  }
  at
}

table_kind <- function(sheet, at, other, options) {
  has <- function(...) any(c(...) %in% names(at))
  if (identical(options$table, "covariates")) {
    return("covariates")
  }
  if (has("ringing_year") && has_year_headings(sheet, other)) {
    return("wide")
  }
  kind <- long_kind(sheet, at, other)
  if (!is.null(kind)) {
    kind
  } else if (has("n")) {
    if (has_counts_beside(sheet, at, other, options$path)) "wide" else "counts"
  } else if (is.null(options$table) && looks_like_covariates(sheet, at, other)) {
    "covariates"
  } else {
    "wide"
  }
}

# The kinds of table that their columns give away. NULL for counts and covariates.
long_kind <- function(sheet, at, other) {
  has <- function(...) all(c(...) %in% names(at))
  by_region <- has("origin") && length(count_columns(sheet, other)) > 1L
  placed <- has("lon", "lat") && !by_region && !any(c("site", "year", "date") %in% names(at))
  kinds <- c(
    bounds = has("upper"), tracks = has("bird", "likelihood"),
    places = !has("n") && any(placed, has("abundance"), has_box(sheet)), captures = has("bird"),
    effort = has("days", "site") && !has("origin")
  )
  if (any(kinds)) names(which(kinds))[1L]
}

# Regions are often called West and East too, so the numbers must make boxes, and either be no
# counts or stand under the very names that assign_region() takes.
has_box <- function(sheet) {
  at <- match(box_edges, name_key(sheet$header))
  if (anyNA(at)) {
    return(FALSE)
  }
  side <- stats::setNames(lapply(sheet$columns[at], parse_decimal), box_edges)
  values <- unlist(side)
  isTRUE(all(side$south < side$north, side$north <= 90, abs(values) <= 360)) && (
    any(values < 0 | values != round(values)) ||
      all(sheet$header[at] == box_edges, side$west < side$east)
  )
}

# Whether a table with a column of counts is nevertheless wide.
has_counts_beside <- function(sheet, at, other, path) {
  counts <- count_columns(sheet, other)
  keyed <- any(c("region", "recapture_year", "year", "ringing_month") %in% names(at))
  if (keyed || length(counts) < 2L) {
    return(FALSE)
  }
  n <- at[["n"]]
  sums <- Reduce(`+`, lapply(sheet$columns[counts], parse_digits))
  if (length(ringed_columns(sheet, n)) || identical(sums, parse_digits(sheet$columns[[n]]))) {
    return(TRUE)
  }
  own_name <- sheet$header[n] == "n" && !"s" %in% name_key(sheet$header)
  if (!own_name || (length(at) < 3L && is.null(sheet$quoted))) {
    abort(c(
      "{.file {path}} could be a long or a wide table.",
      x = "It has a column of counts, and also numbers under {.val {sheet$header[counts]}}.",
      i = "Give {.code across = \"region\"} if those are regions, or {.code across = \"none\"}."
    ))
  }
  FALSE
}

covariate_words <- c(
  "people", "population", "human", "humans", "hunter", "hunters", "hunting", "observers", "ringers",
  "density", "effort", "days", "cover", "temperature", "temp", "rain", "rainfall", "frost", "snow",
  "index", "gdp", "log", "time", "trend", "nao", "ndvi", "roads", "covariate"
)

# Regions by origins have the same shape, but hold several columns of nothing but counts.
looks_like_covariates <- function(sheet, at, other) {
  roles <- setdiff(names(at), c("days", measure_roles))
  if (length(roles) == 0L || !all(roles %in% c("region", "season", "year", "species"))) {
    return(FALSE)
  }
  variables <- c(other, at[!names(at) %in% roles])
  variables <- variables[holds_numbers(sheet$columns[variables])]
  words <- unlist(strsplit(lower_case(sheet$header[variables]), "[^a-z]+"))
  fraction <- sprintf("^-[0-9]|[%s][0-9]*[1-9]|^0[.,][0-9]*[1-9]|[0-9]e-", sheet$decimal_mark)
  measured <- vapply(sheet$columns[variables], \(text) mean(grepl(fraction, text)) >= 0.25, TRUE)
  !identical(roles, "species") &&
    (length(variables) == 1L || any(measured, words %in% covariate_words, variables %in% at))
}

long_layout <- function(sheet, at, other, kind, options) {
  if (kind == "counts") at[["n"]] <- choose_count(sheet, at[["n"]], options)
  roles <- switch(kind,
    captures = c("bird", "species", "site", "year", "day", "date"),
    effort = c("site", "year"),
    tracks = c("bird", ringing_roles, finding_roles),
    covariates = c("species", "region", "season", "year"),
    c(ringing_roles, finding_roles)
  )
  keys <- at[names(at) %in% roles]
  check_long_keys(sheet, names(keys), kind, options$path)
  value <- unname(c(counts = "n", effort = "days")[intersect(kind, c("counts", "effort"))])
  measures <- at[names(at) %in% measure_roles & kind %in% c("bounds", "tracks", "places")]
  needed <- c(keys, measures, at[value])
  list(
    kind = kind, keys = keys, measures = measures, value = value, cells = unname(at[value]),
    needed = needed, extra = sort(setdiff(c(other, at), needed)),
    ringed = if (kind == "counts") at[["n"]]
  )
}

check_long_keys <- function(sheet, keys, kind, path) {
  if (kind == "captures" && !any(c("site", "year", "date") %in% keys)) {
    abort_layout(sheet, "it has birds, but no site, year or date", path)
  }
  events <- unlist(sheet$columns[name_key(sheet$header) == "event"])
  ringings <- "ringing" %in% look_up_word(unique(c("", events)), event_words)
  if (all(kind == "captures", !"site" %in% keys, ringings)) {
    abort(c("{.file {path}} holds records of ringings.", i = "Read it with {.fn read_records}."))
  }
  if (kind == "covariates" && !any(c("region", "season", "year") %in% keys)) {
    abort_layout(sheet, "it has no column of counts", path)
  }
  lone <- identical(setdiff(sheet$header, ""), "n") && length(sheet$line) == 1L
  if (kind != "places" && length(keys) == 0L && !lone) {
    abort_layout(sheet, "it has no origin, region, site, age or ringing year", path)
  }
}

# The column of counts, where several have a name for one.
choose_count <- function(sheet, n, options) {
  if ("n" %in% names(options$columns)) {
    return(n)
  }
  keys <- name_key(sheet$header)
  ringed <- ringed_columns(sheet, seq_along(keys))
  rivals <- union(which(keys %in% setdiff(count_spellings$n, name_key(options$columns))), ringed)
  if (!is.null(options$table)) {
    wanted <- rivals[(rivals %in% ringed) == (options$table == "ringed")]
    if (length(wanted)) rivals <- wanted
  }
  if (length(rivals) > 1L && !"n" %in% keys[rivals]) {
    abort(c(
      "{.file {options$path}} has more than one column of counts: {.val {sheet$header[rivals]}}.",
      i = "Choose one, as in {.code columns = c(n = {quoted(sheet$header[rivals[1L]])})}."
    ))
  }
  if (n %in% rivals) n else c(rivals, n)[1L]
}

# The numbers ringed that stand beside the reencounters.
ringed_layout <- function(sheet, layout, path) {
  if (identical(layout$across, "origin") || isTRUE(layout$across %in% ringing_roles)) {
    layout$ringed <- NULL
  } else if (length(layout$ringed) == 1L) {
    layout[c("across", "labels", "totals", "notes", "told")] <- NULL
    layout$cells <- layout$ringed
    layout$needed <- c(layout$keys, layout$cells)
  }
  if (!is_ringed_table(layout)) {
    abort(c(
      "{.file {path}} does not give the numbers ringed once for each set of birds.",
      x = "Its header is {some_of(quoted(sheet$header), 8L)}.",
      i = "They need one column, such as {.val Ringed}, in rows that say nothing of a find."
    ))
  }
  layout
}
