# From capture rows, as a scheme stores them, to one state per bird and year.

captures_table <- function(captures, by, young_years) {
  optional <- c(capture_columns, if (young_years > 0L) "age")
  table <- as_input_table(captures, "captures", c("bird", "site", plain_name(by)), optional)
  if (length(table$bird) == 0L) abort(c("{.arg captures} has no rows.", i = "Check the selection."))
  table
}

# The `rows` of the table in the order `sorting`, which is by bird and time, with `away` for their
# state. `marking` is each bird's first of them, and `names` its ring.
sorted_captures <- function(table, when, effort, by) {
  birds <- bird_column(table)
  rows <- c(list(bird = birds$index, day = when$day), place_in_effort(table, when$year, effort))
  check_species(table, birds, by)
  alphabetical <- order(order(levels(effort$site), method = "radix"))
  sorting <- order(rows$bird, rows$year, rows$day, alphabetical[rows$site], method = "radix")
  rows <- lapply(rows, `[`, sorting)

  marking <- which(starts_run(rows$bird))
  rows$away <- rows$site != rows$site[marking][rows$bird]
  rows$first_year <- rows$year == rows$year[marking][rows$bird]
  list(table = table, rows = rows, sorting = sorting, marking = marking, names = birds$names)
}

# The captures that set a state, sorted by bird and year, and the group of each bird.
yearly_states <- function(caught, by) {
  grouping <- group_birds(caught, by)
  c(end_at_return(first_of_year(caught$rows, caught$names), caught$names), grouping)
}

# Whether each bird was caught twice in its first year, at least ten days apart.
caught_twice <- function(caught) {
  rows <- caught$rows
  later <- rows$first_year & rows$day - rows$day[caught$marking][rows$bird] >= 10
  undated <- unique(rows$bird[rows$first_year & is.na(rows$day)])
  twice <- tabulate(rows$bird[which(later)], length(caught$names)) > 0L
  undated <- caught$names[undated[!twice[undated]]]
  if (length(undated) > 0L) {
    inform(c(
      "{name_birds(undated)} had a capture without a day in the year of marking.",
      i = "Such a capture cannot show that a bird is resident."
    ))
  }
  twice
}

bird_column <- function(table) {
  bird <- table$bird
  if (is.factor(bird)) bird <- as.character(bird)
  names <- unique(bird)
  index <- match(bird, names)
  blank <- is.na(names)
  if (is.character(names)) {
    loose <- names
    odd <- grepl("[^A-Z0-9_.:/-]", names, perl = TRUE, useBytes = TRUE) # few, and slow to fold
    loose[odd] <- toupper(loose_label(enc2utf8(names[odd])))
    blank <- blank | !nzchar(loose)
    refuse_rows(
      table, (!blank & loose %in% loose[duplicated(loose)])[index],
      "rings that differ only in letter case or spaces", bird, "Write each ring one way."
    )
  }
  refuse_rows(table, blank[index], "captures without a `bird`", bird, "Remove unringed birds.")
  list(names = names, index = index)
}

check_species <- function(table, birds, by) {
  if (is.null(table[["species"]])) {
    return(invisible())
  }
  species <- as.integer(label_column(table, "species", blank = TRUE))
  known <- !is.na(species)
  last <- integer(length(birds$names))
  last[birds$index[known]] <- species[known]
  clash <- unique(birds$index[known & species != last[birds$index]])
  refuse_rows(
    table, birds$index %in% clash,
    paste("one ring on two species, for", name_birds(birds$names[clash])), table$species,
    "Correct the ring or the species, or remove these birds."
  )
  if (length(unique(species[known])) > 1L && !"species" %in% plain_name(by)) {
    warn(c(
      "{.arg captures} holds {length(unique(species[known]))} species, which are fitted as one.",
      i = "Fit each species on its own, or add {.val species} to {.arg by}."
    ))
  }
}
