# The columns of labels in a table of counts.

# One column of labels, as the type that its role has. Returns `value` and `notes`.
parse_key <- function(role, text, line, is_total, date_order, path) {
  if (role == "date") {
    read <- parse_dates(replace(text, is_total, ""), line, role, date_order, path)
    bad <- note_where(is.na(read$date), line, role, text, "not a date")
    return(list(value = read$date, notes = rbind(read$notes, bad)))
  }
  value <- switch(role,
    ringing_month = ,
    recovery_month = by_value(text, as_month),
    year = ,
    release_year = ,
    recapture_year = ,
    day = parse_digits(text),
    # NA is a fair label for North America or North Africa.
    replace(text, !nzchar(text), NA)
  )
  optional <- switch(role,
    recapture_year = is_never(text),
    day = ,
    species = is_blank(text),
    FALSE
  )
  reason <- if (is.character(value)) "empty; repeat the label in every row" else "not valid here"
  list(value = value, notes = note_where(is.na(value) & !optional, line, role, text, reason))
}

is_never <- function(text) is_blank(text) | grepl("^(never|not[ ._])", lower_case(text))
