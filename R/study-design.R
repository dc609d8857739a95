#' How much would more rings or tracks help, and where?
#'
#' Forecasts the width of the intervals of the proportions after more birds are ringed or tracked,
#' in each origin in turn. Each replicate takes a set of true values, simulates the further birds,
#' adds them to the data in hand and fits the model again.
#'
#' From a fit, the true values are posterior draws, so the forecast allows for what is not yet
#' known, and the priors and bounds are those of the fit. From assumed values, the data in hand are
#' simulated too, from `ringed`, and the priors are the default ones. Either way the forecast holds
#' only if the model does.
#'
#' `tracks` counts birds whose device gives a result, not devices put on. In the seasonal model each
#' gives its region in every season, and the further birds are spread over an origin's ringing
#' months as its ringed birds are. Where the number ringed is unknown, it stays so: the further
#' birds add recaptures and reencounters.
#'
#' With `error`, the tags are only that accurate, as geolocators are. Each further bird gets a true
#' place, evenly within its region, and a position with that error, which then counts as in
#' [tracks_from_positions()]. This needs a fit of [fit_migration()].
#'
#' `to_halve` is about how many birds would halve an interval. It takes the precision,
#' `1 / width^2`, to grow in step with their number, so try the number that it gives before you rely
#' on it. It is `NA` where the simulation shows no clear gain.
#'
#' There are `replicates` fits for each origin and each number of rings or tracks, up to 100,000 in
#' all. They run wherever `future::plan()` says, with the same results under any plan. A fit that
#' fails or does not converge is reported and left out.
#'
#' @param x A fit of [fit_migration()], [fit_connectivity()] or [fit_seasonal()]; or a data frame of
#'   assumed values for one of the last two, as for
#'   [simulate_connectivity()] or, if `ringed` has `ringing_month`, [simulate_seasonal()].
#' @param ... Must be empty.
#' @param rings,tracks Vectors of whole numbers, or `NULL`: the numbers of further birds to try.
#' @param error The accuracies of the tags to try, or `NULL` for exact tracks: a vector of standard
#'   deviations in km, or a data frame with a row for each kind of tag, as from [position_error()].
#' @param regions With `error`, the areas of the regions, if the fit has none; or `NULL`.
#' @param origins A character vector: the origins to try them in. `NULL` means all.
#' @param ringed With assumed values, a data frame of the numbers ringed so far; see [input_tables].
#' @param seasons With assumed values, a named list of month vectors, or `NULL` for the default.
#' @param replicates A whole number, at least 2: the simulated data sets for each option.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param control Settings from [mcmc_control()]. Its `seed` fixes the whole result.
#' @return An object of class `reencounter_design`, with `print()` and `plot()`.
#' * `summary()` gives a data frame with a row per option: what is `added`, how many (`n`) and to
#'   which origin (`added_to`); the mean width of the intervals of all proportions, `width_now` and
#'   `width`; the Monte Carlo standard error `se` of the latter; `narrowing`, which is
#'   `1 - width / width_now`; and the number of `replicates` that were used. Proportions that
#'   `bounds` fixes do not count. `to_halve` is for the mean width of that origin's own
#'   proportions. Tags have their larger standard deviation in `error`.
#' * `as.data.frame()` gives the same for each proportion, with its labels.
#' @examples
#' # Kania and Busse's hypothetical example. Use more replicates for a real decision.
#' found <- rbind(first = c(A = 100, B = 10), second = c(A = 60, B = 24))
#' fit <- fit_connectivity(found, c(first = 10000, second = 15000))
#' design <- study_design(fit, rings = 20000, tracks = c(10, 40), replicates = 5)
#' design
#' plot(design)
#' @export
study_design <- function(x, ..., rings = NULL, tracks = NULL, origins = NULL, ringed = NULL,
                         seasons = NULL, replicates = 20, level = 0.95, control = mcmc_control(),
                         error = NULL, regions = NULL) {
  check_dots_empty(...)
  replicates <- check_whole(replicates, min = 2L)
  control <- check_control(control)
  start <- (if (is.data.frame(x)) assumed_start else fit_start)(x, ringed, seasons)
  tags <- design_tags(start, error, regions, tracks)
  options <- design_options(start, rings, tracks, origins, tags$errors)
  if (nrow(options) * as.numeric(replicates) > 1e5) {
    abort(c("That is over 100,000 fits.", i = "Try fewer numbers, origins or replicates."))
  }
  seeds <- with_seed(choose_seed(control$seed), sample.int(.Machine$integer.max, 2L))
  # All options of a replicate start from the same truth and data, which sharpens their comparison.
  worlds <- with_seed(seeds[1L], lapply(seq_len(replicates), function(i) start$draw()))
  settings <- job_control(control)
  task <- list(
    model = start$model, control = settings, probabilities = interval_of(level), tags = tags
  )

  tried <- stack_tables(list(options, if (is.null(start$fit)) new_table(added = "nothing")))
  option <- rep(seq_len(nrow(tried)), each = replicates)
  jobs <- Map(function(row, world) c(task, world, take_rows(tried, row)), option, worlds)
  options$tag <- tried$tag <- NULL
  names(jobs) <- paste0(label_text(tried, " ")[option], " #", seq_len(replicates))
  widths <- split(run_jobs(jobs, design_job, seeds[2L], control$progress)$values, option)
  widths <- lapply(widths, function(rows) do.call(rbind, unname(rows)))
  now <- if (is.null(start$fit)) {
    widths[[nrow(tried)]]
  } else {
    rbind(interval_widths(start$fit, task$probabilities))
  }
  new_design(start, options, widths[seq_len(nrow(options))], now, level)
}

