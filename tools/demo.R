# Installs what is missing, fits the woodcock and the mallards, prints the estimates and saves a
# plot.
source("tools/install.R")
install_reencounter()
library(reencounter)

control <- mcmc_control(seed = 1)
cat("\nWhere woodcock ringed in France go, from real counts; see ?woodcock.\n\n")
fit <- fit_migration(woodcock$reencounters, woodcock$ringed, control = control)
print(fit)
cat("\nHow mallards survive, from real counts; see ?mallard.\n\n")
print(fit_migration(mallard$reencounters, mallard$ringed, control = control))

names <- c("woodcock.png", sprintf("woodcock-%d.png", 2:999))
file <- names[!file.exists(names)][1]
ggplot2::ggsave(file, plot(fit), width = 6, height = 4, dpi = 150)
cat("\nSaved", file, "\n")
