# An atlas of 20 simulated species, with 24 sets, 8 regions and 8 seasons, against 20 separate fits.
# Usage: Rscript bench/atlas.R. Needs Linux and the installed package.
source("bench/measure.R")
source("validation/atlas-cases.R")

# From 500 to 50,000 birds a set, which gives from some tens to some thousands of reencounters.
set.seed(1)
birds <- round(exp(seq(log(500), log(50000), length.out = 20)))
case <- simulated_atlas(birds, 2, 1:12, 8, eval(formals(fit_seasonal)$seasons))
cat("Reencounters of a species:", range(xtabs(n ~ species, case$reencounters)), "\n")

processor_time <- function(code) sum(system.time(code)[c("user.self", "sys.self")])

# Chains grow by doubling, so one quantity that just misses the R-hat limit doubles a seed's time.
table <- do.call(rbind, lapply(1:3, function(seed) {
  control <- mcmc_control(threads = 1, seed = seed)
  reset_peak()
  pooled <- processor_time(about <- glance(fit_atlas(
    case$reencounters, case$ringed,
    formula = ~people, covariates = case$covariates, control = control
  )))
  peak <- peak_mib()
  separate <- processor_time(
    fits <- fit_by_species(case$reencounters, case$ringed, control = control)
  )
  each <- do.call(rbind, lapply(fits, glance))
  data.frame(
    about[c("seed", "thin", "max_rhat", "min_ess_bulk")], pooled, separate,
    separate_converged = sum(each$converged), ratio = pooled / separate, peak_mib = peak,
    ok = about$converged & pooled <= 3 * separate & peak <= 6 * 1024
  )
}))
options(width = 150)
finish(table)
