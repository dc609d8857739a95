# What the benchmarks share, and one timed run of one engine on one of the papers' cases.
library(reencounter)
source("validation/cases.R")
source("bench/peers/data.R")

# R would compile these scripts' functions at their second call, inside a timing. The packages
# under test come compiled.
invisible(compiler::enableJIT(0))

target_ess <- 1000

`%||%` <- function(x, y) if (is.null(x)) y else x

ratio_row <- function(what, top, bottom, limit) {
  data.frame(what, top, bottom, ratio = top / bottom, limit, ok = top / bottom <= limit)
}

# A machine's speed drifts, so the sizes take turns. Returns a column of medians for each.
in_turns <- function(cost, sizes, turns = 5) {
  apply(replicate(turns, sapply(sizes, do.call, what = cost)), 1:2, stats::median)
}

speed_cases <- function() {
  cases <- distribution_cases()
  c(cases[names(cases) != "woodcock"], list(blackcap = ces_cases()$SYLATR))
}

peak_mib <- function() {
  line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) / 1024
}

# Forgets the peak so far, and returns the memory in use.
reset_peak <- function() {
  invisible(gc())
  cat("5", file = "/proc/self/clear_refs")
  peak_mib()
}

# `draws` is draws by chains by variables.
worst_ess <- function(draws, measure = posterior::ess_bulk) {
  min(suppressWarnings(apply(draws, 3, measure)), na.rm = TRUE)
}

# Whether two runs' means, `gap` posterior SDs apart, are within four standard errors.
agree <- function(gap, ess, other_ess) gap < 4 * sqrt(1 / ess + 1 / other_ess)

# `compared` are the variables on which the engines must agree, in the same order for all.
result_of <- function(draws, seconds, peak, compared) {
  list(
    seconds = seconds, ess = worst_ess(draws), tail = worst_ess(draws, posterior::ess_tail),
    peak = peak, length = nrow(draws), mean = apply(draws[, , compared], 3, mean),
    sd = apply(draws[, , compared], 3, stats::sd)
  )
}

# The peer's model, data and starting values, and what its variables are called in our fit.
peer_problem <- function(case) {
  tables <- case$arguments
  if (case$model == "fidelity") {
    each <- paste0(rep(c("survival", "fidelity", "capture"), each = 2), c("[M]", "[F]"))
    return(list(
      model = "fidelity", data = fidelity_data(tables$captures, tables$effort),
      reported = c("phi", "lambda", "p", "psi"), ours = c(each, "capture_elsewhere"),
      theirs = c(paste0(rep(c("phi", "lambda", "p"), each = 2), c("[1]", "[2]")), "psi")
    ))
  }
  if (case$model == "connectivity") {
    regions <- c("Central", "West", "East")
    stick <- as.integer(tables$priors$proportion$family == "stick_breaking")
    origins <- unique(tables$reencounters$origin)
    return(list(
      model = "unknown_totals", reported = c("psi", "p", "N", "r", "m"),
      data = unknown_totals_data(tables$reencounters, tables$recaptures, regions, stick = stick),
      ours = sprintf("proportion[%s,%s]", origins, rep(regions, each = 4)),
      theirs = sprintf("m[%d,%d]", 1:4, rep(1:3, each = 4))
    ))
  }
  regions <- unique(tables$reencounters$region)
  seasons <- names(eval(formals(fit_seasonal)$seasons))
  k <- length(regions)
  bound <- matrix(1, k, 8, dimnames = list(regions, seasons))
  bound[cbind(tables$bounds$region, tables$bounds$season)] <- as.numeric(tables$bounds$upper)
  tie <- 1:12
  for (months in tables$tied_months) tie[months] <- months[1]
  list(
    model = "seasonal", reported = c("s", "r", "m"),
    data = seasonal_data(tables$reencounters, tables$ringed, regions, tie = tie, bound = bound),
    start = list(s = 0.9, r = matrix(0.003, k, 8), a = rep(1, k), b = rep(100, k)),
    ours = c("survival", sprintf("recovery[%s,%s]", regions, rep(seasons, each = k))),
    theirs = c("s", sprintf("r[%d,%d]", seq_len(k), rep(1:8, each = k)))
  )
}

# --cpu measures processor time in place of wall time, for a machine that is not idle.
timed <- function(code) sum(system.time(code)[if ("--cpu" %in% commandArgs()) 1:2 else 3])

rate <- function(run) run$ess / run$seconds

# The median of five seeds, after a call that loads the package's code.
typical_run <- function(case, compared, name) {
  fit <- function(...) suppressWarnings(fit_case(case, threads = 1, ...))
  fit(draws = 20, warmup = 0, thin = 1, seed = 1)
  runs <- lapply(1:5, function(seed) {
    seconds <- timed(result <- fit(min_ess = target_ess, seed = seed))
    result_of(as.array(result), seconds, NA, compared)
  })
  rates <- vapply(runs, rate, 0)
  cat(name, "in five runs of ours, effective draws a second:", round(rates), "\n")
  runs[[order(rates)[3]]]
}

