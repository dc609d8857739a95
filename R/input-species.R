# The species of several tables, and their agreement.

# Each table's species as a factor. In `bounds` it may be NA or absent, which means all.
species_columns <- function(tables) {
  Map(function(x, name) {
    if (!is.data.frame(x)) abort_argument(name, "a data frame", x)
    blank <- name == "bounds"
    table <- as_input_table(x, name, if (!blank) "species", "species")
    table$species <- table$species %||% rep(NA, nrow(x))
    label_column(table, "species", blank)
  }, tables, names(tables))
}

agree_species <- function(labels) {
  check_spelling(labels, "species")
  for (name in names(labels)) refuse_species(labels, name, "ringed")
  refuse_species(labels, "ringed", "reencounters")
  used_levels(labels$reencounters)
}

# Stops if the table `name` has a species that the table `other` lacks.
refuse_species <- function(labels, name, other) {
  given <- labels[[name]]
  unknown <- !is.na(given) & is.na(label_index(given, used_levels(labels[[other]])))
  refuse_rows(
    structure(list(), name = name), unknown, sprintf("a species that `%s` lacks", other),
    as.character(given),
    sprintf("Mend its spelling, or give it a row in `%s`, if only with n = 0.", other)
  )
}
