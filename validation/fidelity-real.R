# fit_fidelity() with its further parts on real birds: storks, gyrfalcons and constant-effort sites.
# Usage: Rscript validation/fidelity-real.R [shared folder]
library(reencounter)
source("validation/cases.R")
options(width = 150)
control <- mcmc_control(seed = 1)
quietly <- function(code) suppressMessages(suppressWarnings(code))

storks <- read_shared("data/stork/encounters.csv")
dead <- storks$event == "dead"
fit <- quietly(fit_fidelity(storks[!dead, ], recoveries = storks[dead, ], control = control))
stork <- beside(summary(fit), read_shared("data/stork/reference.csv"))
stork$gap_sd <- (stork$estimate - stork$estimate_ref) / stork$sd_ref
print(stork[c("parameter", "estimate", "sd", "estimate_ref", "sd_ref", "gap_sd")], digits = 3)

# From a plain call to the authors' analysis, one change at a time.
falcons <- read_shared("data/gyrfalcon/encounters.csv")
falcons$site <- "Iceland"
falcons$year <- as.integer(substr(falcons$date, 1, 4))
alive <- falcons[falcons$event != "dead", ]
found <- falcons[falcons$event == "dead", ]
fits <- list(plain = quietly(fit_fidelity(
  alive,
  young_years = 2, recoveries = found[c("bird", "date")], control = control
)))
certain <- list(fidelity = prior_beta(1e5, 1))
fits$no_dispersal <- quietly(update(fits$plain, priors = certain))
# A bird found in one calendar year had died in the interval before, unless it was ringed that year.
ringed <- with(subset(alive, event == "ringed"), year[match(found$bird, bird)])
by_calendar <- data.frame(bird = found$bird, year = pmax(found$year - 1, ringed))
seen_before <- !(alive$year > by_calendar$year[match(alive$bird, found$bird)]) %in% TRUE
fits$calendar_years <- quietly(
  update(fits$no_dispersal, captures = alive[seen_before, ], recoveries = by_calendar)
)
fits$their_years <- quietly(update(
  fits$calendar_years,
  effort = data.frame(site = "Iceland", year = 1973:2019, days = 1),
  recoveries = by_calendar[by_calendar$year < 2019, ]
))
compared <- c("survival[young]", "survival[adult]", "recovery", "capture")
published <- read_shared("data/gyrfalcon/published.csv")
falcon <- sapply(fits, function(fit) coef(fit, compared)$estimate)
print(cbind(published[1:3], falcon), digits = 3)
print(summary(fits$plain)[c("parameter", "age", "estimate", "sd")], digits = 3)
falcon_gap <- max(abs(falcon[, "their_years"] - published$mean) / published$sd)

# Apparent survival is compared, since few of these birds change site.
ces <- do.call(rbind, lapply(ces_cases(), function(case) {
  case$arguments$survival <- ~year
  without <- quietly(fit_case(case, seed = 1))
  with <- quietly(update(without, transients = TRUE))
  mean_of <- function(fit, parameter) {
    table <- coef(fit, parameter)
    paste(sprintf("%.2f", tapply(table$estimate, table$sex, mean)), collapse = " / ")
  }
  findings <- as.data.frame(diagnose(without))
  about <- glance(with)
  data.frame(
    birds = about$nobs, test_3sr = c(findings$value[findings$check == "transients"], NA)[1],
    resident = mean_of(with, "resident"), apparent_without = mean_of(without, "apparent_survival"),
    apparent_with = mean_of(with, "apparent_survival"), true_without = mean_of(without, "survival"),
    true_with = mean_of(with, "survival"), rhat = about$max_rhat,
    ess = min(about$min_ess_bulk, about$min_ess_tail), thin = about$thin,
    converged = about$converged
  )
}))
cat("Means over the years, of females / males:\n")
print(ces, digits = 4)

finish(data.frame(
  check = c("storks, largest gap in SDs", "gyrfalcons as their authors", "species that converge"),
  value = c(max(abs(stork$gap_sd)), falcon_gap, sum(ces$converged)),
  ok = c(max(abs(stork$gap_sd)) < 0.15, falcon_gap < 0.5, all(ces$converged))
))
