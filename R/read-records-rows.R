# From the rows of a user's sheet to the columns of records, or of pairs.

# Returns `columns`, `notes`, and `details` for the account of the file.
sheet_records <- function(table, options, advance) {
  birds <- sheet_birds(table)
  event <- sheet_side(table, "", options)
  advance(0.8)
  states <- sheet_events(table, options)
  columns <- c(birds$columns, event$columns, states$columns)
  columns$date_accuracy[states$undated] <- NA
  notes <- gather_notes(list(birds, event, states))
  if (identical(options$layout, "demon")) {
    columns$is_manipulated <- code_meaning(role_text(table, "manipulated"), "euring", "manipulated")
    columns$by_ringer[is.na(columns$by_ringer) & columns$condition != "unknown"] <- FALSE
  }
  warn_of_unused_deaths(table, columns$event)
  if (table$paired) {
    return(c(sheet_pairs(table, columns, notes, birds$details, options), birds["links"]))
  }
  others <- unused_dates(table)
  if (!has_role(table, "event") && is.null(options$all_are)) {
    inform(c(
      "The sheet has no event column, so each bird's earliest record is taken as its ringing.",
      i = "{.arg columns} names an event column, and {.arg events} the event of later records.",
      i = "If the ringings are in another file, give {.arg all_are}."
    ))
    warn_of_other_dates(role_field(table, "date"), others)
  }
  entered <- columns$event %in% "ringing" & (birds$replaced | birds$relinked)
  columns <- assume_ringings(columns, states$unstated, birds)
  notes <- rbind(notes, note_second_entries(table, columns, entered & columns$event != "ringing"))
  list(columns = new_records(columns), notes = notes, links = birds$links, details = c(
    birds$details,
    if (length(others)) paste0("Other dates, which are not used: ", some_of(quoted(others)), ".")
  ))
}

sheet_pairs <- function(table, columns, notes, details, options) {
  ringing <- sheet_side(table, "ringing_", options)
  if (!has_role(table, "sex")) columns$sex <- ringing$columns$sex
  unfound <- is_blank(role_text(table, "date")) & is_blank(role_text(table, "year"))
  ring <- role_text(table, "ring")
  list(
    columns = new_pairs(new_records(columns), new_records(ringing$columns)),
    notes = rbind(
      notes[!notes$line %in% table$line[unfound], ], ringing$notes,
      note_where(unfound, table$line, role_field(table, "ring"), ring, "no date of a find"),
      note_where(
        columns$event == "ringing", table$line, role_field(table, "event"),
        role_text(table, "event"), "a ringing, in a sheet of finds"
      )
    ),
    details = c("Layout: each row is a find with its ringing beside it.", details)
  )
}

sheet_birds <- function(table) {
  ring <- role_text(table, "ring")
  scheme <- by_value(role_text(table, "scheme"), \(names) blank_to_na(sub("[.]$", "", names)))
  read <- follow_rings(table, ring, scheme, plain_any_ring)
  warn_of_ring_case(ring, read$bird)
  species <- given <- blank_to_na(role_text(table, "species"))
  if (name_key(role_field(table, "species")) %in% "scientificname") {
    species <- binomial_name(given)
  } else if (all(grepl("^[0-9]{5}$", stats::na.omit(unique(given))))) {
    species <- euring_species(given)
  }
  list(
    columns = list(bird = read$bird, scheme = scheme, ring = ring, species = species),
    replaced = read$replaced, relinked = read$relinked, links = read$links,
    details = describe_subspecies(given, species),
    notes = rbind(read$notes, note_bad_rings(ring, table$line, role_field(table, "ring")))
  )
}

# When and where an event took place, and the bird's sex and age. `side` is "" or "ringing_".
sheet_side <- function(table, side, options) {
  role <- function(name) paste0(side, name)
  text <- function(name) role_text(table, role(name))
  fields <- role_field(table, role(c("lat", "lon")))
  degrees <- lapply(c(lat = "lat", lon = "lon"), with_hemisphere, table = table, side = side)
  position <- parse_position(degrees$lat, degrees$lon, table$line, fields)
  read <- list(
    sheet_dates(table, side, options), sheet_sexes(table, role("sex"), options),
    sheet_ages(table, role("age"), options)
  )
  list(
    columns = c(do.call(c, lapply(read, `[[`, "columns")), position[c("lat", "lon")], list(
      position_accuracy = rep(NA_real_, length(table$line)), place = blank_to_na(text("place")),
      country = blank_to_na(text("country"))
    )),
    notes = gather_notes(c(read, list(position)))
  )
}

# The text of a coordinate, with the letter that a column of its own or the heading gives it.
with_hemisphere <- function(axis, table, side) {
  text <- role_text(table, paste0(side, axis))
  letters <- hemisphere_letters[[axis]]
  role <- paste0(side, axis, "_hemisphere")
  if (has_role(table, role)) {
    letter <- by_value(role_text(table, role), as_hemisphere)
  } else {
    heading <- plain_words(role_field(table, paste0(side, axis)))
    if (!as_hemisphere(sub(".* ", "", heading)) %in% letters[2L] || grepl(" [ne] .$", heading)) {
      return(text)
    }
    letter <- rep(letters[2L], length(text))
  }
  # A minus beside S or W says the same twice.
  bare <- ifelse(letter == letters[2L], sub("^[-\u2212]", "", text), text)
  ifelse(is_blank(text) | !nzchar(letter) | endsWith(text, letter), text, paste(bare, letter))
}

# The names of columns without a role whose first values are dates.
unused_dates <- function(table) {
  unused <- setdiff(seq_along(table$header), table$at)
  table$header[Filter(function(at) {
    text <- utils::head(table$columns[[at]], 200L)
    parts <- date_parts(text[!is_blank(text)])
    parts$shape[parts$shape == "packed" & !grepl("dat", lower_case(table$header[at]))] <- "none"
    isTRUE(mean(parts$shape != "none" & is_any_date(all_readings(parts))) > 0.8)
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
