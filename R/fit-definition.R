# What every model provides. The model <name> has the functions fit_<name>() and
# <name>_definition(), and no other file uses its code or names it.
#
# A model's `data` are its checked tables and priors, and its `values` one vector of all that it
# estimates. Its definition is a list, through which the shared code does whatever differs between
# models. Every model has:
#
#   title, headline    what print() calls it, and the parameters that it shows first
#   columns            the columns that it reads from users' tables; see R/report-code.R
#   describe(data)     lines about the data
#   nobs(data)         the number of observations
#   simulate(data, values)    input tables drawn at one vector of values
#   expected(data, values)    the data as counts: `cells` (their `table`, labels and `observed`),
#                      the `size` of each one's binomial or NA for a Poisson count, and the
#                      `expected` counts. From here on, `values` has a row per draw
#   predictive(data, values)  the same for the counts that check the model, with `replicated` ones
#   findings(fit, shape)      what diagnose() says beyond the shared checks: a finding() or NULL,
#                      whose `check` is among the `finding_titles` of R/check-diagnose.R
#   methods(fit)       the paragraph that report() gives
#   citations          the works that the paragraph cites, in full
#
# A model that goes through sample_model() also has:
#
#   quantities(data)   a table of `parameter`, labels, and `column` (in the values)
#   inputs(data)       the named numbers that its C++ class reads
#   marginals(data)    the prior of each value; see R/fit-marginals.R
#   pointwise(data, values)   the log-likelihood of each unit; see R/check-log-lik.R
#
# Any other has `describe_run(fit)`, the line that print() gives in place of convergence.
#
# The rest is optional. A function that needs an entry refuses the fits of a model without it.
#
#   unbounded          the parameters that are no probabilities
#   print_first(data)  parameters that print() shows before the `headline`, in up to 60 rows
#   auxiliary          those that only serve the others, and that diagnose() does not judge by prior
#   value_count(data)  the number of values, if some that are stored are no quantities
#   sweep_cost         how many times one sweep counts against `max_sweeps`
#   may_pack(data)     whether its draws may be packed if they are many. They must fit into floats
#   upgrade(fit)       a fit of format 1 or 2 with today's `data` and `arguments`, and the same
#                      draws. definition_of() hands these to all other entries
#   annotate(data, labels)    further columns for the rows of a summary that have these labels
#   mean_expected(data, values, only_found, progress)   the mean of `expected`, where that is
#                      faster; see mean_counts() in R/check-fitted.R
#   whole_tables       the arguments whose every column it reads
#   given(fit)         the labels of each row of the user's reencounters, whose order fitted() keeps
#   extrapolate(fit, newdata, parameter)   for predict(): the `parameter`, `labels` and `draws` of
#                      birds that need not be in the fit, or NULL to look them up among its own
#   birds(data, values)       as `pointwise`, with birds as the units, if those of that are counts
#   prior_table(fit)   each `parameter` with its `prior` in words, if the paragraph leaves them out
#   atlas_species(data)       the species that report() takes one by one, through subset()
#   decided_by(fit, columns)  a row for each value, which may be NA but for `columns`. `decided_by`
#                      is "data", "pooling", "prior" or "bounds"; R/fit-verdict.R explains the
#                      `move` and the `remedy`
#   judge_sums(fit, sets, weights, sd)   the same for sums of proportions. `weights` is regions by
#                      sums, `sets` has one column of the draws for each set, and `sd` is that of
#                      each sum in each set
#   beyond_counts(fit)   in place of both, for a model that cannot vouch for any value: "prior" or
#                      "bounds" for those that the counts cannot decide, and else NA
#   cautions(fit)      findings that say that another model would suit the data better
#   separation(fit, shape)    further findings, too dear to be sought first
#   proportions        for the figures and averages of the parameter `proportion`, whose quantities
#                      must have the regions running fastest. A list of:
#     labels(data)       the `origin`, `region` and `season` (or NULL) labels, each in its order
#     found(data)        a table of the reencounters `n`, by the labels that tell the proportions
#                        apart; one without a row has none. Asked only of a fit of one species
#     located(data)      a table of the birds `n` that were found or tracked, by the labels of the
#                        proportions, for all species. Rows may repeat
#     ringed(data)       optional: the number ringed of each origin, or NA, for plot_flows()
#     ringed_young(data) optional: whether "young" means ringed young, and found at any age
#     remedy             optional: what to do if a proportion has no estimate
#   sensitivity        for prior_sensitivity(). A list of:
#     alternatives(data)         the priors to try by default, named
#     set(priors, alternative)   the fit's argument `priors` with one of them, or of the user's
#   design             for study_design(). A list of:
#     origins(data)      the origins that can get further `tracks`, and further `rings`
#     add_rings(data, values, origin, n), add_tracks(data, values, origin, n)
#                        the data with `n` further birds of that origin, simulated at the values
#     add_tags(data, values, origin, n, measure)   optional: as add_tracks, for birds that are
#                        placed roughly. measure(regions) gives their likelihoods, birds by regions
#     assume(parameters, ringed, seasons)   optional: a start without a fit. NULL if the arguments
#                        are another model's; else its `data`, and `draw()`, which gives one
#                        replicate's `data` and `values`
#   bird_places(data, values)  the table of locate_birds(), or NULL
#   states(data)       for plot_states(), or NULL: the names of the `groups`, the columns of their
#                      `survival` and `fidelity`, and the `scope` of these in words

