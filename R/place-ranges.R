# Ranges, and counts by area, as amounts in each region (see R/place-layers.R).

# Birds are spread evenly over a range, and are never outside it. Areas with an `abundance` hold so
# many birds each, and say nothing of other places.
range_layers <- function(x, columns, areas) {
  given <- plain_name(names(x))
  if ("seasonal" %in% given && !"season" %in% given) x <- seasonal_ranges(x)
  counted <- length(columns) > 0L
  if (!counted) x$abundance <- 1
  long <- stack_amounts(x, character(), columns)
  values <- vapply(seq_along(long$season), function(layer) {
    at <- long$layer == layer & !is.na(long$amounts)
    if (!counted) {
      all_year <- is_all_year(long$season) & long$species %in% long$species[layer]
      return(range_amounts(x[long$row[at | all_year[long$layer]], , drop = FALSE], areas))
    }
    counted_amounts(x[long$row[at], , drop = FALSE], long$amounts[at], areas)
  }, numeric(length(areas$labels)))
  source <- if (counted) "counts by area" else "a range map"
  new_layers(matrix(values, length(areas$labels)), source, long$season, long$species)
}

range_amounts <- function(x, areas) {
  outline <- read_shapes(x, "abundance")$outline
  if (nrow(outline) == 0L) abort(c("{.arg abundance} has no polygon.", i = "See ?geography."))
  outline$area <- 1L
  shares <- shares_in_regions(outline, 1L, areas)
  pmin(area_sums(shares$km2, shares$other, areas), areas$places$area)
}

counted_amounts <- function(x, amounts, areas) {
  x <- x[, !plain_name(names(x)) %in% c("name", "origin", "region"), drop = FALSE]
  shapes <- read_shapes(x, "abundance")
  if (nrow(shapes$points) > 0L) {
    abort(c("{.arg abundance} has both points and polygons.", i = "Give one kind."))
  }
  outline <- shapes$outline
  shares <- shares_in_regions(outline, nrow(x), areas)
  # Counts on land do not miss the sea.
  habitat <- areas$places$area
  if (lies_on_land(outline)) {
    habitat <- pmin(habitat, land_in_regions(areas))
  }
  covered <- area_sums(shares$km2, shares$other, areas)
  # Outlines from two sources never quite agree, so slivers do not speak for a region.
  covered[covered < 0.02 * habitat | covered == 0] <- NA
  report_map_gaps(areas, cbind((covered < 0.75 * habitat) %in% TRUE))
  tiers <- without_overlaps(outline, nrow(x))
  if (length(tiers) > 1L) {
    inform("Some areas of {.arg abundance} overlap, and their birds are added up there.")
    shares <- stack_tables(lapply(tiers, shares_in_regions, nrow(x), areas))
  }
  area_sums(shares$share * amounts[shares$area], shares$other, areas) * pmax(habitat / covered, 1)
}

# The ranges of BirdLife and the IUCN are 1 resident, 2 breeding, 3 non-breeding, 4 passage and 5 of
# uncertain season. Birds on migration may be in any of them.
seasonal_ranges <- function(x) {
  table <- as_input_table(x, "abundance", "seasonal")
  code <- whole_column(table, "seasonal", 1, 5)
  rows <- lapply(
    list(breeding = c(1, 2, 5), nonbreeding = c(1, 3, 5), spring = 1:5, autumn = 1:5),
    function(codes) which(code %in% codes)
  )
  x <- x[unlist(rows), , drop = FALSE]
  x$season <- rep(names(rows), lengths(rows))
  x
}
