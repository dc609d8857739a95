test_that("base64 gives the examples of RFC 4648", {
  encoded <- vapply(c("f", "fo", "foo", "foobar"), function(x) base64(charToRaw(x)), "")
  expect_equal(unname(encoded), c("Zg==", "Zm8=", "Zm9v", "Zm9vYmFy"))
})
