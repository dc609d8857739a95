test_that("the gradient is that of the density for every type of term", {
  data <- lapply(names(effect_examples()), effect_data)
  data[[3]]$mixtures <- some_mixtures
  inputs <- lapply(data, migration_inputs)
  inputs[[4]]$part_size <- 1
  for (one in inputs) {
    slopes <- cpp_gradient("migration", one, 48, 1e-5, 1)
    expect_near(slopes[, 1], (slopes[, 2] - slopes[, 3]) / 2e-5, 1e-5 * (1 + abs(slopes[, 1])))
    expect_near(slopes[, 4], slopes[, 1], 1e-3 * (1 + abs(slopes[, 1])))
  }
})

test_that("every width of vector instructions gives the gradient, also on a grid", {
  withr::defer(cpp_limit_vectors(64))
  cells <- cbind(region = 1:77, expand.grid(lon = 1:11, lat = 41:47), area = 8000)
  ringed <- ring_sets(origin = c("x", "y", "z"), ringing_month = c(4, 6), n = 20000)
  found <- withr::with_seed(1, scattered_finds(ringed, region = 1:77, recovery_month = c(1, 5, 8)))
  grid <- effect_data(
    "places",
    reencounters = found, ringed = ringed, regions = cells, seasons = three_seasons
  )
  for (data in list(grid, effect_data("year"))) {
    inputs <- migration_inputs(data)
    point <- withr::with_seed(1, standardised_prior(inputs)() / 3)
    values <- lapply(c(16, 32, 64), function(bytes) {
      expect_lte(cpp_limit_vectors(bytes), bytes)
      slopes <- cpp_gradient("migration", inputs, 48, 1e-5, 1)
      expect_near(slopes[, 1], (slopes[, 2] - slopes[, 3]) / 2e-5, 1e-5 * (1 + abs(slopes[, 1])))
      expect_near(slopes[, 4], slopes[, 1], 1e-3 * (1 + abs(slopes[, 1])))
      values_at(data, point, inputs)
    })
    expect_equal(values[-1], values[c(1, 1)], tolerance = 1e-12)
  }
})

test_that("working on the species apart changes no value of a whole year", {
  data <- effect_data("year")
  inputs <- migration_inputs(data)
  point <- withr::with_seed(1, standardised_prior(inputs)() / 3)
  expect_equal(
    values_at(data, point, replace(inputs, "part_size", 1)), values_at(data, point, inputs),
    tolerance = 1e-12
  )
})

test_that("the move keeps the joint distribution with terms of survival, and with geography", {
  skip_on_cran()
  narrow <- prior_lognormal(-1, 0.4)
  expect_geweke(
    effect_problem("survival", list(recovery = prior_lognormal(-2.5, 0.3), region_effect = 1)),
    "hamiltonian", chains = 200, turns = 1, sweeps = 10
  )
  tables <- effect_examples()$year
  one <- function(table) table[table$species == "s" & table$ringing_year == 2001, ]
  problem <- effect_problem(
    "year", list(recovery_smooth_sd = narrow, recovery_year_sd = narrow),
    reencounters = one(tables$reencounters), ringed = one(tables$ringed), live = one(tables$live),
    age_classes = c(all = 0), recovery = ~year
  )
  expect_geweke(problem, "hamiltonian", chains = 120, turns = 1, sweeps = 8)
})

test_that("proportions and recovery are those of the equations, also for a whole population", {
  for (name in c("places", "whole")) {
    data <- effect_data(name)
    tables <- effect_examples()[[name]]
    u <- withr::with_seed(1, standardised_prior(migration_inputs(data))())
    values <- values_at(data, u)
    layout <- data$layout
    sd <- stats::setNames(exp(u[seq_len(nrow(layout$sds))]), layout$sds$parameter)
    terms <- unlist(layout$terms, recursive = FALSE)
    of <- function(term) u[length(sd) + term$first + seq_len(term$size)]
    effects <- function(name) sd[[name]] * of(Find(function(term) term$sd %in% name, terms))
    slope <- function(name) of(Find(function(term) any(term$reported$parameter == name), terms))
    nested <- matrix(u[-seq_len(length(sd) + length(layout$effects$mean))][1:24], 6)[1:5, ]
    field <- smooth_basis(five_places)
    km <- outer(1:5, 1:3, function(k, g) {
      great_circle(
        five_places$lat[k], five_places$lon[k], three_origins$lat[g], three_origins$lon[g]
      )
    })
    chord <- 2 * 6371 * sin(km / (2 * 6371.0088))
    whole <- name == "whole"
    smooth <- matrix(effects("neighbour_sd"), 4) %*% t(smooth_basis(three_origins)) +
      effects("origin_smooth_sd")
    own <- exp(
      field %*% smooth + sd[["origin_sd"]] * nested[, 1:3 + !whole] -
        slope("home") * log1p(chord / sqrt(2e4 / pi))
    )
    rough <- if (whole) effects("shared_sd") else sd[["shared_sd"]] * nested[, 1]
    size <- if (whole) tables$abundance$abundance else five_places$area
    pull <- map <- prop.table(size * as.vector(exp(field %*% effects("shared_smooth_sd") + rough)))
    for (pass in seq_len(10 * whole)) {
      pull <- map / as.vector(own %*% (prop.table(three_origins$abundance) / colSums(own * pull)))
    }
    expect_equal(values[layout$columns$proportion], as.vector(prop.table(own * pull, 2)))
    logit <- -4.5 + 2 * of(terms[[1]]) + effects("region_sd") +
      field %*% effects("recovery_smooth_sd")
    if (whole) logit <- logit + slope("covariate_effect") * scale(tables$covariates$people)
    expect_equal(values[layout$columns$recovery], as.vector(plogis(logit)))
  }
})

