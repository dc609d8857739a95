# The quantities of the site-fidelity model: their labels, their priors, and users' values of them.

# The labels of each age within each group.
age_cells <- function(data) {
  if (parts_of(data)$young_years == 0L) {
    return(data$groups)
  }
  list2DF(c(lapply(data$groups, rep, each = 2L), list(age = rep(age_labels, nrow(data$groups)))))
}

# The row of age_cells() for birds of these groups that are `young` or not.
age_cell <- function(parts, group, young) if (parts$young_years > 0L) 2L * group - young else group

# The words for the survival that the model has, and for its value in a typical year.
survival_words <- function(parts) {
  paste0(c("", "typical_"), if (parts$disperses) "survival" else "apparent_survival")
}

# The labels of each parameter, in the order of the values. Years run fastest.
fidelity_layout <- function(data) {
  parts <- parts_of(data)
  varies <- varies_by_year(parts)
  cells <- yearly <- age_cells(data)
  if (varies) {
    years <- as.integer(utils::head(data$years, -1L))
    yearly <- take_rows(cells, rep(seq_len(nrow(cells)), each = length(years)))
    yearly$year <- rep(years, nrow(cells))
  }
  one <- list2DF(nrow = 1L)
  layout <- list(
    survival = yearly, fidelity = if (parts$disperses) cells, capture = data$groups,
    capture_elsewhere = if (parts$elsewhere) one, apparent_survival = if (parts$disperses) yearly,
    resident = if (parts$transients) data$groups, caught_twice = if (parts$twice) data$groups,
    recovery = if (parts$followed > 0L) one, typical = if (varies) cells,
    year_sd = if (parts$deviates) one,
    slope = if (ncol(parts$covariates) > 0L) new_table(covariate = colnames(parts$covariates))
  )
  names(layout)[match(c("survival", "typical"), names(layout))] <- survival_words(parts)
  Filter(Negate(is.null), layout)
}

fidelity_quantities <- function(data) {
  layout <- fidelity_layout(data)
  parameter <- rep(names(layout), vapply(layout, nrow, integer(1)))
  labels <- stack_tables(layout)
  list2DF(c(list(parameter = parameter), labels, list(column = seq_along(parameter))))
}

# The columns of each parameter in the values.
value_columns <- function(data) {
  quantities <- fidelity_quantities(data)
  split(quantities$column, quantities$parameter)
}

fidelity_marginals <- function(data) {
  parts <- parts_of(data)
  priors <- data$priors
  typical <- priors[[survival_words(parts)[1L]]]
  sds <- yearly_slope_sds(parts$covariates)
  draw_sd <- function(n) stats::rlnorm(n, year_sd_prior[1L], year_sd_prior[2L])
  # What the slopes add to logit survival in each year has this SD.
  spreads <- if (varies_by_year(parts)) signif(sqrt(as.vector(parts$covariates^2 %*% sds^2)), 2L)
  yearly <- function(survival, fidelity = NULL) {
    one <- function(spread) {
      if (is.null(spread) && is.null(fidelity)) {
        return(survival)
      }
      simulated_prior(c("product", survival, fidelity, spread, parts$deviates), function(n) {
        chance <- draw_beta(n, survival)
        if (!is.null(spread)) {
          sd <- sqrt(spread^2 + parts$deviates * draw_sd(n)^2)
          chance <- stats::plogis(stats::qlogis(chance) + stats::rnorm(n, 0, sd))
        }
        if (is.null(fidelity)) chance else chance * draw_beta(n, fidelity)
      })
    }
    lapply(spreads %||% list(NULL), one)
  }
  c(
    do.call(c, lapply(typical, yearly)), priors$fidelity, priors[["capture"]],
    priors$capture_elsewhere,
    if (parts$disperses) do.call(c, Map(yearly, typical, priors$fidelity)),
    priors$resident, priors$caught_twice, priors$recovery, if (!is.null(spreads)) typical,
    if (parts$deviates) list(simulated_prior("year_sd", draw_sd)),
    lapply(sds, function(sd) simulated_prior(c("slope", sd), function(n) stats::rnorm(n, 0, sd)))
  )
}

# The words in a user's table of parameters.
parameters_given <- function(parameters) as_parameter_table(parameters, character())$parameter

# The values from a user's table. The likelihood needs only each year's survival. Where that is not
# given by year, it comes from its typical value and the slopes.
fidelity_values <- function(parameters, data) {
  parts <- parts_of(data)
  quantities <- fidelity_quantities(data)
  table <- as_parameter_table(parameters, plain_name(label_names(quantities)))
  warn_of_idle_parameters(table$parameter, quantities$parameter)
  words <- survival_words(parts)
  derived <- c(setdiff("apparent_survival", words), words[2L], "year_sd", "slope")
  if (!varies_by_year(parts) || length(parameter_labels(table, words[1L], "year")) > 0L) {
    return(parameter_values(table, quantities, derived))
  }
  if (any(table$parameter == "year_sd" & table$estimate != 0)) {
    abort(c(
      "{.arg parameters} has {.field year_sd}, which does not say what survival is in each year.",
      i = "Give a row of {.field {words[1L]}} for each {.field year}."
    ))
  }
  table$parameter[table$parameter == words[2L]] <- words[1L]
  values <- parameter_values(table, quantities, setdiff(derived, "slope"), "slope")
  columns <- value_columns(data)
  yearly <- columns[[words[1L]]]
  shift <- as.vector(parts$covariates %*% values[columns$slope])
  replace(values, yearly, stats::plogis(stats::qlogis(values[yearly]) + shift))
}

warn_of_idle_parameters <- function(given, used) {
  needs <- c(resident = "transients", recovery = "recoveries", slope = "survival")
  idle <- setdiff(intersect(names(needs), given), used)
  if (length(idle) > 0L) {
    warn(c(
      "{.arg parameters} has {.field {idle}}, which this model does not use.",
      i = "Turn that part on with {.arg {needs[idle]}}, or remove the rows."
    ))
  }
}
