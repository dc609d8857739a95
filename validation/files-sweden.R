# From the Swedish robins, one row per recovery, to their table of counts, which must come out
# exactly. Usage: Rscript validation/files-sweden.R [shared folder]

library(reencounter)
source("validation/files-compare.R")
shared <- c(commandArgs(trailingOnly = TRUE), "../shared")[1]
sweden <- function(name) file.path(shared, "data", "sweden", name)

# What a user writes ----

columns <- c(ring = "record", ringing_place = "station", date_accuracy_code = "date_accuracy")
reencounters <- read_records(sweden("robin_records.csv"), columns = columns) |>
  subset(selected == "TRUE") |>
  assign_origin(list(Ottenby = "Ottenby", Falsterbo = "Falsterbo")) |>
  tabulate_reencounters(months = TRUE)

# The comparison ----

compare_counts(reencounters, sweden("reencounters.csv"))
