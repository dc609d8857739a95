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
