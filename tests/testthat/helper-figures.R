# Small fits and places for the tests of the figures.

figure_control <- function() mcmc_control(seed = 1, threads = 1)

kania_busse <- function() {
  found <- rbind(one = c(A = 100, B = 10), two = c(A = 60, B = 24))
  fit_division(found, c(one = 10000, two = 15000), seed = 1)
}

# Many birds ringed in April and September, and one in January.
two_season_fit <- function() {
  found <- expand.grid(
    region = c("North", "Middle", "South"), season = c("summer", "winter"), ringing_month = c(4, 9),
    origin = c("Coast", "Hills")
  )
  found$n <- c(30, 5, 0, 2, 20, 6, 20, 9, 1, 1, 12, 14, 8, 25, 2, 0, 30, 3, 3, 18, 6, 4, 6, 20)
  ringed <- data.frame(
    origin = c("Coast", "Coast", "Coast", "Hills", "Hills"), ringing_month = c(1, 4, 9, 4, 9),
    n = c(1, 9000, 9000, 9000, 9000)
  )
  seasons <- list(summer = 4:9, winter = c(10:12, 1:3))
  fit_seasonal(found, ringed, seasons = seasons, control = figure_control())
}

draws_of <- function(fit, name) as.vector(as.array(fit, name))

# What each layer of one geom draws.
drawn_by <- function(plot, geom) {
  layers <- which(vapply(plot$layers, function(layer) class(layer$geom)[1L] == geom, logical(1)))
  unname(ggplot2::ggplot_build(plot)$data[layers])
}

expect_renders <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_no_warning(print(plot))
}

# The grobs called `name` that a map draws on a page of that many mm.
grobs_of <- function(plot, name, width = 85, height = width) {
  withr::local_pdf(NULL, width = width / 25.4, height = height / 25.4)
  print(plot)
  grid::grid.force()
  found <- grid::grid.get(name, global = TRUE)
  if (grid::is.grob(found)) list(found) else unname(found)
}

outline_of <- function(layer) layer$geom_params$outline

rectangle <- function(west, east, south, north) {
  cbind(c(west, east, east, west, west), c(south, south, north, north, south))
}

shoelace <- function(z) abs(sum(Im(Conj(z) * c(z[-1L], z[1L])))) / 2

as_ring <- function(xy) data.frame(piece = 1L, ring = 1L, lon = xy[, 1L], lat = xy[, 2L])

ring_areas <- function(outline) {
  as.vector(tapply(complex(real = outline$lon, imaginary = outline$lat), outline$ring, shoelace))
}

two_boxes <- data.frame(
  region = c("A", "B"), west = c(0, 10), east = c(10, 20), south = 40, north = 50
)
