test_that("a fit stands beside published values of the parameters that both have", {
  published <- data.frame(parameter = "ratio", region = c("B", "A"), estimate = c(499, 51))
  plot <- plot_comparison(list(Ours = kania_busse(), Paper = published))
  points <- drawn_by(plot, "GeomPoint")[[1]]
  expect_equal(points$y[order(points$x)], c(499, 500, 51, 50))
  expect_equal(plot$data$lower, c(unname(confint(kania_busse(), "ratio")[, 1]), NA, NA))
  expect_renders(plot)
})

test_that("a label can take the colours, with the fits on the axis", {
  table <- data.frame(
    parameter = "survival", sex = c("F", "M"), estimate = c(0.4, 0.5), overlap = c(0.2, 0.99)
  )
  plot <- plot_comparison(list(Wren = table, Tit = table), colour = "sex")
  expect_equal(as.character(plot$data$item), rep(c("Wren", "Tit"), each = 2))
  expect_equal(as.character(plot$data$series), c("F", "M", "F", "M"))
  points <- drawn_by(plot, "GeomPoint")[[1]]
  expect_equal(points$fill == "white", points$y == 0.5)
})

test_that("what cannot be compared is refused", {
  fit <- kania_busse()
  refused <- function(code, text) expect_error(code, text, class = "reencounter_error")
  refused(plot_comparison(fit), "list of fits")
  refused(plot_comparison(list(a = fit), "survival"), "\"survival\"")
  refused(plot_comparison(list(a = fit), colour = "sex"), "colour")
  refused(plot_comparison(list(a = fit, b = data.frame(parameter = "x", estimate = 1))), "share no")
  refused(plot_comparison(list(a = data.frame(parameter = "x", estimate = 1:2))), "fits\\$a.*row 2")
})
