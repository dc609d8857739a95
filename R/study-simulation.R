#' Bias and coverage by simulation
#'
#' Simulates a data set, fits it and compares the estimates with the truth, many times over. Use it
#' to see what your own design can estimate, or what happens when an assumption fails.
#'
#' A fit that fails is left out and reported, and the others are kept. A fit that warns, for example
#' because it has not converged, is kept and reported: leaving out the difficult data sets would
#' flatter the model.
#'
#' @section Other processes and machines:
#' The replicates run wherever [future::plan()] says, and one after the other without the package
#' future. The results are the same under any plan. On a worker each fit takes one thread, unless
#' `threads` in [mcmc_control()] asks for more. The workers need reencounter installed.
#'
#' @param truth A data frame in the form that [coef()][reencounter_fit] returns: `parameter`, labels
#'   and the true value in `estimate`. A label that is `NA` or absent means all. Only the parameters
#'   that it names are studied. An optional column `scenario` gives rows to one scenario alone.
#' @param simulate A function of no arguments that returns one simulated data set, or a named list
#'   of such functions, one per scenario. It must use R's generator, and not fix a seed.
#' @param fit A function that takes such a data set and returns a [reencounter_fit].
#' @param ... Must be empty.
#' @param replicates A whole number, at least 2: the data sets per scenario.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param seed A whole number, which leaves R's generator alone, or `NULL` to take one from it.
#' @param progress `TRUE` or `FALSE`: whether a study that takes a while shows a progress bar.
#' @return A list of class `reencounter_study`, with [methods][reencounter_study] to print,
#'   summarise and plot it:
#' * `summary`: a data frame with a row per scenario and quantity. After `scenario`, `parameter`
#'   and the labels it has `truth`; the mean `estimate`; `bias`, their difference, with its Monte
#'   Carlo standard error `bias_se`; `error_lower` and `error_upper`, which hold the central `level`
#'   of the replicates' errors; the root mean squared error `rmse`; `coverage`, the share of
#'   intervals that hold the truth; their mean `width`; the mean `overlap` with the prior; and the
#'   number of `replicates` that gave an estimate.
#' * `estimates`: a data frame with a row per scenario, `replicate` and quantity.
#' * `problems`: a data frame of the `scenario`, `replicate`, `type` and `message` of every error,
#'   warning and message.
#' * `replicates`, `level` and `seed`, which repeats the study.
#' @examples
#' truth <- data.frame(
#'   parameter = rep(c("recovery", "proportion"), c(2, 4)),
#'   origin = c(NA, NA, "Coast", "Coast", "Inland", "Inland"),
#'   region = c("West", "East"),
#'   estimate = c(0.02, 0.005, 0.8, 0.2, 0.3, 0.7)
#' )
#' ring <- function(n) function() simulate_connectivity(truth, c(Coast = n, Inland = n))
#' study <- simulation_study(
#'   truth,
#'   simulate = list("2,000 ringed" = ring(2000), "20,000 ringed" = ring(20000)),
#'   fit = function(tables) fit_connectivity(tables$reencounters, tables$ringed),
#'   replicates = 10, seed = 1
#' )
#' study
#' summary(study, "recovery")
#' @export
simulation_study <- function(truth, simulate, fit, ..., replicates = 100, level = 0.95, seed = NULL,
                             progress = interactive()) {
  check_dots_empty(...)
  scenarios <- check_scenarios(simulate)
  if (!is.function(fit)) abort_argument("fit", "a function of one simulated data set", fit)
  replicates <- check_whole(replicates, min = 2L, max = 1000000L)
  applies <- truth_by_scenario(truth, names(scenarios))
  design <- new_table(
    scenario = rep(names(scenarios), each = replicates), replicate = seq_len(replicates)
  )
  run <- run_jobs(
    stats::setNames(as.list(design$scenario), paste(design$scenario, design$replicate)),
    replicate_runner(scenarios, fit, check_level(level)), check_seed(seed), check_flag(progress),
    uses = c(scenarios, fit),
    receive = function(table, job) {
      scored <- add_truth(table, truth, applies[[design$scenario[job]]])
      do.call(new_table, c(take_rows(design, job), scored))
    }
  )
  estimates <- stack_tables(run$values)
  check_variety(estimates)
  structure(
    list(
      summary = score_estimates(estimates, level), estimates = estimates,
      problems = cbind(take_rows(design, run$problems$job), run$problems[-1L]),
      replicates = replicates, level = level, seed = run$seed
    ),
    class = "reencounter_study"
  )
}