beside_stan <- function(stan, ours) {
  gap <- max(abs(stan$mean - ours$mean) / ours$sd)
  data.frame(
    stan[c("seconds", "ess", "divergent")],
    stan_rate = rate(stan), our_seconds = ours$seconds, our_rate = rate(ours),
    ratio = rate(ours) / rate(stan), largest_gap_sd = gap, ok = agree(gap, stan$ess, ours$ess)
  )
}

drawn <- function(plot) {
  file <- tempfile(fileext = ".png")
  grDevices::png(file, 1400, 1000)
  on.exit(grDevices::dev.off())
  print(plot)
}

# The first call loads the package's code, as compiling and loading is left out for the peers.
measure_ours <- function(case, seed) {
  suppressWarnings(fit_case(case, draws = 20, warmup = 0, thin = 1, threads = 1, seed = seed))
  seconds <- timed(fit <- fit_case(case, min_ess = target_ess, threads = 1, seed = seed))
  peak <- peak_mib()
  result_of(as.array(fit), seconds, peak, peer_problem(case)$ours)
}

compiled_stan <- function(model, folder = "bench/peers") {
  file <- file.path("bench/.cache", paste0(model, ".rds"))
  source <- file.path(folder, paste0(model, ".stan"))
  if (!file.exists(file) || file.mtime(file) < file.mtime(source)) {
    dir.create(dirname(file), showWarnings = FALSE)
    boost <- if (dir.exists("/usr/include/boost")) "/usr/include"
    saveRDS(rstan::stan_model(source, boost_lib = boost), file)
  }
  readRDS(file)
}

measure_stan <- function(case, seed, length) {
  problem <- peer_problem(case)
  model <- compiled_stan(problem$model)
  start <- if (is.null(problem$start)) "random" else rep(list(problem$start), 4)
  seconds <- timed(fit <- suppressWarnings(rstan::sampling(
    model, problem$data,
    chains = 4, cores = 1, warmup = 400, iter = 400 + length, init = start,
    pars = problem$reported, seed = seed, refresh = 0
  )))
  peak <- peak_mib()
  result_of(as.array(fit, problem$reported), seconds, peak, problem$theirs)
}

start_jags <- function(problem, seed, chains, adapt) {
  starts <- lapply(seq_len(chains), function(chain) {
    c(problem$start, list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 10 * seed + chain))
  })
  file <- file.path("bench/peers", paste0(problem$model, ".jags"))
  suppressWarnings(rjags::jags.model(file, problem$data, starts, chains, adapt, quiet = TRUE))
}

# Adds up to `wanted` kept draws to each chain, a few seconds at a time. JAGS's slice sampler can
# stop with an error at a hyperparameter, and then only the last few seconds are lost.
extend_jags <- function(run, model, reported, wanted, limit) {
  while (wanted > 0 && run$seconds < limit && !run$stopped) {
    more <- min(wanted, ceiling(run$stretch / run$thin))
    took <- timed(new <- try(silent = TRUE, {
      rjags::coda.samples(model, reported, more * run$thin, run$thin, progress.bar = "none")
    }))
    run$stopped <- inherits(new, "try-error")
    if (run$stopped) break
    run$chains <- Map(rbind, run$chains, lapply(new, as.matrix))
    run$seconds <- run$seconds + took
    run$stretch <- 5 * more * run$thin / max(took, 0.01)
    wanted <- wanted - more
  }
  run
}

# After the first thousand draws it keeps about ten for each effective one, which loses next to
# nothing and spares time and memory.
measure_jags <- function(case, seed, limit) {
  problem <- peer_problem(case)
  seconds <- timed(model <- start_jags(problem, seed, 4, 1000))
  run <- list(
    seconds = seconds, chains = vector("list", 4), thin = 1, stretch = 100, stopped = FALSE
  )
  wanted <- 1000
  repeat {
    run <- extend_jags(run, model, problem$reported, wanted, limit)
    if (is.null(run$chains[[1]])) stop("JAGS stopped with an error before its first draws.")
    peak <- peak_mib()
    draws <- aperm(simplify2array(run$chains), c(1, 3, 2))
    ess <- worst_ess(draws)
    if (ess >= target_ess || run$seconds >= limit || run$stopped) {
      return(c(result_of(draws, run$seconds, peak, problem$theirs), stopped = run$stopped))
    }
    if (nrow(draws) == 1000 && run$thin == 1) {
      run$thin <- max(floor(400 / ess), 1)
      run$chains <- lapply(run$chains, function(x) x[rev(seq(1000, 1, -run$thin)), , drop = FALSE])
    }
    wanted <- ceiling(nrow(run$chains[[1]]) * min(1.1 * target_ess / ess - 1, 3))
  }
}
