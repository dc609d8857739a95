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
