# Columns of a user's sheet that have no role, and look as if they should.

# The names of columns without a role whose first values are dates.
unused_dates <- function(table) {
  unused <- setdiff(seq_along(table$header), table$at)
  table$header[Filter(function(at) {
    text <- utils::head(table$columns[[at]], 200L)
    parts <- date_parts(text[!is_blank(text)])
    parts$shape[parts$shape == "packed" & !grepl("dat", lower_case(table$header[at]))] <- "none"
    isTRUE(mean(parts$shape != "none" & is_any_date(parts)) > 0.8)
  }, unused)]
}

# Without an event column, a list of finds would pass for a list of ringings.
warn_of_other_dates <- function(field, others) {
  if (name_key(field) %in% name_key(sided_spellings("finding")$date)) {
    warn(c(
      "{.val {field}} sounds like the date of a find, but first records are read as ringings.",
      i = "If all rows are finds, give {.arg all_are}."
    ))
  } else if (length(others)) {
    warn(c(
      "The sheet has no event column, and has dates that are not used in {.val {others}}.",
      i = "If each row holds a ringing and a find side by side, name both dates:",
      i = "{.code columns = c(ringing_date = ..., date = ...)}.",
      i = "If all rows are of one kind, give {.arg all_are}."
    ))
  }
}

# A column such as "fate" may say that a bird is dead, where its event says only that it was found.
warn_of_unused_deaths <- function(table, event) {
  rows <- which(event %in% c("alive", "unknown"))
  for (at in setdiff(seq_along(table$header), table$at)) {
    text <- table$columns[[at]][rows]
    words <- utils::head(unique(text), 1000L)
    dead <- which(text %in% words[read_phrases(words)$state %in% "dead"])
    if (length(dead)) {
      warn(c(
        "{.val {table$header[at]}} is not used, but tells of deaths that the events do not.",
        x = "See {name_rows(table$line[rows[dead]], text[dead], 'line')}.",
        i = "If it is the bird's condition, give {columns_hint('condition', table$header[at])}."
      ))
    }
  }
}
