# The columns by which records and pairs are counted.

# The `by` columns and then `columns`, whose names are those that they get in the table.
key_columns <- function(x, columns, by, added = NULL) {
  refuse_taken(by, c(names(columns), added, "n"))
  by <- lapply(stats::setNames(nm = unique(by)), by_column, x = x)
  list2DF(c(by, lapply(columns, record_column, x = x)))
}

refuse_taken <- function(by, columns) {
  taken <- intersect(check_strings(by, null = TRUE), columns)
  if (length(taken)) {
    abort(c("The table has {.field {taken}} anyway.", i = "Leave it out of {.arg by}."))
  }
}

# In pairs these keep their meaning as the time, place and manner of the find.
finding_columns <- c(
  "date", "year", "month", "date_accuracy", "lat", "lon", "position_accuracy", "place", "country",
  "coordinates", "condition", "source_condition", "by_ringer", "circumstances", "moved",
  "is_moved"
)

# A bird must be in the same group in the table of birds ringed and in that of reencounters.
by_column <- function(x, name) {
  if (!is_paired(x)) {
    plain <- sub("^ringing_", "", name)
    return(record_column(x, if (!name %in% names(x) && plain %in% names(x)) plain else name))
  }
  found <- record_column(x, name)
  twin <- paste0("ringing_", name)
  if (!twin %in% names(x)) {
    return(found)
  }
  if (name %in% finding_columns) {
    inform("{.field {name}} is that of the find. For that of the ringing count by {.val {twin}}.")
    return(found)
  }
  ringed <- record_column(x, twin)
  changed <- sum(as.character(found) != as.character(ringed), na.rm = TRUE)
  if (changed > 0L) {
    inform(c(
      "{.field {name}} is taken at ringing, from {.field {twin}}.",
      i = "It is another in {count_of(changed, 'reencounter')}."
    ))
  }
  ringed
}

check_periods <- function(months, years, first_month) {
  check_flag(months)
  check_flag(years)
  if (check_whole(first_month, max = 12L) != 1L && (months || !years)) {
    abort(c(
      "{.arg first_month} is {first_month}, which needs {.code years = TRUE} and no months.",
      i = "Tables by month count calendar years. Leave {.arg first_month} out."
    ))
  }
}

# The year, beginning in `first_month`, of the event whose columns start with `prefix`.
year_key <- function(x, prefix, first_month) {
  year <- record_column(x, paste0(prefix, "year"))
  if (first_month > 1L) year <- year - (record_column(x, paste0(prefix, "month")) < first_month)
  as.integer(year)
}

# A sheet's "adult" is the age "fully grown", and only `age_class` remembers that it said more.
age_key <- function(x, prefix) {
  class <- age_class(as.character(record_column(x, paste0(prefix, "age"))))
  stated <- x[[paste0(prefix, "age_class")]]
  if (is.null(stated)) class else ifelse(is.na(class), as.character(stated), class)
}

# Which rows have every key. `n` is how many of `noun` each row stands for.
has_keys <- function(keys, noun, n = rep(1L, nrow(keys))) {
  complete <- stats::complete.cases(keys)
  if (!all(complete)) {
    inform(c(
      "Left out {count_of(sum(n[!complete]), noun)}.",
      i = "Without {list_counts(colSums(n * is.na(Filter(anyNA, keys))))}."
    ))
  }
  complete
}
