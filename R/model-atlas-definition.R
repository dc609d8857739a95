# The definition of the atlas model (see R/fit-definition.R).

# Calls `use` on the data and the counts (see R/distribution-counts.R) of each species.
by_species_counts <- function(data, values, use) {
  Map(function(part, columns) {
    own <- values[, columns, drop = FALSE]
    use(part, distribution_counts(part, cpp_predict("seasonal", seasonal_inputs(part), own), own))
  }, data$parts, species_ranges(data))
}

# Joins the results of the species: tables get their names, and matrices stand side by side.
join_species <- function(results) {
  fields <- unique(unlist(lapply(results, names)))
  lapply(stats::setNames(nm = fields), function(field) {
    pieces <- Filter(Negate(is.null), lapply(results, `[[`, field))
    if (is.data.frame(pieces[[1L]])) {
      table <- stack_tables(Map(with_species, pieces, names(pieces)))
      table[order(names(table) != "table")]
    } else {
      do.call(if (is.matrix(pieces[[1L]])) cbind else c, unname(pieces))
    }
  })
}

atlas_tables <- function(data, values) {
  join_species(by_species_counts(data, t(values), distribution_tables))
}

atlas_total <- function(data, count) sum(vapply(data$parts, count, numeric(1)))

atlas_summary <- function(data) {
  total <- function(count, noun) count_of(atlas_total(data, count), noun)
  tracks <- atlas_total(data, function(part) sum(part$tracked))
  c(
    paste0(
      total(function(part) sum(part$found), "reencounter"), " of ",
      total(function(part) sum(part$sets$ringed), "ringed bird"),
      if (tracks > 0) paste(" and", count_of(tracks, "track")), "; ", length(data$parts),
      " species, ", count_of(length(data$regions), "region"), ", ",
      count_of(length(data$seasons), "season")
    ),
    if (!is.null(data$fitted_species)) {
      sprintf("From a fit of %d species: %s", data$fitted_species, some_of(names(data$parts), 3L))
    }
  )
}

# The species share the pattern of recovery, so each group's equation counts for all of them, less
# the one that every further species spends on its own level. NULL if there are enough.
too_few_sets <- function(data) {
  groups <- vapply(data$parts, function(part) {
    length(unique(part$sets$group[colSums(part$found) > 0]))
  }, numeric(1))
  each_short <- !any(vapply(lapply(data$parts, too_few_origins), is.null, NA))
  if (each_short && 1 + sum(pmax(groups - 1, 0)) < length(data$regions)) {
    sprintf(
      "The data cannot separate the %d regions: the species have too few ringing sets.",
      length(data$regions)
    )
  }
}

atlas_findings <- function(fit, shape) {
  data <- fit$data
  own <- Map(function(part, name, columns) {
    quantities <- take_rows(fit$quantities, fit$quantities$column %in% columns)
    quantities$column <- match(quantities$column, columns)
    found <- distribution_findings(
      list(data = part, quantities = quantities), list(prior_rank = shape$prior_rank[columns])
    )
    short <- found$check == "data"
    found$species[short] <- found$quantity[short] <- name
    found$finding[short] <- "its own reencounters cannot separate the regions."
    found$advice[short] <- paste(
      "The proportions of such a species rest on the recovery of the others, and on their prior.",
      "Check that it is found and reported as they are, or add origins or tracks."
    )
    found
  }, data$parts, names(data$parts), species_ranges(data))
  problem <- if (is.null(data$fitted_species)) too_few_sets(data)
  stack_tables(c(list(if (!is.null(problem)) finding("data", problem, few_origins_remedy)), own))
}

atlas_beyond_counts <- function(fit) {
  words <- rep(NA_character_, dim(fit$draws)[3L])
  ranges <- species_ranges(fit$data)
  for (i in seq_along(ranges)) {
    part <- fit$data$parts[[i]]
    shares <- words_of_cells(part, !is.null(too_few_origins(part)))
    words[utils::tail(ranges[[i]], length(shares))] <- shares
  }
  words
}

atlas_methods <- function(fit) {
  data <- fit$data
  terms <- colnames(data$covariates)
  any_part <- function(has) any(vapply(data$parts, has, logical(1)))
  priors <- c(
    list(survival = lapply(data$parts, function(part) part$priors$survival[[1L]])),
    data$priors["proportion"], stats::setNames(lapply(data$priors$spreads, list), spread_parameters)
  )
  paste(collapse = " ", c(
    "We fitted a product-multinomial model of ring recoveries (Korner-Nievergelt et al. 2014) to",
    data$fitted_species %||% length(data$parts), "species at once. Each had its own constant",
    "monthly survival, and proportions for each origin, ringing month, region and season. Logit",
    "recovery was the sum of an intercept and normal effects of the species, of the",
    if (data$seasonal_recovery) "region in each season," else "region,",
    "and of their combination, with estimated standard deviations.",
    do.call(sprintf, c("The intercept had the prior N(%g, SD %g).", as.list(intercept_prior))),
    if (length(terms) > 0L) {
      sprintf(
        "The centred covariates were %s, with the priors N(0, SD %g per SD of the covariate).",
        some_of(terms, Inf), slope_prior_sd
      )
    },
    seasons_sentences(data$seasons, fit$arguments$tied_months),
    if (any_part(function(part) sum(part$tracked) > 0)) tracks_sentence,
    priors_sentence(
      priors, list(survival = names(data$parts), proportion = data$origins), data$regions
    ),
    if (any_part(function(part) any(upper_by_cell(part) < 1))) bounds_sentence
  ))
}

atlas_definition <- function() {
  joined <- function(method) {
    function(data, values) {
      join_species(by_species_counts(data, values, function(part, counts) method(counts)))
    }
  }
  list(
    title = "Atlas of seasonal distributions",
    headline = c("proportion", spread_parameters, "covariate_effect", "survival", "recovery"),
    columns = c("species", distribution_columns, seasonal_columns),
    unbounded = regression_parameters,
    quantities = atlas_quantities,
    inputs = atlas_inputs,
    methods = atlas_methods,
    atlas_species = function(data) names(data$parts),
    citations = seasonal_citation,
    describe = atlas_summary,
    nobs = function(data) atlas_total(data, function(part) sum(part$found, part$tracked)),
    simulate = atlas_tables,
    marginals = atlas_marginals,
    expected = joined(counts_expected),
    given = distribution_given,
    predictive = joined(counts_predictive),
    birds = joined(counts_by_bird),
    pointwise = joined(counts_pointwise),
    cautions = paper_cautions,
    findings = atlas_findings,
    beyond_counts = atlas_beyond_counts,
    proportions = list(
      labels = distribution_proportions$labels,
      found = function(data) distribution_proportions$found(data$parts[[1L]]),
      located = function(data) {
        stack_tables(Map(with_species, lapply(data$parts, distribution_located), names(data$parts)))
      }
    ),
    sensitivity = distribution_sensitivity
  )
}
