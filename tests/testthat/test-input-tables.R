same_fit <- function(reencounters, ringed = two_ringed) {
  fit <- fit_connectivity(reencounters, ringed, control = seeded())
  expect_identical(summary(fit), summary(small_fit()))
}

test_that("the same counts in any ordinary form give the same fit", {
  wide <- xtabs(n ~ origin + region, two_by_two)
  same_fit(wide, c(one = 10000, two = 15000))
  same_fit(t(wide), xtabs(n ~ origin, two_ringed))
  same_fit(rbind(one = c(A = 100, B = 10), two = c(A = 60, B = 24)), two_ringed[2:1, ])
  same_fit(setNames(cbind(two_by_two, "x"), c(" Origin", "REGION ", "N", "note")))
  same_fit(rbind(changed(two_by_two, "n", 1, 70), changed(two_by_two, "n", 1, 30)[1, ]))
  same_fit(transform(two_by_two, n = factor(n), origin = factor(origin)))
  frame <- data.frame(site = c("one", "two"), A = c(100, 60), B = c(10, 24))
  expect_message(same_fit(frame), "regions \"A\" and \"B\"")
  expect_message(same_fit(data.frame(frame[-1], row.names = frame$site)), "origins by")
  skip_if_not_installed("tibble")
  same_fit(tibble::as_tibble(two_by_two))
})

test_that("factor levels set the order, and numbers are labels", {
  found <- transform(two_by_two, region = factor(region, c("B", "A")), origin = c(1e5, 1e5, 2, 2))
  ringed <- data.frame(origin = c(2L, 100000L), n = c(15000, 1e4))
  table <- coef(fit_connectivity(found, ringed, control = seeded()))
  expect_equal(table$region, rep(c("B", "A"), 3))
  expect_equal(unique(table$origin), c(NA, "100000", "2"))
  levels(found$region) <- c("B", "A", "C")
  expect_message(data <- connectivity_data(found, c("2" = 15000, "100000" = 1e4)), "\"C\"")
  expect_equal(data$regions, c("B", "A", "C"))
})

test_that("shuffling rows and renaming groups leave the posterior as it is", {
  found <- withr::with_seed(1, months_found[sample(16), ])
  found$region <- paste0("x", found$region)
  fit <- unheeded(update(months_fit(), reencounters = found, ringed = months_ringed[4:1, ]))
  table <- summary(fit)
  table$region <- sub("x", "", table$region)
  both <- merge(table, summary(months_fit()), names(table)[1:5])
  expect_equal(nrow(both), nrow(table))
  error <- both$sd.x * sqrt(1 / both$ess_bulk.x + 1 / both$ess_bulk.y)
  expect_near(both$estimate.x, both$estimate.y, 4.5 * error)
})

test_that("bad counts are refused with the table, row, value and remedy", {
  fit <- function(value) fit_connectivity(changed(two_by_two, "n", 3, value), two_ringed)
  expect_refusal(fit(-1), "`reencounters`", "negative", "row 3 (-1)", "whole numbers")
  expect_refusal(fit(2.5), "fractional", "row 3 (2.5)")
  expect_refusal(fit(NA), "missing", "row 3")
  expect_refusal(fit(Inf), "infinite", "row 3")
  expect_refusal(fit("1,200"), "text", "row 3 (\"1,200\")")
  expect_refusal(fit(1e13), "out of range")
  expect_refusal(fit(2e4), "more birds found than ringed", "\"two\" (20024 found, 15000 ringed)")
  expect_refusal(fit_connectivity(two_by_two, c(one = -5, two = 9)), "`ringed`", "[\"one\"] (-5)")
})

