skip_if_not_installed("maps")

test_that("a grid is a surface, with the fewest cells that hold 50% and 90% outlined", {
  fit <- lattice_fit()
  fit$arguments$regions <- lattice
  plot <- map_proportions(fit, projection = "plain")
  held <- plot$data[!is.na(plot$data$held), ]
  expect_equal(paste(held$region, held$held), c("G 0.5", "H 0.5", "I 0.9", "M 0.9"))
  lines <- drawn_by(plot, "GeomMapLink")[[1]]
  lengths <- tapply(lines$xend - lines$x + lines$yend - lines$y, lines$linewidth, sum)
  # A T of four cells, and a pair.
  expect_equal(as.vector(lengths), 2 * c(10, 6))
  expect_false(any(plot$data$hatched))
  # Each panel has the blank grid, and on it 20 cells with finds or 5 with birds.
  cells <- vapply(grobs_of(plot, "cells"), function(grob) length(grob$gp$fill), 1)
  expect_equal(sort(cells), c(5, 20, 20, 20))
})

test_that("outlines follow bricks, also across the date line", {
  cells <- data.frame(
    west = c(170, -180, 175), east = c(180, -170, -175), south = c(0, 0, 10), north = c(10, 10, 20)
  )
  round <- function(inside) {
    with(edges_round(cell_edges(cells), inside), sum(to_lon - lon, to_lat - lat))
  }
  expect_equal(round(c(TRUE, TRUE, TRUE)), 80)
  expect_equal(round(c(TRUE, FALSE, TRUE)), 70)
  expect_equal(round(c(FALSE, FALSE, TRUE)), 40)
})

test_that("no outline runs between the cells of a real grid", {
  grid <- grid_regions(c(west = -20, east = 30, south = 30, north = 70), 310, sea = TRUE)
  edges <- edges_round(cell_edges(grid), rep(TRUE, nrow(grid)))
  expect_equal(sum(edges$lon == edges$to_lon), 2 * length(unique(grid$south)))
})

test_that("colour fades where the map is unsure", {
  fit <- lattice_fit()
  seventh <- fit$quantities$column[fit$quantities$parameter == "proportion"][7]
  fit$draws[, 1, seventh] <- c(4, 0 * 1:9)
  fit$statistics$sd[seventh] <- sd(c(4, 0 * 1:9))
  plot <- map_proportions(fit, lattice, show = "proportion", projection = "plain")
  cells <- drawn_by(plot, "GeomMapCell")[[2]]
  expect_equal(cells$alpha[match(7:8, cells$area)], c(0.35, 1))
})

test_that("the map of reporting has the fit's recovery", {
  found <- rbind(one = c(A = 1000, B = 100), two = c(A = 400, B = 160))
  fit <- fit_connectivity(found, c(one = 1e5, two = 1e5), control = figure_control())
  plot <- map_reporting(fit, two_boxes, projection = "plain")
  # The counts are those expected if a half and a fifth of the birds are in A.
  expect_equal(plot$data$estimate / c(0.02, 0.002), c(1, 1), tolerance = 0.25)
  expect_match(drawn_by(plot, "GeomMapLabel")[[1]]$label[1], "^A\n[12][.0-9]*%")
  expect_refusal(map_reporting(kania_busse(), two_boxes), "no chance of a report")
  expect_renders(plot)
  expect_refusal(map_reporting(fit, two_boxes, method = "sighting"), "no method \"sighting\"")
})

test_that("a fit with geography is mapped as it stands, and its plots are maps", {
  cells <- cbind(region = 1:56, expand.grid(lon = 2 * 1:8, lat = 42 + 2 * 1:7), area = 35000)
  found <- expand.grid(region = c(10:12, 20), age = c("young", "adult"), origin = "Near", n = 9)
  ringed <- data.frame(origin = "Near", age = c("young", "adult"), n = 2000)
  origins <- data.frame(origin = c("Near", "Far"), lon = c(10, 14), lat = 55)
  fit <- suppressWarnings(fit_migration(
    found, ringed,
    regions = cells, origins = origins, live = cbind(found, method = "sighting"),
    control = mcmc_control(1, 30, warmup = 30, thin = 1, threads = 1, seed = 1)
  ))
  map <- plot(fit)
  expect_equal(map$data$extrapolated, map$data$origin == "Far")
  titles <- c("From Far, ringed young\nExtrapolated", "From Near, ringed adult\nCorrected")
  expect_equal(intersect(titles, levels(map$data$panel)), titles)
  dots <- Filter(function(layer) inherits(layer$geom, "GeomPoint"), unname(map$layers))
  expect_equal(lapply(dots, function(layer) layer$data$lon), list(c(10, 10), c(14, 14)))
  expect_equal(plot_proportions(fit)$data, map$data)
  expect_refusal(map_connectivity(fit), "cells of a grid")
  live <- map_reporting(fit, method = "sighting", projection = "plain")
  expect_equal(live$data$estimate, summary(fit, "live_reporting")$estimate)
  fit$arguments$regions <- NULL
  expect_equal(length(unique(plot(fit)$data$region)), 20)
})

test_that("reporting whose level is unknown is drawn as a pattern", {
  fit <- lattice_fit()
  columns <- fit$quantities$column[fit$quantities$parameter == "recovery"]
  fit$draws[, 1, columns] <- outer(10^seq(-4, -1, length.out = 40), rep(c(1, 4), 10))
  plot <- map_reporting(fit, lattice, projection = "plain")
  drawn <- Find(function(layer) "value" %in% names(layer$data), plot$layers)$data
  expect_equal(drawn$value, rep(c(0.5, 2), 10))
  expect_match(plot$labels$caption, "level\\sis\\snot\\sknown")
})
