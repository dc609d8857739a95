# The few lines in which a reader says what it understood: the last guard against a misreading.

# `details` are further lines, as plain text. Returns `records`.
describe_records <- function(records, path, details = NULL) {
  birds <- if (is_summary(records)) sum(records[["n"]]) else length(unique(records[["bird"]]))
  kind <- if (is_summary(records)) "row" else if (is_paired(records)) "reencounter" else "record"
  events <- stats::setNames(tabulate(match(records[["event"]], event_names), 5L), event_names)
  what <- paste(count_of(nrow(records), kind), "of", count_of(birds, "bird"))
  describe_import(records, path, what, c(
    paste0(
      "Dates: ", describe_range(records[["date"]]),
      if (is_paired(records)) paste(", ringed", describe_range(records[["ringing_date"]])), "."
    ),
    paste0("Events: ", list_counts(events[events > 0L]), "."),
    remark(
      !(records[["date_accuracy"]] <= month_accuracy) %in% TRUE, "Not dated to within a month"
    ),
    details
  ))
}

describe_import <- function(x, path, what, details) {
  lost <- count_of(sum(attr(x, "import_log")$action == "set aside"), "line")
  start <- paste0("Read {what} from {.file {basename(path)}}, and set aside ", lost, ".")
  inform(c(start, as_bullets(details)))
  x
}

describe_range <- function(x) {
  if (all(is.na(x))) "none" else paste(unique(format(range(x, na.rm = TRUE))), collapse = " to ")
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
