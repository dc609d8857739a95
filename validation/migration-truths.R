# Coverage, error and width of the proportions of fit_migration(), on simulated truths that its
# priors did not generate. Half the tables have origins that differ by 15% in their chance of a
# report.
# Usage: Rscript validation/migration-truths.R [shared folder]
library(reencounter)
source("validation/cases.R")
source(file.path(shared_folder(), "peers", "truths.R"))

set.seed(20261224)
kinds <- rep(truth_kinds, each = 40)
results <- Map(function(kind, spread) {
  tables <- simulate_truth(kind, spread)
  fit <- suppressWarnings(fit_migration(tables$reencounters, tables$ringed))
  estimates <- summary(fit)
  both <- merge(tables$truth, estimates[estimates$parameter == "proportion", ])
  list(
    table = data.frame(
      kind, t(score_truth(estimates, tables$truth)),
      converged = glance(fit)$converged,
      misfit = "prediction" %in% as.data.frame(diagnose(fit))$check
    ),
    cells = with(both, data.frame(
      decided_by,
      coverage = lower - 0.002 <= proportion & proportion <= upper + 0.002,
      error = abs(estimate - proportion), width = upper - lower, share = 1
    ))
  )
}, kinds, c(0, 0.15))

cells <- do.call(rbind, lapply(results, `[[`, "cells"))
by_verdict <- aggregate(. ~ decided_by, cells, mean)
by_verdict$share <- as.vector(prop.table(table(cells$decided_by)))
print(by_verdict, digits = 3)

tables <- do.call(rbind, lapply(results, `[[`, "table"))
scores <- aggregate(. ~ kind, rbind(tables, transform(tables, kind = "all")), mean)
scores$ok <- scores$coverage >= 0.9 &
  (scores$kind != "all" | (scores$error <= 0.068 & scores$width <= 0.37))
finish(scores)
