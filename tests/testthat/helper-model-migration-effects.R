# Made-up tables for survival by formula, geography and live birds, and those parts of the migration
# model in plain R.

five_places <- data.frame(
  region = c("A", "B", "C", "D", "E"), lon = c(0, 4, 9, 3, 12), lat = c(40, 43, 41, 36, 37),
  area = c(2, 1, 3, 5, 2) * 1e4
)
three_origins <- data.frame(
  origin = c("x", "y", "z"), lon = c(1, 10, 6), lat = c(50, 52, 44), abundance = c(3, 2, 1)
)
three_seasons <- list(winter = c(11, 12, 1:3), spring = 4:5, summer = 6:10)
three_classes <- c(young = 0, subadult = 1, adult = 3)
weather <- data.frame(year = 2001:2006, frost = c(3, 9, 4, 12, 7, 1), hunted = c(1, 1, 2, 2, 3, 1))

# Some birds in every combination of the sets of `ringed` and the further labels that is possible.
scattered_finds <- function(ringed, ..., mean = 0.7) {
  found <- merge(
    ringed[!names(ringed) %in% c("n", "last_year")], expand.grid(..., stringsAsFactors = FALSE)
  )
  if (!is.null(found$recovery_year)) {
    lived <- 12 * (found$recovery_year - found$ringing_year)
    if (!is.null(found$recovery_month)) {
      lived <- lived + found$recovery_month - found$ringing_month - 1
    }
    found <- found[lived >= 0, ]
  }
  found$n <- rpois(nrow(found), mean)
  found
}

# Arguments of fit_migration(). Between them they have every type of term.
effect_examples <- once(withr::with_seed(2, local({
  yearly <- ring_sets(age = ringing_ages, sex = c("F", "M"), ringing_year = 2001:2003)
  placed <- ring_sets(origin = c("x", "y"), n = 2000)
  dated <- ring_sets(
    species = c("s", "t"), origin = c("x", "y"), age = "young", ringing_month = 6,
    ringing_year = 2001:2002, n = 3000
  )
  found <- scattered_finds(placed, region = five_places$region, mean = 5)
  by_month <- function(...) {
    scattered_finds(
      dated, region = c("A", "B", "D"), recovery_month = c(1, 5, 8), recovery_year = 2001:2004, ...
    )
  }
  list(
    survival = list(
      reencounters = scattered_finds(yearly, recovery_year = 2001:2006, mean = 4), ringed = yearly,
      survival = ~ sex + age:frost + year, recovery = ~ I(year) + offset(log(hunted)),
      covariates = weather, age_classes = three_classes
    ),
    places = list(
      reencounters = found, ringed = placed, regions = five_places, origins = three_origins
    ),
    whole = list(
      reencounters = found, ringed = placed, regions = five_places, origins = three_origins,
      abundance = data.frame(region = five_places$region, abundance = c(1, 4, 2, 3, 1)),
      covariates = data.frame(region = five_places$region, people = c(2, 5, 1, 0, 3)),
      whole_population = TRUE
    ),
    year = list(
      reencounters = by_month(), ringed = dated, seasons = three_seasons, regions = five_places,
      origins = three_origins, survival = ~ factor(year), recovery = ~ year + age,
      age_classes = three_classes, whole_population = TRUE,
      abundance = data.frame(region = five_places$region, abundance = c(1, 4, 0, 3, 1)),
      bounds = data.frame(region = "A", season = "winter", upper = 0.4),
      live = transform(
        by_month(mean = 0.3),
        method = c("sighting", "recapture"), n = ifelse(origin == "y" & region == "B", NA, n)
      )
    ),
    shifting = list(
      reencounters = scattered_finds(yearly, region = three_regions, recovery_year = 2001:2004),
      ringed = cbind(yearly, last_year = 2004), follow_up = 4,
      proportion = ~ I(year) + wet, recovery = ~ factor(year),
      covariates = data.frame(region = three_regions, wet = c(1, 3, 2)),
      priors = list(survival = list(young = 0.4), origin_sd = 0, set_total_sd = 0.2)
    )
  )
})))

effect_arguments <- function(name, ...) {
  tables <- effect_examples()[[name]]
  tables[names(list(...))] <- list(...)
  tables
}

effect_data <- function(...) {
  suppressMessages(migration_model(do.call(migration_arguments, effect_arguments(...))))
}

