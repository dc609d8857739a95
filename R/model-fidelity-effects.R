# The linear predictors of survival and capture, from their formulas; see R/effects-formulas.R.

# The parameters of each formula's slopes and deviations.
slope_words <- c(survival = "slope", capture = "capture_slope")
sd_words <- c(survival = "year_sd", capture = "capture_year_sd")

# The variables of the formulas that describe birds, beyond `by`. They are columns of `table`.
formula_columns <- function(options, table, name, effort) {
  aged <- options$young_years > 0L
  unique(unlist(Map(function(variables, formula) {
    known <- c("year", names(options$covariates), options$by)
    known <- c(known, if (formula == "capture") c("site", names(effort)) else if (aged) "age")
    rest <- setdiff(variables, known)
    lacking <- rest[!rest %in% names(table) | plain_name(rest) %in% plain_name(c("age", known))]
    if (length(lacking) > 0L) {
      abort(c(
        "{.arg {formula}} cannot use {some_of(quoted(lacking))}.",
        i = if ("age" %in% lacking) {
          "Ages act on survival, with {.arg young_years}. The age at marking can go in {.arg by}."
        } else {
          "Name {.field year}, or columns of {.arg covariates} or {.arg {name}} exactly."
        }
      ))
    }
    if (length(rest) > 0L) check_by(rest)
  }, options$variables, names(options$variables))))
}

check_covariates_used <- function(options) {
  given <- names(options$covariates)
  given <- given[!plain_name(given) %in% c("site", "year")]
  unused <- setdiff(given, unlist(options$variables))
  remedy <- "Name them, as in {.code survival = ~ year + rainfall}."
  if (!is.null(options$covariates) && length(unused) == length(given)) {
    warn(c("{.arg covariates} is not used, since no formula names its columns.", i = remedy))
  } else if (length(unused) > 0L) {
    inform("In {.arg covariates}, no formula names {.field {unused}}.")
  }
}

# The sites and years at which a bird could be caught again.
capture_occasions <- function(days) {
  later <- days > 0 & col(days) > max.col(days > 0, "first")
  at <- which(t(if (any(later)) later else days > 0), arr.ind = TRUE)
  unname(at[, 2:1, drop = FALSE])
}

# The intervals of survival or the occasions of capture, with the variables of that formula that
# `covariates` and `effort` have.
formula_times <- function(name, data, options, effort = NULL) {
  years <- as.integer(data$years)
  if (name == "survival") {
    times <- new_table(year = utils::head(years, -1L))
  } else {
    at <- capture_occasions(data$days)
    times <- new_table(site = data$sites[at[, 1L]], year = years[at[, 2L]])
  }
  keys <- names(times)
  known <- list(site = data$sites, year = sort(unique(times$year)))[keys]
  for (variable in setdiff(options$variables[[name]], c(keys, options$by))) {
    if (variable %in% names(options$covariates)) {
      times[[variable]] <- covariate_at(options$covariates, variable, times[keys], known)
    } else if (name == "capture" && variable %in% names(effort)) {
      times[[variable]] <- effort_at(effort, variable, times)
    }
  }
  times
}

effort_at <- function(effort, variable, times) {
  table <- as_input_table(effort, "effort", unique(c("site", "year", plain_name(variable))))
  words <- paste(label_column(table, "site"), whole_column(table, "year"))
  own <- table[[plain_name(variable)]]
  refuse_rows(
    table, own != own[match(words, words)], sprintf("two `%s` for one site and year", variable),
    own, "Give one row for each site and year."
  )
  covariate_column(variable, table, match(paste(times$site, times$year), words))
}

# Each row of `birds` at each of the `times`, which run fastest.
cross_tables <- function(birds, times) {
  rows <- nrow(birds) * nrow(times)
  list2DF(c(lapply(birds, rep, each = nrow(times)), lapply(times, rep_len, rows)), rows)
}

