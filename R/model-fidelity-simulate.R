#' Simulate from the site-fidelity model, or evaluate its likelihood
#'
#' @param parameters A data frame in the form that [coef()][reencounter_fit] returns: `parameter`,
#'   the `by` columns, `age`, `year`, `covariate` and `estimate`. A label that is `NA` or absent
#'   means all. If survival is not given by `year`, it is taken as that of a typical year, and each
#'   covariate needs its `slope`. One site needs no `capture_elsewhere`, and without recoveries it
#'   may have `apparent_survival` in place of `survival` and `fidelity`.
#' @param marked A data frame with `site`, `year`, the `by` columns and `n`: the numbers of birds
#'   newly marked, up to ten million in all. For `young_years` also `age`. Without `effort`, a site
#'   works in the years in which it has a row here, if only with `n = 0`.
#' @param recoveries For `loglik_fidelity()`, as in [fit_fidelity()]. For `simulate_fidelity()`,
#'   `TRUE` to report deaths up to the last year of captures, `FALSE` for none, or the year in which
#'   the last interval with reports begins.
#' @inheritParams fit_fidelity
#' @inheritParams simulate_seasonal
#' @return `simulate_fidelity()` returns a list of the simulated `captures`, with a row for each
#'   bird and year in which it was caught, and any `effort` and `recoveries`. With transients and a
#'   value for `caught_twice`, captures are on `day` 150, and a first year's second on day 160.
#'   `loglik_fidelity()` returns the log-likelihood of the histories, given each bird's marking.
#' @examples
#' parameters <- data.frame(
#'   parameter = c("survival", "fidelity", "capture", "capture_elsewhere"),
#'   estimate = c(0.5, 0.8, 0.05, 0.1)
#' )
#' effort <- expand.grid(site = c("Marsh", "Wood"), year = 2015:2020, days = 9)
#' marked <- expand.grid(site = c("Marsh", "Wood"), year = 2015:2019, n = 40)
#' simulated <- simulate_fidelity(parameters, marked, effort, seed = 1)
#' loglik_fidelity(parameters, simulated$captures, effort)
#' @export
simulate_fidelity <- function(parameters, marked, effort = NULL, ..., by = NULL, transients = FALSE,
                              young_years = 0, survival = ~1, covariates = NULL,
                              recoveries = FALSE, seed = NULL) {
  check_dots_empty(...)
  options <- fidelity_options(by, transients, young_years, survival, covariates)
  by <- options$by
  tables <- at_one_site(list(marked = marked, effort = effort))
  if (!is.null(effort)) effort <- effort_days(tables$effort)
  columns <- c("site", "year", plain_name(by), if (options$young_years > 0L) "age", "n")
  table <- as_input_table(tables$marked, "marked", unique(columns))
  n <- whole_column(table, "n")
  if (sum(n) == 0 || sum(n) > 1e7) {
    abort(c("{.arg marked} has {with_commas(sum(n))} birds.", i = "Give from 1 to ten million."))
  }
  year <- whole_column(table, "year", max = 9999)
  effort <- effort %||% assumed_effort(table, year)
  place <- place_in_effort(table, year, effort, n > 0)
  labels <- lapply(stats::setNames(plain_name(by), by), label_column, table = table)
  grouping <- combine_groups(labels, length(n))
  followed <- intervals_followed(recoveries, effort$years)
  effort <- effort_through(effort, effort$years[1L] + followed - 1L)
  has_days <- "caught_twice" %in% parameters_given(parameters)
  parts <- fidelity_extension(options, effort, followed, has_days, one_site_model(parameters))
  data <- fidelity_design(effort, grouping$groups, parts)
  values <- fidelity_values(parameters, data)
  young <- options$young_years > 0L
  if (young) young <- known_labels(table, "age", age_labels, loosely = TRUE) == 1L
  cohorts <- new_table(
    group = grouping$group, site = place$site, year = place$year, young = young, birds = n
  )
  with_seed(check_seed(seed), simulate_captures(data, values, cohorts))
}

#' @rdname simulate_fidelity
#' @export
loglik_fidelity <- function(parameters, captures, effort = NULL, ..., by = NULL, transients = FALSE,
                            young_years = 0, survival = ~1, covariates = NULL, recoveries = NULL) {
  check_dots_empty(...)
  options <- fidelity_options(by, transients, young_years, survival, covariates)
  data <- fidelity_data(captures, effort, options, recoveries, list(), one_site_model(parameters))
  cpp_log_likelihood("fidelity", fidelity_inputs(data), t(fidelity_values(parameters, data)))
}

one_site_model <- function(parameters) {
  if (any(c("survival", "fidelity") %in% parameters_given(parameters))) "apart" else "apparent"
}

intervals_followed <- function(recoveries, years) {
  if (isTRUE(recoveries) || isFALSE(recoveries) || is.null(recoveries)) {
    return(isTRUE(recoveries) * (length(years) - 1L))
  }
  if (!is_number(recoveries) || !recoveries %in% (years[1L] + 0:198)) {
    abort_argument("recoveries", sprintf("TRUE, FALSE or a year from %d on", years[1L]), recoveries)
  }
  as.integer(recoveries) - years[1L] + 1L
}
