# For tools/sanitize: every model on two threads, their summaries, and an exception in a worker.
library(reencounter)
source("tests/testthat/helper-common.R")
source("tests/testthat/helper-model-atlas.R")

atlas <- fit_atlas(atlas_found, atlas_ringed, seasons = halves, control = seeded())
# Large enough for its one chain to share out the species.
source("bench/migration-tables.R")
one_chain <- mcmc_control(chains = 1, draws = 20, warmup = 30, thin = 1, threads = 2, seed = 1)
arguments <- c(simulated_atlas(30), list(control = one_chain))
shared <- suppressWarnings(do.call(fit_migration, arguments))
# Packed draws, and a species that is sampled again.
source("tests/testthat/helper-model-migration.R")
source("tests/testthat/helper-model-migration-effects.R")
slow <- straggling_fit(2, max_gib = 0.01)
mallards <- fit_migration(mallard$reencounters, mallard$ringed, control = seeded())
for (fit in list(nightingale_fit(), months_fit(), birds_fit(), atlas, shared, slow, mallards)) {
  cat(class(fit)[1], "has", nrow(summary(fit)), "quantities\n")
}
broken <- small_fit()$data
broken$group_upper[] <- NaN
expect_refusal(
  reencounter:::sample_model("connectivity", broken, list(control = seeded())), "not a finite"
)
