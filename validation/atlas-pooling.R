# Error and coverage for sparse species, pooled in an atlas and fitted alone, on simulated data.
# It reports and sets no target. Usage: Rscript validation/atlas-pooling.R [replicates]
library(reencounter)
source("validation/atlas-cases.R")

replicates <- as.integer(c(commandArgs(trailingOnly = TRUE), 25)[1])
birds <- c(rep(20000, 4), rep(1000, 2))
sparse <- c("S5", "S6")
noise <- function(region, sd = 0.3) rnorm(length(region), 0, sd)

scenarios <- list(
  "species alike" = list(),
  "all species differ much" = list(deviation = function(species, region) noise(region, 1)),
  "sparse species hunted in one region" = list(deviation = function(species, region) {
    noise(region) + log(10) * (species > 4 & region == 1)
  }),
  "all species avoid one region" = list(weights = function(n) runif(n) * c(rep(1, n - 1), 0.1))
)

scores <- function(fits, case) {
  score <- function(parameter, truth, scale) {
    both <- do.call(rbind, Map(function(fit, name) {
      estimates <- summary(fit, parameter)[c(label_columns(truth), "median", "lower", "upper")]
      merge(estimates, truth[truth$species == name, ])
    }, fits, sparse))
    c(
      error = mean(abs(scale(both$median) - scale(both$truth))),
      coverage = mean(both$lower <= both$truth & both$truth <= both$upper),
      width = stats::median(scale(both$upper) - scale(both$lower))
    )
  }
  # A fit alone can put a recovery far below anything that a study could tell from zero.
  floored_log <- function(r) log(pmax(r, 1e-5))
  c(
    proportion = score("proportion", case$reencounters, identity),
    log_recovery = score("recovery", case$recovery, floored_log),
    converged = mean(vapply(fits, function(fit) glance(fit)$converged, logical(1)))
  )
}

label_columns <- function(x) intersect(c("origin", "ringing_month", "region", "season"), names(x))

one_replicate <- function(scenario, seed) {
  set.seed(seed)
  case <- do.call(simulated_atlas, c(list(birds, 2, c(4, 7, 10), 4, quarters), scenario))
  control <- mcmc_control(seed = seed, threads = 1)
  atlas <- fit_atlas(
    case$reencounters, case$ringed,
    formula = ~people, covariates = case$covariates, seasons = quarters, control = control
  )
  own <- lapply(case[c("reencounters", "ringed")], function(x) x[x$species %in% sparse, ])
  alone <- fit_by_species(own$reencounters, own$ringed, seasons = quarters, control = control)
  rbind(
    pooled = scores(lapply(sparse, subset, x = atlas), case), alone = scores(alone, case)
  ) |> cbind(found = sum(own$reencounters$n) / length(sparse))
}

options(width = 200)
for (name in names(scenarios)) {
  runs <- simplify2array(lapply(seq_len(replicates), one_replicate, scenario = scenarios[[name]]))
  cat("\n", name, ": means of ", replicates, " replicates, then standard errors\n", sep = "")
  print(round(apply(runs, 1:2, mean), 3))
  print(round(apply(runs, 1:2, stats::sd) / sqrt(replicates), 3))
}
