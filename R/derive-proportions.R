# A fit's proportions, and what its definition says of them (see R/fit-definition.R).

# Only the labels that proportions have. Regions run fastest.
proportion_quantities <- function(fit) {
  shares <- take_rows(check_fit(fit)$quantities, fit$quantities$parameter == "proportion")
  if (nrow(shares) == 0L) {
    abort(c("This model has no proportions.", i = "Use a fit of {.fn fit_connectivity}, say."))
  }
  Filter(function(column) !all(is.na(column)), shares)
}

# The `origin`, `region` and `season` labels; NULL for a model without proportions.
proportion_labels <- function(fit) {
  proportions <- definition_of(check_fit(fit))$proportions
  if (!is.null(proportions)) proportions$labels(fit$data)
}

check_one_species <- function(fit) {
  species <- check_fit(fit)$quantities[["species"]][fit$quantities$parameter == "proportion"]
  species <- unique(species)
  if (length(species) > 1L) {
    abort(c(
      "This needs one species, and the fit has {length(species)}.",
      i = "Choose one, as in {.code subset(fit, {quoted(species[1L])})}."
    ))
  }
  fit
}

# A cell is one set in one season. `columns`, `found`, `verdict` and `move` are region by cell.
# Without a `shape`, which is dear, there is no verdict or overlap.
proportion_cells <- function(fit, shape = if (is_mcmc(fit)) fit_shape(fit)) {
  proportions <- definition_of(check_one_species(fit))$proportions
  if (!"proportion" %in% fit$quantities$parameter) {
    abort(c(
      "This fit has no proportions.",
      i = "Give a fit of reencounters in several regions, as from {.fn fit_migration}."
    ))
  }
  quantities <- take_rows(fit$quantities, fit$quantities$parameter == "proportion")
  if (all(is.na(fit$statistics$estimate[quantities$column]))) {
    abort(c("This fit has no estimate of the proportions.", i = "{proportions$remedy}"))
  }
  known <- proportions$labels(fit$data)
  columns <- matrix(quantities$column, length(known$region))
  counts <- proportions$found(fit$data)
  labels <- setdiff(names(counts), "n")
  key <- function(table) label_text(table[labels], "\r")
  found <- counts$n[match(key(quantities), key(counts))]
  first <- take_rows(quantities, as.vector(row(columns)) == 1L)
  annotate <- definition_of(fit)$annotate
  notes <- if (!is.null(annotate)) annotate(fit$data, first)
  cells <- list(
    extrapolated = notes[["extrapolated"]] %||% logical(nrow(first)),
    regions = known$region, seasons = known$season, columns = columns,
    labels = first[setdiff(labels, "region")],
    found = matrix(ifelse(is.na(found), 0, found), nrow(columns))
  )
  with_verdicts(cells, fit, shape)
}

with_verdicts <- function(cells, fit, shape) {
  columns <- cells$columns
  overlap <- shape$overlap[columns] %||% (NA_real_ * columns)
  replace(cells, c("verdict", "move", "overlap"), list(
    array(if (is.null(shape)) NA else verdict_of(fit, shape)[columns], dim(columns)),
    if (!is.null(shape$move)) array(shape$move[columns], dim(columns)),
    group_medians(as.vector(overlap), as.vector(col(columns)))
  ))
}

# The fit of each chosen species, named by it if the fit has species.
species_parts <- function(fit, species) {
  known <- unique(proportion_quantities(fit)[["species"]])
  species <- check_among(species, known)
  parts <- if (length(known) > 1L) lapply(species, \(name) subset(fit, name)) else list(fit)
  stats::setNames(parts, species)
}

# The point estimates, and below them the draws.
values_of <- function(fit, columns, rows = seq_len(draw_count(fit))) {
  rbind(fit$statistics$estimate[columns], draw_matrix(fit, rows, columns))
}

# The `regions` or `origins` that the fit was given, or NULL. Origins that are named like regions
# are there, and the one origin of tables that name none is the one that was given.
own_places <- function(fit, role) {
  places <- fit$arguments[[paste0(role, "s")]]
  if (!has_places(places)) places <- NULL
  if (role == "region" || is.null(fit$arguments[["regions"]])) {
    return(places)
  }
  labels <- proportion_labels(fit)
  if (is.null(places) && all(labels$origin %in% labels$region)) {
    places <- known_regions(fit$arguments[["regions"]])$places
    return(new_table(origin = places$region, lon = places$lon, lat = places$lat))
  }
  if (!is.null(places) && length(labels$origin) == 1L) {
    areas <- read_areas(places, "origins", "origin")
    if (!labels$origin %in% areas$labels) {
      places <- cbind(origin = labels$origin, centres_of(areas, "origins")[c("lon", "lat")])
    }
  }
  places
}

# Labels as figures show them.
with_age_words <- function(labels, fit) {
  ringed_young <- definition_of(fit)$proportions$ringed_young
  if (!is.null(labels[["age"]]) && !is.null(ringed_young) && ringed_young(fit$data)) {
    shares <- (labels[["parameter"]] %||% "proportion") == "proportion"
    labels$age <- ifelse(shares & !is.na(labels$age), paste("ringed", labels$age), labels$age)
  }
  labels
}

# The `lon`, `lat` and perhaps `area` of each of the `labels`, from the user's places or the fit's.
label_centres <- function(fit, x, role, labels) {
  name <- paste0(role, "s")
  x <- x %||% own_places(fit, role)
  if (is.null(x)) {
    return(NULL)
  }
  areas <- read_areas(x, name, role)
  table <- centres_of(areas, name)
  if (role == "region" && nrow(areas$points) > 0L && "area" %in% plain_name(names(x))) {
    table <- region_places(x)
  }
  table[c(role, "label")] <- list(areas$labels)
  known <- places_for(list(anchor = table), name, labels)$anchor
  take_rows(known, match(labels, known$label))
}
