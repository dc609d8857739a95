# Whether a fit has converged, and what to say if it has not.

max_rhat <- 1.01

# By value: roughly the factor by which the chains must grow.
shortfalls <- function(statistics, min_ess) {
  pmax(
    (statistics$rhat - 1) / (max_rhat - 1),
    min_ess / pmin(statistics$ess_bulk, statistics$ess_tail, na.rm = TRUE),
    na.rm = TRUE
  )
}

# Rows of the quantities that fall short, the worst first.
unconverged <- function(fit) {
  shortfall <- shortfalls(fit$statistics, fit$run$min_ess)[fit$quantities$column]
  rows <- which(shortfall > 1 | never_moved(fit))
  rows[order(-shortfall[rows])]
}

# The species of those rows, if they are few and all else has converged. Where many fall short, the
# cause is likely in what they share.
unconverged_species <- function(fit, rows = unconverged(fit)) {
  all <- fit$quantities[["species"]]
  species <- unique(all[rows])
  if (length(species) > 0L && !anyNA(species) && 4L * length(species) <= sum(!is.na(unique(all)))) {
    species
  }
}

warn_unconverged <- function(fit) {
  rows <- unconverged(fit)
  if (length(rows) == 0L) {
    return(fit)
  }
  species <- unconverged_species(fit, rows)
  warn(c(
    if (is.null(species)) {
      "The chains have not converged, so do not use these estimates."
    } else {
      "The chains have not converged for {some_of(quoted(species), 10L)}, so do not use
       {cli::qty(length(species))}{?its/their} estimates. The other species have converged."
    },
    x = "{convergence_problem(fit)}: {some_of(variable_names(fit$quantities)[rows], 4L)}.",
    i = "{convergence_remedy(fit)}"
  ))
  fit
}

# A constant has no R-hat, and nor has any value of a lone chain that is stuck.
never_moved <- function(fit) is_mcmc(fit) && all(is.na(fit$statistics$rhat))

convergence_problem <- function(fit) {
  if (never_moved(fit)) {
    return("The chain never moved")
  }
  sprintf("R-hat is above %s or the effective sample size below %s", max_rhat, fit$run$min_ess)
}

convergence_remedy <- function(fit) {
  control <- fit$arguments$control
  if (!is.null(control$thin) || never_moved(fit)) {
    "Leave `thin` and `warmup` out of mcmc_control(), so that the chains run as long as needed."
  } else if (fit$run$needs_draws) {
    "The draws are nearly independent but too few: raise `draws` in mcmc_control()."
  } else if (any(fit$statistics$rhat[fit$quantities$column] > 1.2, na.rm = TRUE)) {
    paste(
      "The chains disagree, so the data may allow several distinct answers. Compare them with",
      "plot(fit, type = \"trace\"); merge regions, or rule answers out with bounds or priors."
    )
  } else {
    "Raise `max_sweeps` in mcmc_control(), or give the model more to go on with priors or bounds."
  }
}
