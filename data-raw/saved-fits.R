# Saves a small fit of each model, on made-up data, for the tests that later versions still open
# them. A file that exists is never replaced: it stands for what users have stored.
# Run from the repository root: Rscript data-raw/saved-fits.R
library(reencounter)
source("tests/testthat/helper-tables.R")
source("tests/testthat/helper-with-species.R")

control <- mcmc_control(chains = 2, draws = 40, thin = 5, min_ess = 0, seed = 1, progress = FALSE)
fits <- suppressWarnings(list(
  connectivity = fit_connectivity(
    nightingale$reencounters,
    recaptures = nightingale$recaptures, priors = stick_order, control = control,
    tracks = data.frame(origin = "E Europe", region = "East", n = 2)
  ),
  seasonal = fit_seasonal(
    months_found, months_ringed,
    seasons = halves, tied_months = list(3:4), control = control,
    bounds = data.frame(region = "South", season = "summer", upper = 0.5)
  ),
  atlas = fit_atlas(
    atlas_found, atlas_ringed,
    formula = ~people, covariates = atlas_covariates, seasons = halves, tracks = atlas_tracks,
    control = control
  ),
  fidelity = fit_fidelity(simulated_birds(8), site_effort, by = "sex", control = control),
  division = fit_division(two_by_two, two_ringed, replicates = 80, seed = 1)
))

dir.create("tests/testthat/saved", showWarnings = FALSE)
for (model in names(fits)) {
  fit <- fits[[model]]
  file <- sprintf("tests/testthat/saved/%s-format-%d.rds", model, fit$format_version)
  if (!file.exists(file)) saveRDS(list(fit = fit, summary = summary(fit)), file, compress = "xz")
}
