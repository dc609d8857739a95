# The atlas model's values: those of the regression, and then the seasonal model's for each species.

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
