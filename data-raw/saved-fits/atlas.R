fit_atlas(
  atlas_found, atlas_ringed,
  formula = ~people, covariates = atlas_covariates, seasons = halves, tracks = atlas_tracks,
  control = control
)
