# What all figures share: the theme, the colours of regions, and the wrapping of long labels.

theme_reencounter <- function() {
  ggplot2::theme_bw(base_size = 10) + ggplot2::theme(
    panel.grid.minor = ggplot2::element_blank(),
    strip.background = ggplot2::element_blank(),
    legend.position = "bottom"
  )
}

most_colours <- 12L

# Okabe and Ito's colours, which colour-blind readers can tell apart, or viridis for more than
# seven. A colour depends on the region's place among all regions of the fit.
region_colours <- function(regions) {
  safe <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442")
  colours <- if (length(regions) <= length(safe)) safe else grDevices::hcl.colors(length(regions))
  stats::setNames(colours[seq_along(regions)], regions)
}

scale_regions <- function(regions, aesthetics = "colour") {
  columns <- max(1L, min(length(regions), 70L %/% (min(max(nchar(regions)), 24L) + 6L)))
  ggplot2::scale_colour_manual(
    "Region",
    values = region_colours(regions), aesthetics = aesthetics, labels = wrap_labels,
    guide = ggplot2::guide_legend(ncol = columns, byrow = TRUE)
  )
}

wrap_labels <- function(labels, width = 24L) {
  vapply(strwrap(labels, width, simplify = FALSE), paste, character(1), collapse = "\n")
}
