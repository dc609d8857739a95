# From the two GameBirds exports to the brant tables, which must come out exactly.
# Usage: Rscript validation/files-brant.R [shared folder]

library(reencounter)
shared <- c(commandArgs(trailingOnly = TRUE), "../shared")[1]
brant <- function(name) file.path(shared, "data", "brant", name)

# What a user writes ----

origins <- list(Arctic = c("Nunavut", "Keewatin", "Northwest Territories"))
regions <- list(
  Canada = c(origins$Arctic, "Yukon", "British Columbia", "Alberta", "Saskatchewan", "Manitoba",
             "Ontario", "Quebec", "New Brunswick", "Nova Scotia", "Prince Edward Island",
             "Newfoundland and Labrador and St. Pierre et Miquelon"),
  "New England" = c("Maine", "New Hampshire", "Vermont", "Massachusetts", "Rhode Island",
                    "Connecticut"),
  South = c("Delaware", "Maryland", "Virginia", "North Carolina", "South Carolina")
)
states <- list("New York" = "New York", "New Jersey" = "New Jersey")
ringed <- read_gamebirds(brant("gamebirds_bandings.csv")) |>
  subset(status == 3 & age != "nestling") |>
  select_records(ringing_years = 1960:2015) |>
  assign_origin(c(origins, states)) |>
  tabulate_ringed(months = TRUE)
# The reference counts postmarks and bands found alone in the month of their report.
reencounters <- read_gamebirds(brant("gamebirds_encounters.csv.gz")) |>
  subset(status == 3 & ringing_age != "nestling") |>
  select_records(ringing_years = 1960:2015, event = "dead", later_month = TRUE) |>
  assign_origin(c(origins, states)) |>
  assign_region(c(regions, states)) |>
  tabulate_reencounters(months = TRUE, inexact_dates = TRUE)

# The comparison ----

for (name in c("ringed", "reencounters")) {
  expected <- utils::read.csv(brant(paste0(name, ".csv")))
  both <- merge(expected, get(name), by = setdiff(names(expected), "n"), all = TRUE)
  equal <- (both$n.x == both$n.y) %in% TRUE
  cat(name, ":", sum(get(name)$n), "birds,", sum(equal), "of", nrow(both), "cells equal\n")
  stopifnot(all(equal))
}
