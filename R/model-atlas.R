#' The seasonal model for many species at once (superseded)
#'
#' @description
#' **Superseded by [fit_migration()]**, which takes the same tables. Its pooling also improves the
#' proportions, and it knows of ages, years and geography. `fit_atlas()` keeps working for older
#' scripts, and gets no new features.
#'
#' It fits the model of [fit_seasonal()] to several species together. Each has its own proportions
#' and survival. Their recovery probabilities are tied by a regression, so that a rare species
#' borrows from the common ones where and when rings are reported. That sharpens its recovery
#' probabilities much more than its proportions, which still rest on its own birds.
#'
#' @details
#' For species \eqn{i} in region \eqn{k} and season \eqn{q},
#' \deqn{\mathrm{logit}\, r_{ikq} = \mu + a_i + b_{kq} + x_{kq} \beta + e_{ikq}.}{
#' logit r_ikq = mu + a_i + b_kq + x_kq beta + e_ikq.}
#'
#' | term | parameter | prior |
#' | --- | --- | --- |
#' | \eqn{\mu} | `intercept`, at the mean of the covariates | normal, mean -5, SD 3 |
#' | \eqn{a} | `species_effect` | normal, with SD `species_sd` |
#' | \eqn{b} | `region_effect`, for each region and season | normal, with SD `region_sd` |
#' | \eqn{\beta} | `covariate_effect`, per unit | normal, SD 2 per SD of the covariate |
#' | \eqn{e} | not reported | normal, with SD `deviation_sd` |
#'
#' The three standard deviations are estimated, each with the prior `prior_gamma(2, 2)`, whose mean
#' is 1. `priors` can replace these by gamma priors with a `shape` of at least 1, and can replace
#' the priors of `survival` (which may differ by species) and `proportion`.
#'
#' @section When not to pool:
#' The model takes a rare species to depart from the shared pattern no more than the others do. If
#' it is hunted in one region and they are not, its recovery there is pulled towards theirs, and
#' the intervals are too narrow. Pool species that are found in the same ways, and compare with
#' [fit_by_species()].
#'
#' The model also learns recovery from the prior on proportions: if most species avoid a region,
#' that can pass for a low chance of a report there. Tracks and `bounds` guard against this.
#'
#' @section One species at a time:
#' `subset(fit, species)` keeps the draws of some species and of the regression, without fitting
#' again. [summary()][reencounter_fit], [diagnose()], the plots and the other methods then speak of
#' those species alone. The `overlap` of a recovery probability counts what was borrowed from other
#' species as information.
#'
#' @param reencounters,ringed,tracks Data frames as for [fit_seasonal()], each with a further column
#'   `species`; `tracks` may be `NULL`. There may be from 2 to 500 species. They share their regions
#'   and seasons, and may differ in their origins and ringing months.
#' @param formula A one-sided formula, such as `~ log(density) + hunting`, or `NULL` for no
#'   covariates. It may use `region`, `season` and the columns of `covariates`.
#' @param covariates A data frame with a row for each `region`, or for each `region` and `season`,
#'   and the variables of `formula`; or `NULL`.
#' @param bounds A data frame as for [fit_seasonal()], which may also have `species` (`NA` for all),
#'   or `NULL`.
#' @param seasons A named list of month vectors, or `NULL` for those of [fit_seasonal()].
#' @inheritParams fit_seasonal
#' @return A [reencounter_fit] with `survival`, `recovery` and `proportion` for each species, and
#'   the parameters of the regression. `subset()` returns such a fit too.
#' @examples
#' # Simulated: three species, of which one is rarely ringed.
#' parameters <- data.frame(
#'   parameter = rep(c("survival", "recovery", "proportion"), c(1, 2, 4)),
#'   origin = c(NA, NA, NA, "Coast", "Coast", "Inland", "Inland"),
#'   region = c(NA, rep(c("North", "South"), 3)),
#'   estimate = c(0.9, 0.02, 0.004, 0.8, 0.2, 0.1, 0.9)
#' )
#' ringed <- expand.grid(
#'   species = c("Thrush", "Finch", "Wryneck"), origin = c("Coast", "Inland"), ringing_month = 6
#' )
#' ringed$n <- c(30000, 20000, 1000)
#' seasons <- list(summer = 4:9, winter = c(10:12, 1:3))
#' tables <- simulate_atlas(parameters, ringed, seasons = seasons, seed = 1)
#'
#' fit <- fit_atlas(
#'   tables$reencounters, tables$ringed,
#'   seasons = seasons,
#'   formula = ~ log(density), covariates = data.frame(region = c("North", "South"), density = 2:1)
#' )
#' fit
#' summary(subset(fit, "Wryneck"), "proportion")
#' @export
fit_atlas <- function(reencounters, ringed, ..., formula = NULL, covariates = NULL, seasons = NULL,
                      tied_months = NULL, recovery = c("seasonal", "constant"), tracks = NULL,
                      bounds = NULL, priors = list(), control = mcmc_control()) {
  check_dots_empty(...)
  recovery <- check_choice(recovery, c("seasonal", "constant"))
  arguments <- given_arguments()
  screen_counts(arguments, seasonal = TRUE, species = TRUE)
  tables <- list(reencounters = reencounters, ringed = ringed, tracks = tracks, bounds = bounds)
  data <- atlas_data(tables, seasons, tied_months, recovery, priors)
  if (length(data$parts) < 2L) {
    abort(c("An atlas needs at least two species.", i = "For one, use {.fn fit_seasonal}."))
  }
  data$covariates <- covariate_matrix(formula, covariates, data)
  report_slips(arguments)
  problem <- too_few_sets(data)
  if (!is.null(problem)) warn(c("{problem}", i = "{few_origins_remedy}"))
  sample_model("atlas", data, arguments, warn_of_cautions)
}

