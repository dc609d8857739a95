# The definition of the atlas model (see R/model.R). Its values are those of the regression, and
# then the seasonal model's for each species.

atlas_labels <- c("species", "origin", "ringing_month", "region", "season")

regression_parameters <- c(
  spread_parameters, "intercept", "covariate_effect", "species_effect", "region_effect"
)

regression_quantities <- function(data) {
  terms <- colnames(data$covariates)
  table <- stack_tables(list(
    new_table(parameter = c(spread_parameters, "intercept")),
    if (length(terms) > 0L) new_table(parameter = "covariate_effect", covariate = terms),
    new_table(parameter = "species_effect", species = names(data$parts)),
    do.call(new_table, c(list(parameter = "region_effect"), atlas_places(data)))
  ))
  table$column <- seq_len(nrow(table))
  table
}

# The columns of each species' values.
species_ranges <- function(data) {
  sizes <- vapply(data$parts, function(part) {
    1 + nrow(data$covariates) + length(part$tracked)
  }, numeric(1))
  before <- nrow(regression_quantities(data)) + cumsum(sizes) - sizes
  Map(function(before, size) before + seq_len(size), before, sizes)
}

with_species <- function(table, name) list2DF(c(list(species = rep(name, nrow(table))), table))

atlas_quantities <- function(data) {
  own <- Map(function(part, name, columns) {
    table <- with_species(seasonal_quantities(part), name)
    table$column <- columns[table$column]
    table
  }, data$parts, names(data$parts), species_ranges(data))
  labels <- c(atlas_labels, if (ncol(data$covariates) > 0L) "covariate")
  stack_tables(c(list(regression_quantities(data)), own), c("parameter", labels, "column"))
}

slope_sds <- function(data) {
  slope_prior_sd / sqrt(unname(colSums(data$covariates^2)) / (nrow(data$covariates) - 1))
}

atlas_inputs <- function(data) {
  own <- Map(function(part, index) {
    inputs <- seasonal_inputs(part)
    stats::setNames(inputs, paste0(index, "/", names(inputs)))
  }, unname(data$parts), seq_along(data$parts) - 1L)
  c(unlist(own, recursive = FALSE), list(
    species = length(data$parts), covariates = data$covariates, slope_sd = slope_sds(data),
    intercept_prior = intercept_prior, sd_priors = prior_matrix(data$priors$spreads)
  ))
}

atlas_marginals <- function(data) {
  spreads <- data$priors$spreads
  draw_sd <- function(n, prior) stats::rgamma(n, prior$shape, prior$rate)
  # A normal variate plus one effect for each of the gamma `priors` on a standard deviation.
  normal <- function(mean, sd, priors = list(), link = "identity") {
    simulated_prior(c("normal", mean, sd, priors, link), function(n) {
      effects <- lapply(priors, function(prior) draw_sd(n, prior) * stats::rnorm(n))
      stats::make.link(link)$linkinv(Reduce(`+`, effects, stats::rnorm(n, mean, sd)))
    })
  }
  sds <- slope_sds(data)
  fixed_sd <- sqrt(intercept_prior[2L]^2 + as.vector(data$covariates^2 %*% sds^2))
  recovery <- lapply(signif(fixed_sd, 2L), normal, mean = intercept_prior[1L], spreads, "logit")
  own <- lapply(unname(data$parts), function(part) {
    c(part$priors$survival, recovery, distribution_marginals(part)[-seq_along(recovery)])
  })
  c(
    lapply(spreads, function(prior) simulated_prior(prior, function(n) draw_sd(n, prior))),
    list(normal(intercept_prior[1L], intercept_prior[2L])), lapply(sds, normal, mean = 0),
    rep(list(normal(0, 0, spreads[1L])), length(data$parts)),
    rep(list(normal(0, 0, spreads[2L])), length(recovery)), unlist(own, recursive = FALSE)
  )
}

# Calls `use` on the data and the counts (see R/counts.R) of each species.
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
      list(data = part, quantities = quantities), list(prior = shape$prior[columns, , drop = FALSE])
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

atlas_definition <- function() {
  joined <- function(method) {
    function(data, values) {
      join_species(by_species_counts(data, values, function(part, counts) method(counts)))
    }
  }
  list(
    title = "Atlas of seasonal distributions",
    headline = c("proportion", spread_parameters, "covariate_effect", "survival", "recovery"),
    unbounded = regression_parameters,
    quantities = atlas_quantities,
    inputs = atlas_inputs,
    methods = atlas_methods,
    describe = atlas_summary,
    nobs = function(data) atlas_total(data, function(part) sum(part$found, part$tracked)),
    simulate = atlas_tables,
    marginals = atlas_marginals,
    predictive = joined(counts_predictive),
    pointwise = joined(counts_pointwise),
    findings = atlas_findings
  )
}
