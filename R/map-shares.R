# The proportions that maps and the report show, and how far each can be trusted.

# proportion_table() of each species, with each row's `start` (its origin), the `name` of its birds,
# and its `raw` share of the reencounters.
# The attribute `cautions` has sentences on what affects the whole fit.
share_table <- function(fit, sets = NULL, season = NULL, level = 0.95, species = NULL) {
  parts <- species_parts(fit, species)
  tables <- lapply(parts, species_shares, sets, season, level)
  table <- stack_tables(tables)
  part <- rep(seq_along(tables), vapply(tables, nrow, integer(1)))
  table$species <- names(parts)[part]
  table$bar <- cumsum(starts_run(part) | starts_run(table$bar))
  table$start <- bar_origins(table)
  table$name <- bar_names(table)
  table$raw <- table$found / stats::ave(table$found, table$bar, FUN = sum)
  gathered <- function(name) unique(unlist(lapply(tables, attr, name)))
  structure(table, cautions = gathered("cautions"), further = gathered("further"))
}

species_shares <- function(fit, sets, season, level) {
  definition <- definition_of(fit)
  cells <- proportion_cells(fit, NULL)
  weighted <- (is.null(sets) || is.character(sets)) && !is.null(cells$seasons)
  sets <- default_sets(cells, sets)
  weighted <- weighted && anyDuplicated(sets$origin) > 0L
  shape <- bar_shape(fit, cells, sets, season, level)
  cells <- with_verdicts(cells, fit, shape)
  if (is_mcmc(fit)) cells$limits <- shape$extra
  findings <- stack_tables(list(
    definition$findings(fit, shape), if (!is.null(definition$cautions)) definition$cautions(fit)
  ))
  structure(proportion_table(fit, sets, season, level, cells, FALSE), cautions = c(
    run_caution(fit),
    if (any(c("data", "model") %in% findings$check)) {
      "The data fall short of what the model needs: see diagnose()."
    },
    if (weighted) "Ringing months count by their reencounters."
  ))
}

run_caution <- function(fit) {
  if (is_mcmc(fit) && length(unconverged(fit)) > 0L) {
    "The chains have NOT converged: do not use these estimates."
  }
}

is_undecided <- function(table) table$from_prior | (table$lower < 0.1 & table$upper > 0.9) %in% TRUE

# "Wryneck from Norway, female, winter". Tables without origins have the one origin "all".
birds_words <- function(table, season = TRUE) {
  birds <- paste(table[["species"]] %||% "birds", "from", table$name)
  if (all(table$start == "all")) {
    birds <- paste0(table[["species"]] %||% "all birds", substring(table$name, 4L))
  }
  label_text(new_table(birds = birds, season = if (season) table[["season"]]), ", ")
}

# Whole percentages that never round to none or to all.
percent_of <- function(share) {
  text <- sprintf("%.0f", 100 * share)
  text[which(text == "0" & share > 0)] <- "<1"
  text[which(text == "100" & share < 1)] <- ">99"
  text
}

interval_text <- function(table, to = "-") {
  paste0(percent_labels(table$lower), to, percent_labels(table$upper))
}

# What rests on the prior gets no single number, and what the bounds set gets none.
share_text <- function(table) {
  interval <- ifelse(is.na(table$lower), "", paste0("\n", interval_text(table)))
  text <- paste0(percent_of(table$estimate), "%", interval)
  text[table$from_prior] <- paste0("prior", interval, "%")[table$from_prior]
  set <- c("none", "capped", "all")[1L + (table$estimate > 0) + (table$estimate > 0.5)]
  text[table$from_bounds] <- set[table$from_bounds]
  replace(text, is.na(table$estimate), "")
}

# Of more regions than colours can tell apart, only those with the largest shares are labelled.
is_among_largest <- function(share, panel, regions, most = most_colours) {
  rank <- stats::ave(-share, panel, FUN = function(x) rank(x, ties.method = "first"))
  length(regions) <= most | rank <= 5L
}
