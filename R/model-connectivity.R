#' Which regions the birds of each origin go to
#'
#' Estimates the share of the birds of each origin that goes to each region, corrected for the
#' regions' unequal chances of a reencounter. The number of birds ringed may be known, or estimated
#' from recaptures on the breeding grounds (Korner-Nievergelt, Liechti and Hahn 2012).
#'
#' This is the paper's model. For new results use [fit_migration()], whose intervals hold.
#'
#' With \eqn{N_g} birds ringed in origin \eqn{g}, the reencounters in the regions \eqn{k} and the
#' birds never found are multinomial with probabilities \eqn{m_{gk} r_k}, where \eqn{m} is
#' `proportion` and \eqn{r} is `recovery`. The model assumes that recovery in a region is the same
#' for all origins, and that the regions cover every place where the birds go. It can separate
#' proportions from recovery only if there are at least as many origins as regions, and the origins
#' differ in where they go.
#'
#' @section Unknown numbers ringed:
#' A databank that holds only reencountered birds still shows how often they were recaptured. A
#' bird released \eqn{i} years after its first recapture is next caught in year \eqn{j} with
#' probability \eqn{\Psi^{j-i} (1 - p_g)^{j-i-1} p_g}, where \eqn{\Psi} is `return_rate`, the same
#' for all origins, and \eqn{p} is `recapture`. If \eqn{n_g} birds were recaptured at least once,
#' `ringed` is \eqn{N_g = n_g (1 - \Psi (1 - p_g)) / (\Psi p_g)}, and the reencounters are Poisson
#' with mean \eqn{N_g m_{gk} r_k}. All parts are fitted together.
#'
#' Each origin needs its number ringed, its recaptures or tracks. If it has both of the first two,
#' the known number is used, and its recaptures inform the return rate.
#'
#' @param reencounters A data frame with `origin`, `region` and `n`, or a matrix or wide data frame
#'   of origin by region. See [input_tables].
#' @param ringed A data frame with `origin` and `n`, or a named vector: all birds ringed, found or
#'   not. `NULL` if no number is known.
#' @param recaptures The m-array, or `NULL`. It counts the birds released in each year by the year
#'   in which they were next caught; [tabulate_recaptures()] makes it. It is a data frame with
#'   `origin`, `release_year` (0 at the first recapture), `recapture_year` (`NA` for birds not
#'   caught again) and `n`.
#' @param years A whole number up to 100: the years after the first recapture that `recaptures`
#'   covers.
#' @param tracks A data frame with `origin`, `region` and `n`, or `NULL`: birds whose region is
#'   known from a device. They are taken as a random sample of the birds of their origin.
#' @param bounds A data frame with `region`, `upper` and optionally `origin` (`NA` for all), or
#'   `NULL`. `upper`, from 0 to 1, caps the region's prior weight, against 1 for other regions; 0
#'   says "never there". Where rows overlap, the smallest holds.
#' @inheritParams fit_seasonal
#' @return A [reencounter_fit] with the parameters `recovery` and `proportion`, and with
#'   recaptures `return_rate`, `recapture` and `ringed`.
#' @references Korner-Nievergelt F, Liechti F, Hahn S (2012). Migratory connectivity derived from
#'   sparse ring reencounter data with unknown numbers of ringed birds. *Journal of Ornithology*
#'   153: 771-782. \doi{10.1007/s10336-011-0793-z}
#' @examples
#' # Numbers ringed known: Kania and Busse's hypothetical example.
#' found <- rbind(first = c(A = 100, B = 10), second = c(A = 60, B = 24))
#' fit_connectivity(found, c(first = 10000, second = 15000))
#'
#' # Numbers ringed unknown: real reencounters and reconstructed recaptures; see ?nightingale.
#' fit <- fit_connectivity(nightingale$reencounters, recaptures = nightingale$recaptures)
#' summary(fit, "ringed")
#' @export
fit_connectivity <- function(reencounters, ringed = NULL, ..., recaptures = NULL, years = 7,
                             tracks = NULL, bounds = NULL, priors = list(),
                             control = mcmc_control()) {
  check_dots_empty(...)
  arguments <- given_arguments()
  screen_counts(arguments)
  data <- connectivity_data(reencounters, ringed, recaptures, years, tracks, bounds, priors)
  both <- data$origins[setdiff(data$recaptured, unknown_origins(data))]
  if (length(both) > 0L) {
    inform(c(
      "Both a number ringed and recaptures were given for {some_of(quoted(both))}.",
      i = "The known number is used, and the recaptures inform the return rate."
    ))
  }
  report_slips(arguments)
  warn_of_few_origins(data)
  sample_model("connectivity", data, arguments, warn_of_cautions)
}

#' Simulate from the connectivity model, or evaluate its likelihood
#'
#' The simulation includes the origins in `ringed`, and those that have a `ringed` value in
#' `parameters`. The latter get recaptures: the number recaptured at least once is binomial, and
#' their reencounters are Poisson. The likelihood ignores `ringed` values in `parameters`, which
#' follow from the others.
#'
#' @inheritParams simulate_seasonal
#' @inheritParams fit_connectivity
#' @param reencounters,ringed,tracks Tables as for [fit_connectivity()].
#' @return `simulate_connectivity()` returns a list of simulated tables, named as the arguments of
#'   [fit_connectivity()]. `loglik_connectivity()` returns the log-likelihood, with all its
#'   constants.
#' @examples
#' parameters <- data.frame(
#'   parameter = rep(c("recovery", "proportion"), c(2, 4)),
#'   origin = c(NA, NA, "Coast", "Coast", "Inland", "Inland"),
#'   region = c("West", "East"),
#'   estimate = c(0.02, 0.002, 0.8, 0.2, 0.3, 0.7)
#' )
#' simulated <- simulate_connectivity(parameters, c(Coast = 9000, Inland = 12000), seed = 1)
#' loglik_connectivity(parameters, simulated$reencounters, simulated$ringed)
#' do.call(fit_connectivity, simulated)
#' @export
simulate_connectivity <- function(parameters, ringed = NULL, ..., years = 7, seed = NULL) {
  check_dots_empty(...)
  table <- as_parameter_table(parameters, c("origin", "region"))
  known <- if (!is.null(ringed)) used_levels(count_table(ringed, "ringed", "origin")$origin)
  unknown <- setdiff(parameter_labels(table, "ringed", "origin"), known)
  first_caught <- new_table(origin = unknown, release_year = 0, recapture_year = NA, n = 1)
  data <- connectivity_data(
    no_reencounters(c(known, unknown), table), ringed, if (length(unknown) > 0L) first_caught, years
  )
  values <- parameter_values(table, connectivity_quantities(data), "ringed")
  rows <- which(table$parameter == "ringed")
  rows <- rows[match(unknown, table$origin[rows])]
  birds <- table$estimate[rows]
  refuse_rows(
    table, seq_along(table$estimate) %in% rows[birds < 0 | birds > largest_count],
    "a number ringed out of range", table$estimate, "Give the number of birds."
  )
  with_seed(check_seed(seed), simulate_birds(data, values, birds))
}

#' @rdname simulate_connectivity
#' @export
loglik_connectivity <- function(parameters, reencounters, ringed = NULL, ..., recaptures = NULL,
                                years = 7, tracks = NULL) {
  check_dots_empty(...)
  table <- as_parameter_table(parameters, c("origin", "region"))
  regions <- parameter_labels(table, "proportion", "region")
  screen_counts(given_arguments())
  data <- connectivity_data(reencounters, ringed, recaptures, years, tracks, more_regions = regions)
  model_loglik("connectivity", data, table, "ringed")
}