test_that("bad tables and labels are refused", {
  fit <- function(found, ringed = two_ringed, ...) fit_connectivity(found, ringed, ...)
  expect_refusal(fit(two_by_two[-2]), "`reencounters` lacks the column region")
  expect_refusal(fit(cbind(two_by_two, N = 1)), "more than one column")
  expect_refusal(fit("counts.csv"), "must be a data frame")
  expect_refusal(fit(two_by_two, c(10000, 15000)), "needs names")
  expect_refusal(fit(two_by_two[0, ], two_ringed[0, ]), "no rows")
  expect_refusal(fit(changed(two_by_two, "region", 2, " ")), "missing labels", "row 2")
  expect_refusal(fit(changed(two_by_two, "region", 3, "a ")), "differ only in", "row 3")
  expect_refusal(fit(two_by_two, c(One = 1e4, two = 1e4)), "differ only in", "`ringed`")
  expect_refusal(fit(two_by_two, two_ringed[1, ]), "\"two\"", "no row in `ringed`")
  expect_refusal(fit(two_by_two[1:2, ]), "\"two\"", "n = 0")
  expect_refusal(fit(addmargins(xtabs(n ~ origin + region, two_by_two), 2)), "totals")
  expect_refusal(fit(two_by_two, bonds = NULL), "`bonds`")
  expect_refusal(fit_seasonal(months_found), "`ringed` is missing")
  many <- data.frame(origin = "one", region = 1:201, n = 1)
  expect_refusal(fit(many, two_ringed[1, ]), "too large", "200 regions")
})

test_that("a refusal of a matrix or of swapped arguments names what the user sees", {
  found <- rbind(one = c(A = 100, B = 10), two = c(A = 60, B = 24))
  ringed <- c(one = 1e4, two = 1e4)
  expect_refusal(
    fit_connectivity(replace(found, 3, NA), ringed), "missing values.", "[\"one\", \"B\"] (NA)"
  )
  expect_refusal(fit_connectivity(t(found), ringed), "wrong way round", "`t()`")
  expect_refusal(fit_connectivity(ringed, found), "order of the arguments")
  expect_refusal(
    fit_connectivity(found, c(one = 1e4, tow = 1e4)), "\"two\" in `reencounters`.", "\"tow\""
  )
  expect_refusal(fit_connectivity(found, ringed, seed = 1), "control = mcmc_control(seed")
  # These are no wide tables, although all but their first columns hold numbers.
  expect_refusal(fit_connectivity(data.frame(found, ringed), ringed), "lacks the columns")
  long <- data.frame(origin = two_by_two$origin, area = 1:2, finds = two_by_two$n)
  expect_refusal(fit_connectivity(long, ringed), "lacks the columns")
})

test_that("users' text is shown, never evaluated", {
  label <- "{stop('evaluated')} %s"
  expect_refusal(fit_connectivity(changed(two_by_two, "origin", 1, label), two_ringed), label)
})

test_that("random tables and extreme priors give finite proportions that sum to one", {
  withr::local_seed(1)
  shape <- function() 10^runif(1, -2, 4)
  for (i in 1:40) {
    size <- sample(5, 2, replace = TRUE)
    found <- expand.grid(
      origin = seq_len(size[1]), region = seq_len(size[2]), ringing_month = c(3, 10),
      recovery_month = c(1, 7)
    )
    found$n <- rpois(nrow(found), 10^runif(1, -2, 8)) * rbinom(nrow(found), 1, 0.5)
    ringed <- aggregate(n ~ origin + ringing_month, found, sum)
    ringed$n <- ceiling((ringed$n + i %% 2) * sample(c(1, 2, 500), 1)) + (ringed$ringing_month == 3)
    priors <- list(proportion = sample(list(
      prior_weights(), prior_dirichlet(shape()), prior_stick_breaking()
    ), 1)[[1]])
    if (i %% 3 == 0) priors$recovery <- prior_beta(shape(), shape())
    model <- if (i %% 4 < 2) fit_seasonal else fit_connectivity
    control <- seeded(i, chains = 2, draws = 30, warmup = 70, thin = 1)
    fit <- suppressWarnings(model(found, ringed, priors = priors, control = control))
    expect_true(all(fit$draws >= 0 & fit$draws <= 1 + 1e-12))
    shares <- aperm(as.array(fit, "proportion"), 3:1)
    expect_near(colSums(matrix(shares, size[2])), 1, 1e-9)
    expect_output(print(fit), "NOT converged")
  }
})
