test_that("ringing months count by their reencounters", {
  fit <- months_fit()
  table <- share_table(fit, "Coast", "winter")
  # Coast has 22 reencounters of birds ringed in April, and 29 of those ringed in September.
  south <- function(month) draws_of(fit, sprintf("proportion[Coast,%d,South,winter]", month))
  expect_equal(table$estimate[2], mean(22 * south(4) + 29 * south(9)) / 51)
  expect_equal(table$raw, c(2 + 6, 5 + 12) / 25)
})

test_that("proportions that the counts cannot separate are marked, however narrow", {
  alike <- rbind(a = c(A = 300, B = 100), b = c(300, 100), c = c(300, 100), d = c(300, 100))
  ringed <- c(a = 1e4, b = 1e4, c = 1e4, d = 1e4)
  table <- share_table(unheeded(fit_connectivity(alike, ringed, control = figure_control())))
  expect_true(all(table$from_prior))
  expect_match(attr(table, "cautions"), "fall short")
  expect_false(any(share_table(small_fit())$from_prior))
})

test_that("the migration model's verdict is taken over", {
  fit <- fit_migration(two_by_two[1:2, ], two_ringed[1, ], control = figure_control())
  expect_equal(summary(fit, "proportion")$decided_by, c("prior", "prior"))
  expect_equal(share_table(fit)$from_prior, c(TRUE, TRUE))
})

test_that("a share is never rounded to none or to all", {
  expect_equal(percent_of(c(0, 0.001, 0.5, 0.999, 1)), c("0", "<1", "50", ">99", "100"))
})
