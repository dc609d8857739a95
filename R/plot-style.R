# What all figures share: the theme, the colours of regions, labels, legends and captions.

theme_reencounter <- function() {
  ggplot2::theme_bw(base_size = 10) + ggplot2::theme(
    panel.grid.minor = ggplot2::element_blank(),
    strip.background = ggplot2::element_blank(),
    legend.position = "bottom"
  )
}

most_colours <- 12L

# More regions than this are no list to read, and belong on a map.
most_in_a_list <- 50L

# With more regions than this, figures give each a number or a shape beside its colour.
most_by_colour_alone <- 7L

# Okabe and Ito's seven colours, then five chosen to lie furthest from them and from each other in
# every kind of colour blindness; data-raw/region-colours.R measures it. More regions get viridis.
# A colour depends on the region's place among all regions of the fit.
region_colours <- function(regions) {
  safe <- c(
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442",
    "#442288", "#BBDDAA", "#993344", "#223300", "#551133"
  )
  colours <- if (length(regions) <= length(safe)) safe else grDevices::hcl.colors(length(regions))
  stats::setNames(colours[seq_along(regions)], regions)
}

needs_second_cue <- function(regions) length(regions) > most_by_colour_alone

# Shapes that stay apart when small.
region_shapes <- function(regions) {
  stats::setNames(rep_len(c(16, 17, 15, 18, 3, 4, 1, 2, 0, 5, 6, 8), length(regions)), regions)
}

scale_regions <- function(regions, aesthetics = "colour", numbered = FALSE) {
  labels <- function(x) wrap_labels(if (numbered) paste(match(x, regions), x) else x)
  columns <- max(1L, min(length(regions), 70L %/% (min(max(nchar(regions)), 24L) + 6L)))
  ggplot2::scale_colour_manual(
    "Region",
    values = region_colours(regions), aesthetics = aesthetics, labels = labels,
    guide = ggplot2::guide_legend(ncol = columns, byrow = TRUE)
  )
}

whole_years <- function(limits) unique(round(pretty(limits)))

wrap_labels <- function(labels, width = 24L) {
  distinct <- unique(labels)
  lines <- strwrap(distinct, width, simplify = FALSE)
  vapply(lines, paste, character(1), collapse = "\n")[match(labels, distinct)]
}

hollow_caption <- "Hollow points are not settled by the data."

# Levels for a vertical axis, so that the first is at the top.
top_down <- function(x) factor(x, rev(unique(x)))

strips <- function(width = 14L) ggplot2::as_labeller(function(labels) wrap_labels(labels, width))

level_strips <- function() {
  ggplot2::theme(strip.text.y = ggplot2::element_text(angle = 0, hjust = 0))
}

plain_numbers <- function(x) ifelse(is.na(x), NA, short_number(zapsmall(x)))

percent_labels <- function(x) sprintf("%.0f", 100 * x)

# Sentences as a caption that fits one column of a journal.
figure_caption <- function(..., width = 52L) {
  text <- paste(c(...), collapse = " ")
  list(
    ggplot2::labs(caption = if (nzchar(text)) wrap_labels(text, width)),
    ggplot2::theme(plot.caption.position = "plot", plot.caption = ggplot2::element_text(hjust = 0))
  )
}

# As few as give a scale, so that those of narrow panels do not collide.
few_breaks <- function(limits) {
  choices <- lapply(2:8, pretty, x = limits)
  Find(function(at) sum(at >= limits[1L] & at <= limits[2L]) >= 3L, choices) %||% choices[[2L]]
}

# A legend that fits one column of a journal. One that is wider than its panel spreads under the
# labels on the left, if `side` is "right".
compact_legend <- function(labels, aesthetic, side = "center", ...) {
  widest <- min(max(nchar(labels, "width")), 24L)
  columns <- min(length(labels), 58L %/% (widest + 5L))
  guide <- ggplot2::guide_legend(title = NULL, ncol = columns, byrow = TRUE, ...)
  list(
    do.call(ggplot2::guides, stats::setNames(list(guide), aesthetic)),
    ggplot2::theme(
      legend.key.size = ggplot2::unit(3.5, "mm"), legend.margin = ggplot2::margin(b = 3),
      legend.text = ggplot2::element_text(size = if (columns < length(labels)) 6.5 else 8),
      legend.justification = if (columns * (widest + 5L) > 36L) side else "center",
      legend.box = "vertical"
    )
  )
}

# `numbered` is for figures that write each region's number on its colour.
region_legend <- function(regions, aesthetic = "fill", side = "center", numbered = FALSE) {
  widest <- if (numbered) paste("12", regions) else regions
  c(list(scale_regions(regions, aesthetic, numbered)), compact_legend(widest, aesthetic, side))
}

# The legend's number beyond the `end` of each region's interval.
interval_numbers <- function(end, dodge, flipped) {
  ggplot2::geom_text(
    ggplot2::aes(y = .data[[end]], label = as.integer(.data$region), group = .data$place),
    colour = "black", size = 1.8, hjust = if (flipped) -0.3 else 0.5,
    vjust = if (flipped) 0.5 else -0.3, position = dodge, check_overlap = TRUE, na.rm = TRUE,
    show.legend = FALSE
  )
}
