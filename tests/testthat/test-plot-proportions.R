fit <- two_season_fit()

test_that("bars stack the estimates, with intervals of the summed draws", {
  plot <- plot_proportions(fit, season = "winter")
  bars <- drawn_by(plot, "GeomRect")
  shown <- subset(summary(fit, "proportion"), season == "winter" & ringing_month != 1)
  expect_equal(bars[[1]]$ymax - bars[[1]]$ymin, shown$estimate)
  expect_equal((bars[[1]]$xmin + bars[[1]]$xmax) / 2, shown$ringing_month)
  expect_equal(bars[[1]]$fill, unname(region_colours(unique(shown$region))[shown$region]))
  lines <- drawn_by(plot, "GeomLinerange")[[2]]
  summed <- 1 - draws_of(fit, "proportion[Coast,4,South,winter]")
  expect_equal(nrow(lines), 8)
  expect_equal(c(lines$ymin[2], lines$ymax[2]), quantile(summed, c(0.025, 0.975), names = FALSE))
  expect_renders(plot)
})

test_that("the month in which one bird was ringed is grey", {
  grey <- function(...) drawn_by(plot_proportions(fit, ...), "GeomRect")[[2]]
  expect_equal((grey()$xmin + grey()$xmax) / 2, c(1, 1))
  expect_equal(nrow(grey(max_overlap = 1)), 0)
  expect_equal(nrow(grey(sets = list(Coast = 1, Hills = 4))), 2)
  expect_renders(plot_proportions(fit, max_overlap = 0))
})

test_that("the correction shows the paper's shares of recoveries and of birds", {
  plot <- plot_correction(kania_busse())
  bars <- drawn_by(plot, "GeomRect")[[1]]
  expect_equal(bars$ymax - bars$ymin, c(100 / 110, 10 / 110, 60 / 84, 24 / 84, 0.5, 0.5, 0.2, 0.8))
  expect_equal(nrow(drawn_by(plot, "GeomLinerange")[[2]]), 2)
  expect_renders(plot)
})

test_that("a seasonal correction pools the reencounters of its sets", {
  plot <- plot_correction(fit, sets = list(Coast = c(4, 9)), season = "winter")
  expect_equal(plot$data$estimate[1:3], c(3, 32, 20) / 55)
  expect_renders(plot)
  expect_error(plot_correction(fit), "needs `sets`", class = "reencounter_error")
})
