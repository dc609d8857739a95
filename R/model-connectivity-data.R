# The connectivity model's checked data, its quantities and their priors, and its inputs.

connectivity_data <- function(reencounters, ringed = NULL, recaptures = NULL, years = 7,
                              tracks = NULL, bounds = NULL, priors = list(), more_regions = NULL) {
  years <- check_whole(years, max = 100L)
  if (is.null(ringed) && is.null(recaptures) && is.null(tracks)) {
    abort(c(
      "Reencounters alone cannot say where the birds go.",
      i = "Give {.arg ringed}, or {.arg recaptures} if the numbers ringed are unknown."
    ))
  }
  totals <- list(
    ringed = if (!is.null(ringed)) count_table(ringed, "ringed", "origin"),
    recaptures = if (!is.null(recaptures)) recapture_table(recaptures, years)
  )
  data <- distribution_data(reencounters, totals, tracks, bounds, more_regions = more_regions)
  data$recaptured <- which(data$origins %in% totals$recaptures$origin)
  with_recaptures <- data$origins[data$recaptured]
  data$recaptures <- if (length(with_recaptures) > 0L) {
    m_arrays(totals$recaptures, with_recaptures, years)
  } else {
    array(0, c(years, years + 1L, 0L))
  }
  own <- if (length(with_recaptures) > 0L) c("return_rate", "recapture")
  check_prior_names(priors, c("recovery", "proportion", own))
  data$priors <- list(
    return_rate = priors_by_label(priors, "return_rate"),
    recapture = priors_by_label(priors, "recapture", with_recaptures),
    recovery = priors_by_label(priors, "recovery", data$regions),
    proportion = proportion_priors(priors, data$origins, data$regions)
  )
  data
}

connectivity_quantities <- function(data) {
  unknown <- unknown_origins(data)
  own <- if (length(data$recaptured) > 0L) {
    new_table(
      parameter = rep(
        c("return_rate", "recapture", "ringed"), c(1L, length(data$recaptured), length(unknown))
      ),
      origin = data$origins[c(NA, data$recaptured, unknown)]
    )
  }
  distribution_quantities(data, own)
}

connectivity_inputs <- function(data) {
  c(distribution_inputs(data), list(
    recaptures = matrix(data$recaptures, dim(data$recaptures)[1L]),
    recapture_set = data$recaptured - 1L,
    return_prior = prior_matrix(data$priors$return_rate),
    recapture_prior = prior_matrix(data$priors$recapture)
  ))
}

connectivity_marginals <- function(data) {
  priors <- data$priors
  unknown <- data$recaptured %in% unknown_origins(data)
  ringed <- ringed_marginals(data, priors, unknown)
  own <- if (length(data$recaptured) > 0L) c(priors$return_rate, priors$recapture, ringed)
  c(own, distribution_marginals(data))
}
