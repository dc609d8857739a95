skip_if_not_installed("maps")

plain_map <- function(...) map_proportions(..., projection = "plain")

test_that("raw shares stand beside the published corrected ones, darker where larger", {
  plot <- plain_map(kania_busse(), two_boxes)
  expect_equal(plot$data$share, c(100 / 110, 10 / 110, 0.5, 0.5, 60 / 84, 24 / 84, 0.2, 0.8))
  expect_equal(levels(plot$data$panel)[1:2], c("From one\nRaw (n = 110)", "From one\nCorrected"))
  areas <- drawn_by(plot, "GeomMapArea")[[2]]
  areas <- areas[order(areas$PANEL, areas$area), ]
  lightness <- grDevices::convertColor(t(grDevices::col2rgb(areas$fill)) / 255, "sRGB", "Lab")[, 1]
  expect_equal(rank(-lightness), rank(round(plot$data$share, 6)))
  expect_false(any(areas$hatched))
})

test_that("what is only prior is hatched and gets no single number", {
  tracks <- rbind(seen = c(A = 80, B = 20), unseen = c(A = 0, B = 0))
  ringed <- c(seen = 1, unseen = 1)
  expect_caution(
    fit <- fit_connectivity(0 * tracks, ringed, tracks = tracks, control = figure_control()),
    "cannot separate"
  )
  plot <- plain_map(fit, two_boxes, show = "proportion")
  expect_equal(plot$data$hatched, c(FALSE, FALSE, TRUE, TRUE))
  expect_length(grobs_of(plot, "hatch"), 2)
  labels <- drawn_by(plot, "GeomMapLabel")[[1]]
  expect_match(labels$label[labels$PANEL == 2], "^prior\n[0-9]+-[0-9]+%$")
  expect_match(plot$labels$caption, "Hatched")
})

test_that("regions named after countries need no places, and one without is named", {
  found <- rbind(one = c(Spain = 90, Italy = 9, Sea = 9), two = c(9, 90, 9), three = c(9, 9, 90))
  fit <- fit_division(found, c(one = 1e4, two = 1e4, three = 1e4), replicates = 50, seed = 1)
  expect_caution(plot <- plain_map(fit, sets = "two"), "no place for \"Sea\"")
  expect_match(plot$labels$caption, "Not\\sdrawn:\\sSea")
  expect_equal(plot$data$share, rep(c(9, 90, 9) / 108, 2))
  expect_refusal(plain_map(kania_busse()), "needs `regions`", "\"A\" and \"B\"")
  compass <- data.frame(region = factor(c("NE", "SE", "SW")))
  expect_refusal(read_share_places(compass, NULL, NULL), "needs `regions`")
  expect_refusal(plain_map(fit, sets = "four"), "no origin \"four\"")
  expect_refusal(plain_map(fit, show = "raw"), "no panel \"raw\"", "\"reencounters\"")
})

test_that("fits saved by earlier versions are mapped, with a panel for each species and season", {
  saved <- readRDS(test_path("saved", "atlas-format-1.rds"))
  fit <- Find(function(x) inherits(x, "reencounter_fit"), saved)
  rows <- summary(fit, "proportion")
  plot <- plain_map(fit, transform(two_boxes, region = unique(rows$region)), show = "upper")
  expect_equal(nlevels(plot$data$panel), nrow(unique(rows[c("species", "origin", "season")])))
  expect_match(plot$labels$caption, "NOT\\sconverged")
})
