# Entries of a definition (see R/fit-definition.R) that the distribution models share.

distribution_columns <- c("origin", "region", "n", "upper")

distribution_proportions <- list(
  labels = function(data) {
    list(origin = data$origins, region = data$regions, season = names(data$seasons))
  },
  found = function(data) cbind(count_labels(data), n = as.vector(data$found))
)

# Without seasons, each origin has one set.
ringed_by_origin <- function(data) data$sets$ringed

distribution_sensitivity <- list(
  alternatives = function(data) {
    priors <- list(
      weights = prior_weights(), dirichlet = prior_dirichlet(),
      stick_breaking = prior_stick_breaking()
    )
    Filter(function(prior) {
      by_origin <- proportion_priors(list(proportion = prior), data$origins, data$regions)
      !identical(by_origin, data$priors$proportion)
    }, priors)
  },
  set = function(priors, alternative) {
    priors$proportion <- alternative
    priors
  }
)
