# The site-fidelity model with its further parts in plain R, bird by bird. A `truth` is a list of
#   survival [interval, age, group], fidelity [age, group]; the ages are young and adult
#   capture, resident, twice: by group; elsewhere, recovery
# and a `design` has `days` [site, year], `young_years`, and the intervals `followed` for deaths.
# A bird has a `group`, `site`, `year` of marking, and whether it is `young`.

# Adds what becomes of each bird: its `state` in each year (0 unseen, 1 at home, 2 elsewhere),
# whether it was caught `twice` in the first, and the interval in which it `died` and was found.
plain_lives <- function(birds, truth, design) {
  birds <- as.list(birds)
  n <- length(birds$group)
  g <- birds$group
  days <- design$days
  birds$state <- matrix(0L, n, ncol(days))
  birds$state[cbind(seq_len(n), birds$year)] <- 1L
  place <- ifelse(runif(n) < truth$resident[g], "home", "passing")
  birds$twice <- place == "home" & runif(n) < truth$twice[g]
  birds$died <- integer(n)
  for (t in seq_len(ncol(days) - 1)) {
    age <- ifelse(birds$young & t < birds$year + design$young_years, 1, 2)
    on <- birds$year <= t & place != "dead"
    dies <- on & runif(n) > truth$survival[cbind(t, age, g)]
    birds$died[dies & t <= design$followed & runif(n) < truth$recovery] <- t
    place[on & place == "home" & runif(n) > truth$fidelity[cbind(age, g)]] <- "away"
    place[dies] <- "dead"
    effort <- days[birds$site, t + 1]
    others <- sum(days[, t + 1]) > effort
    birds$state[on & place == "home" & runif(n) > (1 - truth$capture[g])^effort, t + 1] <- 1L
    birds$state[on & place == "away" & others & runif(n) < truth$elsewhere, t + 1] <- 2L
  }
  birds
}

# The chance of each life, by the forward algorithm over the states at home, away, passing, newly
# dead and long dead.
plain_life_chances <- function(lives, truth, design) {
  vapply(seq_along(lives$group), function(i) {
    g <- lives$group[i]
    resident <- truth$resident[g]
    now <- if (lives$twice[i]) {
      c(resident * truth$twice[g], 0, 0, 0, 0)
    } else {
      c(resident * (1 - truth$twice[g]), 0, 1 - resident, 0, 0)
    }
    for (t in setdiff(lives$year[i]:ncol(design$days), ncol(design$days))) {
      age <- if (lives$young[i] && t - lives$year[i] < design$young_years) 1 else 2
      s <- truth$survival[t, age, g]
      f <- truth$fidelity[age, g]
      step <- rbind(
        c(s * f, s * (1 - f), 0, 1 - s, 0), c(0, s, 0, 1 - s, 0), c(0, 0, s, 1 - s, 0),
        c(0, 0, 0, 0, 1), c(0, 0, 0, 0, 1)
      )
      heard <- c(
        1 - (1 - truth$capture[g])^design$days[lives$site[i], t + 1],
        truth$elsewhere * any(design$days[-lives$site[i], t + 1] > 0), 0,
        truth$recovery * (t <= design$followed), 0
      )
      event <- if (lives$died[i] == t) 4 else lives$state[i, t + 1]
      now <- (now %*% step) * (if (event == 0) 1 - heard else heard * (1:5 == event))
    }
    sum(now)
  }, numeric(1))
}

# The user's tables. Year 1 is 2001, and groups are sexes.
lives_tables <- function(lives, design) {
  at <- which(lives$state > 0, arr.ind = TRUE)
  site <- vapply(seq_len(nrow(at)), function(j) {
    own <- lives$site[at[j, 1]]
    if (lives$state[at][j] == 1) own else setdiff(which(design$days[, at[j, 2]] > 0), own)[1]
  }, numeric(1))
  twice <- which(lives$twice)
  captures <- data.frame(
    bird = c(at[, 1], twice), site = c(site, lives$site[twice]),
    year = 2000 + c(at[, 2], lives$year[twice]), day = rep(c(140, 150), c(nrow(at), length(twice)))
  )
  captures$sex <- factor(c("F", "M"))[lives$group[captures$bird]]
  captures$age <- ifelse(lives$young[captures$bird], "young", "adult")
  found <- which(lives$died > 0)
  list(
    captures = captures,
    effort = data.frame(
      site = c(row(design$days)), year = 2000 + c(col(design$days)), days = c(design$days)
    ),
    recoveries = if (design$followed > 0) data.frame(bird = found, year = 2000 + lives$died[found])
  )
}

# Two groups, with the parts that are `on` and values at which the others do nothing.
random_truth <- function(on, intervals, chance = function(n) runif(n, 0.3, 0.9)) {
  ages <- if ("young" %in% on) 1:2 else c(1, 1)
  years <- if ("years" %in% on) seq_len(intervals) else rep(1, intervals)
  list(
    survival = array(chance(intervals * 4), c(intervals, 2, 2))[years, ages, ],
    fidelity = matrix(chance(4), 2)[ages, ], capture = chance(2) / 4, elsewhere = chance(1),
    resident = if ("transients" %in% on) chance(2) else c(1, 1),
    twice = if ("transients" %in% on) chance(2) / 2 else c(0, 0),
    recovery = if ("recoveries" %in% on) chance(1) else 0
  )
}

