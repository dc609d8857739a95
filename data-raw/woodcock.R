# Builds `woodcock` from the counts of Bauthian et al. (2007), as quoted in birdring's help.
# Run from the repository root: Rscript data-raw/woodcock.R
source("data-raw/save.R")

origins <- c(
  "North", "West", "Southwest", "Central North", "Central South", "Northeast", "Southeast"
)
save_dataset(
  "woodcock",
  list(
    reencounters = data.frame(
      origin = origins, region = rep(c("Scandinavian", "Eastern"), each = 7),
      n = c(22L, 25L, 6L, 2L, 4L, 1L, 0L, 47L, 78L, 49L, 28L, 38L, 27L, 34L)
    ),
    ringed = data.frame(origin = origins, n = c(7125L, 9661L, 5266L, 3240L, 3643L, 3192L, 3227L))
  ),
  csv = c(reencounters = "", ringed = "")
)
