#' Where the birds are in each season
#'
#' Estimates the share of the birds of each origin and ringing month that is in each region in
#' each season, from recoveries of dead birds (Korner-Nievergelt, Liechti and Thorup 2014).
#'
#' This is the paper's model. For new results use [fit_migration()], whose intervals hold.
#'
#' A set is the birds ringed in one origin in one calendar month \eqn{j}, summed over the years.
#' Its recoveries by region \eqn{k} and season \eqn{q}, with the birds never found, are
#' multinomial with probabilities \eqn{m_{kq} F_{jq} r_{kq}}. Here \eqn{m} is `proportion`,
#' \eqn{r} is `recovery` (the chance that a dead bird is found and reported), and \eqn{F_{jq}} is
#' the share of deaths that falls in the season, given a constant monthly `survival` \eqn{s}: the
#' sum over its months of \eqn{s^{d-1} (1 - s) / (1 - s^{12})}, where \eqn{d}, from 1 to 12, counts
#' the months since the calendar month of ringing.
#'
#' The model assumes that recovery in a region and season is the same for all sets, and that the
#' regions cover every place where the birds go. It can separate proportions from recovery only if
#' there are at least as many sets as regions, and the sets differ in where they go. Leave out
#' birds found in the very month in which they were ringed.
#'
#' A ringing month in which no bird was ringed or tracked has no estimates, unless it is tied to
#' one that has.
#'
#' @section Priors:
#' Survival is uniform. Seasonal recovery is pooled within each region: its seasons share a beta
#' distribution whose shapes, `recovery_shape1` and `recovery_shape2`, are Gamma(0.01, 0.01) and
#' are not reported. A beta prior for `recovery` replaces the pooling in all regions. Constant
#' recovery is uniform. See [priors] for the proportions.
#'
#' @param reencounters A data frame with `origin`, `ringing_month`, `region`, `recovery_month` or
#'   `season`, and `n`. See [input_tables].
#' @param ringed A data frame with `origin`, `ringing_month` and `n`: all birds ringed, found or
#'   not.
#' @param ... Must be empty.
#' @param seasons A named list of month vectors that holds each month once.
#' @param tied_months A list of month vectors, such as `list(c(12, 1, 2), 6:7)`, or `NULL`. Within
#'   an origin, birds ringed in tied months share their proportions.
#' @param recovery `"seasonal"` for a recovery probability per region and season, or `"constant"`
#'   for one per region.
#' @param tracks A data frame with `origin`, `ringing_month` (when tagged), `region`, `season` and
#'   `n`, or `NULL`: birds whose region in a season is known from a device. Each season's tracks
#'   are taken as a random sample of the birds.
#' @param bounds A data frame with `region`, `upper` and optionally `origin` and `season` (`NA` for
#'   all), or `NULL`. `upper`, from 0 to 1, caps the region's prior weight, against 1 for other
#'   regions: 0.01 says "about a hundredth of the birds at most", and 0 says "never". Where rows
#'   overlap, the smallest holds.
#' @param priors A list of priors, named by parameter. See [priors].
#' @param control Settings from [mcmc_control()].
#' @return A [reencounter_fit] with the parameters `survival`, `recovery` and `proportion`.
#' @references Korner-Nievergelt F, Liechti F, Thorup K (2014). A bird distribution model for ring
#'   recovery data: where do the European robins go? *Ecology and Evolution* 4: 720-731.
#'   \doi{10.1002/ece3.977}
#' @examples
#' # Real numbers ringed and simulated recoveries; see ?robin.
#' fit <- fit_seasonal(
#'   robin$reencounters, robin$ringed,
#'   tied_months = robin$tied_months, bounds = robin$bounds
#' )
#' fit
#' subset(summary(fit, "proportion"), season == "winter" & ringing_month == 9)
#' @export
fit_seasonal <- function(reencounters, ringed, ...,
                         seasons = list(
                           winter = c(12, 1, 2), March = 3, April = 4, May = 5, summer = 6:8,
                           September = 9, October = 10, November = 11
                         ),
                         tied_months = NULL, recovery = c("seasonal", "constant"), tracks = NULL,
                         bounds = NULL, priors = list(), control = mcmc_control()) {
  check_dots_empty(...)
  recovery <- check_choice(recovery, c("seasonal", "constant"))
  arguments <- given_arguments()
  screen_counts(arguments, seasonal = TRUE)
  data <- seasonal_data(
    reencounters, ringed, seasons, tied_months, recovery, tracks, bounds, priors
  )
  report_slips(arguments)
  warn_of_few_origins(data)
  sample_model("seasonal", data, arguments, warn_of_cautions)
}

#' Simulate from the seasonal model, or evaluate its likelihood
#'
#' @param parameters A data frame in the form that [coef()][reencounter_fit] returns: `parameter`,
#'   labels and `estimate`. A label that is `NA` or absent means all, so a recovery without a
#'   `season` is constant.
#' @inheritParams fit_seasonal
#' @param seasons A named list of month vectors, or `NULL` for those of [fit_seasonal()].
#' @param seed A whole number, or `NULL` to use R's generator as it stands.
#' @return `simulate_seasonal()` returns a list of the simulated `reencounters` and the `ringed`
#'   that they came from. `loglik_seasonal()` returns the log-likelihood, with all its constants.
#' @examples
#' parameters <- data.frame(
#'   parameter = c("survival", "recovery", "recovery", "proportion", "proportion"),
#'   region = c(NA, "North", "South", "North", "South"),
#'   estimate = c(0.9, 0.02, 0.005, 0.3, 0.7)
#' )
#' ringed <- data.frame(origin = "Coast", ringing_month = c(4, 9), n = 5000)
#' simulated <- simulate_seasonal(parameters, ringed, seed = 1)
#' loglik_seasonal(parameters, simulated$reencounters, ringed)
#' @export
simulate_seasonal <- function(parameters, ringed, ..., seasons = NULL, seed = NULL) {
  check_dots_empty(...)
  truth <- seasonal_truth(parameters, ringed, seasons)
  with_seed(check_seed(seed), seasonal_tables(truth$data, truth$values))
}

#' @rdname simulate_seasonal
#' @export
loglik_seasonal <- function(parameters, reencounters, ringed, ..., seasons = NULL, tracks = NULL) {
  check_dots_empty(...)
  table <- as_parameter_table(parameters, c("origin", "ringing_month", "region", "season"))
  regions <- parameter_labels(table, "proportion", "region")
  screen_counts(given_arguments(), seasonal = TRUE)
  data <- seasonal_data(reencounters, ringed, seasons, tracks = tracks, more_regions = regions)
  model_loglik("seasonal", data, table)
}
