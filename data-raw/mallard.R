# Builds `mallard` from the counts of Brownie et al. (1985), as quoted in the R package RMark.
# Run from the repository root: Rscript data-raw/mallard.R
source("data-raw/save.R")

years <- 1963:1971
# For each year of ringing, the recoveries in that year and each later one.
recovered <- list(
  adult = list(
    c(10, 13, 6, 1, 1, 3, 1, 2, 0),
    c(58, 21, 16, 15, 13, 6, 1, 1),
    c(54, 39, 23, 18, 11, 10, 6),
    c(44, 21, 22, 9, 9, 3),
    c(55, 39, 23, 11, 12),
    c(66, 46, 29, 18),
    c(101, 59, 30),
    c(97, 22),
    c(21)
  ),
  young = list(
    c(83, 35, 18, 16, 6, 8, 5, 3, 1),
    c(103, 21, 13, 11, 8, 6, 6, 0),
    c(82, 36, 26, 24, 15, 18, 4),
    c(153, 39, 22, 21, 16, 8),
    c(109, 38, 31, 15, 1),
    c(113, 64, 29, 22),
    c(124, 45, 22),
    c(95, 25),
    c(38)
  )
)
ringed <- list(
  adult = c(231, 649, 885, 550, 943, 1077, 1250, 938, 312),
  young = c(962, 702, 1132, 1201, 1199, 1155, 1131, 906, 353)
)

followed <- rev(seq_along(years))
save_dataset(
  "mallard",
  list(
    reencounters = data.frame(
      ringing_year = rep(years, followed), age = rep(names(recovered), each = sum(followed)),
      recovery_year = sequence(followed, years), n = as.integer(unlist(recovered))
    ),
    ringed = data.frame(
      ringing_year = years, age = rep(names(ringed), each = length(years)),
      n = as.integer(unlist(ringed))
    )
  ),
  csv = c(reencounters = "", ringed = "")
)
