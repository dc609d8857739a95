# An atlas of 20 simulated species, with 24 sets, 8 regions and 8 seasons, against 20 separate fits.
# Usage: Rscript bench/atlas.R. Needs Linux and the installed package.
source("bench/measure.R")
source("validation/atlas-cases.R")

# From 500 to 50,000 birds a set, which gives from some tens to some thousands of reencounters.
set.seed(1)
birds <- round(exp(seq(log(500), log(50000), length.out = 20)))
case <- simulated_atlas(birds, 2, 1:12, 8, eval(formals(fit_seasonal)$seasons))
control <- mcmc_control(threads = 1, seed = 1)

processor_time <- function(code) sum(system.time(code)[c("user.self", "sys.self")])

pooled <- processor_time(atlas <- fit_atlas(
  case$reencounters, case$ringed,
  formula = ~people, covariates = case$covariates, control = control
))
peak <- peak_mib()
about <- glance(atlas)
print(about)
rm(atlas)

separate <- processor_time(
  fits <- fit_by_species(case$reencounters, case$ringed, control = control)
)
each <- do.call(rbind, lapply(fits, glance))
cat(sum(each$converged), "of the separate fits converged; reencounters:", range(each$nobs), "\n")

finish(data.frame(
  what = c("atlas (processor s)", "peak memory (MiB)", "largest R-hat"),
  value = c(pooled, peak, about$max_rhat), limit = c(3 * separate, 6 * 1024, 1.01),
  ok = c(pooled <= 3 * separate, peak <= 6 * 1024, about$converged)
))
