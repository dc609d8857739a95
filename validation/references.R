# Default fits of real data against long Stan runs of the same models.
# Usage: Rscript validation/references.R [shared folder]
library(reencounter)
source("validation/cases.R")

# Gaps are in reference posterior SDs. A limit of an interval agrees if the reference's limit lies
# where our draws put it: their share below it is within `limit_error` standard errors of 2.5% or
# 97.5%. The references have four digits, so the share may be taken on either side of the rounding.
compare <- function(name, case, reference) {
  seconds <- system.time(fit <- suppressWarnings(fit_case(case, seed = 1)))[["elapsed"]]
  row <- data.frame(
    case = name, seconds, converged = glance(fit)$converged, quantities = nrow(reference),
    mean_gap = NA, median_limit_gap = NA, limit_error = NA, ok = glance(fit)$converged
  )
  if (nrow(reference) == 0) {
    return(row)
  }
  both <- beside(cbind(summary(fit), term = tidy(fit)$term), reference)
  draws <- matrix(as.array(fit)[, , both$term], ncol = nrow(both))
  error <- function(limit, p) {
    share <- function(factor) colMeans(draws <= rep(limit * factor, each = nrow(draws)))
    miss <- pmax(share(1 - 5e-4) - p, p - share(1 + 5e-4), 0)
    miss / sqrt(p * (1 - p) * (1 / both$ess_tail + 1 / both$ess))
  }
  row$mean_gap <- max(abs(both$estimate - both$estimate_ref) / both$sd_ref)
  row$median_limit_gap <- median(
    abs(c(both$lower - both$lower_ref, both$upper - both$upper_ref)) / both$sd_ref
  )
  row$limit_error <- max(error(both$lower_ref, 0.025), error(both$upper_ref, 0.975))
  row$ok <- row$ok && row$mean_gap < 0.15 && row$limit_error < 4.5
  row
}

cases <- c(distribution_cases(), ces_cases())
table <- do.call(rbind, Map(function(name, case) {
  reference <- read_shared("peers/posteriors", case$reference)
  if (case$model == "fidelity") reference <- reference[reference$species == name, ]
  compare(name, case, reference)
}, names(cases), cases))

published <- read_shared("data/ces/published.csv")
table$published_gap <- NA
for (species in unique(published$species)) {
  fit <- fit_case(cases[[species]], seed = 1)
  both <- beside(summary(fit), published[published$species == species, ])
  table[species, "published_gap"] <- max(abs(both$estimate - both$mean) / both$sd_ref)
}
table$ok <- table$ok & !(table$published_gap > 0.5) %in% TRUE
options(width = 150)
finish(table)
