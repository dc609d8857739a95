# From capture rows, as a scheme stores them, to one state per bird and year.

# The rows of `captures` that set a state, sorted by bird and year, with `away` for their state,
# and the group of each bird.
yearly_states <- function(captures, effort, by) {
  table <- as_input_table(captures, "captures", c("bird", "site", plain_name(by)), capture_columns)
  if (length(table$bird) == 0L) abort(c("{.arg captures} has no rows.", i = "Check the selection."))
  birds <- bird_column(table)
  when <- capture_times(table)
  rows <- c(list(bird = birds$index, day = when$day), place_in_effort(table, when$year, effort))
  check_species(table, birds, by)
  alphabetical <- order(order(levels(effort$site), method = "radix"))
  sorting <- order(rows$bird, rows$year, rows$day, alphabetical[rows$site], method = "radix")
  rows <- lapply(rows, `[`, sorting)

  marking <- which(starts_run(rows$bird))
  rows$away <- rows$site != rows$site[marking][rows$bird]
  grouping <- group_birds(table, by, sorting, rows, marking, birds$names)
  states <- end_at_return(first_of_year(rows, birds$names), birds$names)
  c(states, grouping)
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
