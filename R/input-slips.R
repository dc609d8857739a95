# Slips that leave the tables valid and the estimates wrong. Each could be meant, so all pass.

# `tables` are the arguments of a fitting function, and have passed the model's checks.
report_slips <- function(tables) {
  for (name in names(Filter(is_wide_frame, tables[c("reencounters", "tracks")]))) {
    inform(paste(
      "{.arg {name}} is read as origins by the regions",
      "{some_of(quoted(colnames(wide_as_matrix(tables[[name]]))), 12L)}."
    ))
  }
  found <- located_counts(tables$reencounters, "reencounters")
  if (!is.null(found)) {
    warn_of_no_place(found)
    tracked <- located_counts(tables$tracks, "tracks")$region
    # Labels that have a place are meant.
    if (is.null(tables[["regions"]])) {
      warn_of_misspelling(list(reencounters = found$region, tracks = tracked))
    }
    if (!is.null(found$origin)) inform_of_percentages(found)
  }
  for (name in c("reencounters", "ringed", "recaptures", "tracks")) {
    inform_of_copies(tables[[name]], name, "n")
  }
  inform_of_copies(tables$effort, "effort", "days")
  warn_of_merged_totals(tables$ringed)
}

# NULL for a table without regions.
located_counts <- function(x, name) {
  labels <- c("origin", "region")
  named <- if (is.data.frame(x)) names(x) else names(dimnames(x))
  timed <- any(grepl("_(year|month)", plain_name(named)))
  long <- if (is.data.frame(x)) !is_wide_frame(x) else timed
  if (long) labels <- intersect(labels, plain_name(named))
  if (!is.null(x) && "region" %in% labels) count_table(x, name, labels)
}

no_place_labels <- c(
  "?", "unknown", "unk", "notknown", "unspecified", "missing", "n/a", "none", "notfound",
  "neverfound", "notrecovered", "ringed", "banded", "numberringed"
)

warn_of_no_place <- function(found) {
  regions <- used_levels(found$region)
  plain <- gsub("[._]", "", loose_label(regions))
  odd <- regions[plain %in% no_place_labels | is_total_label(regions)]
  if (length(odd) > 0L) {
    warn(c(
      "{where_label(odd[1L], list(reencounters = found$region))} is fitted as a region.",
      x = "It is then given a share of the birds, which lowers the shares of all real regions.",
      i = "Unless it is a place, remove it. Birds found at an unknown place stay in {.arg ringed}."
    ))
  }
}

# A region with one row of reencounters or none, which is a slip of the finger from a commoner one,
# or differs only in punctuation. Numbers and short words are not compared, since "Zone 1" and
# "NW Africa" have such neighbours on purpose.
warn_of_misspelling <- function(columns) {
  regions <- unique(unlist(lapply(Filter(Negate(is.null), columns), used_levels)))
  rows <- tabulate(label_index(columns$reencounters, regions), length(regions))
  words <- gsub("[0-9]|\\b\\w{1,4}\\b", "", lower_case(regions), perl = TRUE)
  sorted <- function(x) vapply(strsplit(x, ""), \(one) paste(sort(one), collapse = ""), "")
  for (rare in which(rows <= 1L)) {
    edits <- as.vector(utils::adist(words[rare], words))
    swapped <- edits == 2L & sorted(words) == sorted(words[rare])
    near <- nchar(words) > 4L & (edits == 1L | swapped)
    near <- which(rows > rows[rare] & (near | name_key(regions) == name_key(regions[rare])))
    if (length(near) > 0L) {
      warn(c(
        "{where_label(regions[rare], columns)} is a region of its own.",
        i = "If it is a misspelling of {quoted(regions[near[1L]])}, mend it."
      ))
    }
  }
}

inform_of_percentages <- function(found) {
  totals <- rowsum(found$n, found$origin)
  regions <- nlevels(found$region)
  if (length(totals) > 1L && regions > 1L && all(abs(totals - 100) <= min(regions %/% 2L, 3L))) {
    inform(c(
      "The counts of each origin in {.arg reencounters} add up to about 100.",
      i = "If they are percentages, give the numbers of birds instead."
    ))
  }
}

# The rows that repeat an earlier one in `labels`, if all such rows also repeat its count. Otherwise
# the table is one whose rows are meant to be summed, as is one with a row for each bird.
copied_rows <- function(labels, n) {
  n <- as.numeric(as.character(n))
  first <- first_alike(labels)
  repeats <- which(first != seq_along(n) & n > 0)
  copied <- any(n > 1, na.rm = TRUE) && isTRUE(all(n[repeats] == n[first[repeats]]))
  if (copied) repeats else integer()
}

inform_of_copies <- function(x, name, count) {
  columns <- if (is.data.frame(x)) plain_columns(x)
  if (!count %in% names(columns) || length(columns) == 1L) {
    return(invisible())
  }
  rows <- copied_rows(columns[names(columns) != count], columns[[count]])
  if (length(rows) > 0L) {
    inform(c(
      "{.arg {name}} has exact copies of earlier rows, which are added to them: {name_rows(rows)}.",
      i = "If that is not meant, remove the copies with {.fn unique}."
    ))
  }
}

warn_of_merged_totals <- function(ringed) {
  columns <- if (is.data.frame(ringed)) plain_columns(ringed)
  if (!"region" %in% names(columns)) {
    return(invisible())
  }
  sets <- columns[intersect(c("species", "origin", "ringing_month"), names(columns))]
  rows <- copied_rows(sets, columns[["n"]])
  if (length(rows) > 0L) {
    warn(c(
      "{.arg ringed} repeats its numbers for each region, and they are added up.",
      x = "See {name_rows(rows)}.",
      i = "Give the number ringed once for each origin, without the column {.field region}."
    ))
  }
}
