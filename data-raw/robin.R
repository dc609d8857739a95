# Builds `robin` from Korner-Nievergelt, Liechti and Thorup (2014). The numbers ringed (Table 1)
# and the published estimates (Table 3 and Results) are real. The paper does not print its
# recoveries, so they are SIMULATED here, holding its two totals.
# Run from the repository root: Rscript data-raw/robin.R
source("data-raw/save.R")

origins <- c("Fennoscandia", "Central Europe")
regions <- c(origins, "Southern Europe", "Northern Africa")
seasons <- c("winter", "March", "April", "May", "summer", "September", "October", "November")
season_of_month <- c(1, 1, 2, 3, 4, 5, 5, 5, 6, 7, 8, 1)
totals <- c(Fennoscandia = 596, "Central Europe" = 556)

ringed <- read.csv("data-raw/robin_table1.csv")
table3 <- read.csv("data-raw/robin_table3.csv")
recovery <- tapply(table3$mean, table3[c("region", "season")], sum)[regions, seasons]
survival <- 0.89

# Percentages by region (rows) and season (columns). The winter values of 48% and 31% in Northern
# Africa, and of 36% and 19% staying in Central Europe, are the paper's. All others are our own
# assumptions about a robin's year.
northern <- rbind(
  c(0.3, 0.5, 35, 75, 85, 55, 15, 0.5),
  c(11.7, 24.5, 40, 18, 14.4, 33, 30, 14.5),
  c(40, 45, 20, 5, 0.3, 10, 40, 50),
  c(48, 30, 5, 2, 0.3, 2, 15, 35)
)
central <- rbind(
  c(0.3, 0.5, 5, 5, 5, 5, 3, 0.5),
  c(19, 44.5, 75, 88, 94.4, 80, 45, 24.5),
  c(49.7, 38, 16, 5, 0.3, 13, 42, 50),
  c(31, 17, 4, 2, 0.3, 2, 10, 25)
)
ringed_in_may <- central
ringed_in_may[, 1] <- c(0.3, 36, 32.7, 31)

# Birds ringed in Central Europe outside the breeding season include northern ones.
proportions <- function(origin, month) {
  percent <- if (origin == "Fennoscandia") {
    northern
  } else if (month == 5) {
    ringed_in_may
  } else if (month %in% 6:8) {
    central
  } else {
    (northern + central) / 2
  }
  percent / 100
}

sets <- aggregate(n ~ ringing_month + origin, ringed, sum)
cells <- do.call(rbind, Map(function(origin, month, birds) {
  lag <- (1:12 - month - 1) %% 12 + 1
  dies <- survival^(lag - 1) * (1 - survival) / (1 - survival^12)
  proportion <- as.vector(proportions(origin, month)[, season_of_month])
  data.frame(
    origin,
    ringing_month = month, region = regions, recovery_month = rep(1:12, each = 4), proportion,
    expected = birds * proportion * as.vector(recovery[, season_of_month]) * rep(dies, each = 4)
  )
}, sets$origin, sets$ringing_month, sets$n))
cells <- cells[order(match(cells$origin, origins)), ]

set.seed(2014) # the year of the paper
cells$n <- 0L
for (origin in origins) {
  own <- cells$origin == origin
  cells$n[own] <- as.vector(rmultinom(1, totals[[origin]], cells$expected[own]))
}
reencounters <- cells[cells$n > 0, c("origin", "ringing_month", "region", "recovery_month", "n")]
reencounters$region <- factor(reencounters$region, regions)

cells$season <- seasons[season_of_month[cells$recovery_month]]
assumed <- unique(cells[c("origin", "ringing_month", "region", "season", "proportion")])
rownames(reencounters) <- rownames(assumed) <- NULL

published <- rbind(
  data.frame(
    parameter = "survival", region = NA, season = NA, estimate = survival, sd = NA, lower = 0.87,
    upper = 0.91
  ),
  data.frame(
    parameter = "recovery", table3[c("region", "season")], estimate = table3$mean, sd = table3$sd,
    lower = NA, upper = NA
  )
)

# The paper names its regions and draws them, but gives no coordinates. These outlines are ours.
baltic <- c(3, 56, 8, 54.9, 11, 54.5, 13, 54.95, 17, 55.1, 20, 58.5, 23, 59.6, 32, 60.2)
alps <- c(-12, 45.5, 6, 45.5, 8, 45.9, 13, 46.4, 16, 45.5, 32, 45.5)
sea <- c(-12, 35.95, -5, 35.95, 0, 37, 10, 38, 13, 35.4, 32, 33.5)
backwards <- function(line) as.vector(matrix(line, 2)[, rev(seq_len(length(line) / 2))])
areas <- outlines("region", stats::setNames(list(
  c(baltic, 32, 71.3, 15, 71.3, 3, 63),
  c(alps, backwards(baltic), -1, 61, -12, 58),
  c(sea, backwards(alps)),
  c(-12, 27, 32, 27, backwards(sea))
), regions))
at <- match(areas$region, regions)
areas$label_lon <- c(16, 12, 0, 4)[at]
areas$label_lat <- c(62, 50, 41, 31)[at]
sites <- data.frame(
  name = c("Ottenby", "Falsterbo", "Christians\u00f8", "Hiddensee", "Switzerland"),
  lon = c(16.4, 12.8, 15.2, 13.1, 8.2), lat = c(56.2, 55.4, 55.3, 54.6, 47.1)
)

save_dataset(
  "robin",
  list(
    reencounters = reencounters, ringed = ringed, tied_months = list(c(12, 1, 2), 6:7),
    bounds = data.frame(
      region = regions[c(1, 1, 1, 3, 4)],
      season = c("winter", "March", "November", "summer", "summer"), upper = 0.01
    ),
    published = published,
    published_winter = data.frame(
      origin = origins[c(1, 2, 2, 2)], ringing_months = c("4,5,9,10", "5,6,7,8", "5", "6,7"),
      region = regions[c(4, 4, 2, 2)], estimate = c(0.48, 0.31, 0.36, 0.19),
      lower = c(0.36, 0.22, 0.12, 0.008), upper = c(0.60, 0.42, 0.63, 0.48)
    ),
    assumed = assumed, regions = areas, sites = sites
  ),
  csv = c(reencounters = "_simulated", ringed = "", bounds = "", published = "")
)
