test_that("replicates are centred on the observed counts, on the paper's scale", {
  check <- predictive_check(two_season_fit(), seed = 1)
  plot <- plot_predictive(check, origin = "Hills")
  observed <- c(8, 25, 2, 0, 30, 3, 3, 18, 6, 4, 6, 20)
  replicated <- check$replicated[, check$cells$origin == "Hills"]
  expect_equal(plot$data$centre, colMeans(log(replicated + 1)) - log(observed + 1))
  upper <- ceiling(apply(replicated, 2, quantile, 0.975, names = FALSE))
  expect_equal(
    sort(drawn_by(plot, "GeomLinerange")[[1]]$ymax), sort(log((upper + 1) / (observed + 1)))
  )
  expect_renders(plot)
  expect_error(plot_predictive(check, origin = "Moor"), "Moor", class = "reencounter_error")
})

test_that("a count that the model cannot predict is marked, and recaptures are not drawn", {
  fit <- fit_connectivity(
    nightingale$reencounters,
    recaptures = nightingale$recaptures, control = figure_control()
  )
  check <- predictive_check(fit, seed = 1)
  check$cells$observed[2] <- 500
  expect_equal(plot_predictive(check)$data$outside, 1:12 == 2)
  expect_renders(plot_predictive(check))
  expect_error(plot_predictive(fit), "predictive_check", class = "reencounter_error")
})