#' @rdname fit_atlas
#' @param x A fit of `fit_atlas()`.
#' @param species A character vector: the species to keep.
#' @export
subset.reencounter_atlas <- function(x, species, ...) {
  check_dots_empty(...)
  known <- names(check_fit(x)$data$parts)
  species <- if (!missing(species)) species
  unknown <- setdiff(check_strings(species), known)
  if (length(unknown) > 0L) {
    abort(c(
      "This fit has no species called {some_of(quoted(unknown))}.",
      i = "Its species are {some_of(quoted(known), 20L)}."
    ))
  }
  quantities <- x$quantities
  columns <- sort(unique(quantities$column[quantities$species %in% c(NA, species)]))
  x$data$fitted_species <- x$data$fitted_species %||% length(known)
  x$data$parts <- x$data$parts[known %in% species]
  x$quantities <- atlas_quantities(x$data)
  x$draws <- x$draws[, , columns, drop = FALSE]
  x$statistics <- take_rows(x$statistics, columns)
  x
}

# All species are fitted again, and those of a subset are then kept.
#' @export
update.reencounter_atlas <- function(object, ...) {
  fit <- NextMethod()
  if (is.null(object$data$fitted_species)) fit else subset(fit, names(object$data$parts))
}

#' Simulate from the atlas model, or evaluate its likelihood
#'
#' Given `survival`, `recovery` and `proportion`, the species are independent, so the parameters of
#' the regression are not used.
#'
#' @inheritParams simulate_seasonal
#' @inheritParams fit_atlas
#' @return `simulate_atlas()` returns a list of the simulated `reencounters` and the `ringed` that
#'   they came from. `loglik_atlas()` returns the log-likelihood, with all its constants.
#' @examples
#' parameters <- data.frame(
#'   parameter = c("survival", "survival", "recovery", "proportion", "proportion"),
#'   species = c("Thrush", "Finch", NA, NA, NA),
#'   region = c(NA, NA, NA, "North", "South"),
#'   estimate = c(0.95, 0.9, 0.01, 0.3, 0.7)
#' )
#' ringed <- data.frame(
#'   species = c("Thrush", "Finch"), origin = "Coast", ringing_month = 6, n = 5000
#' )
#' simulated <- simulate_atlas(parameters, ringed, seed = 1)
#' loglik_atlas(parameters, simulated$reencounters, ringed)
#' @export
simulate_atlas <- function(parameters, ringed, ..., seasons = NULL, seed = NULL) {
  check_dots_empty(...)
  table <- as_parameter_table(parameters, atlas_labels)
  species <- used_levels(species_columns(list(ringed = ringed))$ringed)
  origins <- used_levels(count_table(ringed, "ringed", "origin", list(year = 1:12))$origin)
  none <- no_reencounters(origins, table, seasonal = TRUE)
  none <- take_rows(none, rep(seq_len(nrow(none)), length(species)))
  none$species <- rep(species, each = nrow(none) / length(species))
  data <- atlas_data(list(reencounters = none, ringed = ringed), seasons)
  values <- parameter_values(table, atlas_quantities(data), regression_parameters)
  with_seed(check_seed(seed), atlas_tables(data, values))
}

#' @rdname simulate_atlas
#' @export
loglik_atlas <- function(parameters, reencounters, ringed, ..., seasons = NULL, tracks = NULL) {
  check_dots_empty(...)
  table <- as_parameter_table(parameters, atlas_labels)
  tables <- list(reencounters = reencounters, ringed = ringed, tracks = tracks)
  regions <- parameter_labels(table, "proportion", "region")
  screen_counts(tables, seasonal = TRUE, species = TRUE)
  data <- atlas_data(tables, seasons, more_regions = regions)
  model_loglik("atlas", data, table, regression_parameters)
}
