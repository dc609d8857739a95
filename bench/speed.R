# Our engine against JAGS and Stan: the worst quantity's bulk ESS per second on one core.
# Usage: Rscript bench/speed.R [shared folder] [--cases=pattern] [--jags-limit=s] [--stan-limit=s]
# Needs Linux, the installed package, posterior, callr, rjags and rstan. Run nothing beside it.
source("bench/measure.R")

option <- function(name, default) {
  given <- grep(paste0("^--", name, "="), commandArgs(), value = TRUE)
  if (length(given) > 0) utils::type.convert(sub(".*=", "", given), as.is = TRUE) else default
}
limits <- c(ours = Inf, stan = option("stan-limit", 600), jags = option("jags-limit", 600))
targets <- c(
  robin = 30, nightingale_weights = 30, nightingale_stick = 30, brant = 20, blackcap = 300
)

in_fresh_process <- function(engine, ...) {
  callr::r(function(engine, ...) {
    source("bench/measure.R")
    get(paste0("measure_", engine))(...)
  }, list(engine, ...))
}

# The median of three seeds. JAGS has no usable fidelity model, and may stop on the brant.
measure <- function(engine, case) {
  if (engine == "jags" && case$model == "fidelity") {
    return(NULL)
  }
  runs <- list()
  length <- 1000
  for (seed in 1:3) {
    run <- tryCatch(
      in_fresh_process(engine, case, seed, limits[[engine]], length), error = identity
    )
    if (inherits(run, "error")) {
      if (engine != "jags") stop(run)
      message("JAGS stopped: ", conditionMessage(run))
      next
    }
    message(sprintf("  %s, seed %d: ESS %.0f in %.3f s", engine, seed, run$ess, run$seconds))
    length <- run$length
    runs <- c(runs, list(run))
  }
  rates <- vapply(runs, function(run) run$ess / run$seconds, numeric(1))
  if (length(runs) > 0) runs[[order(rates)[length(runs) %/% 2 + 1]]]
}

cases <- speed_cases()
cases <- cases[grep(option("cases", ""), names(cases))]
table <- do.call(rbind, lapply(names(cases), function(name) {
  message(name)
  runs <- Filter(Negate(is.null), sapply(names(limits), measure, cases[[name]], simplify = FALSE))
  rows <- do.call(rbind, lapply(runs, function(run) {
    # The largest gap to our means: in posterior SDs, and in standard errors of the two runs.
    gap <- max(abs(run$mean - runs$ours$mean) / run$sd)
    data.frame(
      seconds = run$seconds, ess = run$ess, bulk_per_s = run$ess / run$seconds,
      tail_per_s = run$tail / run$seconds, peak_mib = run$peak, gap_sd = gap,
      agrees = gap < 4 * sqrt(1 / run$ess + 1 / runs$ours$ess)
    )
  }))
  ratio <- rows$bulk_per_s[1] / rows$bulk_per_s
  ok <- rows$agrees & (names(runs) == "ours" | ratio >= targets[[name]])
  cbind(case = name, engine = names(runs), rows, ratio, target = targets[[name]], ok)
}))
options(width = 150)
finish(table)
