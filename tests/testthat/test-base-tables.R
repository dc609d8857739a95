test_that("rows are taken with the class, attributes and matrix columns of their table", {
  plain <- data.frame(key = factor(c("b", "a", "b")), n = 1:3, row.names = c("x", "y", "z"))
  expect_identical(take_rows(plain, 3:2), data.frame(key = factor(c("b", "a")), n = 3:2))
  own <- structure(plain, class = c("own", "data.frame"), log = "kept")
  expect_identical(attributes(take_rows(own, 2))[c("class", "log")], list(
    class = c("own", "data.frame"), log = "kept"
  ))
  plain$place <- cbind(1:3, 4:6)
  expect_identical(take_rows(plain, 2)$place, cbind(2L, 5L))
})

test_that("sums by key keep zeros, unknown keys and counts, and the type of the counts", {
  keys <- data.frame(key = c("b", NA, "a", "b", "c"))
  expect_identical(
    sum_by(keys, c(1L, 2L, 0L, 4L, NA)),
    data.frame(key = c("a", "b", "c", NA), n = c(0L, 5L, NA, 2L))
  )
  expect_identical(nrow(sum_by(keys[0, , drop = FALSE], integer())), 0L)
})
