# Our engine against JAGS and Stan: the worst quantity's bulk ESS per second on one core.
# Usage: Rscript bench/speed.R [shared folder] [--cases=pattern] [--limit=seconds]
# Needs Linux, the installed package, posterior, callr, rjags and rstan. Run nothing beside it.
source("bench/measure.R")

limit <- option("limit", 600)
targets <- c(
  robin = 30, nightingale_weights = 30, nightingale_stick = 30, brant = 20, blackcap = 300
)

# NULL if a peer stops with an error or runs out of time.
in_fresh_process <- function(engine, case, seed, ..., timeout = Inf) {
  call <- function(engine, ...) {
    source("bench/measure.R")
    get(paste0("measure_", engine))(...)
  }
  arguments <- list(engine, case, seed, ...)
  run <- tryCatch(callr::r(call, arguments, timeout = timeout), error = identity)
  if (!inherits(run, "error")) {
    figures <- sprintf("ESS %.0f in %.3f s", run$ess, run$seconds)
    if (isTRUE(run$stopped)) figures <- paste0(figures, ", then an error")
    message(sprintf("  %s, seed %d: %s", engine, seed, figures))
    return(run)
  }
  if (engine == "ours") stop(run)
  message(sprintf("  %s, seed %d: %s", engine, seed, conditionMessage(run$parent %||% run)))
}

# Stan cannot extend a run, so one that falls short is repeated longer. The last that ends counts.
stan_runs <- function(case) {
  compiled_stan(peer_problem(case)$model)
  length <- 1000
  lapply(1:3, function(seed) {
    last <- NULL
    repeat {
      run <- in_fresh_process("stan", case, seed, length, timeout = limit + 20)
      last <- run %||% last
      if (is.null(run) || run$ess >= target_ess || run$seconds > 0.6 * limit) {
        return(last)
      }
      length <<- ceiling(length * min(1.4 * target_ess / run$ess, 0.9 * limit / run$seconds))
    }
  })
}

# The run of median speed; of two, the faster. JAGS has no usable fidelity model.
measure <- function(engine, case) {
  runs <- Filter(Negate(is.null), switch(engine,
    ours = lapply(1:3, function(seed) in_fresh_process(engine, case, seed)),
    stan = stan_runs(case),
    jags = if (case$model != "fidelity") {
      lapply(1:3, function(seed) in_fresh_process(engine, case, seed, limit))
    }
  ))
  rates <- vapply(runs, function(run) run$ess / run$seconds, numeric(1))
  if (length(runs) > 0) c(runs[[order(rates)[length(runs) %/% 2 + 1]]], seeds = length(runs))
}

options(width = 180)
cases <- speed_cases()
cases <- cases[grep(option("cases", ""), names(cases))]
table <- do.call(rbind, lapply(names(cases), function(name) {
  message(name)
  runs <- sapply(c("ours", "stan", "jags"), measure, cases[[name]], simplify = FALSE)
  runs <- Filter(Negate(is.null), runs)
  rows <- do.call(rbind, lapply(runs, function(run) {
    # The largest gap to our means: in posterior SDs, and in standard errors of the two runs.
    gaps <- abs(runs$ours$mean - run$mean) / run$sd
    gap <- max(gaps)
    data.frame(
      seeds = run$seeds, seconds = run$seconds, ess = run$ess, bulk_per_s = run$ess / run$seconds,
      tail_per_s = run$tail / run$seconds, peak_mib = run$peak, gap_sd = gap,
      gap_in = names(which.max(gaps)), agrees = agree(gap, run$ess, runs$ours$ess)
    )
  }))
  ratio <- rows$bulk_per_s[1] / rows$bulk_per_s
  ok <- rows$agrees & (names(runs) == "ours" | ratio >= targets[[name]])
  rows <- cbind(case = name, engine = names(runs), rows, ratio, target = targets[[name]], ok)
  print(rows, digits = 3, row.names = FALSE)
}))
finish(table)
