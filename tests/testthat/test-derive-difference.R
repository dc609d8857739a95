test_that("two levels of a term are compared for each origin, or on average", {
  fit <- subset(terms_fit(), "s")
  gap <- function(origin) {
    names <- sprintf("proportion[s,%s,%s,B]", origin, c("M", "F"))
    draws_of(fit, names[1]) - draws_of(fit, names[2])
  }
  each <- estimate_difference(fit, "M", "F")
  expect_equal(each$origin, rep(c("x", "y"), each = 3))
  expect_equal(each$upper[5], quantile(gap("y"), 0.975, names = FALSE))
  mean_gap <- (gap("x") + gap("y")) / 2
  averaged <- estimate_difference(fit, "M", "F", average = "origin")
  expect_equal(unlist(averaged[2, c("estimate", "sd", "probability")]), c(
    estimate = mean(mean_gap), sd = sd(mean_gap), probability = mean(mean_gap > 0)
  ))
  bands <- estimate_difference(
    fit, 2, 1, term = "band", parameter = "recovery", average = c("year", "sex")
  )
  expect_equal(bands$region, three_regions)
  expect_refusal(estimate_difference(fit, "M", "x"), "levels of one label")
  expect_refusal(estimate_difference(fit, "M", "F", average = "site"), "site")
})

test_that("origins sum to a whole distribution by their sizes", {
  whole <- total_proportions(small_fit(), c(one = 3, two = 1))
  draws <- 0.75 * draws_of(small_fit(), "proportion[one,A]") + 0.25 * draws_of(
    small_fit(), "proportion[two,A]"
  )
  expect_equal(whole$region, c("A", "B"))
  expect_equal(
    c(whole$estimate[1], whole$lower[1]), c(mean(draws), quantile(draws, 0.025, names = FALSE))
  )
  sizes <- data.frame(
    species = c("s", "s", "t", "t"), origin = c("x", "y"), abundance = c(1, 0, 0, 1)
  )
  whole <- total_proportions(terms_fit(), sizes)
  expect_equal(
    whole$estimate[whole$species == "t"],
    subset(coef(terms_fit(), "proportion"), species == "t" & origin == "y")$estimate
  )
})
