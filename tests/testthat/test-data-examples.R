test_that("the datasets hold the papers' totals, and their files are the same tables", {
  expect_equal(rowsum(robin$reencounters$n, robin$reencounters$origin)[, 1], c(556, 596),
    ignore_attr = TRUE
  )
  expect_equal(sum(robin$ringed$n), 200230 + 111421 + 28006 + 187693 + 17596)
  expect_equal(sum(subset(nightingale$recaptures, release_year == 0)$n), 1229)
  file <- function(name) read.csv(system.file("extdata", name, package = "reencounter"))
  expect_equal(file("nightingale_recaptures_reconstructed.csv"), nightingale$recaptures)
  expect_equal(file("robin_reencounters_simulated.csv")$n, robin$reencounters$n)
})
