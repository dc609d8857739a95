# Entries of a definition (see R/fit-definition.R) that the distribution models share.

distribution_columns <- c("origin", "region", "n", "upper")

# Months become numbers, and give the season.
distribution_given <- function(fit) {
  given <- wide_as_matrix(fit$arguments$reencounters)
  if (!is.data.frame(given)) {
    labels <- plain_name(names(dimnames(given)) %||% "")
    if (!all(labels %in% definition_of(fit)$columns)) labels <- c("origin", "region")
    given <- counts_as_long(given, "reencounters", c(labels, "n"))
  }
  given <- Filter(is_plain_column, stats::setNames(as.list(given), plain_name(names(given))))
  months <- intersect(c("ringing_month", "recovery_month"), names(given))
  given[months] <- lapply(given[months], as_month)
  seasons <- fit$data$seasons
  if (!is.null(seasons) && "recovery_month" %in% months) {
    given$season <- names(seasons)[season_of_month(seasons)[given$recovery_month]]
  }
  list2DF(given)
}

distribution_located <- function(data) {
  groups <- take_rows(data$members, match(seq_along(data$group_origin), data$members$group))
  labels <- rbind(count_labels(data), count_labels(data, groups))
  cbind(labels, n = c(data$found, data$tracked))
}

distribution_proportions <- list(
  labels = function(data) {
    list(origin = data$origins, region = data$regions, season = names(data$seasons))
  },
  found = function(data) cbind(count_labels(data), n = as.vector(data$found)),
  located = distribution_located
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
