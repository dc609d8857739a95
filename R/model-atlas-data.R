# The checked data of the atlas model: the seasonal model's data for each species, in `parts`, with
# the same origins, regions and seasons in all.

most_species <- 500L

# Normal priors on the logit scale: the mean and SD of the intercept, and the SD of the change in
# logit recovery per SD of a covariate.
intercept_prior <- c(-5, 3)
slope_prior_sd <- 2

spread_parameters <- c("species_sd", "region_sd", "deviation_sd")

atlas_data <- function(tables, seasons = NULL, tied_months = NULL, recovery = "seasonal",
                       priors = list(), more_regions = NULL) {
  tables <- tables[names(tables) %in% c("reencounters", "ringed") | !vapply(tables, is.null, NA)]
  labels <- species_columns(tables)
  species <- agree_species(labels)
  check_prior_names(priors, c("survival", "proportion", spread_parameters))
  own_priors <- c(priors[intersect("proportion", names(priors))], list(recovery = prior_beta()))
  build <- function(tables) {
    seasonal_data(
      tables$reencounters, tables$ringed, seasons, tied_months, recovery, tables$tracks,
      tables$bounds, own_priors, more_regions
    )
  }
  # All species together show every fault of a single row, and give the messages once.
  whole <- build(tables[names(tables) != "bounds"])
  check_atlas_size(length(species), length(whole$found))
  firsts <- lapply(tables, first_of_each_label)
  survival <- priors_by_label(priors, "survival", species)
  parts <- Map(function(name, prior) {
    part <- species_part(tables, labels, firsts, name, build)
    part$priors$survival <- list(prior)
    part
  }, species, survival)
  spreads <- lapply(spread_parameters, spread_prior, priors = priors)
  c(whole[c("origins", "regions", "seasons", "seasonal_recovery")], list(
    parts = parts, priors = list(proportion = whole$priors$proportion, spreads = spreads),
    covariates = matrix(0, length(whole$regions) * block_count(whole), 0L)
  ))
}

# The likelihood is flat near an SD of zero. A smaller shape would put much of the posterior at
# values so small that the effects are lost in rounding.
spread_prior <- function(parameter, priors) {
  prior <- priors_by_label(priors, parameter, default = prior_gamma(2, 2))[[1L]]
  if (prior$shape < 1) {
    abort(c(
      "The prior for {.field {parameter}} has the shape {prior$shape}, and needs at least 1.",
      i = "A smaller one is not vague: it holds the SD near 0. Try {.code prior_gamma(1, 0.5)}."
    ))
  }
  prior
}

check_atlas_size <- function(species, counts) {
  if (species > most_species || as.numeric(species) * counts > most_cells) {
    abort(c(
      "The model is too large: {with_commas(species)} species of {with_commas(counts)} counts.",
      x = "The limits are {most_species} species and {with_commas(most_cells)} counts in all.",
      i = "Merge regions or seasons, or fit groups of similar species."
    ))
  }
}

first_of_each_label <- function(table) {
  columns <- as.list(table)[plain_name(names(table)) %in% c("origin", "region")]
  Reduce(`|`, lapply(columns, Negate(duplicated)), FALSE)
}

# The rows of other species are made to count for nothing. One of them for each label keeps the
# origins and regions in order; after an error all are kept, so that it names the user's own rows.
species_part <- function(tables, labels, firsts, name, build) {
  attempt <- function(every_row) {
    own_tables <- Map(function(table, species, first, bounds) {
      own <- is.na(species) | species == name
      column <- which(plain_name(names(table)) == if (bounds) "upper" else "n")[1L]
      if (is.na(column)) {
        return(table)
      }
      table[[column]] <- replace(as.vector(table[[column]]), !own, if (bounds) 1 else 0)
      take_rows(table, own | first | bounds | every_row)
    }, tables, labels, firsts, names(tables) == "bounds")
    suppressWarnings(suppressMessages(build(own_tables)), "reencounter_warning")
  }
  tryCatch(attempt(FALSE), reencounter_error = function(error) {
    error <- tryCatch(attempt(TRUE), reencounter_error = identity)
    error$message <- paste0("For the species ", quoted(name), ": ", error$message)
    stop(error)
  })
}
