# The object that a fit is, and the ways into its quantities and draws.

fit_format_version <- 4L
# The models' data are as they were in this format. Older ones need the `upgrade` of a definition.
data_format_version <- 3L

# `draws` is draws by chains by columns. It may be packed, so read it with draw_matrix().
# `statistics` has a row per column. Quantities that are equal by definition, as those of tied
# months are, share a column.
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
      paste(
        "This needs a Bayesian fit, and the {tolower(definition_of(fit)$title)} has no likelihood",
        "or prior."
      ),
      i = "Fit the same tables with {.fn fit_connectivity}."
    ))
  }
  fit
}

#' @export
dim.reencounter_packed <- function(x) attr(x, "shape")

draw_count <- function(fit) prod(dim(fit$draws)[1:2])

# Draws by columns, with one chain after the other.
draw_matrix <- function(fit, rows = seq_len(draw_count(fit)),
                        columns = seq_len(dim(fit$draws)[3L])) {
  if (is.raw(fit$draws)) {
    return(cpp_unpack(fit$draws, rows, columns))
  }
  if (identical(as.numeric(rows), as.numeric(seq_len(draw_count(fit))))) {
    return(`dim<-`(fit$draws[, , columns, drop = FALSE], c(length(rows), length(columns))))
  }
  matrix(fit$draws[outer(rows, (columns - 1) * draw_count(fit), "+")[TRUE]], length(rows))
}

# Up to `count` draws, evenly spaced through all chains.
spaced_rows <- function(fit, count) {
  unique(round(seq(1, draw_count(fit), length.out = min(count, draw_count(fit)))))
}

spaced_draws <- function(fit, count) draw_matrix(fit, spaced_rows(fit, count))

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

check_fit <- function(fit, name = deparse(substitute(fit))) {
  if (!inherits(fit, "reencounter_fit")) {
    abort_argument(name, "a fit, as returned by fit_connectivity() and its relatives", fit)
  }
  if (fit$format_version > fit_format_version) {
    abort(c(
      "This fit was saved by a newer reencounter ({fit$package_version}).",
      x = "Its format is {fit$format_version}; this version reads up to {fit_format_version}.",
      i = "Update the package."
    ))
  }
  fit
}

labels_of <- function(fit, rows) {
  take_rows(fit$quantities[setdiff(names(fit$quantities), "column")], rows)
}
