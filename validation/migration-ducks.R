# The real ducks: an atlas of all six species with standard bands, and reward bands beside controls.
# Usage: Rscript validation/migration-ducks.R [shared folder] [file for the atlas report]
library(reencounter)
source("validation/cases.R")

time <- system.time(fit <- migration_fit(all_ducks(), seed = 1))
print(fit)
print(time)
print(glance(fit))

# Rough centres, for drawing only.
places <- rbind(
  data.frame(name = paste0("US-", state.abb), lon = state.center$x, lat = state.center$y),
  data.frame(
    name = c("CA-BC", "CA-AB", "CA-SK", "CA-MB", "CA-ON", "CA-QC", "MX"),
    lon = c(-123, -114, -106, -98, -84, -72, -102), lat = c(53, 53, 53, 53, 49, 50, 23)
  )
)
file <- c(commandArgs(trailingOnly = TRUE)[-1], tempfile(fileext = ".html"))[1]
print(system.time(report(fit, file, regions = places, origins = places, title = "Dabbling ducks")))

bands <- migration_fit(migration_tables()$bands, seed = 1)
reward <- estimate_difference(
  bands, "reward", "control", parameter = "recovery", average = "region"
)
print(estimate_difference(bands, "reward", "control", parameter = "recovery"), digits = 2)
print(reward, digits = 2)
finish(data.frame(
  check = c("the atlas converged", "reward bands are reported more often"),
  ok = c(glance(fit)$converged, reward$lower > 0)
))
