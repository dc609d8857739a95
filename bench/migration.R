# fit_migration() against Stan: the worst quantity's effective draws per second on one core.
# Usage: Rscript bench/migration.R [shared folder] [--cases=pattern] [--limit=seconds] [--chains=4]
#   [--jobs=1]
# --chains is Stan's, and --jobs is how many seeds run side by side, each on a core of its own.
# Needs Linux, the installed package, posterior and rstan. Run nothing beside it.
source("bench/measure.R")
peers <- file.path(shared_folder(), "peers")
source(file.path(peers, "migration.R"))
source(file.path(peers, "migration_terms.R"))

targets <- c(
  brant = 100, ducks = 50, robin_sized = 50, sweden = 50, bands = 50, heron = 10, peregrine = 10,
  woodcock = 30, mallard = 10
)
targets <- targets[grep(option("cases", ""), names(targets))]
cases <- migration_tables()
models <- sapply(c("migration", "migration_terms"), compiled_stan, peers, simplify = FALSE)

rates <- function(draws, seconds) {
  c(
    seconds = seconds, chains = ncol(draws), bulk = worst_ess(draws) / seconds,
    tail = worst_ess(draws, posterior::ess_tail) / seconds
  )
}

# The quantities of its reference posterior, which leave out the standard deviations.
stan_quantities <- function(fit, data) {
  draws <- as.array(fit)
  name <- sub("[[].*", "", dimnames(draws)[[3]])
  if (identical(data$L, 12L)) {
    dies <- 1 - draws[, , "survival[1]"]^(1 / 12)
    draws[, , name == "r"] <- draws[, , name == "r"] * dies
  }
  draws[, 1, name %in% c("m", "r", "survival", "young_effect", "year_effect")]
}

# Chain by chain, for as long as another can be expected to end within the limit.
run_stan <- function(name, seed) {
  terms <- name %in% c("ducks", "bands")
  data <- do.call(if (terms) terms_data else migration_data, cases[[name]])
  sample <- if (terms) terms_sample else migration_sample
  set.seed(seed)
  chains <- list()
  seconds <- 0
  for (chain in seq_len(option("chains", 4))) {
    seconds <- seconds + timed(fit <- suppressWarnings(sample(
      models[[1 + terms]], data,
      chains = 1, chain_id = chain, warmup = 400, iter = 1400, seed = seed
    )))
    chains[[chain]] <- stan_quantities(fit, data)
    if (seconds * (chain + 1) / chain > option("limit", 600)) break
  }
  rates(aperm(simplify2array(chains), c(1, 3, 2)), seconds)
}

# Stan's warm-up and draws in each chain. The first call loads the package's code.
run_ours <- function(name, seed) {
  fit <- function(...) suppressWarnings(migration_fit(cases[[name]], thin = 1, threads = 1, ...))
  fit(draws = 20, warmup = 0, seed = seed)
  seconds <- timed(result <- fit(seed = seed))
  rates(as.array(result), seconds)
}

jobs <- expand.grid(seed = 1:3, name = names(targets), stringsAsFactors = FALSE)
runs <- parallel::mcmapply(function(name, seed) {
  run <- c(ours = run_ours(name, seed), stan = run_stan(name, seed))
  message(name, ", seed ", seed, ": ", paste(names(run), signif(run, 3), collapse = ", "))
  run
}, jobs$name, jobs$seed, mc.cores = option("jobs", 1), mc.preschedule = FALSE)

options(width = 180)
table <- stats::aggregate(t(runs), jobs["name"], stats::median)
finish(within(table, {
  target <- targets[name]
  tail_ratio <- ours.tail / stan.tail
  ratio <- ours.bulk / stan.bulk
  ok <- ratio >= target
}))
