#' Fit each species on its own
#'
#' Splits the tables by `species` and fits one model to each, with nothing shared. To let the
#' species borrow from one another, use [fit_migration()]. Every species gets all the regions of
#' `reencounters`, since a region without reencounters may still hold its birds; `bounds` can rule
#' one out.
#'
#' The fits run wherever `future::plan()` says, such as on a cluster, and in this process without a
#' plan. The results are the same under any plan. A fit that fails is reported in a warning, and
#' the others are kept. Row numbers in such a report count within the species.
#'
#' @param reencounters A data frame with `species` and the columns that the model needs.
#' @param ringed A data frame with `species` and the columns that the model needs, or `NULL`.
#' @param ... Further arguments of the fitting function, by name. A data frame with a column
#'   `species` is split too; in `bounds`, a species of `NA` means all.
#' @param model `"seasonal"` for [fit_seasonal()], or `"connectivity"` for [fit_connectivity()].
#' @param control Settings from [mcmc_control()]. Each fit gets a seed of its own from `seed`.
#' @return A list of [reencounter_fit]s named by species, with `NULL` for a fit that failed. Its
#'   attribute `problems` is a data frame of each error, warning and message: `species`, `type` and
#'   `message`. [summary() and other methods][reencounter_by_species] take the whole list.
#' @examples
#' # Kania and Busse's hypothetical example, and a made-up species with half the reencounters.
#' found <- data.frame(
#'   species = rep(c("Thrush", "Finch"), each = 4), origin = rep(c("first", "second"), each = 2),
#'   region = c("A", "B"), n = c(100, 10, 60, 24, 50, 5, 30, 12)
#' )
#' ringed <- data.frame(
#'   species = rep(c("Thrush", "Finch"), each = 2), origin = c("first", "second"), n = c(1e4, 15000)
#' )
#' fits <- fit_by_species(found, ringed, model = "connectivity")
#' summary(fits, "recovery")
#' @export
fit_by_species <- function(reencounters, ringed = NULL, ..., model = c("seasonal", "connectivity"),
                           control = mcmc_control()) {
  model <- check_choice(model, c("seasonal", "connectivity"))
  control <- check_control(control)
  refuse_captures(reencounters)
  arguments <- c(list(reencounters = reencounters), Filter(Negate(is.null), list(ringed = ringed)))
  by_species <- c(names(arguments), names(Filter(has_species, list(...))))
  arguments <- c(arguments, list(...))
  known <- setdiff(names(formals(paste0("fit_", model))), "...")
  if (!all(names(arguments) %in% known) || anyDuplicated(names(arguments)) > 0L) {
    abort(c(
      "Further arguments must be those of {.fn fit_{model}}, each given once and by name.",
      x = "Got {some_of(quoted(names(arguments)), 12L)}.", i = "They are {.arg {known}}."
    ))
  }
  labels <- species_columns(arguments[by_species])
  check_spelling(labels, "species")
  species <- used_levels(labels$reencounters)
  if (length(species) == 0L) abort(c("The tables have no species.", i = "Give rows for each."))
  for (name in by_species) refuse_species(labels, name, "reencounters")
  arguments$reencounters <- with_all_labels(reencounters)

  settings <- job_control(control)
  jobs <- lapply(stats::setNames(nm = species), function(name) {
    own <- Map(rows_of_species, arguments[by_species], labels, name)
    own[vapply(own, nrow, integer(1)) == 0L] <- list(NULL)
    arguments[by_species] <- own
    list(model = model, arguments = c(arguments, list(control = settings)))
  })
  run <- run_jobs(jobs, fit_job, control$seed, control$progress)
  problems <- run$problems
  structure(
    run$values,
    problems = list2DF(c(list(species = species[problems$job]), problems[-1L])),
    class = c("reencounter_by_species", "list")
  )
}

refuse_captures <- function(table) {
  columns <- plain_name(names(table))
  if (all(c("bird", "site") %in% columns) && !"region" %in% columns) {
    abort(c(
      "The first table holds captures of birds, and {.fn fit_by_species} fits counts by region.",
      i = "For site fidelity, use {.code fit_fidelity(captures, effort, by = \"species\")}."
    ))
  }
}

has_species <- function(x) is.data.frame(x) && "species" %in% plain_name(names(x))

rows_of_species <- function(table, species, name) take_rows(table, is.na(species) | species == name)

# As factors, so that a species keeps the origins and regions in which only others were found.
with_all_labels <- function(reencounters) {
  table <- as_input_table(reencounters, "reencounters", c("origin", "region"))
  for (column in names(table)) {
    reencounters[[match(column, plain_name(names(reencounters)))]] <- label_column(table, column)
  }
  reencounters
}

fit_job <- function(job) do.call(paste0("fit_", job$model), job$arguments)
