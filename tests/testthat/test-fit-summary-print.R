printed_words <- function(table, ...) {
  unlist(strsplit(trimws(capture.output(print(table, ...))[-1]), " +"))
}

test_that("a summary prints three digits, and more where the estimate is precise", {
  table <- as_summary(data.frame(
    region = c("a", NA, "c", "d", "e"), estimate = c(0.48312, 0.999612, 1035.4, 1.23456e-8, 0),
    sd = c(0.0512, 0.000104, 1211.7, 2.345e-8, 0), rhat = c(1.00049, 1.01234, 1, NA, 1),
    ess_bulk = 3456.78
  ))
  expect_equal(printed_words(table), c(
    "1", "a", "0.483", "0.051", "1.000", "3457", "2", "0.99961", "0.00010", "1.012", "3457",
    "3", "c", "1035", "1212", "1.000", "3457", "4", "d", "1.23e-08", "2.3e-08", "NA", "3457",
    "5", "e", "0", "0", "1.000", "3457"
  ))
  expect_true("0.48312" %in% printed_words(table[1, ], digits = 7))
  expect_output(print(table[2, ]), "^ +estimate")
  expect_output(print(table[0, ]), "0 rows")
  withr::local_options(OutDec = ",")
  expect_equal(printed_words(table[1, ]), c("1", "a", "0,483", "0,051", "1,000", "3457"))
})

test_that("a summary is a data frame of unrounded values", {
  table <- summary(small_fit())
  plain <- as.data.frame(table)
  expect_identical(class(plain), "data.frame")
  expect_equal(table$estimate, unname(colMeans(as.matrix(small_fit()))), tolerance = 1e-12)
  expect_identical(table[c("region", "sd")], plain[c("region", "sd")])
  expect_identical(table[names(table)], plain)
  expect_identical(table[2:3, "sd", drop = FALSE], plain[2:3, "sd", drop = FALSE])
  expect_identical(table[2, "sd"], plain$sd[2])
  expect_identical(merge(table, two_ringed), merge(plain, two_ringed))
  for (rows in list(head(table, 2), subset(table, region == "A"), rbind(table, table))) {
    expect_s3_class(rows, "reencounter_summary")
  }
})