# Too short to converge: for the tests of what a fit gives, not of its values.
effect_fit <- function(...) {
  control <- seeded(chains = 1, draws = 60, warmup = 60, thin = 1, min_ess = 0)
  suppressMessages(
    suppressWarnings(do.call(fit_migration, c(effect_arguments(...), list(control = control))))
  )
}

# Two birds of uncertain region, and one of uncertain origin, in the first columns.
some_mixtures <- list(weight = c(1, 0.5, 1, -1), entries = data.frame(
  mixture = rep(1:4, each = 2), region = c(1, 2, 2, 4, 4, 4, 4, 4),
  column = c(1, 1, 2, 2, 1, 2, 1, 2), factor = c(0.2, 1, 3, 1, 0.3, 1.4, 3, 2)
))

# A standardised draw from the prior of the engine's parameters.
standardised_prior <- function(inputs) {
  sds <- inputs$sd_prior
  chances <- inputs$chance_prior
  free <- c(sds[2, ], chances[2, ]) > 0
  point <- rnorm(nrow(cpp_gradient("migration", inputs, 0, 1, 1)))
  function() {
    scalars <- c(
      rnorm(ncol(sds), sds[1, ], sds[2, ]),
      qlogis(rbeta(ncol(chances), chances[1, ], chances[2, ]))
    )
    replace(rnorm(length(point)), which(free), scalars[free])
  }
}

values_at <- function(data, standardised, inputs = migration_inputs(data)) {
  point <- c(numeric(max(unlist(data$layout$columns))), standardised)
  as.vector(cpp_sweep("migration", inputs, point, character(), 0, 0, 1))
}

# A Geweke problem for any of the examples. It tests the sampler and its coordinates; the way from
# parameters to counts is the engine's own here, and other tests hold that to plain R.
effect_problem <- function(name, priors, ...) {
  tight <- list(recovery = prior_lognormal(-5, 0.3))
  data <- effect_data(name, priors = c(priors, tight[setdiff(names(tight), names(priors))]), ...)
  base <- migration_inputs(data)
  draw <- standardised_prior(base)
  columns <- data$layout$columns
  reported <- max(unlist(columns))
  strata <- if (!is.null(data$alive)) live_strata(data)$index
  firsts <- vapply(unlist(data$layout$terms, recursive = FALSE), `[[`, 1, "first")
  list(
    model = "migration",
    prior = function() {
      repeat {
        values <- values_at(data, draw(), base)
        if (is.finite(cpp_log_likelihood("migration", base, t(values[seq_len(reported)])))) break
      }
      values
    },
    inputs = function(values) {
      values <- values[seq_len(reported)]
      cells <- draw_reencounters(data, values)
      if (!is.null(strata)) {
        live <- live_counts(data, t(values), 0)
        data$alive <- take_rows(data$alive, match(live$counts$trial, strata))
        data$alive$region <- match(live$counts$region, data$regions)
        data$alive$n <- as.vector(replicate_counts(live))
      }
      migration_inputs(data, take_rows(cells, cells$n > 0))
    },
    features = function(values) {
      scalars <- ncol(base$sd_prior) + ncol(base$chance_prior)
      shares <- values[columns$proportion[1:2]]
      c(values[reported + c(seq_len(scalars), scalars + firsts + 1)], log(shares[!is.na(shares)]))
    }
  )
}

# Eight species that share little. One origin of "h" is found far less often than the other, so
# its birds must be where none is reported: in region C, or in D. The larger the `gap`, the harder
# it is for a chain to pass from one answer to the other.
straggling_fit <- function(gap, ...) {
  ringed <- ring_sets(species = letters[1:8], origin = c("x", "y"), n = 5000)
  found <- withr::with_seed(1, scattered_finds(ringed, region = LETTERS[1:4], mean = 6))
  found$n[found$species == "h"] <- 100 * (found$region[found$species == "h"] %in% c("A", "B"))
  ringed$n[ringed$species == "h"] <- 20000 * c(1, gap)
  priors <- list(
    origin_total_sd = 0.05, recovery_term_sd = 3, region_effect = 1, shared_sd = 0,
    species_sd = 0.3, origin_sd = 3
  )
  suppressMessages(fit_migration(found, ringed, priors = priors, control = seeded(...)))
}
