# Installs what is missing, fits the nightingale data, prints the estimates and saves a plot.
source("tools/install.R")
install_reencounter()
library(reencounter)

fit <- fit_connectivity(
  nightingale$reencounters,
  recaptures = nightingale$recaptures, control = mcmc_control(seed = 1)
)
cat("\nReal reencounters and reconstructed recaptures; see ?nightingale.\n\n")
print(fit)

names <- c("nightingale.png", sprintf("nightingale-%d.png", 2:999))
file <- names[!file.exists(names)][1]
figure <- plot(fit) + ggplot2::labs(subtitle = "Real reencounters, reconstructed recaptures")
ggplot2::ggsave(file, figure, width = 6, height = 4, dpi = 150)
cat("\nSaved", file, "\n")
