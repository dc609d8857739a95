# Species and periods in fit_migration(): on simulated truths that its priors did not generate, and
# on a twentieth of one real duck species. Usage: Rscript validation/migration-terms.R [shared
# folder]
library(reencounter)
source("validation/cases.R")
source(file.path(shared_folder(), "peers", "truths.R"))
source(file.path(shared_folder(), "peers", "migration_cases.R"))

fit_tables <- function(tables, ...) fit_migration(tables$reencounters, tables$ringed, ...)
of_species <- function(tables, name) lapply(tables, function(x) x[x$species == name, ])

set.seed(20261225)
pooling <- do.call(rbind, lapply(c(FALSE, TRUE), function(avoided) {
  scores <- rowMeans(replicate(6, {
    tables <- simulate_species(avoided = avoided)
    alone <- lapply(
      unique(tables$ringed$species),
      \(name) summary(fit_tables(of_species(tables, name)), "proportion")
    )
    alone <- do.call(rbind, lapply(
      alone, `[`, c("parameter", "species", "origin", "region", "estimate", "lower", "upper")
    ))
    c(
      pooled = score_truth(summary(fit_tables(tables)), tables$truth),
      alone = score_truth(alone, tables$truth)
    )
  }))
  data.frame(avoided, t(scores), ratio = scores[["pooled.error"]] / scores[["alone.error"]])
}))
print(pooling, digits = 3)

shifts <- do.call(rbind, Map(function(shift, reporting) {
  scores <- rowMeans(replicate(20, {
    tables <- simulate_periods(shift, reporting)
    fit <- fit_tables(tables, proportion = ~period, recovery = ~period)
    change <- estimate_difference(fit, "late", "early", average = "origin")[1, ]
    c(score_truth(summary(fit), tables$truth), claimed = change$lower > 0 || change$upper < 0)
  }))
  data.frame(shift, reporting, t(scores))
}, c(1, 2.5), c(0.4, 1)))
print(shifts, digits = 3)

# Each bird of the species is kept with probability 1 / 20, whether it was found or not.
ducks <- terms_cases(shared_folder())$ducks
name <- "northern pintail"
thinned <- ducks
own <- lapply(ducks, function(table) table$species == name)
found <- ducks$reencounters[own$reencounters, ]
ringed <- ducks$ringed[own$ringed, ]
by_origin <- function(n) as.vector(tapply(n, found$origin, sum)[ringed$origin])
kept <- rbinom(nrow(found), found$n, 0.05)
thinned$reencounters$n[own$reencounters] <- kept
thinned$ringed$n[own$ringed] <- by_origin(kept) + rbinom(
  nrow(ringed), ringed$n - by_origin(found$n), 0.05
)
shares <- function(tables) subset(summary(fit_tables(tables), "proportion"), species == name)
estimates <- list(alone = shares(of_species(thinned, name)), pooled = shares(thinned))
full <- list(alone = shares(of_species(ducks, name)), pooled = shares(ducks))
cat(sum(kept), "of", sum(found$n), "reencounters of the", name, "were kept\n")
for (reference in names(full)) {
  cat("Against its full data, fitted", reference, "\n")
  truth <- with(full[[reference]], data.frame(origin, region, proportion = estimate))
  print(t(sapply(estimates, score_truth, truth)), digits = 3)
}

finish(data.frame(
  check = c("pooling", "pooling with a region avoided", "no false shift", "a real shift is found"),
  ok = c(
    pooling$ratio <= 0.8 & pooling$pooled.coverage >= 0.92,
    shifts$coverage[1] >= 0.92 && shifts$claimed[1] <= 0.1, shifts$claimed[2] >= 0.7
  )
))
