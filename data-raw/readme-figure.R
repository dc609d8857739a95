# Draws the README's figure. Run from the repository root: Rscript data-raw/readme-figure.R
library(reencounter)

fit <- fit_migration(woodcock$reencounters, woodcock$ringed, control = mcmc_control(seed = 1))
# Our own approximate outlines of the two flyways.
flyways <- list(
  Scandinavian = c("Norway", "Sweden", "Finland"),
  Eastern = c("Poland", "Lithuania", "Latvia", "Estonia", "Belarus", "European Russia")
)
figure <- map_proportions(fit, flyways, sets = c("North", "Southeast")) +
  ggplot2::facet_wrap("panel", nrow = 1)
caption <- paste(gsub("\n", " ", figure$labels$caption), "Approximate outlines.")
figure <- figure + ggplot2::labs(caption = caption)
ggplot2::ggsave(
  "man/figures/README-best.png", figure,
  width = 190, height = 83, units = "mm", dpi = 180
)
