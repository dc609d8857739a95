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
# Their histories run from 1973 to 2019. A bird first met again in its year of ringing counts as
# alive in the year of its death, and that death is lost if it was in 2018 or later.
again <- falcons[falcons$event != "ringed", ]
early <- again$year[match(found$bird, again$bird)] == ringed
theirs <- transform(by_calendar, year = ifelse(early, found$year, year))
fits$their_coding <- quietly(update(
  fits$calendar_years,
  captures = rbind(alive[seen_before, ], found[early, ]),
  effort = data.frame(site = "Iceland", year = 1973:2019, days = 1),
  recoveries = theirs[!(early & found$year >= 2018), ]
))
# The authors' forward algorithm adds 1e-6 to the chance of each state in each year, which lifts the
# rarest histories: those of birds seen several times. This is their model in plain R, at its mode.
their_mode <- function(floor) {
  seen <- fits$their_coding$arguments$captures
  deaths <- fits$their_coding$arguments$recoveries
  event <- matrix(3, max(seen$bird), 47)
  event[cbind(seen$bird, seen$year - 1972)] <- 1
  event[cbind(deaths$bird, deaths$year - 1971)] <- 2
  first <- max.col(event == 1, "first")
  young <- seq_along(first) %in% seen$bird[seen$age == "young"]
  deviance <- function(logits) {
    chance <- plogis(logits)
    state <- cbind(alive = first^0, newly_dead = 0, long_dead = 0)
    for (t in 2:47) {
      s <- ifelse(young & t <= first + 2, chance[1], chance[2])
      now <- floor + cbind(
        state[, 1] * s * c(chance[4], 0, 1 - chance[4])[event[, t]],
        state[, 1] * (1 - s) * c(0, chance[3], 1 - chance[3])[event[, t]],
        (state[, 2] + state[, 3]) * (event[, t] == 3)
      )
      state[first < t, ] <- now[first < t, ]
    }
    -sum(log(rowSums(state)), log(chance), log1p(-chance))
  }
  plogis(optim(c(0, 1, -2, -3), deviance, method = "L-BFGS-B", lower = -6, upper = 3)$par)
}
compared <- c("survival[young]", "survival[adult]", "recovery", "capture")
published <- read_shared("data/gyrfalcon/published.csv")
falcon <- sapply(fits, function(fit) coef(fit, compared)$estimate)
falcon <- cbind(falcon, plain_r = their_mode(0), with_floor = their_mode(1e-6))
print(cbind(published[1:3], falcon), digits = 3)
print(summary(fits$plain)[c("parameter", "age", "estimate", "sd")], digits = 3)
falcon_gap <- max(abs(c(
  falcon[, "their_coding"] - falcon[, "plain_r"], falcon[, "with_floor"] - published$mean
)) / published$sd)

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
