# Remakes robin.rds: the three simulation studies of Korner-Nievergelt, Liechti and Thorup (2014).
# Their settings are in supplements that we do not have, so these are our own.
# Run in this folder: Rscript robin.R
library(reencounter)

seasons <- eval(formals(fit_seasonal)$seasons)
season_of_month <- rep(names(seasons), lengths(seasons))[order(unlist(seasons))]
published <- robin$published
survival <- published$estimate[published$parameter == "survival"]
recovery <- tapply(published$estimate, published[c("region", "season")], sum)
assumed <- tapply(robin$assumed$proportion, robin$assumed[1:4], sum)
regions <- levels(robin$reencounters$region)
sets <- aggregate(n ~ ringing_month + origin, robin$ringed, sum)
sets <- sets[order(match(sets$origin, regions)), ]

truth <- merge(
  published[c("parameter", "region", "season", "estimate")],
  with(robin$assumed, data.frame(
    parameter = "proportion", origin, ringing_month, region, season, estimate = proportion
  )),
  all = TRUE
)

# The recoveries of `birds` in each set, with a survival for each calendar month.
recover <- function(birds, proportion = assumed, monthly = rep(survival, 12)) {
  do.call(rbind, Map(function(origin, ringing_month, birds) {
    month <- (ringing_month + 0:11) %% 12 + 1
    dies <- cumprod(c(1, monthly[month][-12])) * (1 - monthly[month]) / (1 - prod(monthly))
    season <- season_of_month[month]
    chance <- proportion[origin, ringing_month, regions, season] * recovery[regions, season] *
      rep(dies, each = length(regions))
    data.frame(
      origin, ringing_month,
      region = regions, recovery_month = rep(month, each = length(regions)),
      n = head(as.vector(rmultinom(1, birds, c(chance, 1 - sum(chance)))), -1)
    )
  }, sets$origin, sets$ringing_month, birds))
}

scenario <- function(times = 1, simulate = recover) {
  ringed <- sets
  ringed$n <- ceiling(times * sets$n)
  function() list(reencounters = simulate(ringed$n), ringed = ringed)
}

# Survival is 0.8 in March, April, September and October, and the yearly survival is unchanged.
monthly <- ifelse(1:12 %in% c(3, 4, 9, 10), 0.8, (survival^12 / 0.8^4)^(1 / 8))

# Half the birds are males. Compared with the average they stay in Central Europe more and go to
# Northern Africa less, by 80% of the smaller of the two proportions. Females do the opposite.
shift <- 0.8 * pmin(assumed[, , "Central Europe", ], assumed[, , "Northern Africa", ])
one_sex <- function(sign) {
  proportion <- assumed
  proportion[, , "Central Europe", ] <- assumed[, , "Central Europe", ] + sign * shift
  proportion[, , "Northern Africa", ] <- assumed[, , "Northern Africa", ] - sign * shift
  proportion
}
both_sexes <- function(birds) {
  males <- rbinom(length(birds), birds, 0.5)
  rbind(recover(males, one_sex(1)), recover(birds - males, one_sex(-1)))
}

# The assumed sets are all mixtures of two or three patterns, too few to separate four regions. For
# contrast, these proportions are one draw from their prior, so that all untied sets differ.
set.seed(2014)
distinct <- array(runif(length(assumed)), dim(assumed), dimnames(assumed))
for (months in robin$tied_months) {
  distinct[, months, , ] <- distinct[, rep(months[1], length(months)), , ]
}
for (i in seq_len(nrow(robin$bounds))) {
  bound <- robin$bounds[i, ]
  distinct[, , bound$region, bound$season] <- distinct[, , bound$region, bound$season] * bound$upper
}
distinct <- proportions(distinct, c(1, 2, 4))
all_differ <- function(birds) recover(birds, distinct)

scenarios <- list(
  "A tenth as many" = scenario(0.1),
  "Real numbers" = scenario(),
  "Ten times as many" = scenario(10),
  "Distinct sets, a tenth" = scenario(0.1, all_differ),
  "Distinct sets, real numbers" = scenario(1, all_differ),
  "Distinct sets, ten times" = scenario(10, all_differ),
  "Survival drops" = scenario(1, \(birds) recover(birds, monthly = monthly)),
  "Sexes differ" = scenario(1, both_sexes)
)
truth <- merge(data.frame(scenario = names(scenarios)), truth, by = NULL)
own <- startsWith(truth$scenario, "Distinct") & truth$parameter == "proportion"
truth$estimate[own] <- with(truth[own, ], distinct[cbind(origin, ringing_month, region, season)])

study <- simulation_study(truth, scenarios, replicates = 20, seed = 2014, function(tables) {
  fit_seasonal(
    tables$reencounters, tables$ringed,
    tied_months = robin$tied_months, bounds = robin$bounds
  )
})
study$estimates <- NULL # to keep the package small
saveRDS(study, "robin.rds", compress = "xz")
