# The real Swedish robins, from their records to a report, and beside the robin paper's results.
# Usage: Rscript validation/migration-sweden.R [shared folder] [file for the report]
source("validation/cases.R")
sweden <- function(name) file.path(shared_folder(), "data", "sweden", name)
file <- c(commandArgs(trailingOnly = TRUE)[-1], tempfile(fileext = ".html"))[1]

# What a user writes ----

library(reencounter)
columns <- c(ring = "record", ringing_place = "station", date_accuracy_code = "date_accuracy")
found <- read_records(sweden("robin_records.csv"), columns = columns) |>
  subset(selected == "TRUE") |>
  assign_origin(list(Ottenby = "Ottenby", Falsterbo = "Falsterbo")) |>
  tabulate_reencounters(months = TRUE)
fit <- fit_migration(
  found, read_counts(sweden("ringed.csv")),
  tied_months = robin$tied_months, bounds = robin$bounds, control = mcmc_control(seed = 1)
)
stations <- transform(robin$sites[1:2, ], origin = name)
report(fit, file, title = "Swedish robins", regions = robin$regions, origins = stations)

# Beside the paper ----

print(fit)
sets <- expand.grid(origin = stations$origin, ringing_month = c(4, 5, 9, 10), group = "Sweden")
print(average_proportions(fit, sets, season = "winter"), digits = 2)
print(robin$published_winter[1, ])
cat("Monthly survival:\n")
print(summary(fit, "survival")[c("median", "lower", "upper")]^(1 / 12), digits = 3)
print(robin$published[1, ])
finish(data.frame(check = "converged", ok = glance(fit)$converged))