# A start has the `model`, its `data`, and a function that draws true `values` and data in hand.
fit_start <- function(fit, ringed, seasons) {
  if (!inherits(fit, "reencounter_fit") || is.null(definition_of(check_fit(fit))$design)) {
    fits <- paste0("fit_", names(entry_of_models("design")), "()", collapse = " or ")
    abort_argument("x", paste0("a fit of ", fits, ", or a data frame"), fit)
  }
  if (!is.null(ringed) || !is.null(seasons)) {
    abort(c("A fit has its own {.arg ringed} and {.arg seasons}.", i = "Leave them out."))
  }
  if (length(unconverged(fit)) > 0L) {
    abort(c("The fit has not converged, so it gives no forecast.", i = "{convergence_remedy(fit)}"))
  }
  fit <- upgraded(fit)
  list(model = fit$model, data = fit$data, fit = fit, draw = function() {
    list(data = fit$data, values = as.vector(draw_matrix(fit, sample.int(draw_count(fit), 1L))))
  })
}

assumed_start <- function(parameters, ringed, seasons) {
  if (is.null(ringed)) {
    abort(c("Assumed values need {.arg ringed}.", i = "Give the numbers ringed so far."))
  }
  designs <- entry_of_models("design")
  for (model in names(designs)) {
    assume <- designs[[model]]$assume
    start <- if (!is.null(assume)) assume(parameters, ringed, seasons)
    if (!is.null(start)) break
  }
  c(list(model = model), start)
}

# The `errors` of the tags to try, and the `areas` in which they place birds; or NULL.
design_tags <- function(start, error, regions, tracks) {
  if (is.null(error)) {
    if (!is.null(regions)) abort(c("{.arg regions} needs {.arg error}.", i = "Give that too."))
    return(NULL)
  }
  definition <- model_definition(start$model)
  if (is.null(definition$design$add_tags) || length(tracks) == 0L) {
    abort(c(
      "{.arg error} needs {.arg tracks}, and a fit of {.fn fit_migration}.",
      i = "Give these, or leave it out."
    ))
  }
  if (max(check_bird_numbers(tracks, "tracks")) > 10000L) {
    abort_argument("tracks", "10,000 at most, for tags with an error", tracks)
  }
  if (is.numeric(error) && is.null(names(error)) && !is.matrix(error)) {
    error <- new_table(sd_east = error, sd_north = error)
  }
  labels <- definition$proportions$labels(start$data)$region
  areas <- design_areas(regions %||% start$fit$arguments[["regions"]], labels)
  list(errors = as_position_error(error, "error"), areas = areas)
}

