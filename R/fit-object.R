# What every model provides, and the object that a fit is.
#
# A model's `data` are its checked tables and priors. Its definition is a list of functions of
# those data, through which the shared methods do whatever differs between models:
#
#   title, headline  what print() calls it, and the parameters that it shows first
#   unbounded        optional: parameters that are no probabilities, and may lie above 1
#   quantities       a table of `parameter`, labels, and `column` (in the engine's values)
#   inputs           the named numbers that its C++ class reads
#   describe, nobs   lines about the data, and the number of observations
#   simulate         input tables drawn at one vector of values
#   marginals        the prior of each value; see R/overlap.R
#   predictive       replicated counts at each row of a matrix of values; see R/predictive-check.R
#   pointwise        the log-likelihood of each unit at each such row; see R/log-lik.R
#   methods          the paragraph that report() gives for a fit
#   findings         what diagnose() should say of the data, beyond the checks that all models share
#   separation       optional: a further, dearer check of that kind; see R/separation.R

fit_format_version <- 1L

model_definition <- function(model) get(paste0(model, "_definition"), mode = "function")()

definition_of <- function(fit) model_definition(fit$model)

label_names <- function(quantities) setdiff(names(quantities), c("parameter", "column"))

# "E Europe,West"
label_text <- function(labels, sep = ",") {
  text <- character(nrow(labels))
  for (column in labels) {
    has <- !is.na(column)
    text[has] <- paste0(text[has], sep, column[has])
  }
  substring(text, nchar(sep) + 1L)
}

# "proportion[E Europe,West]". Labels that hold commas could give two quantities one name.
variable_names <- function(quantities) {
  labels <- label_text(quantities[label_names(quantities)])
  make.unique(paste0(quantities$parameter, ifelse(nzchar(labels), paste0("[", labels, "]"), "")))
}

# `draws` is draws by chains by columns, and `statistics` has a row per column. Quantities that are
# equal by definition, as those of tied months are, share a column.
new_fit <- function(model, data, arguments, quantities, draws, statistics, run) {
  structure(
    list(
      format_version = fit_format_version,
      package_version = unname(getNamespaceVersion("reencounter")),
      model = model, arguments = arguments, data = data, quantities = quantities,
      draws = draws, statistics = statistics, run = run
    ),
    class = c(paste0("reencounter_", model), "reencounter_fit")
  )
}

is_mcmc <- function(fit) !is.null(fit$statistics$rhat)

check_mcmc_fit <- function(fit, name = deparse(substitute(fit))) {
  if (!is_mcmc(check_fit(fit, name))) {
    abort(c(
      "This needs a Bayesian fit, and the division coefficient has no likelihood or prior.",
      i = "Fit the same tables with {.fn fit_connectivity}."
    ))
  }
  fit
}

draw_count <- function(fit) prod(dim(fit$draws)[1:2])

# Draws by columns, with one chain after the other.
draw_matrix <- function(fit, rows = seq_len(draw_count(fit)),
                        columns = seq_len(dim(fit$draws)[3L])) {
  matrix(fit$draws[outer(rows, (columns - 1) * draw_count(fit), "+")[TRUE]], length(rows))
}

# Up to `count` draws, evenly spaced through all chains.
spaced_draws <- function(fit, count) {
  draw_matrix(fit, unique(round(seq(1, draw_count(fit), length.out = min(count, draw_count(fit))))))
}

nearest <- function(text, choices) {
  quoted(choices[which.min(utils::adist(text, choices, ignore.case = TRUE))])
}

# The rows of the quantities that have one of these parameter words or variable names.
select_quantities <- function(fit, wanted, name = "parameter") {
  quantities <- fit$quantities
  if (is.null(check_strings(wanted, null = TRUE, name = name))) {
    return(seq_len(nrow(quantities)))
  }
  words <- unique(quantities$parameter)
  variables <- if (!all(wanted %in% words)) variable_names(quantities)
  unknown <- setdiff(wanted, c(words, variables))
  if (length(unknown) > 0L) {
    abort(c(
      "This fit has nothing called {some_of(quoted(unknown))}.",
      i = "Its parameters are {some_of(quoted(words), 10L)}.",
      i = "A single quantity is named by its labels, as in {nearest(unknown[1L], variables)}."
    ))
  }
  unique(unlist(lapply(wanted, function(one) {
    c(which(quantities$parameter == one), which(variables == one))
  })))
}
