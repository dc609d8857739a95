# How often the papers' models warn that they do not suit a table, on simulated truths whose seeds
# played no part in choosing the thresholds, and how well the intervals of those fits cover.
# Usage: Rscript validation/cautions.R [shared folder]
library(reencounter)
source("validation/cases.R")
source(file.path(shared_folder(), "peers", "truths.R"))

judge <- function(case, tables) {
  fit <- suppressMessages(suppressWarnings(fit_connectivity(tables$reencounters, tables$ringed)))
  checks <- as.data.frame(diagnose(fit))$check
  data.frame(
    case,
    warned = "model" %in% checks, any_finding = length(checks) > 0,
    coverage = score_truth(summary(fit), tables$truth)[["coverage"]]
  )
}

# Strongly connected origins, ringed for ten years. `last` is each one's last year of ringing, and
# birds are followed to 2020.
dated <- function(last, ages = "adult") {
  cells <- expand.grid(region = c("A", "B", "C"), origin = c("x", "y", "z"))
  cells$proportion <- ifelse(as.integer(cells$region) == as.integer(cells$origin), 0.7, 0.15)
  parameters <- rbind(
    data.frame(parameter = "proportion", cells[1:2], age = NA, estimate = cells$proportion),
    data.frame(
      parameter = rep(c("recovery", "survival"), 3:2), region = c("A", "B", "C", NA, NA),
      origin = NA, age = c(NA, NA, NA, "adult", "young"), estimate = c(0.05, 0.03, 0.02, 0.75, 0.4)
    )
  )
  ringed <- expand.grid(origin = c("x", "y", "z"), age = ages, ringing_year = -9:0, n = 1500)
  ringed$ringing_year <- ringed$ringing_year + last
  c(simulate_migration(parameters, ringed, last_year = 2020), list(truth = cells))
}

set.seed(20261223)
results <- do.call(rbind, c(
  Map(function(kind, spread) judge(kind, simulate_truth(kind, spread)),
    rep(truth_kinds, each = 40), c(0, 0.15)
  ),
  replicate(20, judge("unequal follow-up", dated(c(1995, 2010, 2020))), FALSE),
  replicate(20, judge("two ages", dated(1995, c("adult", "young"))), FALSE),
  replicate(20, judge("full follow-up", dated(c(1990, 1995, 2000))), FALSE)
))
print(aggregate(cbind(warned, any_finding, coverage) ~ case, results, mean), digits = 2)
print(aggregate(cbind(coverage, tables = 1) ~ warned, results[1:200, ], \(x) c(mean(x), length(x))))
rates <- tapply(results$warned, results$case, mean)
meant <- names(rates) %in% c("alike", "avoided", "unequal follow-up", "two ages")
finish(data.frame(case = names(rates), warned = rates, meant, ok = (rates > 0.5) == meant))
