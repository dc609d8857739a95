# Runs the engine on a model's data.

#' Go on with a fit that was interrupted
#'
#' After Ctrl-C or Escape, the chains of a fit are kept where they stopped. This finishes them, and
#' returns the fit that the call would have returned, with the same draws. It can be interrupted
#' too.
#'
#' The chains are kept until another fit starts or R ends, and they hold the memory of their draws.
#' Those of [fit_by_species()] and of the studies are not kept.
#'
#' @return A [reencounter_fit].
#' @seealso [mcmc_control()]
#' @examples
#' # Nothing was interrupted here, so this says so.
#' try(resume_fit())
#' @export
resume_fit <- function() {
  if (is.null(process$interrupted)) {
    abort(c(
      "No fit was interrupted while sampling, or another has started since.",
      i = "Call the fitting function again."
    ))
  }
  complete_run(process$interrupted)
}

# `finish` is the model's last word on the fit.
sample_model <- function(model, data, arguments, finish = identity) {
  control <- check_control(arguments$control)
  definition <- model_definition(model)
  quantities <- definition$quantities(data)
  columns <- (definition$value_count %||% function(data) max(quantities$column))(data)
  settings <- unclass(control)
  may_pack <- !is.null(definition$may_pack) && definition$may_pack(data)
  settings$packed <- packs_draws(control, columns, may_pack)
  draw_bytes <- (if (settings$packed) 2 else 8) * columns * control$draws * control$chains
  settings$spare_bytes <- control$max_gib * 2^30 / 2 - draw_bytes
  settings$seed <- choose_seed(control$seed)
  settings$max_rhat <- max_rhat
  settings$max_sweeps <- control$max_sweeps %/% (definition$sweep_cost %||% 1L)
  if (!is.null(process$interrupted)) end_run(process$interrupted)
  run <- list2env(list(
    model = model, data = data, arguments = arguments, quantities = quantities,
    settings = settings, finish = finish, inputs = definition$inputs(data)
  ), parent = emptyenv())
  run$engine <- or_stopped(cpp_start_run(model, run$inputs, settings))
  complete_run(run)
}

# Packed draws take a quarter of the memory; see src/engine/draw_store.h.
packs_draws <- function(control, columns, may_pack) {
  total <- as.numeric(control$draws) * control$chains
  packed <- may_pack && 4 * 8 * total * columns > control$max_gib * 2^30
  check_memory(
    total * (columns * (if (packed) 0.25 + 1 / control$draws else 1) + 10), control$max_gib,
    "Keep fewer `draws` (the sampler thins as needed), or raise `max_gib` in mcmc_control()."
  )
  if (total > 1e9) abort(c("A fit can keep a billion draws at most.", i = "Lower {.arg draws}."))
  packed
}

or_stopped <- function(code, run = NULL) {
  tryCatch(code, `C++Error` = function(error) {
    if (!is.null(run)) end_run(run)
    abort(c(
      "The sampler stopped: {conditionMessage(error)}.",
      i = "Priors far from the data can cause this; try the default ones."
    ))
  })
}

end_run <- function(run) {
  cpp_end_run(run$engine)
  run$engine <- process$interrupted <- NULL
}

# A run is an environment, so that it holds what is done whenever it is interrupted. Its `result` is
# that of the engine, until the chains are lengthened.
complete_run <- function(run) {
  on.exit(if (!is.null(run$engine) && is.null(process$in_job)) {
    process$interrupted <- run
    inform("The fit is unfinished. {.code resume_fit()} goes on from here.")
  })
  progress <- progress_reporter(run$settings$progress)
  repeat {
    run$result <- run$result %||%
      or_stopped(cpp_advance(run$engine, usable_threads(run$settings), progress), run)
    if (length(run$result$stragglers) == 0L || resample_stragglers(run)) break
    if (!suspendInterrupts(lengthen_run(run))) break
  }
  end_run(run)
  result <- run$result
  about <- c(run$settings[c("seed", "min_ess")], result[c("warmup", "thin", "needs_draws")])
  if (result$divergences >= 0) about$divergences <- result$divergences
  if (!is.null(run$resampled)) {
    about$resampled <- take_rows(run$resampled, order(run$resampled$block))
  }
  fit <- new_fit(
    run$model, run$data, run$arguments, run$quantities, result$draws, list2DF(result$statistics),
    about
  )
  run$finish(warn_unconverged(fit))
}

lengthen_run <- function(run) {
  longer <- cpp_lengthen(run$engine)
  if (longer) run$result <- run$resampled <- NULL
  longer
}

# The bar belongs to the frame of the caller, and goes when that returns.
progress_reporter <- function(show, env = sys.frame(sys.parent())) {
  if (!show) {
    return(function(done, planned) NULL)
  }
  bar <- cli::cli_progress_bar("Sampling", total = NA, auto_terminate = FALSE, .envir = env)
  function(done, planned) {
    cli::cli_progress_update(set = done, total = planned, id = bar, .envir = env)
  }
}
