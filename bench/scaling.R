# Threads, overhead, growth with the size of the data, and the robin paper's own JAGS run.
# Usage: Rscript bench/scaling.R [shared folder]
# Needs Linux, the installed package, posterior, callr and rjags. Run nothing beside it.
source("bench/measure.R")
source("bench/tables.R")

median_time <- function(run) stats::median(vapply(1:3, function(seed) timed(run(seed)), numeric(1)))

robin_case <- speed_cases()$robin
fit <- fit_case(robin_case, seed = 1)
default <- median_time(function(seed) fit_case(robin_case, seed = seed))
serial <- median_time(function(seed) fit_case(robin_case, seed = seed, threads = 1))
checks <- timed(do.call(reencounter:::seasonal_data, robin_case$arguments))
# Once only: a second call would find the prior already simulated.
reading <- timed(utils::capture.output(invisible(summary(fit)), print(fit)))

# JAGS's slice sampler sometimes stops at a hyperparameter. Such a run is not counted.
problem <- peer_problem(robin_case)
for (seed in 2:6) {
  jags <- try(timed({
    model <- start_jags(problem, seed, chains = 2, adapt = 5000)
    rjags::coda.samples(model, problem$reported, 15000, thin = 2, progress.bar = "none")
  }))
  if (is.numeric(jags)) break
}

# Milliseconds per sweep, the memory that a fit adds and its number of draws, in a fresh process.
sweep_cost <- function(origins, regions) {
  callr::r(function(origins, regions) {
    source("bench/measure.R")
    source("bench/tables.R")
    case <- list(model = "seasonal", arguments = simulated_seasonal(origins, regions))
    before <- reset_peak()
    seconds <- timed(fit <- suppressWarnings(fit_case(case, thin = 1, threads = 1, seed = 1)))
    sweeps <- 4 * (1000 + glance(fit)$warmup)
    c(1000 * seconds / sweeps, peak_mib() - before, length(fit$draws))
  }, list(origins, regions))
}
sweeps <- in_turns(sweep_cost, list(base = list(2, 4), sets = list(20, 4), regions = list(2, 40)))
sweep_row <- function(what, large) ratio_row(what, sweeps[1, large], sweeps[1, "base"], 12)
memory_row <- function(what, large) {
  ratio_row(what, sweeps[2, large], sweeps[2, "base"], sweeps[3, large] / sweeps[3, "base"])
}

capture_cost <- function(captures) {
  callr::r(function(captures) {
    source("bench/measure.R")
    source("bench/tables.R")
    case <- list(model = "fidelity", arguments = simulated_captures(captures))
    c(stats::median(sapply(1:3, function(seed) timed(fit_case(case, seed = seed)))), peak_mib())
  }, list(captures))
}
captures <- in_turns(capture_cost, list(few = list(1e5), many = list(1e6)))

sizes <- expand.grid(regions = c(4, 10, 20), birds = c(2e4, 2e6))
print(digits = 3, row.names = FALSE, cbind(sizes, t(mapply(function(regions, birds) {
  case <- list(model = "seasonal", arguments = simulated_seasonal(2, regions, birds))
  seconds <- timed(fit <- fit_case(case, threads = 1, seed = 1))
  about <- glance(fit)
  c(seconds = seconds, converged = about$converged, ess_per_s = about$min_ess_bulk / seconds)
}, sizes$regions, sizes$birds))))

options(width = 150)
finish(rbind(
  ratio_row("default robin fit / the paper's JAGS run (s)", default, jags, 1 / 20),
  ratio_row("two threads / one (s)", default, serial, 0.6),
  ratio_row("checks, summary and print / default fit (s)", checks + reading, default, 0.25),
  sweep_row("sweep with ten times the sets (ms)", "sets"),
  sweep_row("sweep with ten times the regions (ms)", "regions"),
  memory_row("memory with ten times the sets (MiB)", "sets"),
  memory_row("memory with ten times the regions (MiB)", "regions"),
  ratio_row("a million captures / 100,000 (s)", captures[1, "many"], captures[1, "few"], 15),
  ratio_row("memory for a million captures / 2 GiB (MiB)", captures[2, "many"], 2048, 1)
))
