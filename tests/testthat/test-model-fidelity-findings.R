passage_tables <- function(resident) {
  design <- list(days = rbind(c(9, 3, 9, 6, 9), c(2, 9, 9, 0, 5)), young_years = 0, followed = 0)
  truth <- list(
    survival = array(0.6, c(4, 2, 2)), fidelity = matrix(0.9, 2, 2), capture = c(0.05, 0.15),
    elsewhere = 0.2, resident = c(resident, resident), twice = c(0, 0), recovery = 0
  )
  lives <- withr::with_seed(1, plain_lives(marked_birds(design, 60), truth, design))
  c(lives_tables(lives, design), list(lives = lives))
}

test_that("test 3.SR is the Mantel-Haenszel test of new against old birds", {
  tables <- passage_tables(0.7)
  lives <- tables$lives
  at <- which(lives$state[, -5] == 1, arr.ind = TRUE)
  bird <- at[, 1]
  again <- rowSums(lives$state[bird, ] * outer(at[, 2], 1:5, "<")) > 0
  expected <- mantelhaen.test(
    at[, 2] == lives$year[bird], again, paste(lives$group[bird], lives$site[bird], at[, 2]),
    alternative = "less"
  )
  data <- fidelity_data(tables$captures, tables$effort, fidelity_options("sex"))
  expect_equal(transience_test(data)$z^2, unname(expected$statistic))
  expect_equal(transience_test(data)$p, expected$p.value)
})

test_that("diagnose() finds transients where there are some and the model has none", {
  checks <- function(resident, ...) {
    tables <- passage_tables(resident)
    fit <- fit_fidelity(tables$captures, tables$effort, by = "sex", ..., control = seeded())
    subset(as.data.frame(diagnose(fit)), check == "transients")
  }
  expect_match(checks(0.5)$advice, "transients = TRUE")
  expect_equal(nrow(checks(0.5, transients = TRUE)), 0)
  expect_equal(nrow(checks(1)), 0)
})

test_that("young birds are no sign of transients if the model has them", {
  design <- list(days = matrix(9, 2, 6), young_years = 1, followed = 0)
  truth <- withr::with_seed(1, random_truth(NULL, 5))
  truth$survival[, 1, ] <- 0.1
  lives <- withr::with_seed(1, plain_lives(marked_birds(design, 100), truth, design))
  tables <- lives_tables(lives, design)
  p <- function(years) {
    options <- fidelity_options("sex", young_years = years)
    transience_test(fidelity_data(tables$captures, tables$effort, options))$p
  }
  expect_lt(p(0), 0.001)
  expect_gt(p(1), 0.01)
})
