# The definition of the site-fidelity model (see R/fit-definition.R).

group_parameters <- c("survival", "fidelity", "capture")

no_dispersers <- paste(
  "No bird was ever caught away from its site of marking, so the data inform only apparent",
  "survival, and cannot split it into survival and fidelity."
)

no_dispersers_remedy <- "Report `apparent_survival`, or add sites between which birds move."

disperser_count <- function(data) sum(data$histories$birds[rowSums(data$histories$state == 2L) > 0])

fidelity_quantities <- function(data) {
  groups <- seq_len(nrow(data$groups))
  parameter <- c(
    rep(group_parameters, each = length(groups)), "capture_elsewhere",
    rep("apparent_survival", length(groups))
  )
  labels <- lapply(data$groups, `[`, c(groups, groups, groups, NA, groups))
  list2DF(c(list(parameter = parameter), labels, list(column = seq_along(parameter))))
}

fidelity_inputs <- function(data, each_history = FALSE) {
  histories <- data$histories
  ids <- seq_along(histories$birds)
  list(
    days = unique(as.vector(data$days)), effort_level = effort_levels(data$days) - 1L,
    others_work = others_work(data$days) + 0,
    stretches = count_stretches(data, histories$group, histories$birds),
    history_group = if (each_history) histories$group - 1L else numeric(),
    history_stretches = if (each_history) count_stretches(data, ids, ids^0) else matrix(0, 6L, 0L),
    group_priors = do.call(rbind, lapply(data$priors[group_parameters], prior_matrix)),
    elsewhere_prior = prior_matrix(data$priors$capture_elsewhere)
  )
}

fidelity_summary <- function(data) {
  histories <- data$histories
  c(
    sprintf(
      "%s at %s, %d to %d; %s caught in a later year, %s of them elsewhere",
      count_of(sum(histories$birds), "bird"), count_of(sum(rowSums(data$days) > 0), "site"),
      min(data$years), max(data$years),
      with_commas(sum(histories$birds[rowSums(histories$state > 0L) > 1L])),
      with_commas(disperser_count(data))
    ),
    if (data$marked_last > 0) {
      paste("Not counted:", count_of(data$marked_last, "bird"), "first caught in the last year")
    }
  )
}

fidelity_marginals <- function(data) {
  priors <- data$priors
  apparent <- Map(function(survival, fidelity) {
    simulated_prior(c("product", survival, fidelity), function(n) {
      draw_beta(n, survival) * draw_beta(n, fidelity)
    })
  }, priors$survival, priors$fidelity)
  c(priors$survival, priors$fidelity, priors$capture, priors$capture_elsewhere, apparent)
}

# The unit is a bird; those with the same history are computed once.
fidelity_pointwise <- function(data, values) {
  histories <- data$histories
  units <- list2DF(c(lapply(data$groups, `[`, histories$group), list(
    site = data$sites[histories$site], history = do.call(paste0, asplit(histories$state, 2L))
  )))
  chances <- cpp_predict("fidelity", fidelity_inputs(data, each_history = TRUE), values)
  list(units = units, log_lik = log(chances), repeats = histories$birds)
}

fidelity_methods <- function(fit) {
  data <- fit$data
  labels <- rep(list(label_text(data$groups, ", ")), 3L)
  paste(collapse = " ", c(
    "We estimated yearly survival and site fidelity with a multistate capture-recapture model",
    "(CES-Hungary) whose states, at the site of marking, dispersed and dead, were summed",
    "out. Dispersed birds survive like the others and never return. Capture at the site of marking",
    "depends on its capture days; capture elsewhere has one probability, in years when another",
    "site works. A bird's first capture in a year set its state.",
    if (ncol(data$groups) > 0L) {
      c("Survival, fidelity and capture differed by", some_of(names(data$groups)), "at marking.")
    },
    priors_sentence(data$priors, stats::setNames(labels, group_parameters))
  ))
}

fidelity_definition <- function() {
  list(
    title = "Survival and site fidelity",
    headline = c("survival", "fidelity", "apparent_survival", "capture_elsewhere", "capture"),
    columns = c("bird", "site", capture_columns, "days"),
    quantities = fidelity_quantities,
    inputs = fidelity_inputs,
    describe = fidelity_summary,
    nobs = function(data) sum(data$histories$birds),
    simulate = function(data, values) simulate_captures(data, values, marked_cohorts(data)),
    marginals = fidelity_marginals,
    predictive = fidelity_predictive,
    pointwise = fidelity_pointwise,
    methods = fidelity_methods,
    citations = paste(
      "CES-Hungary, Appendix A: formal description of the model.",
      "https://github.com/TobiasRoth/CES-Hungary"
    ),
    state_groups = function(data) label_text(data$groups, ", "),
    findings = function(fit, shape) {
      if (disperser_count(fit$data) == 0) finding("data", no_dispersers, no_dispersers_remedy)
    }
  )
}