# The predictor of one formula. Its cells are the distinct `birds` that it tells apart, at the
# distinct times that it does. It has their `labels`, and for each its `chance` among those with
# their own prior; which birds and times each row of these tables is one of; its `terms` and
# `offset`; and the `frame` that these were compiled in.
fidelity_predictor <- function(name, formula, birds, own, times, priors) {
  variables <- all.vars(formula)
  used <- alike_rows(birds, variables)
  timed <- times[intersect(names(times), setdiff(variables, names(birds)))]
  if (ncol(timed) == 0L) timed <- list2DF(nrow = 1L)
  check_memory(40 * nrow(used$labels) * nrow(timed), 1, "Use fewer groups in the formula.")
  model <- list(
    name = name, formula = formula, frame = cross_tables(used$labels, timed), times = times,
    intercepts = names(own$labels), slopes = priors[[slope_words[[name]]]],
    deviates = !isTRUE(all.equal(priors[[sd_words[[name]]]], 0, tolerance = 0))
  )
  compiled <- fidelity_terms(model)
  kinds <- alike_rows(birds, c(model$intercepts, variables))
  when <- distinct_times(times, intersect(compiled$variables, names(timed)))
  from <- rep((used$of[kinds$first] - 1L) * nrow(timed), each = length(when$first)) +
    if (ncol(timed) > 0L) when$first else 1L
  c(model, list(
    labels = cross_tables(kinds$labels, when$labels), keys = names(when$labels),
    kind_of = kinds$of, time_of = when$of,
    chance = rep(own$of[kinds$first], each = length(when$first)),
    terms = lapply(compiled$terms, function(term) {
      replace(term, c("columns", "at", "x"), list(seq_along(from), term$at[from], term$x[from]))
    }),
    offset = t(rep_len(compiled$offset, nrow(model$frame))[from]),
    needs_year = compiled$needs_year,
    varies = length(compiled$terms) > 0L || any(compiled$offset != 0)
  ))
}

# The times by the fewest of their keys, site and year, that fix these variables.
distinct_times <- function(times, variables) {
  keys <- intersect(c("site", "year"), names(times))
  for (some in list(NULL, "year", "site", keys)) {
    when <- alike_rows(times, some)
    fixed <- all(vapply(times[variables], \(x) identical(x, x[when$first][when$of]), NA))
    if (fixed && all(intersect(keys, variables) %in% some)) break
  }
  sorted <- if (identical(some, "year")) order(when$labels$year) else seq_along(when$first)
  list(
    labels = take_rows(when$labels, sorted), first = when$first[sorted], of = match(when$of, sorted)
  )
}

# The `terms` and `offset` of a model in the rows of its frame and in `further` ones, and the
# `variables` that they use. Slopes of survival on what differs only by year are those of glm().
fidelity_terms <- function(model, further = NULL) {
  frame <- if (is.null(further)) model$frame else rbind(model$frame, further)
  name <- model$name
  references <- list(model$times[names(model$times) %in% names(frame)], model$frame)
  predicts <- !is.null(further)
  compiled <- compile_formula(
    model$formula, name, frame, nrow(frame), references, predicts, has_one_year(model)
  )
  terms <- Filter(function(term) model$deviates || !term$deviates, compiled$terms)
  fixed <- Filter(function(term) !term$deviates, terms)
  offsets <- compiled$values[attr(stats::terms(model$formula), "offset")]
  result <- list(
    offset = compiled$offset, variables = variables_of(c(terms, offsets)),
    needs_year = "year" %in% variables_of(c(fixed, offsets))
  )
  for (term in if (predicts) fixed) {
    new <- term$level[-seq_len(nrow(model$frame))]
    refuse_newdata(
      !new %in% term$level[seq_len(nrow(model$frame))],
      sprintf("a level of `%s` that the fit lacks", term$label), new, "Remove these rows."
    )
  }
  if (name == "survival") {
    is_yearly <- function(terms) all(variables_of(terms) %in% names(model$times))
    uses <- compiled$uses
    yearly <- Filter(\(label) is_yearly(compiled$values[uses[, label] > 0]), colnames(uses))
    deviates <- unlist(lapply(compiled$terms, function(term) if (term$deviates) term$label))
    terms <- c(
      Filter(function(term) term$deviates || !is_yearly(list(term)), terms),
      treatment_terms(compiled, setdiff(yearly, deviates), seq_len(nrow(model$times)))
    )
  }
  intercepts <- frame[intersect(model$intercepts, names(frame))]
  terms <- additive_terms(
    terms, seq_len(nrow(frame)), intercepts, name, sd_words[[name]], slope_words[[name]]
  )
  c(result, list(terms = lapply(terms_in_use(terms, list()), fix_slopes, model$slopes)))
}

has_one_year <- function(model) length(unique(model$times$year)) == 1L

