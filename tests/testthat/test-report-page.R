written <- function(fit, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  report(fit, file, ...)
  paste(readLines(file, encoding = "UTF-8"), collapse = "\n")
}

rerun <- function(html) {
  code <- sub("(?s).*<pre class=\"code\">(.*)</pre>.*", "\\1", html, perl = TRUE)
  entities <- c("&lt;" = "<", "&gt;" = ">", "&quot;" = "\"", "&amp;" = "&")
  for (entity in names(entities)) code <- gsub(entity, entities[[entity]], code, fixed = TRUE)
  suppressWarnings(eval(parse(text = code, encoding = "UTF-8"), new.env()))
}

test_that("a report of any fit stands alone, and its code repeats the fit", {
  skip_on_cran()
  division <- fit_division(xtabs(n ~ origin + region, two_by_two), c(one = 1e4, two = 15000))
  frame <- data.frame(place = c("one", "two"), A = c(100, 60), B = c(10, 24))
  wide <- suppressMessages(fit_division(frame, two_ringed))
  for (fit in list(nightingale_fit(), months_fit(), birds_fit(), division, wide)) {
    html <- written(fit)
    expect_match(html, "src=\"data:image/png;base64,iVBORw0KGgo", fixed = TRUE)
    expect_false(grepl("(src|href)=\"(?!data:)", html, perl = TRUE))
    expect_match(html, paste("seed", glance(fit)$seed), fixed = TRUE)
    expect_match(html, "class=\"reference\"", fixed = TRUE)
    expect_equal(lengths(gregexpr("<table>", html)), lengths(gregexpr("<a download=", html)))
    expect_match(html, "class=\"answer\">([^<.]|[.][0-9])+[.] ([^<.]+[.] ?){2}</p>", perl = TRUE)
    expect_identical(rerun(html)$draws, fit$draws)
  }
})

test_that("it gives the priors and the verdict, and says that data are reconstructed", {
  html <- written(nightingale_fit())
  expect_match(html, "stick-breaking in the order Central, West and East", fixed = TRUE)
  expect_match(html, "Posteriors with two modes", fixed = TRUE)
  expect_match(html, "recaptures are reconstructed", fixed = TRUE)
})

test_that("labels stay text, and unused columns stay private", {
  labels <- c("<script>alert(1)</script>", "`r stop('ran')` \"\u00e9\" &amp; \\")
  found <- transform(two_by_two, region = labels, finder = "Private Name")
  priors <- list(
    recovery = setNames(list(prior_beta(1, 1 / 3)), labels[2]),
    proportion = prior_dirichlet(setNames(c(1, 2), labels))
  )
  fit <- fit_connectivity(found, two_ringed, priors = priors, control = seeded())
  html <- written(fit, title = labels[1], note = labels[2])
  expect_false(grepl("<script|Private Name", html))
  expect_match(html, "&lt;script&gt;alert(1)", fixed = TRUE)
  expect_match(html, "`r stop('ran')` &quot;\u00e9&quot; &amp;amp;", fixed = TRUE)
  expect_identical(summary(rerun(html)), summary(fit))
})

test_that("the tables are written as CSV, with the published estimates", {
  folder <- file.path(withr::local_tempdir(), "new")
  found <- transform(two_by_two, region = c("=1+1", "B"), finder = "Private Name")
  written(fit_division(found, two_ringed), csv = folder)
  shares <- read.csv(file.path(folder, "shares.csv"))
  expect_equal(shares$estimate, c(0.5, 0.5, 0.2, 0.8))
  expect_equal(shares$raw_share, c(100 / 110, 10 / 110, 60 / 84, 24 / 84))
  expect_equal(shares$region[1], "'=1+1")
  expect_named(read.csv(file.path(folder, "data-reencounters.csv")), c("origin", "region", "n"))
})

test_that("no file is overwritten unasked", {
  fit <- fit_division(two_by_two, two_ringed)
  file <- withr::local_tempfile(lines = "mine")
  expect_refusal(report(fit, file), "exists already", "overwrite = TRUE")
  expect_equal(readLines(file), "mine")
  report(fit, file, overwrite = TRUE)
  expect_equal(readLines(file, 1), "<!DOCTYPE html>")
  folder <- withr::local_tempdir()
  writeLines("mine", file.path(folder, "shares.csv"))
  expect_refusal(report(fit, file.path(folder, "a.html"), csv = folder), "shares.csv", "already")
  expect_equal(list.files(folder), "shares.csv")
  expect_equal(readLines(file.path(folder, "shares.csv")), "mine")
  expect_refusal(report(fit, tempfile(), csv = file), "Cannot write the tables")
  expect_refusal(report(fit, file.path(tempfile(), "a.html")), "folder that exists")
  expect_refusal(report(fit), "`file`")
  expect_caution(report(fit, withr::local_tempfile(fileext = ".pdf")), "is HTML")
})
