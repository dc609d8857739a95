test_that("the plot of estimates draws the summary", {
  for (fit in list(nightingale_fit(), months_fit(), birds_fit())) {
    for (parameter in unique(coef(fit)$parameter)) {
      table <- summary(fit, parameter)
      plot <- plot(fit, parameter)
      expect_equal(sort(ggplot2::layer_data(plot, 1)$ymax), sort(table$upper))
      expect_equal(sort(ggplot2::layer_data(plot, 2)$y), sort(table$estimate))
    }
  }
  expect_equal(nrow(ggplot2::layer_data(plot(fit_division(two_by_two, two_ringed)), 2)), 4)
})

test_that("a region has one colour in all plots of a fit", {
  colour <- function(name) ggplot2::layer_data(plot(nightingale_fit(), name), 2)$colour
  expect_equal(colour("recovery[East]"), colour("proportion[E Europe,East]"))
  expect_false(colour("recovery[East]") == colour("recovery[West]"))
})

test_that("proportions are drawn from 0 to 1, with the first region on top", {
  plot <- plot(small_fit())
  points <- ggplot2::layer_data(plot, 2)
  expect_equal(points$y[order(-points$x)], summary(small_fit(), "proportion")$estimate)
  expect_equal(ggplot2::layer_scales(plot)$y$get_limits(), c(0, 1))
})

test_that("trace, rank and prior plots draw the chains", {
  draws <- as.array(small_fit(), "recovery[A]")
  drawn <- function(type, layer) {
    ggplot2::layer_data(plot(small_fit(), "recovery[A]", type = type), layer)
  }
  expect_equal(drawn("trace", 1)$y, as.vector(draws))
  ranks <- drawn("rank", 2)
  expect_equal(as.vector(rowsum(ranks$y, ranks$group)), rep(1000, 4))
  expect_equal(ranks$y[1], sum(rank(draws)[1:1000] <= 200))
  posterior <- drawn("prior", 1)
  expect_near(sum(posterior$ymax * (posterior$xmax - posterior$xmin)), 1, 0.01)
  expect_equal(drawn("prior", 2)$ymax, rep(1, 30))
  expect_refusal(plot(robin_fit(), "proportion", type = "trace"), "can show 36")
})

test_that("the plots of checks draw their tables", {
  check <- predictive_check(nightingale_fit(), seed = 1)
  expect_equal(sort(ggplot2::layer_data(plot(check), 2)$y^2), sort(check$cells$observed))
  result <- prior_sensitivity(small_fit())
  expect_equal(sort(ggplot2::layer_data(plot(result), 2)$x), sort(result$shift_sd))
})