check_scenarios <- function(simulate) {
  if (is.function(simulate)) {
    return(list(simulated = simulate))
  }
  if (!is_named_list(simulate) || !all(vapply(simulate, is.function, logical(1)))) {
    abort_argument("simulate", "a function, or a list of functions with distinct names", simulate)
  }
  simulate
}

truth_table <- function(truth, labels) as_parameter_table(truth, labels, "truth")

# For each scenario, which rows of `truth` apply.
truth_by_scenario <- function(truth, scenarios) {
  table <- truth_table(truth, "scenario")
  own <- table$estimate * NA
  if (!is.null(table$scenario)) own <- known_labels(table, "scenario", scenarios, blank = TRUE)
  applies <- lapply(seq_along(scenarios), function(i) is.na(own) | own == i)
  without <- scenarios[!vapply(applies, any, logical(1))]
  if (length(without) > 0L) {
    abort(c(
      "{.arg truth} has no values for {some_of(quoted(without))}.",
      i = "Add rows in the form that {.fn coef} returns."
    ))
  }
  stats::setNames(applies, scenarios)
}

# Made here, so that the workers receive these three objects and no others.
replicate_runner <- function(scenarios, fit, level) {
  list(scenarios, fit, level)
  function(scenario) {
    tables <- scenarios[[scenario]]()
    summary(check_fit(fit(tables), "fit(tables)"), level = level)
  }
}

# The rows of a fit's summary that `truth` names, with their true value.
add_truth <- function(estimates, truth, applies) {
  labels <- setdiff(names(estimates), summary_columns)
  table <- truth_table(truth, plain_name(labels))
  table$parameter[!applies] <- NA
  parameters <- unique(table$parameter[applies])
  refuse_rows(
    table, applies & !table$parameter %in% estimates$parameter, "a parameter that the fit lacks",
    table$parameter, paste0("Its parameters are ", some_of(unique(estimates$parameter), 10L), ".")
  )
  estimates <- take_rows(estimates, estimates$parameter %in% parameters)
  value <- numeric(nrow(estimates))
  for (parameter in parameters) {
    own <- estimates$parameter == parameter
    wanted <- take_rows(estimates[c("parameter", labels)], own)
    value[own] <- table$estimate[matching_rows(table, parameter, wanted)]
  }
  c(
    estimates[c("parameter", labels)], list(truth = value),
    estimates[c("estimate", "lower", "upper")], list(overlap = estimates$overlap %||% NA_real_)
  )
}

study_labels <- function(table) {
  setdiff(names(table)[seq_len(match("truth", names(table)) - 1L)], "replicate")
}

# A seed inside `simulate` or `fit` can make every replicate the same, and the study worthless.
check_variety <- function(estimates) {
  same <- vapply(split(estimates, in_order(estimates$scenario)), function(table) {
    by_replicate <- split(table$estimate, table$replicate)
    length(by_replicate) > 1L && length(unique(by_replicate)) == 1L && !all(is.na(table$estimate))
  }, logical(1))
  if (any(same)) {
    warn(c(
      "Every replicate of {some_of(quoted(names(same)[same]))} gave the same estimates.",
      i = "Do not fix a seed inside {.arg simulate}; give {.arg seed} to the study."
    ))
  }
}

score_estimates <- function(estimates, level) {
  labels <- estimates[study_labels(estimates)]
  key <- do.call(paste, c(unname(labels), sep = "\r"))
  scores <- vapply(split(seq_along(key), in_order(key)), function(rows) {
    truth <- estimates$truth[rows[1L]]
    one <- take_rows(estimates, rows[!is.na(estimates$estimate[rows])])
    error <- one$estimate - truth
    spread <- stats::quantile(error, interval_of(level), names = FALSE)
    c(
      truth = truth, estimate = mean(one$estimate), bias = mean(error),
      bias_se = stats::sd(error) / sqrt(length(error)), error_lower = spread[1L],
      error_upper = spread[2L], rmse = sqrt(mean(error^2)),
      coverage = mean(one$lower <= truth & truth <= one$upper), width = mean(one$upper - one$lower),
      overlap = mean(one$overlap), replicates = length(error)
    )
  }, numeric(11))
  scores[is.nan(scores)] <- NA
  cbind(take_rows(labels, !duplicated(key)), data.frame(t(scores), row.names = NULL))
}
