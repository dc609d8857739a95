separation <- function(fit) {
  table <- as.data.frame(diagnose(fit))
  table[table$check == "separation", ]
}

# Six origins, of which these shares go West. The counts are the expected ones.
westward <- function(west, ...) {
  found <- round(2e4 * cbind(West = 0.02 * west, East = 0.005 * (1 - west)))
  rownames(found) <- letters[1:6]
  fit_connectivity(found, stats::setNames(rep(2e4, 6), letters[1:6]), ..., control = seeded())
}

test_that("the information about recovery is that of a numerical Hessian", {
  m <- cbind(c(0.5, 0.3, 0.2), c(0.1, 0.6, 0.3), c(0.25, 0.15, 0.6))
  r <- c(0.02, 0.004, 0.01)
  birds <- rep(c(3000, 8000, 5000), each = 3)
  for (tracks in list(c(0, 0, 0), c(12, 0, 4))) {
    found <- birds * m * r
    tracked <- m * rep(tracks, each = 3)
    deviance <- function(x) {
      shares <- proportions(exp(rbind(0, matrix(x[-(1:3)], 2))), 2)
      expected <- birds * shares * exp(x[1:3])
      sum(expected - found * log(expected) - tracked * log(shares))
    }
    hessian <- optimHess(c(log(r), log(m[-1, ] / rep(m[1, ], each = 2))), deviance)
    expect_equal(
      solve(recovery_information(found, m, tracked)), solve(hessian)[1:3, 1:3],
      tolerance = 1e-3
    )
  }
})

test_that("origins that are alike are flagged, until they differ or are tracked", {
  alike <- c(0.84, 0.85, 0.86, 0.85, 0.83, 0.87)
  fit <- unheeded(westward(alike))
  # The prior pulls every origin far from the truth, and the overlap does not show it.
  expect_lt(max(subset(summary(fit, "proportion"), region == "West")$estimate), 0.7)
  expect_lt(max(summary(fit)$overlap), 0.9)
  expect_equal(nrow(separation(fit)), 1)
  expect_output(print(fit), "diagnose(fit)", fixed = TRUE)
  expect_output(print(diagnose(fit)), "hardly tell recovery from proportions")

  expect_equal(nrow(separation(westward(c(0.1, 0.3, 0.4, 0.6, 0.8, 0.9)))), 0)
  tracks <- data.frame(origin = "b", region = c("West", "East"), n = c(340, 60))
  expect_equal(nrow(separation(westward(alike, tracks = tracks))), 0)
})

test_that("one region, or most birds found, raises no finding", {
  findings_for <- function(...) nrow(separation(fit_connectivity(..., control = seeded())))
  expect_equal(findings_for(cbind(b = c(a = 28)), c(a = 30)), 0)
  found <- rbind(a = c(West = 700, East = 90), b = c(West = 90, East = 700))
  expect_equal(findings_for(found, c(a = 900, b = 900)), 0)
})

test_that("a seasonal fit has at most one finding for each season", {
  seasons <- separation(robin_fit())$season
  expect_gt(length(seasons), 0)
  expect_equal(anyDuplicated(seasons), 0)
})

test_that("birds that were only tracked leave the counts' information as it is", {
  tracks <- data.frame(
    origin = "Coast", ringing_month = 2, region = c("North", "South"), season = "winter", n = 5
  )
  tracked <- update(months_fit(), tracks = tracks)
  expect_equal(variance_from_counts(tracked), variance_from_counts(months_fit()), tolerance = 0.1)
})
