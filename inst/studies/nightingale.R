# Remakes nightingale.rds: the six scenarios of Korner-Nievergelt, Liechti and Hahn (2012), Fig. 3,
# simulated bird by bird. The paper's true values are in a supplement that we do not have, so ours
# are its published estimates. Run in this folder: Rscript nightingale.R
library(reencounter)

birds <- 50000
years <- 7
truth <- nightingale$published[c("parameter", "origin", "region", "estimate")]
truth$estimate[truth$parameter == "ringed"] <- birds
shares <- truth$parameter == "proportion"
truth$estimate[shares] <- ave(truth$estimate[shares], truth$origin[shares], FUN = proportions)
origins <- unique(truth$origin[shares])
regions <- unique(truth$region[shares])
true_value <- function(parameter, origin = NA) {
  truth$estimate[truth$parameter == parameter & truth$origin %in% origin]
}

# The m-array of birds with these chances, in years since each bird's first recapture.
follow_birds <- function(return_rate, recapture) {
  bird <- rep(seq_len(birds), rgeom(birds, 1 - return_rate))
  year <- sequence(tabulate(bird, birds))
  caught <- runif(length(bird)) < rep_len(recapture, birds)[bird]
  bird <- bird[caught]
  year <- year[caught] - year[caught][match(bird, bird)]
  again <- c(year[-1], NA)
  again[c(diff(bird) != 0, TRUE) | again > years] <- NA
  released <- year < years
  pairs <- data.frame(release_year = year[released], recapture_year = again[released])
  key <- paste(pairs$release_year, pairs$recapture_year)
  cbind(pairs[!duplicated(key), ], n = tabulate(match(key, unique(key))))
}

# Each function turns an origin's true value into that of each of its birds.
same <- function(value, origin) value
scenario <- function(return_rate = same, recapture = same, recovery = same) {
  function() {
    tables <- lapply(origins, function(origin) {
      region <- sample.int(length(regions), birds, TRUE, true_value("proportion", origin))
      found <- runif(birds) < recovery(true_value("recovery")[region], origin)
      list(
        data.frame(origin, region = regions, n = tabulate(region[found], length(regions))),
        data.frame(origin, row.names = NULL, follow_birds(
          return_rate(true_value("return_rate"), origin),
          recapture(true_value("recapture", origin), origin)
        ))
      )
    })
    lapply(c(reencounters = 1, recaptures = 2), \(i) do.call(rbind, lapply(tables, `[[`, i)))
  }
}

by_latitude <- function(north) {
  function(value, origin) {
    value * north^((origin == "NE central Europe") - (origin == "S central Europe"))
  }
}

# A beta distribution has two shapes, and cannot have both a given mean and given limits. This one
# has the mean, and a 97.5% quantile that is a hundred times its 2.5% quantile.
spread_out <- function(value, origin) {
  means <- unique(value)
  shape <- vapply(means, function(mean) {
    ratio <- function(a) diff(log(qbeta(c(0.025, 0.975), a, a * (1 - mean) / mean))) - log(100)
    uniroot(ratio, c(0.3, 5))$root
  }, numeric(1))[match(value, means)]
  rbeta(length(value), shape, shape * (1 - value) / value)
}

scenarios <- list(
  "Perfect data" = scenario(),
  "Recapture varies" = scenario(recapture = \(value, origin) rbeta(birds, 2, 9)),
  "Return varies" = scenario(return_rate = \(value, origin) rbeta(birds, 3, 3)),
  "Recovery higher for north" = scenario(recovery = by_latitude(2)),
  "Recovery higher for south" = scenario(recovery = by_latitude(1 / 2)),
  "Recovery varies" = scenario(recovery = spread_out)
)

# Where a chance varies between birds, its true value is its mean.
truths <- merge(data.frame(scenario = names(scenarios)), truth, by = NULL)
truths$estimate[truths$scenario == "Recapture varies" & truths$parameter == "recapture"] <- 2 / 11
truths$estimate[truths$scenario == "Return varies" & truths$parameter == "return_rate"] <- 3 / 6

study <- simulation_study(truths, scenarios, replicates = 20, seed = 2012, function(tables) {
  fit_connectivity(
    tables$reencounters,
    recaptures = tables$recaptures, years = years,
    priors = list(proportion = prior_stick_breaking(c("Central", "West", "East")))
  )
})
study$estimates <- NULL # to keep the package small
saveRDS(study, "nightingale.rds", compress = "xz")
