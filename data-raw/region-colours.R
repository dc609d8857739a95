# Measures how far apart the regions' colours are, with normal sight and with each kind of colour
# blindness at full severity. The figure is the least CIEDE2000 distance between any two; about 2 is
# just noticeable. Needs colorspace and farver. Run: Rscript data-raw/region-colours.R
sights <- list(
  normal = identity, deuteranopia = colorspace::deutan, protanopia = colorspace::protan,
  tritanopia = colorspace::tritan
)
least_distance <- function(colours) {
  vapply(sights, function(seen) {
    rgb <- farver::decode_colour(seen(unname(colours)))
    distances <- farver::compare_colour(rgb, from_space = "rgb", method = "cie2000")
    min(distances[upper.tri(distances)])
  }, numeric(1))
}
palettes <- list(
  "7 regions" = reencounter:::region_colours(1:7),
  "12 regions" = reencounter:::region_colours(1:12), "viridis, 12" = grDevices::hcl.colors(12)
)
print(round(t(vapply(palettes, least_distance, numeric(4))), 1))
