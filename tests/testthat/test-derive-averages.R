fit <- two_season_fit()

test_that("an average is taken draw by draw, with its weights", {
  sets <- data.frame(origin = c("Coast", "Hills"), ringing_month = c("Apr", "9"), weight = c(3, 1))
  average <- average_proportions(fit, cbind(sets, group = "Both"), season = "winter", level = 0.8)
  draws <- 0.75 * draws_of(fit, "proportion[Coast,4,South,winter]") +
    0.25 * draws_of(fit, "proportion[Hills,9,South,winter]")
  expect_equal(average$region, c("North", "Middle", "South"))
  expect_equal(sum(average$estimate), 1)
  expect_equal(
    unlist(average[3, c("estimate", "sd", "median", "lower", "upper")], use.names = FALSE),
    c(mean(draws), sd(draws), quantile(draws, c(0.5, 0.1, 0.9), names = FALSE))
  )
})

test_that("a list of months averages within each origin, and shows what is uninformed", {
  average <- average_proportions(fit, list(Hills = c(4, 9), Coast = 1))
  expect_equal(average$group, rep(c("Hills", "Coast"), each = 6))
  own <- subset(summary(fit, "proportion"), origin == "Hills")
  expect_equal(average$estimate[1:6], (own$estimate[1:6] + own$estimate[7:12]) / 2)
  expect_true(all(average$mean_overlap[1:6] < 0.8) && all(average$mean_overlap[7:12] > 0.95))
})

test_that("the published example averages to what its birds do together", {
  sets <- data.frame(group = "All", origin = c("one", "two"), weight = c(10000, 15000))
  expect_equal(average_proportions(kania_busse(), sets)$estimate, c(8000, 17000) / 25000)
})

test_that("bad sets are refused by row", {
  refused <- function(sets, text, ...) {
    expect_error(average_proportions(fit, sets, ...), text, class = "reencounter_error")
  }
  refused(list(Coast = 4, Hill = 4), "row 2 \\(\"Hill\"\\)")
  refused(list(Coast = 4:5), "row 2 \\(\"Coast May\"\\)")
  refused(list(Coast = c(4, 4)), "twice")
  refused(data.frame(origin = "Coast"), "ringing_month")
  refused(data.frame(origin = "Coast", ringing_month = 4, weight = 0), "not positive")
  refused(list(Coast = 4), "\"spring\"", season = "spring")
})

test_that("one species of an atlas is averaged and drawn like any seasonal fit", {
  found <- expand.grid(
    region = c("North", "South"), origin = c("Coast", "Hills"), species = c("Wren", "Tit"),
    ringing_month = 4, season = "all"
  )
  found$n <- c(30, 5, 8, 20, 12, 9, 3, 25)
  ringed <- cbind(unique(found[c("species", "origin", "ringing_month")]), n = 5000)
  atlas <- fit_atlas(found, ringed, seasons = list(all = 1:12), control = figure_control())
  tit <- subset(atlas, "Tit")
  expected <- subset(coef(atlas, "proportion"), species == "Tit" & origin == "Hills")$estimate
  expect_equal(average_proportions(tit, list(Hills = 4))$estimate, expected)
  shares <- plot_correction(tit, sets = list(Hills = 4))$data$estimate
  expect_equal(shares, c(3 / 28, 25 / 28, expected))
  expect_equal(plot_predictive(predictive_check(tit, seed = 1))$data$observed, c(12, 9, 3, 25))
  expect_error(plot_proportions(atlas), "subset", class = "reencounter_error")
})