# region_areas(), with the area `of_region` for each of the fit's `labels`.
design_areas <- function(regions, labels) {
  if (is.null(regions)) {
    abort(c("Tags with an {.arg error} need {.arg regions}.", i = "Give the regions' areas."))
  }
  areas <- known_regions(regions)
  areas$of_region <- match(labels, areas$labels)
  if (anyNA(areas$of_region)) {
    abort(c(
      "{.arg regions} has no place for {some_of(quoted(setdiff(labels, areas$labels)))}.",
      i = "Add rows, or spell the labels as in the fit."
    ))
  }
  areas
}

design_options <- function(start, rings, tracks, origins, errors = NULL) {
  open_to <- model_definition(start$model)$design$origins(start$data)
  known <- open_to$tracks
  origins <- unique(as_label(check_strings(origins, null = TRUE) %||% known))
  if (!all(origins %in% known)) {
    abort(c(
      "{.arg origins} has {some_of(quoted(setdiff(origins, known)))}, which the model lacks.",
      i = "Its origins are {some_of(quoted(known), 15L)}."
    ))
  }
  numbers <- list(rings = check_bird_numbers(rings, "rings"))
  numbers$tracks <- check_bird_numbers(tracks, "tracks")
  if (sum(lengths(numbers)) == 0L) {
    abort(c("There is nothing to try.", i = "Give {.arg rings} or {.arg tracks}, or both."))
  }
  unringed <- setdiff(origins, open_to$rings)
  if (length(rings) > 0L && length(unringed) > 0L) {
    abort(c(
      "Rings follow an origin's ringing months: there are none for {some_of(quoted(unringed))}.",
      i = "Choose other {.arg origins}, or try tracks alone."
    ))
  }
  options <- new_table(
    added = rep(rep(names(numbers), lengths(numbers)), each = length(origins)),
    n = rep(unlist(numbers, use.names = FALSE), each = length(origins)), added_to = origins
  )
  if (is.null(errors)) {
    return(options)
  }
  kinds <- ifelse(options$added == "tracks", nrow(errors), 1L)
  options <- take_rows(options, rep(seq_along(kinds), kinds))
  options$tag <- ifelse(options$added == "tracks", sequence(kinds), NA)
  options$error <- pmax(errors$sd_east, errors$sd_north)[options$tag]
  options
}

check_bird_numbers <- function(x, name) {
  whole <- is.numeric(x) && isTRUE(all(x >= 1 & x <= 1e9 & x == round(x)))
  if (!is.null(x) && !whole) abort_argument(name, "whole numbers from 1 to a billion", x)
  sort(unique(as.integer(x)))
}

# One replicate of one option. NULL if the fit has not converged, of which it has warned.
design_job <- function(job) {
  design <- model_definition(job$model)$design
  data <- switch(job$added,
    rings = design$add_rings(job$data, job$values, job$added_to, job$n),
    tracks = if (isTRUE(job[["error"]] > 0)) {
      design$add_tags(job$data, job$values, job$added_to, job$n, function(true) {
        measure_birds(true, job$tags$areas, take_rows(job$tags$errors, job[["tag"]]))
      })
    } else {
      design$add_tracks(job$data, job$values, job$added_to, job$n)
    },
    job$data
  )
  fit <- sample_model(job$model, data, list(control = job$control))
  if (length(unconverged(fit)) == 0L) interval_widths(fit, job$probabilities)
}

interval_widths <- function(fit, probabilities) {
  limits <- posterior_quantiles(fit, probabilities)
  (limits[, 2L] - limits[, 1L])[proportion_quantities(fit)$column]
}
