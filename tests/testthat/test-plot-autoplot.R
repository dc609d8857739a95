test_that("autoplot() draws what plot() draws", {
  drawn <- function(plot) ggplot2::ggplot_build(plot)$data
  check <- predictive_check(small_fit(), draws = 50, seed = 1)
  expect_equal(drawn(ggplot2::autoplot(check)), drawn(plot(check)))
  points <- drawn_by(ggplot2::autoplot(small_fit(), "recovery"), "GeomPoint")[[1]]
  expect_setequal(points$y, coef(small_fit(), "recovery")$estimate)
  for (class in paste0("reencounter_", c("sensitivity", "study", "design"))) {
    expect_true(is.function(getS3method("autoplot", class, envir = asNamespace("ggplot2"))))
  }
})
