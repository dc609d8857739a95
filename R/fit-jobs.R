# Runs independent jobs wherever the user's future::plan() says, and in this process without one.

# Calls `fun` on each element of the list `jobs`, whose names are used in reports. Each call starts
# from its own state of R's generator, which depends only on `seed` and the job's position, so the
# results are the same under any plan. `fun` travels to the workers with its environment.
#
#   uses     functions written by the user, whose global variables and packages the workers need
#   receive  called here on each value and its position as it arrives; its errors end the run
#
# Returns `values` (NULL for a job that failed), `seed`, and `problems`: a table of `job`,
# `type` ("error", "warning" or "message") and `message`. Problems are summed up in one warning,
# and it is an error if every job fails.
run_jobs <- function(jobs, fun, seed = NULL, progress = interactive(), uses = list(),
                     receive = function(value, position) value) {
  seed <- choose_seed(seed)
  seeds <- with_seed(seed, sample.int(.Machine$integer.max, length(jobs)))
  outcomes <- work_through(jobs, fun, seeds, progress, uses, receive)
  c(gather_outcomes(outcomes, names(jobs)), list(seed = seed))
}

# As run_jobs(), with a seed for each job, and without a report. Returns what run_job() does.
work_through <- function(jobs, fun, seeds, progress, uses, receive) {
  outcomes <- vector("list", length(jobs))
  frame <- environment()
  bar <- if (progress) cli::cli_progress_bar("Fitting", total = length(jobs), .envir = frame)
  deliver <- function(positions, results) {
    for (i in seq_along(positions)) {
      outcome <- results[[i]]
      if (!"error" %in% outcome$type) outcome$value <- receive(outcome$value, positions[i])
      frame$outcomes[[positions[i]]] <- outcome
    }
    if (progress) cli::cli_progress_update(length(positions), id = bar, .envir = frame)
  }
  if (has_plan()) {
    run_as_futures(jobs, fun, seeds, uses, deliver)
  } else {
    for (i in seq_along(jobs)) deliver(i, list(run_job(jobs[[i]], seeds[i], fun)))
  }
  outcomes
}

# The run has the seed and the progress bar, so its single fits have neither.
job_control <- function(control) replace(control, c("progress", "seed"), list(FALSE, NULL))

has_plan <- function() {
  requireNamespace("future", quietly = TRUE) && !inherits(future::plan(), "sequential")
}

run_job <- function(job, seed, fun) {
  outer <- process$in_job
  on.exit(process$in_job <- outer)
  process$in_job <- TRUE
  outcome <- list2env(list(type = character(), message = character()))
  note <- function(type, restart = NULL) {
    function(condition) {
      outcome$type <- c(outcome$type, type)
      outcome$message <- c(outcome$message, trimws(cli::ansi_strip(conditionMessage(condition))))
      if (!is.null(restart)) tryInvokeRestart(restart)
      NULL
    }
  }
  value <- tryCatch(
    withCallingHandlers(
      with_seed(seed, fun(job)),
      warning = note("warning", "muffleWarning"), message = note("message", "muffleMessage")
    ),
    error = note("error")
  )
  list(value = value, type = outcome$type, message = outcome$message)
}

# On a worker. The plan already fills the cores, so a fit takes one thread unless `threads` in
# mcmc_control() asks for more.
run_batch <- function(jobs, seeds, fun) {
  cores <- process$cores
  on.exit(process$cores <- cores)
  process$cores <- 1L
  Map(run_job, jobs, seeds, list(fun))
}

# Several batches a worker keep the workers evenly busy and the progress bar moving, and one
# future for each of thousands of quick jobs would cost more than the jobs.
run_as_futures <- function(jobs, fun, seeds, uses, deliver) {
  count <- min(length(jobs), 10 * future::nbrOfWorkers())
  batches <- split(seq_along(jobs), ceiling(seq_along(jobs) * count / length(jobs)))
  running <- list()
  for (positions in batches) {
    started <- or_error(start_batch(list(jobs[positions], seeds[positions], fun), uses))
    running <- c(running, list(list(positions = positions, future = started)))
    running <- deliver_finished(running, deliver)
  }
  while (length(running) > 0L) {
    Sys.sleep(0.02)
    running <- deliver_finished(running, deliver)
  }
}

# future looks for global variables in the functions that an expression names, and not in lists. So
# only the user's functions are named, and no variable of ours can hide one of theirs.
start_batch <- function(arguments, uses) {
  names(uses) <- sprintf(".reencounter_uses_%d", seq_along(uses))
  variables <- c(uses, list(.reencounter_batch = list(run_batch, arguments)))
  code <- as.call(c(
    as.name("{"), lapply(names(uses), as.name),
    quote(do.call(.reencounter_batch[[1L]], .reencounter_batch[[2L]]))
  ))
  home <- list2env(variables, parent = globalenv())
  future::future(code, envir = home, substitute = FALSE, seed = NULL)
}

# Returns the batches that are still running. If a worker is lost, its batch has failed.
deliver_finished <- function(running, deliver) {
  Filter(function(batch) {
    results <- batch$future
    if (!inherits(results, "error")) {
      results <- or_error(if (future::resolved(results, timeout = 0.01)) future::value(results))
    }
    if (inherits(results, "error")) {
      lost <- list(type = "error", message = paste("The worker failed:", conditionMessage(results)))
      results <- rep(list(lost), length(batch$positions))
    }
    if (!is.null(results)) deliver(batch$positions, results)
    is.null(results)
  }, running)
}

or_error <- function(code) tryCatch(code, error = identity)

gather_outcomes <- function(outcomes, labels) {
  types <- lapply(outcomes, `[[`, "type")
  problems <- new_table(
    job = rep(seq_along(outcomes), lengths(types)), type = as.character(unlist(types)),
    message = as.character(unlist(lapply(outcomes, `[[`, "message")))
  )
  report_problems(problems, labels %||% paste("job", seq_along(outcomes)))
  list(values = stats::setNames(lapply(outcomes, `[[`, "value"), labels), problems = problems)
}

report_problems <- function(problems, labels) {
  describe <- function(type, verb) {
    rows <- which(problems$type == type)
    jobs <- unique(problems$job[rows])
    if (length(jobs) > 0L) {
      sprintf(
        "%d of %s %s (%s). The first said: %s", length(jobs), count_of(length(labels), "fit"), verb,
        some_of(labels[jobs], 3L), problems$message[rows[1L]]
      )
    }
  }
  failures <- sum(problems$type == "error")
  if (failures > 0L && failures == length(labels)) {
    abort("{describe('error', 'failed')}", problems = problems)
  }
  lines <- c(describe("error", "failed"), describe("warning", "gave a warning"))
  if (length(lines) > 0L) warn(sprintf("{lines[%d]}", seq_along(lines)), problems = problems)
  if ("message" %in% problems$type) inform("{describe('message', 'gave a message')}")
}
