# One species' recoveries by season, for the models that have seasons.

seasonal_columns <- c("ringing_month", "recovery_month", "season")

seasonal_citation <- paste(
  "Korner-Nievergelt F, Liechti F, Thorup K (2014). A bird distribution model for ring recovery",
  "data: where do the European robins go? Ecology and Evolution 4: 720-731. doi:10.1002/ece3.977"
)

# Whether tables given without a model have seasons.
has_seasons <- function(ringed, seasons) {
  !is.null(seasons) || "ringing_month" %in% plain_name(names(ringed))
}

seasonal_data <- function(reencounters, ringed, seasons = NULL, tied_months = NULL,
                          recovery = "seasonal", tracks = NULL, bounds = NULL, priors = list(),
                          more_regions = NULL) {
  seasons <- check_seasons(seasons %||% default_seasons)
  totals <- list(ringed = count_table(ringed, "ringed", "origin", seasons))
  tie <- tie_of_month(tied_months)
  data <- distribution_data(reencounters, totals, tracks, bounds, seasons, tie, more_regions)
  if (nrow(data$sets) == 0L) {
    abort(c("{.arg ringed} has no birds.", i = "Give the numbers ringed by origin and month."))
  }
  empty <- data$origins[-data$group_origin]
  if (length(empty) > 0L) {
    warn("No birds were ringed in {some_of(quoted(empty))}, so there are no estimates for them.")
  }
  data$seasonal_recovery <- recovery == "seasonal"

  pooled <- data$seasonal_recovery && !"recovery" %in% names(priors)
  shapes <- if (pooled) c("recovery_shape1", "recovery_shape2")
  check_prior_names(priors, c("survival", "recovery", shapes, "proportion"))
  data$priors <- list(
    survival = priors_by_label(priors, "survival"),
    recovery = if (!pooled) priors_by_label(priors, "recovery", data$regions),
    proportion = proportion_priors(priors, data$origins, data$regions)
  )
  for (shape in shapes) {
    data$priors[[shape]] <- priors_by_label(priors, shape, data$regions, prior_gamma())
  }
  data
}

seasonal_quantities <- function(data) {
  distribution_quantities(data, new_table(parameter = "survival"))
}

seasonal_inputs <- function(data) {
  c(distribution_inputs(data), list(
    ringing_month = data$sets$month - 1L, season = season_of_month(data$seasons) - 1L,
    survival_prior = prior_matrix(data$priors$survival)
  ))
}
