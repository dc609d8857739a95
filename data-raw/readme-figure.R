# Draws the README's figure. Run from the repository root: Rscript data-raw/readme-figure.R
library(reencounter)

fit <- fit_migration(
  nightingale$reencounters,
  recaptures = nightingale$recaptures, control = mcmc_control(seed = 1)
)
figure <- map_connectivity(fit, nightingale$regions, nightingale$origins) +
  ggplot2::facet_wrap("name", nrow = 1)
ggplot2::ggsave("man/figures/README-best.png", figure, width = 9.5, height = 3.3, dpi = 170)