test_that("the drawn prior is the one that a fit without birds gives back", {
  tables <- effect_examples()$places
  fit <- fit_migration(
    transform(tables$reencounters, n = 0), regions = five_places, origins = three_origins,
    priors = list(home = 1), control = seeded()
  )
  table <- summary(fit)
  expect_gt(min(table$overlap[table$parameter != "home"]), 0.93)
  expect_equal(
    unlist(table[table$parameter == "home", c("lower", "upper", "overlap")], FALSE, FALSE),
    c(1, 1, NA)
  )
})

test_that("an origin without ringing is extrapolated, and zero abundance means never", {
  fit <- effect_fit("year")
  table <- summary(fit, "proportion")
  expect_equal(table$extrapolated, table$origin == "z")
  expect_equal(table$upper == 0, table$region == "C")
  expect_lte(max(table$upper[table$region == "A" & table$season == "winter"]), 0.4)
  expect_output(print(fit), "whole population; extrapolated to z")
  predicted <- predict(fit, parameter = "recovery")
  expect_equal(predicted$estimate, summary(fit, "recovery_rate")$estimate)
})

test_that("a new group with geography lies between the fitted ones, with a wider interval", {
  ringed <- ring_sets(origin = c("x", "y"), mass = c(1, 3), n = 20000)
  found <- merge(ringed[1:2], five_places["region"])
  found$n <- round(60 * exp((found$region == "A") * (found$mass - 2)))
  fit <- fit_migration(
    found, ringed, proportion = ~mass, regions = five_places, origins = three_origins[1:2, ],
    priors = list(region_effect = 1), control = short_run()
  )
  new <- predict(fit, data.frame(origin = "x", mass = 1:3), seed = 1)
  new <- new[new$region == "A", ]
  expect_near(new$estimate, exp(-1:1) / (exp(-1:1) + 4), 0.04)
  expect_gt(new$sd[2] / new$estimate[2], new$sd[3] / new$estimate[3])
})

test_that("geography that cannot be used is refused with its cause", {
  expect_refusal(effect_data("places", regions = five_places[-2, ]), "no place", "\"B\"", "row")
  expect_refusal(effect_data("places", origins = three_origins[-1, ]), "no place", "\"x\"")
  expect_refusal(effect_data("whole", regions = NULL), "need `regions`")
  expect_refusal(effect_data("whole", origins = NULL), "sizes")
  none <- data.frame(region = five_places$region, abundance = c(1, 0, 1, 1, 1))
  expect_refusal(
    effect_data("places", abundance = none), "`abundance` is zero", "\"B\"", "`bounds`"
  )
  expect_refusal(effect_data("places", priors = list(region_effect = 0)), "1 for no effect")
  expect_refusal(example_data("plain", priors = list(neighbour_sd = 0)), "does not have")
})

test_that("labels of regions give recovery one deviation for each", {
  zones <- data.frame(
    region = five_places$region, coast = c("west", "west", "east", "west", "east")
  )
  fit <- effect_fit("places", covariates = zones, priors = list(region_effect = 1))
  recovery <- as.matrix(fit, "recovery")
  expect_equal(recovery[, c(2, 4, 5)], recovery[, c(1, 1, 3)], ignore_attr = TRUE)
  expect_gt(sd(log(recovery[, 1] / recovery[, 3])), 0.1)
  expect_equal(predict(fit, parameter = "recovery")$estimate, unname(colMeans(recovery)))
  expect_true("zone_sd" %in% coef(fit)$parameter)
})

test_that("the birds are held to a map only if every season has one", {
  map <- merge(five_places["region"], data.frame(season = names(three_seasons), abundance = 1))
  spread <- function(map) {
    data <- effect_data("year", abundance = map, whole_population = FALSE)
    data$layout$priors$shared_smooth_sd[[1]]$meanlog
  }
  expect_equal(spread(map), -0.7)
  expect_equal(suppressWarnings(spread(map[map$season == "winter", ])), 0.7)
})

test_that("print() says how many birds the unsettled shares hold, if most regions are empty", {
  places <- data.frame(region = 1:12, lon = 1:12, lat = 47 + 1:12 %% 3, area = 1e4)
  fit <- fit_migration(
    data.frame(region = 1:2, n = 5), 1000, regions = places, control = short_run(),
    abundance = data.frame(region = 1:12, abundance = rep(1:0, c(2, 10)))
  )
  expect_match(decided_line(fit, fit_shape(fit)), "settle 2 of the 12.*hold 100% of the birds")
})
