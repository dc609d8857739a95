# The groups of the site-fidelity model.
#
# A bird's group is what was recorded in its year of marking. Later captures must not fill in or
# overrule it: only birds that survive are caught again, so that would bias survival.

check_by <- function(by) {
  check_strings(by, null = TRUE)
  reserved <- by[plain_name(by) %in% c(summary_columns, "bird", "n") | duplicated(plain_name(by))]
  if (length(reserved) > 0L) {
    abort(c(
      "{.arg by} cannot have {some_of(quoted(reserved))}, which is repeated or has another use.",
      i = "Rename the column."
    ))
  }
  as.character(by)
}

group_column <- function(table, column) {
  labels <- label_column(table, column, blank = TRUE)
  unknown <- c("na", "unknown", "?", "-", if (column == "sex") "u")
  levels(labels)[loose_label(levels(labels)) %in% unknown] <- NA
  check_spelling(stats::setNames(list(labels), attr(table, "name")), column)
  labels
}

# `rows` are the captures in the order `sorting`, and `marking` is each bird's first of them.
group_birds <- function(table, by, sorting, rows, marking, names) {
  in_first_year <- rows$year == rows$year[marking][rows$bird]
  at_marking <- lapply(plain_name(by), function(column) {
    labels <- group_column(table, column)[sorting]
    codes <- as.integer(labels)
    known <- which(in_first_year & !is.na(codes))
    alphabetical <- order(order(levels(labels), method = "radix"))
    known <- rev(known[order(rows$day[known], alphabetical[codes[known]], method = "radix")])
    row <- rep(NA_integer_, length(marking))
    row[rows$bird[known]] <- known
    report_changes(column, names[unique(rows$bird[which(codes != codes[row][rows$bird])])])
    labels[row]
  })
  grouping <- combine_groups(stats::setNames(at_marking, by), length(marking))
  unknown <- is.na(grouping$group)
  if (all(unknown)) {
    abort(c("No bird has a known {.field {by}} at marking.", i = "Leave it out of {.arg by}."))
  }
  if (any(unknown)) {
    warn(
      c(
        "{name_birds(names[unknown])} had no known {.or {.field {by}}} in the year of marking.",
        x = "They are left out: a value from a later capture is known only for survivors.",
        i = "To keep them as a group of their own, give them a label such as {.val undetermined}."
      ),
      birds = names[unknown]
    )
  }
  grouping
}

# Age is expected to change, and sex is not.
report_changes <- function(column, birds) {
  if (length(birds) == 0L) {
    return(invisible())
  }
  lines <- c(
    "{name_birds(birds)} had more than one {.field {column}} recorded.",
    i = "The one at marking is used."
  )
  if (column == "sex") warn(lines, birds = birds) else inform(lines)
}

# The combinations that occur, as a table of labels, and the number of each row's.
combine_groups <- function(columns, rows) {
  key <- numeric(rows)
  for (labels in columns) key <- key * nlevels(labels) + as.integer(labels) - 1
  keys <- sort(unique(key))
  if (length(keys) > 1000L) {
    abort(c(
      "{.arg by} makes {with_commas(length(keys))} groups, and the limit is 1,000.",
      i = "Group by categories, not by measurements."
    ))
  }
  labels <- lapply(columns, function(labels) as.character(labels[match(keys, key)]))
  list(group = match(key, keys), groups = list2DF(labels, length(keys)))
}