truth_parameters <- function(truth, on) {
  rows <- function(parameter, estimate, year = NA, age = NA, sex = c("F", "M")) {
    data.frame(parameter, expand.grid(year = year, age = age, sex = sex), estimate = c(estimate))
  }
  ages <- if ("young" %in% on) 1:2 else 1
  years <- if ("years" %in% on) seq_len(nrow(truth$survival)) else 1
  age <- if ("young" %in% on) c("young", "adult") else NA
  rbind(
    rows("survival", truth$survival[years, ages, ], if ("years" %in% on) 2000 + years else NA, age),
    rows("fidelity", truth$fidelity[ages, ], age = age), rows("capture", truth$capture),
    rows("capture_elsewhere", truth$elsewhere, sex = NA),
    if ("transients" %in% on) rows("resident", truth$resident),
    if ("transients" %in% on) rows("caught_twice", truth$twice),
    if ("recoveries" %in% on) rows("recovery", truth$recovery, sex = NA)
  )
}

parts_options <- function(on, design) {
  list(
    by = "sex", transients = "transients" %in% on, young_years = design$young_years,
    survival = if ("years" %in% on) ~year else ~1
  )
}

all_parts <- c("transients", "years", "young", "recoveries")

marked_birds <- function(design, copies, years = seq_len(ncol(design$days))) {
  birds <- expand.grid(
    group = 1:2, site = seq_len(nrow(design$days)), year = years,
    young = c(FALSE, design$young_years > 0), copy = seq_len(copies)
  )
  birds[design$days[cbind(birds$site, birds$year)] > 0, ]
}

# A Geweke problem with the parts that are `on`. With "one site" and no recoveries it is the
# Cormack-Jolly-Seber model, whose transients here have no days.
fidelity_parts_problem <- function(on) {
  has <- function(part) part %in% on
  days <- if (has("one site")) rbind(c(3, 5, 0, 4)) else rbind(c(3, 5, 0, 4), c(2, 2, 6, 3))
  design <- list(days = days, young_years = 2 * has("young"), followed = 2 * has("recoveries"))
  birds <- marked_birds(design, 2, 1:2)
  apart <- !has("one site") || has("recoveries")
  twice <- has("transients") && apart
  rain <- if (has("years")) cbind(rain = c(-2, 0, 2)) else matrix(0, 3, 0)
  ages <- if (has("young")) 1:2 else c(1, 1)
  cells <- 2 * max(ages)
  shapes <- list(
    survival = cbind(c(5, 2, 3, 1), c(2, 2, 1.5, 1))[seq_len(cells), ],
    fidelity = cbind(c(2, 1, 4, 3), c(1.5, 1, 2, 3))[seq_len(cells), ],
    capture = cbind(2:3, 8:9), capture_elsewhere = cbind(2, 3), resident = cbind(c(4, 1), 2:1),
    caught_twice = cbind(1:2, c(1, 4)), recovery = cbind(3, 2)
  )
  priors <- lapply(shapes, function(x) Map(prior_beta, x[, 1], x[, 2]))
  priors$apparent_survival <- priors$survival
  extension <- list(
    disperses = apart, elsewhere = !has("one site"), transients = has("transients"), twice = twice,
    young_years = design$young_years, followed = design$followed, deviates = has("years"),
    covariates = rain
  )
  intervals <- if (has("years")) 3 else 1
  sizes <- c(
    survival = intervals * cells, fidelity = cells * apart, capture = 2,
    capture_elsewhere = !has("one site"), apparent = intervals * cells * apart,
    resident = 2 * has("transients"), caught_twice = 2 * twice, recovery = has("recoveries"),
    c(typical = cells, year_sd = 1, slope = 1) * has("years")
  )
  kind <- factor(rep(names(sizes), sizes), names(sizes))
  list(
    model = "fidelity",
    prior = function() {
      drawn <- lapply(shapes, function(x) rbeta(nrow(x), x[, 1], x[, 2]))
      drawn[c("typical", "year_sd", "slope")] <- list(drawn$survival, rlnorm(1, -1), rnorm(1) / 2)
      shift <- if (has("years")) rnorm(3, drawn$slope * rain, drawn$year_sd) else 0
      drawn$survival <- plogis(outer(shift, qlogis(drawn$typical), "+"))
      drawn$apparent <- drawn$survival * rep(drawn$fidelity, each = intervals)
      unlist(drawn[names(sizes)[sizes > 0]], use.names = FALSE)
    },
    features = function(values) c(log(values[kind != "slope"] + 1e-300), values[kind == "slope"]),
    inputs = function(values) {
      value <- split(values, kind)
      of <- function(name, absent) if (sizes[[name]] > 0) value[[name]] else absent
      survival <- array(value$survival, c(intervals, max(ages), 2))
      truth <- list(
        survival = survival[rep_len(seq_len(intervals), 3), ages, ],
        fidelity = matrix(of("fidelity", 1), max(ages), 2)[ages, ], capture = value$capture,
        elsewhere = of("capture_elsewhere", 0), resident = of("resident", c(1, 1)),
        twice = of("caught_twice", c(0, 0)), recovery = of("recovery", 0)
      )
      histories <- c(plain_lives(birds, truth, design), list(birds = rep(1, nrow(birds))))
      fidelity_inputs(list(
        days = days, histories = histories, priors = priors, extension = extension
      ))
    }
  )
}

fidelity_parts_cases <- c(
  as.list(all_parts), list(all_parts, c("one site", "transients", "years"))
)
