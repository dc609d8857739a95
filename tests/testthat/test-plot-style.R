test_that("twelve regions differ in colour for colour-blind readers too", {
  # Machado, Oliveira and Fernandes (2009) at full severity, on linear RGB.
  sights <- list(
    normal = diag(3),
    protan = c(0.152, 1.053, -0.205, 0.115, 0.786, 0.099, -0.004, -0.048, 1.052),
    deutan = c(0.367, 0.861, -0.228, 0.280, 0.673, 0.047, -0.012, 0.043, 0.969),
    tritan = c(1.256, -0.077, -0.179, -0.078, 0.931, 0.148, 0.005, 0.691, 0.304)
  )
  linear <- (t(grDevices::col2rgb(region_colours(1:12))) / 255)^2.2
  for (sight in sights) {
    seen <- pmin(pmax(linear %*% matrix(sight, 3), 0), 1)^(1 / 2.2)
    # A difference of 2.3 is just noticeable.
    expect_gt(min(dist(grDevices::convertColor(seen, "sRGB", "Lab"))), 10)
  }
})

test_that("with over seven regions, figures number them too", {
  tracks <- rbind(x = stats::setNames(rep(50, 8), LETTERS[1:8]))
  fit <- suppressMessages(fit_connectivity(0 * tracks, tracks = tracks, control = figure_control()))
  expect_equal(drawn_by(plot_proportions(fit), "GeomLabel")[[1]]$label, 1:8)
  expect_equal(levels(plot(fit)$data$item), LETTERS[8:1])
  mixed <- plot(fit, c("proportion", "recovery"))
  expect_setequal(drawn_by(mixed, "GeomText")[[1]]$label, 1:8)
})
