test_that("the expected count of a beta posterior is the birds times its mean", {
  fit <- fit_connectivity(data.frame(origin = "a", region = "b", n = 4), c(a = 20),
    priors = list(recovery = prior_beta(30, 30)), control = seeded()
  )
  chance <- 34 / 80
  expect_equal(fitted(fit, draws = 4000), c("reencounters[a,b]" = 20 * chance), tolerance = 0.01)
  expect_near(residuals(fit), 4 - 20 * chance, 0.15)
  expect_near(residuals(fit, "pearson"), (4 - 20 * chance) / sqrt(20 * chance * (1 - chance)), 0.1)
})

test_that("the division coefficient expects the woodcock's 14 counts by least squares", {
  fit <- unheeded(fit_division(woodcock$reencounters, woodcock$ringed, seed = 1))
  found <- xtabs(n ~ origin + region, woodcock$reencounters)[woodcock$ringed$origin, ]
  birds <- lm.fit(unclass(found), woodcock$ringed$n)$fitted.values
  cells <- as.matrix(woodcock$reencounters[c("origin", "region")])
  expected <- (found * woodcock$ringed$n / birds)[cells]
  expect_length(fitted(fit), 14)
  expect_equal(unname(fitted(fit)), expected)
  expect_equal(unname(residuals(fit)), woodcock$reencounters$n - expected)
  expect_near(residuals(fit_division(two_by_two, two_ringed, seed = 1)), 0, 1e-9)
})

test_that("a division without an estimate is refused, and an origin without one is NA", {
  found <- rbind(one = c(A = 100, B = 10), two = c(60, 24), three = c(0, 0))
  divide <- function(...) suppressWarnings(fit_division(..., replicates = 20, seed = 1))
  table <- augment(divide(found, c(one = 10000, two = 15000, three = 50)))
  expect_equal(is.na(table$.fitted), table$origin == "three")
  expect_equal(table$n, as.vector(found))
  expect_refusal(fitted(divide(found[1:2, ], c(one = 10000, two = 200))), "no estimate")
})

test_that("the counts follow the rows of the user's table, however it is written", {
  shuffled <- months_found[c(16:9, 1:8), ]
  shuffled$ringing_month <- month.name[shuffled$ringing_month]
  names(shuffled)[1] <- "Origin"
  fit <- months_fit()
  fit$arguments$reencounters <- shuffled
  table <- augment(fit)
  expect_equal(table$n, shuffled$n)
  expect_equal(table$.fitted, unname(fitted(months_fit()))[c(16:9, 1:8)])
  fit$arguments$reencounters <- shuffled[shuffled$n > 0, ]
  expect_equal(augment(fit)$n, c(shuffled$n[shuffled$n > 0], 0, 0))

  expect_equal(augment(mallard_fit())[names(mallard$reencounters)], mallard$reencounters)
  fit <- small_fit()
  fit$arguments$reencounters <- xtabs(n ~ region + origin, two_by_two)[2:1, ]
  expect_equal(augment(fit)$n, c(10, 100, 24, 60))
})

test_that("seasonal counts are the birds times proportion, deaths and recovery", {
  draws <- as.data.frame(months_fit())
  s <- draws$survival
  deaths <- rowSums(outer(s, 0:5, `^`)) * (1 - s) / (1 - s^12)
  chance <- draws[["proportion[Hills,9,South,winter]"]] * draws[["recovery[South,winter]"]] * deaths
  expected <- fitted(months_fit(), draws = 4000)[["reencounters[Hills,9,South,winter]"]]
  expect_equal(expected, 1100 * mean(chance))
})

test_that("unknown numbers ringed give Poisson residuals, and recaptures follow", {
  draws <- as.data.frame(nightingale_fit())
  parts <- c("ringed[E Europe]", "proportion[E Europe,West]", "recovery[West]")
  expected <- mean(Reduce(`*`, draws[parts]))
  pearson <- residuals(nightingale_fit(), "pearson", draws = 4000)
  expect_equal(pearson[["reencounters[E Europe,West]"]], (1 - expected) / sqrt(expected))
  expect_equal(rle(augment(nightingale_fit())$table)$values, c("reencounters", "recaptures"))
})

test_that("the migration model expects what its simulations give", {
  fit <- terms_fit()
  table <- augment(fit)
  labels <- setdiff(names(table), c("table", "n", ".fitted", ".resid", ".pearson"))
  drawn <- do.call(rbind, lapply(simulate(fit, 60, seed = 1), `[[`, "reencounters"))
  key <- function(x) factor(do.call(paste, x[labels]), do.call(paste, table[labels]))
  means <- tapply(drawn$n, key(drawn), sum, default = 0) / 60
  expect_near(as.vector(means), table$.fitted, 6 * sqrt(table$.fitted / 60) + 0.05)
  one <- augment(subset(fit, "t"))
  expect_equal(one$.fitted, table$.fitted[table$species == "t"])
})

test_that("first recaptures at a site are the birds that stayed and were caught", {
  captures <- data.frame(bird = c(1:100, 1:30), site = "a", year = rep(2001:2002, c(100, 30)))
  fit <- suppressWarnings(fit_fidelity(captures, control = seeded()))
  draws <- as.data.frame(fit)
  table <- augment(fit, draws = 4000)
  expect_equal(table$n, 30)
  expect_equal(table$.fitted, 100 * mean(draws$apparent_survival * draws$capture))
})

test_that("every saved fit has consistent counts, and R's generator is left alone", {
  withr::local_seed(1)
  before <- .Random.seed
  for (fit in saved_fits()) {
    table <- augment(fit)
    expect_equal(unname(fitted(fit) + residuals(fit)), table$n)
    expect_true(all(is.finite(table$.pearson)) && anyDuplicated(names(fitted(fit))) == 0)
    if (fit$model != "fidelity") expect_equal(sum(table$n[table$table != "recaptures"]), nobs(fit))
  }
  expect_identical(.Random.seed, before)
})

test_that("wrong arguments are refused", {
  expect_refusal(residuals(small_fit(), "deviance"), "`type`", "pearson")
  expect_refusal(fitted(small_fit(), draws = 0), "`draws`")
  expect_refusal(augment(small_fit(), newdata = two_by_two), "`newdata`")
})

test_that("the counts with birds are those rows of all the counts", {
  for (fit in list(seasons_fit(), terms_fit(), mallard_fit(), months_fit())) {
    all <- augment(fit, draws = 20)
    expect_equal(augment(fit, draws = 20, cells = "found"), take_rows(all, all$n > 0))
    expect_equal(fitted(fit, draws = 20, cells = "found"), fitted(fit, draws = 20)[all$n > 0])
  }
  expect_refusal(fitted(mallard_fit(), cells = "some"), "cells", "found")
})

test_that("names that are made when read are ordinary strings", {
  cells <- data.frame(origin = c("\u00d6land", NA, NA), table = "tracks", year = c(1e5, 2001, NA))
  expected <- c("tracks[\u00d6land,1e+05]", "tracks[2001]", "tracks")
  expect_identical(cell_names(cells)[3:2], expected[3:2])
  expect_identical(unserialize(serialize(cell_names(cells), NULL)), expected)
  names <- cell_names(cells)
  changed <- replace(names, 2, "")
  expect_identical(changed, replace(expected, 2, ""))
  expect_identical(match(expected, names), 1:3)
  expect_identical(cell_names(cells[0, ]), character())
})
