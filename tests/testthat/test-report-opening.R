made_up_shares <- function(first, ...) {
  estimate <- c(rbind(first, 1 - first))
  name <- rep(letters[seq_along(first)], each = 2)
  data.frame(
    bar = match(name, letters), name, start = name, region = factor(c("West", "East")), estimate,
    lower = estimate - 0.05, upper = estimate + 0.05, ...
  )
}

test_that("the answer names where most birds are, and what the data leave open", {
  shares <- made_up_shares(c(0.9, 0.6, 0.7, 0.2, 0.8, 0.5), from_prior = rep(1:6 == 5, each = 2))
  expect_equal(shares_answer(shares), paste(
    "The largest estimated share of the birds (with its 95% interval) is in West for 3 groups,",
    "from 60% (55 to 65%) for birds from b to 90% (85 to 95%) for birds from a; in East, at 80%",
    "(75 to 85%) for birds from d; undecided for 2 groups."
  ))
  expect_match(shares_answer(made_up_shares(0.9, from_prior = TRUE)), "do not decide")
  seasons <- rep(c("summer", "Winter"), each = 2)
  winter <- shares_answer(made_up_shares(c(0.9, 0.3), from_prior = FALSE, season = seasons))
  expect_match(winter, "^In winter, .* is in East, at 70%")
})

test_that("chains that have not converged give no answer", {
  shares <- made_up_shares(0.9, from_prior = FALSE)
  opening <- opening_sentences(small_fit(), NULL, shares, data.frame(check = "convergence"))
  expect_length(opening, 3)
  expect_match(opening[1], "no answer")
  expect_match(opening[2], "Of the 2 proportions, none rests .* spans 10 percentage points")
  expect_false(any(grepl("90%|chains converged", opening)))
})
