#' The density of people, as a covariate of reporting
#'
#' Rings are reported where people are. Give the result to [fit_migration()] as `covariates`, and
#' the fit estimates how much that matters.
#'
#' The data are the people in each one-degree cell in 2020, which are spread evenly over the cell's
#' land. They say nothing of differences within about 100 km, or of other years.
#'
#' The density is per km2 of land. A cell without land takes that of the nearest with some, and
#' other regions count at least a twentieth of their area. In a grid with `sea = TRUE` it is per km2
#' of the whole cell. A region known by its centre is taken as a disc of its area.
#'
#' @param regions Regions, as for [fit_migration()]: a grid, boxes, sf polygons, countries, or a
#'   table of `region`, `lon`, `lat` and `area`.
#' @return A data frame with `region` and `log_people`: the natural logarithm of 0.1 plus the people
#'   per km2. It needs the package maps.
#' @source Center for International Earth Science Information Network (CIESIN), Columbia University
#'   (2018). Gridded Population of the World, version 4.11. \doi{10.7927/H4JW8BX5}. Licensed under
#'   CC BY 4.0; the package has it by whole degrees, rounded. Please cite it.
#' @family geography
#' @examplesIf requireNamespace("maps", quietly = TRUE)
#' people_density(list(Iberia = c("Spain", "Portugal"), Sahara = c("Mauritania", "Libya")))
#' @export
people_density <- function(regions) {
  areas <- region_areas(regions)
  n <- length(areas$labels)
  people <- people_grid()
  lat <- range(areas$footprint$lat)
  lon <- range(areas$footprint$lon)
  near <- (people$lon - lon[1L] + 1) %% 360 < diff(lon) + 2
  people <- take_rows(people, near & people$lat > lat[1L] - 1 & people$lat < lat[2L] + 1)
  density <- numeric(n)
  if (nrow(people) > 0L) density <- density_in_regions(people, areas, regions)
  new_table(region = areas$labels, log_people = log(0.1 + density))
}

density_in_regions <- function(people, areas, regions) {
  cells <- box_outline(list(
    west = people$lon - 0.5, east = people$lon + 0.5, south = people$lat - 0.5,
    north = people$lat + 0.5
  ))
  shares <- shares_in_regions(cells, nrow(people), areas, on_land = TRUE)
  sum_up <- function(x) area_sums(x, shares$other, areas)
  count <- people$people[shares$area] * shares$share
  columns <- plain_name(names(regions))
  if (!is.null(areas$cells) && "west" %in% columns && !"land" %in% columns) {
    return(sum_up(count) / areas$places$area)
  }
  has_land <- shares$area %in% overlap_shares(cells, nrow(people), land_outline())$area
  land <- sum_up(shares$km2 * has_land)
  if (is.null(areas$cells)) {
    return(sum_up(count) / pmax(land, least_land * areas$places$area))
  }
  # A coastal cell must not seem empty of people: a fit would take it to hide many birds.
  density <- sum_up(count * has_land) / land
  known <- land > 0
  if (!any(known)) {
    return(sum_up(count) / areas$places$area)
  }
  density[known][nearest_place(areas$places, take_rows(areas$places, known))$place]
}
