# The few lines in which a reader says what it understood: the last guard against a misreading.

# `details` are further lines, as plain text. Returns `records`.
describe_records <- function(records, path, details = NULL) {
  bird <- match(records[["bird"]], records[["bird"]])
  birds <- if (is_summary(records)) sum(records[["n"]]) else sum(bird == seq_along(bird))
  kind <- if (is_summary(records)) "row" else if (is_paired(records)) "reencounter" else "record"
  events <- stats::setNames(tabulate(match(records[["event"]], event_names), 5L), event_names)
  what <- paste(count_of(nrow(records), kind), "of", count_of(birds, "bird"))
  repeats <- if (!is_summary(records)) describe_repeats(records, bird, path)
  describe_import(records, path, what, c(
    paste0(
      "Dates: ", describe_range(records[["date"]]),
      if (is_paired(records)) paste(", ringed", describe_range(records[["ringing_date"]])), "."
    ),
    paste0("Events: ", list_counts(events[events > 0L]), "."),
    remark(
      !(records[["date_accuracy"]] <= month_accuracy) %in% TRUE, "Not dated to within a month"
    ),
    repeats, details
  ))
}

# A bird may be caught twice in a day, so a few records that are alike in every field are only
# counted. Many are the mark of a join that multiplied the lines. `bird` numbers the birds.
describe_repeats <- function(records, bird, path) {
  day <- as.numeric(records$date)
  day[is.na(day)] <- -1e6
  sorted <- order(bird, day, method = "radix")
  again <- which(diff(bird[sorted]) == 0L & diff(day[sorted]) == 0)
  rows <- sort(sorted[union(again, again + 1L)])
  # write.csv() numbers the rows.
  first <- first_alike(lapply(records[names(records) != "column_1"], `[`, rows))
  repeats <- rows[first != seq_along(rows)]
  if (length(repeats) > max(nrow(records) / 20, 1)) {
    warn(c(
      "{.file {basename(path)}} has {count_of(length(repeats), 'exact repeat')} of earlier lines.",
      x = "Of {nrow(records)} records, see {name_rows(repeats, records$ring[repeats], 'number')}.",
      i = "Each is kept, and would give a pair of its own. {.fn unique} removes them."
    ))
  }
  if (length(repeats)) paste0("Exact repeats: ", count_of(length(repeats), "record"), ".")
}

# The usual names of those of a known layout's `roles` that the sheet lacks.
absent_columns <- function(table, roles) {
  names <- scheme_columns(table$layout)[roles[!has_role(table, roles)]]
  vapply(unname(names), `[`, "", 1L)
}

# For the layouts of the schemes, which always hold these. `absent` names columns that are missing.
warn_of_unknown <- function(records, path, absent = NULL, place = "lat") {
  found <- records$event != "ringing"
  never <- function(name, rows) {
    values <- unique(records[[name]][rows])
    length(values) %in% 1:2 && all(as.character(values) %in% c(NA, "unknown"))
  }
  never_ringed <- function(name) {
    if (is_paired(records)) never(paste0("ringing_", name), TRUE) else never(name, !found)
  }
  unknown <- c(
    "event" = never("event", found), "date of a find" = never("date", found),
    "place of a find" = never(place, found), "date of ringing" = never_ringed("date"),
    "place of ringing" = never_ringed(place), "age at ringing" = never_ringed("age")
  )
  if (any(unknown, length(absent) > 0L)) {
    warn(c(
      "{.file {basename(path)}} does not say all that its layout usually does.",
      x = if (length(absent)) "It has no column {.val {absent}}.",
      x = if (any(unknown)) "No record has a known {some_of(names(which(unknown)), Inf)}.",
      i = "Rules and tables that need these will lose the records. Check the names and codes."
    ))
  }
}

describe_import <- function(x, path, what, details) {
  lost <- count_of(sum(attr(x, "import_log")$action == "set aside"), "line")
  start <- paste0("Read {what} from {.file {basename(path)}}, and set aside ", lost, ".")
  inform(c(start, as_bullets(details)))
  x
}

# `at` holds the column of each role. A role whose column has the role's own name is only named.
describe_columns <- function(header, at) {
  at <- sort(at)
  same <- name_key(header[at]) == name_key(names(at))
  roles <- ifelse(same, names(at), paste(names(at), "from", quoted(header[at])))
  others <- header[setdiff(seq_along(header), at)]
  c(
    paste0("Columns: ", some_of(roles, Inf), "."),
    if (length(others)) paste0("Only kept as text: ", some_of(quoted(others), 6L), ".")
  )
}