inform_of_lone_year <- function(data) {
  for (model in data$effects[names(sd_words)]) {
    if (!has_one_year(model) || !model$deviates || !"year" %in% all.vars(model$formula)) next
    inform(c(
      "The data have {model$name} in one year only, so they say nothing of how years differ.",
      i = "{.field {sd_words[[model$name]]}} rests on its prior. Leave out {.code year}."
    ))
  }
}

variables_of <- function(terms) unlist(lapply(terms, `[[`, "variables"))

# `fixed` is one number for all slopes, or numbers named by covariate.
fix_slopes <- function(term, fixed) {
  if (!is.null(term$reported) && !is.null(fixed)) {
    value <- if (is.null(names(fixed))) fixed else fixed[term$reported$covariate[1L]]
    if (is_number(unlist(value))) term[c("mean", "scale")] <- list(unname(unlist(value)), 0)
  }
  term
}

# The data with their `priors`, and with the `effects`: the two predictors and their coefficients.
with_effects <- function(data, options, priors, effort = NULL) {
  if (!is.list(priors) || is_prior(priors)) check_prior_names(priors, "survival")
  check_covariates_used(options)
  times <- lapply(names(slope_words), formula_times, data, options, effort)
  check_free_labels(data, c(
    if (options$young_years > 0L) "age",
    if (any(lengths(options$variables) > 0L)) c("year", "covariate", "effect")
  ))
  predictors <- fidelity_predictors(data, options$formulas, times, priors)
  check_free_labels(data, unlist(lapply(predictors, `[[`, "keys")))
  labels <- prior_labels(data)
  yearly <- vapply(options$variables, function(variables) "year" %in% variables, NA)
  sloped <- lapply(predictors, \(own) unlist(lapply(own$terms, \(term) term$reported$covariate)))
  defaults <- c(lapply(labels, \(own) prior_beta()), year_sd_priors()[yearly])
  check_prior_names(priors, c(names(defaults), slope_words[lengths(sloped) > 0L]))
  for (name in names(sloped)) check_fixed_slopes(predictors[[name]]$slopes, name, sloped[[name]])
  priors <- priors[!names(priors) %in% slope_words]
  data$priors <- effect_priors(priors, defaults, labels, ends = TRUE)
  data$effects <- numbered_predictors(predictors, data$priors)
  data
}

year_sd_priors <- function() lapply(stats::setNames(nm = sd_words), \(name) prior_lognormal(-1, 1))

fidelity_predictors <- function(data, formulas, times, priors = list()) {
  chances <- fidelity_chances(data)
  birds <- list(survival = age_cells(data), capture = data$groups)
  own <- list(survival = chances[[1L]], capture = chances[["capture"]])
  which <- names(formulas)
  Map(fidelity_predictor, which, formulas, birds[which], own[which], times, list(priors))
}

numbered_predictors <- function(predictors, priors) {
  numbered <- number_effects(lapply(predictors, `[[`, "terms"), priors)
  for (name in names(predictors)) predictors[[name]]$terms <- numbered$terms[[name]]
  c(predictors, list(numbered = numbered))
}

check_fixed_slopes <- function(fixed, name, covariates) {
  known <- if (is.null(names(fixed))) length(fixed) <= 1L else all(names(fixed) %in% covariates)
  if (!known || !all(vapply(fixed, is_number, NA))) {
    abort(c(
      "In {.arg priors}, {.field {slope_words[[name]]}} can only be fixed at a number.",
      i = "Give one for all slopes, or a list named by {some_of(quoted(unique(covariates)))}."
    ))
  }
}

check_free_labels <- function(data, taken) {
  clash <- names(data$groups)[plain_name(names(data$groups)) %in% taken]
  if (length(clash) > 0L) {
    abort(c(
      "{.arg by} cannot have {some_of(quoted(clash))}, which labels this model's own estimates.",
      i = "Leave it out. To group by its value at marking too, copy it under another name."
    ))
  }
}

# The cell of a predictor for rows of its birds and of its times.
predictor_cell <- function(predictor, bird, time) {
  (predictor$kind_of[bird] - 1L) * max(predictor$time_of) + predictor$time_of[time]
}

# By site and year, the row among the times of capture, or 0.
occasion_index <- function(days) {
  at <- capture_occasions(days)
  replace(array(0L, dim(days)), at, seq_len(nrow(at)))
}
