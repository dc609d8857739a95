test_that("bands are as wide as the published numbers of birds", {
  plot <- plot_flows(kania_busse())
  bands <- drawn_by(plot, "GeomRibbon")[[1]]
  widths <- tapply(bands$ymax - bands$ymin, bands$group, mean)
  expect_equal(as.vector(widths), c(5000, 5000, 3000, 12000))
  axis <- plot$scales$get_scales("y")
  expect_equal(
    c(axis$labels, axis$secondary.axis$labels),
    c("one\n10,000 ringed", "two\n15,000 ringed", "A\n8,000 birds", "B\n17,000 birds")
  )
  expect_renders(plot)
})

test_that("a Bayesian fit's bands share out the numbers ringed", {
  fit <- unheeded(
    fit_connectivity(woodcock$reencounters, woodcock$ringed, control = figure_control())
  )
  start <- subset(plot_flows(fit)$data, x == 0)
  expect_equal(as.vector(tapply(start$birds, start$origin, sum)), woodcock$ringed$n)
  expect_error(plot_states(fit), "fit_fidelity", class = "reencounter_error")
})

test_that("the state diagram shows each group's transition matrix", {
  truth <- data.frame(
    parameter = c("survival", "fidelity", "fidelity", "capture", "capture_elsewhere"),
    sex = c(NA, "F", "M", NA, NA), estimate = c(0.6, 0.6, 0.9, 0.1, 0.3)
  )
  effort <- expand.grid(site = 1:3, year = 1:6, days = 9)
  marked <- expand.grid(site = 1:3, year = 1:5, sex = c("F", "M"), n = 30)
  captures <- simulate_fidelity(truth, marked, effort, by = "sex", seed = 1)$captures
  fit <- fit_fidelity(captures, effort, by = "sex", control = figure_control())
  plot <- plot_states(fit)
  steps <- subset(plot$data, group == "M")
  phi <- draws_of(fit, "survival[M]")
  lambda <- draws_of(fit, "fidelity[M]")
  chances <- unname(cbind(phi * lambda, phi * (1 - lambda), 1 - phi, phi, 1 - phi))
  expect_equal(steps$to, c("site", "dispersed", "dead", "dispersed", "dead"))
  expect_equal(steps$estimate, colMeans(chances))
  expect_equal(steps$upper, apply(chances, 2, quantile, 0.975, names = FALSE))
  expect_renders(plot)
  expect_error(plot_flows(fit), "number ringed", class = "reencounter_error")
  expect_error(plot_proportions(fit), "proportions", class = "reencounter_error")
})
