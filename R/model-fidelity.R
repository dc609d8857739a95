#' True survival and site fidelity from constant-effort ringing
#'
#' Separates death from dispersal, using birds that turn up at another site of the scheme.
#'
#' Each year a bird at its site of marking survives with probability `survival`, and if so stays
#' with probability `fidelity`. A bird that has dispersed survives as before and never returns. At
#' its own site it is caught with probability \eqn{1 - (1 - p)^{days}}, where \eqn{p} is the daily
#' `capture`. Once dispersed it is caught with the yearly probability `capture_elsewhere`, which is
#' the same for all groups, in any year in which another site works. `apparent_survival` is
#' survival times fidelity. All priors are uniform by default.
#'
#' If no bird ever changes site, the data inform only apparent survival, and a warning says so.
#' With few dispersers, survival and fidelity stay uncertain: see their `overlap` in the summary.
#'
#' @section How captures are read:
#' Rows may be in any order. Each warning below holds all the birds concerned in its `birds` field.
#'
#' * A bird's state in a year is that of its first capture. If it was at two sites and the days do
#'   not say which came first, the site of marking is taken, with a warning.
#' * If a bird returns after a year elsewhere, its captures from the return on are left out, with a
#'   warning.
#' * A bird first caught in the last year adds nothing.
#' * A bird's group is the one recorded in its year of marking. If none was (`NA`, blank,
#'   `"unknown"`, `"?"`, `"-"`, or `"U"` for sex), the bird is left out with a warning. Filling it
#'   in from later captures would bias survival. A conflicting sex is a warning too.
#' * A site has no effort in the years that `effort` leaves out. A capture there is an error, and
#'   so is one ring on two species.
#'
#' The limits are 200 years and 1,000 groups.
#'
#' @param captures A data frame with a row per capture of one species: `bird`, `site`, either
#'   `date` or `year` and an optional `day` (of the year, or of the `month` if there is one), and
#'   the columns in `by`.
#' @param effort A data frame with `site`, `year` and `days`. See [capture_effort()].
#' @param by A character vector of grouping columns of `captures`, or `NULL`. In `priors` and in
#'   the names of quantities, a group is called by its labels joined with commas, as in `"F,adult"`.
#' @inheritParams fit_seasonal
#' @return A [reencounter_fit] with the parameters `survival`, `fidelity`, `capture`,
#'   `capture_elsewhere` and `apparent_survival`.
#' @references The model is that of Appendix A in <https://github.com/TobiasRoth/CES-Hungary>.
#' @examples
#' # Simulated captures, in which females disperse more.
#' parameters <- data.frame(
#'   parameter = c("survival", "fidelity", "fidelity", "capture", "capture_elsewhere"),
#'   sex = c(NA, "F", "M", NA, NA),
#'   estimate = c(0.55, 0.7, 0.9, 0.06, 0.2)
#' )
#' effort <- expand.grid(site = LETTERS[1:5], year = 2011:2020, days = 9)
#' marked <- expand.grid(site = LETTERS[1:5], year = 2011:2019, sex = c("F", "M"), n = 30)
#' simulated <- simulate_fidelity(parameters, marked, effort, by = "sex", seed = 1)
#'
#' fit <- fit_fidelity(simulated$captures, effort, by = "sex")
#' fit
#' estimate_difference(fit, "fidelity[F]", "fidelity[M]")
#' @export
fit_fidelity <- function(captures, effort, ..., by = NULL, priors = list(),
                         control = mcmc_control()) {
  check_dots_empty(...)
  arguments <- given_arguments()
  data <- fidelity_data(captures, effort, by, priors)
  report_slips(arguments)
  if (disperser_count(data) == 0) warn(c("{no_dispersers}", i = "{no_dispersers_remedy}"))
  sample_model("fidelity", data, arguments)
}

#' Simulate from the site-fidelity model, or evaluate its likelihood
#'
#' @param parameters A data frame in the form that [coef()][reencounter_fit] returns: `parameter`,
#'   the `by` columns and `estimate`. A label that is `NA` or absent means all groups.
#' @param marked A data frame with `site`, `year`, the `by` columns and `n`: the numbers of birds
#'   newly marked, up to ten million in all.
#' @inheritParams fit_fidelity
#' @inheritParams simulate_seasonal
#' @return `simulate_fidelity()` returns a list of the simulated `captures`, with a row for each
#'   bird and year in which it was caught, and the `effort`. `loglik_fidelity()` returns the
#'   log-likelihood of the histories, given each bird's marking.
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
simulate_fidelity <- function(parameters, marked, effort, ..., by = NULL, seed = NULL) {
  check_dots_empty(...)
  by <- check_by(by)
  effort <- effort_days(effort)
  table <- as_input_table(marked, "marked", c("site", "year", plain_name(by), "n"))
  n <- whole_column(table, "n")
  if (sum(n) == 0 || sum(n) > 1e7) {
    abort(c("{.arg marked} has {with_commas(sum(n))} birds.", i = "Give from 1 to ten million."))
  }
  place <- place_in_effort(table, whole_column(table, "year", max = 9999), effort, n > 0)
  labels <- lapply(stats::setNames(plain_name(by), by), label_column, table = table)
  grouping <- combine_groups(labels, length(n))
  data <- list(
    sites = levels(effort$site), years = effort$years, days = effort$days, groups = grouping$groups
  )
  table <- as_parameter_table(parameters, plain_name(by))
  values <- parameter_values(table, fidelity_quantities(data), "apparent_survival")
  cohorts <- new_table(group = grouping$group, site = place$site, year = place$year, birds = n)
  with_seed(check_seed(seed), simulate_captures(data, values, cohorts))
}

#' @rdname simulate_fidelity
#' @export
loglik_fidelity <- function(parameters, captures, effort, ..., by = NULL) {
  check_dots_empty(...)
  data <- fidelity_data(captures, effort, by)
  table <- as_parameter_table(parameters, plain_name(names(data$groups)))
  model_loglik("fidelity", data, table, "apparent_survival")
}

fidelity_data <- function(captures, effort, by = NULL, priors = list()) {
  effort <- effort_days(effort)
  states <- yearly_states(captures, effort, check_by(by))
  histories <- distinct_histories(states, length(effort$years))
  if (length(histories$birds) == 0L) {
    abort(c(
      "Every bird was first caught in the last year, {max(effort$years)}.",
      i = "Survival can be estimated only from birds that had a later year to be caught in."
    ))
  }
  check_prior_names(priors, c(group_parameters, "capture_elsewhere"))
  labels <- label_text(states$groups)
  list(
    sites = levels(effort$site), years = effort$years, days = effort$days, groups = states$groups,
    histories = histories, marked_last = sum(!is.na(states$group)) - sum(histories$birds),
    priors = c(
      lapply(stats::setNames(nm = group_parameters), priors_by_label, priors = priors, labels),
      list(capture_elsewhere = priors_by_label(priors, "capture_elsewhere"))
    )
  )
}