definition_entries <- list(
  text = c("title", "headline", "columns", "citations"),
  functions = c("describe", "nobs", "simulate", "expected", "predictive", "findings", "methods"),
  sampled = c("quantities", "inputs", "marginals", "pointwise"),
  optional_data = c("unbounded", "auxiliary", "sweep_cost", "whole_tables"),
  optional_functions = c(
    "describe_run", "value_count", "upgrade", "annotate", "given", "extrapolate", "birds",
    "atlas_species", "decided_by", "beyond_counts", "cautions", "separation", "states",
    "print_first", "judge_sums", "bird_places", "prior_table", "may_pack", "mean_expected"
  ),
  optional_lists = c("proportions", "sensitivity", "design")
)

# A misspelt entry would silently switch a feature off, so each must be listed above.
new_definition <- function(entries, model) {
  kinds <- definition_entries
  needed <- c(kinds$text, kinds$functions, if (is.null(entries$describe_run)) kinds$sampled)
  callable <- names(entries) %in% c(kinds$functions, kinds$sampled, kinds$optional_functions)
  wrong <- c(
    setdiff(needed, names(entries)), setdiff(names(entries), unlist(kinds)),
    names(entries)[duplicated(names(entries)) | callable != vapply(entries, is.function, NA)]
  )
  if (length(wrong) > 0L) {
    abort("The definition of {model} has absent, unknown or ill-typed entries: {some_of(wrong)}.")
  }
  entries
}

model_definition <- function(model) {
  new_definition(get(paste0(model, "_definition"), mode = "function")(), model)
}

model_names <- function() {
  setdiff(sub("_definition$", "", ls(topenv(), pattern = "_definition$")), c("model", "new"))
}

# One entry of every definition that has it, named by model.
entry_of_models <- function(entry) {
  entries <- lapply(stats::setNames(nm = model_names()), \(model) model_definition(model)[[entry]])
  Filter(Negate(is.null), entries)
}

upgraded <- function(fit) {
  upgrade <- if (fit$format_version < data_format_version) model_definition(fit$model)$upgrade
  if (is.null(upgrade)) fit else replace(upgrade(fit), "format_version", fit_format_version)
}

# Only a model's own code reads its data, so an older fit is upgraded on the way there.
definition_of <- function(fit) {
  definition <- model_definition(fit$model)
  if (is.null(definition$upgrade) || fit$format_version >= data_format_version) {
    return(definition)
  }
  delayedAssign("current", upgraded(fit))
  rapply(definition, how = "replace", classes = "function", f = function(entry) {
    switch(names(formals(entry))[1L],
      data = function(data, ...) entry(if (identical(data, fit$data)) current$data else data, ...),
      fit = function(fit, ...) entry(upgraded(fit), ...),
      entry
    )
  })
}

model_loglik <- function(model, data, table, derived = character()) {
  definition <- model_definition(model)
  values <- parameter_values(table, definition$quantities(data), derived, definition$unbounded)
  cpp_log_likelihood(model, definition$inputs(data), t(values))
}

main_parameter <- function(fit) intersect(definition_of(fit)$headline, fit$quantities$parameter)[1L]
