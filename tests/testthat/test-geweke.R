test_that("a whole sweep keeps the joint distribution of parameters and data", {
  skip_on_cran()
  for (problem in geweke_problems()) expect_geweke(problem, sweeps = 4)
})

test_that("so does each move alone", {
  skip_on_cran()
  for (problem in geweke_problems()[c("pinned", "connectivity", "seasonal", "fidelity")]) {
    for (move in problem$moves) expect_geweke(problem, move, turns = 1, sweeps = 25)
  }
})

test_that("the test notices a sampler that has the wrong prior", {
  problem <- connectivity_problem()
  inputs <- problem$inputs
  problem$inputs <- function(values) {
    wrong <- inputs(values)
    wrong$recovery_shape1[2] <- wrong$recovery_shape1[2] + 1
    wrong
  }
  expect_gt(max(abs(withr::with_seed(1, geweke_scores(problem, sweeps = 4)))), 4.5)
})
