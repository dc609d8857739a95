# From the Swedish robins, one row per recovery, to their table of counts, which must come out
# exactly. Usage: Rscript validation/files-sweden.R [shared folder]

library(reencounter)
shared <- c(commandArgs(trailingOnly = TRUE), "../shared")[1]
sweden <- function(name) file.path(shared, "data", "sweden", name)

# What a user writes ----

columns <- c(ring = "record", ringing_place = "station", date_accuracy_code = "date_accuracy")
reencounters <- read_records(sweden("robin_records.csv"), columns = columns) |>
  subset(selected == "TRUE") |>
  assign_origin(list(Ottenby = "Ottenby", Falsterbo = "Falsterbo")) |>
  tabulate_reencounters(months = TRUE)

# The comparison ----

expected <- utils::read.csv(sweden("reencounters.csv"))
both <- merge(expected, reencounters, by = setdiff(names(expected), "n"), all = TRUE)
equal <- (both$n.x == both$n.y) %in% TRUE
cat(sum(reencounters$n), "birds,", sum(equal), "of", nrow(both), "cells equal\n")
stopifnot(all(equal))
