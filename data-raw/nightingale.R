# Builds `nightingale` from the figures printed in Korner-Nievergelt, Liechti and Hahn (2012).
# Run from the repository root: Rscript data-raw/nightingale.R
source("data-raw/save.R")

origins <- c("W central Europe", "S central Europe", "NE central Europe", "E Europe")
regions <- c("West", "Central", "East")
by_origin <- rep(origins, each = 3)

# Fig. 1 and Methods.
reencounters <- data.frame(
  origin = by_origin, region = regions, n = c(16L, 0L, 0L, 0L, 4L, 0L, 5L, 0L, 0L, 1L, 1L, 1L)
)
recaptured <- c(23, 176, 776, 254)

# Results and Table 3.
published <- data.frame(
  parameter = rep(
    c("return_rate", "recapture", "ringed", "recovery", "proportion"), c(1, 4, 4, 3, 12)
  ),
  origin = c(NA, origins, origins, rep(NA, 3), by_origin),
  region = c(rep(NA, 9), rep(regions, 5)),
  estimate = c(
    0.33, 0.11, 0.36, 0.42, 0.45, 1035, 1220, 4633, 1448, 0.0463, 0.0026, 0.0004,
    0.64, 0.18, 0.18, 0.02, 0.90, 0.08, 0.07, 0.34, 0.59, 0.06, 0.49, 0.48
  ),
  lower = c(
    0.29, 0.01, 0.21, 0.35, 0.34, 156, 879, 4057, 1156, 0.0042, 0.0005, 0,
    0.23, 0, 0, 0, 0.53, 0, 0, 0, 0, 0, 0.07, 0.03
  ),
  upper = c(
    0.37, 0.40, 0.57, 0.51, 0.58, 4141, 1690, 5293, 1812, 0.1838, 0.0067, 0.0022,
    0.95, 0.56, 0.56, 0.12, 1, 0.42, 0.33, 0.97, 0.97, 0.27, 0.94, 0.88
  )
)

# The real m-arrays are in a supplement that we do not have. These are the rounded expected counts
# at the published return rate and recapture probabilities.
reconstruct <- function(origin, first_caught, recapture, return_rate = 0.33, years = 7) {
  released <- c(first_caught, numeric(years))
  rows <- NULL
  for (release in seq_len(years) - 1L) {
    lag <- seq_len(years - release)
    birds <- released[release + 1]
    caught <- round(birds * return_rate^lag * (1 - recapture)^(lag - 1) * recapture)
    released[release + lag + 1] <- released[release + lag + 1] + caught
    rows <- rbind(rows, data.frame(
      origin,
      release_year = release, recapture_year = c(release + lag, NA),
      n = as.integer(c(caught, birds - sum(caught)))
    ))
  }
  rows[rows$n > 0, ]
}
recapture <- published$estimate[published$parameter == "recapture"]
recaptures <- do.call(rbind, Map(reconstruct, origins, recaptured, recapture))
rownames(recaptures) <- NULL

# Our own outlines, after the countries and the limits (45 N, 5 W, 18 E) in the paper's Methods.
breeding <- outlines("origin", stats::setNames(list(
  c(0, 47.3, 1.5, 51, 5, 53.5, 9.5, 53.8, 10, 47, 6.5, 46.2),
  c(7, 45.6, 13.5, 46, 14, 43.3, 18.7, 40.2, 15.8, 37.8, 12, 41, 8.3, 41.3),
  c(10.5, 50.7, 10.5, 54.3, 18, 54.7, 18, 51.3, 15, 51.2),
  c(12.3, 50.2, 15, 50.8, 23.8, 51, 22.8, 47.8, 19, 45.8, 13, 46.6)
), origins))
flyways <- outlines("region", stats::setNames(list(
  c(-18, 4, -5, 4, -5, 22, 5, 30, 5, 45, -10, 45, -18, 25),
  c(-5, 4, 18, 4, 18, 39, 19, 40.3, 13, 45, 5, 45, 5, 30, -5, 22),
  c(18, 4, 42, 4, 42, 45, 13, 45, 19, 40.3, 18, 39)
), regions))
flyways$label_lon <- c(-11, 9, 31)[match(flyways$region, regions)]
flyways$label_lat <- 16

save_dataset(
  "nightingale",
  list(
    reencounters = reencounters, recaptures = recaptures, published = published,
    origins = breeding, regions = flyways
  ),
  csv = c(reencounters = "", recaptures = "_reconstructed", published = "")
)
