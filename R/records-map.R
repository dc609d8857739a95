#' Map the raw records
#'
#' Draws a straight line from each bird's place of ringing to where it was reencountered. Look at
#' it for slips in coordinates and to decide on regions. It shows where rings are reported, which
#' is not where birds go: the models correct for the difference.
#'
#' @param pairs A data frame of reencounters from [pair_records()] or [read_gamebirds()].
#' @param ... Must be empty: options are given by name.
#' @param colour The name of the column that sets the colour, such as `"event"`, `"origin"` or
#'   `"region"`.
#' @return A ggplot object. It needs the package maps. Reencounters that lack either position are
#'   left out, with a message.
#' @family steps from records to counts
#' @examplesIf requireNamespace("maps", quietly = TRUE)
#' # Simulated records
#' records <- read_euring(system.file("extdata", "example-euring.txt.gz", package = "reencounter"))
#' map_records(pair_records(records), colour = "scheme")
#' @export
map_records <- function(pairs, ..., colour = "event") {
  check_dots_empty(...)
  check_pairs(pairs)
  check_string(colour)
  positions <- c("ringing_lon", "ringing_lat", "lon", "lat")
  ends <- key_columns(pairs, stats::setNames(nm = positions), NULL)
  placed <- has_keys(ends, "reencounter")
  if (!any(placed)) {
    abort(c("No reencounter has both positions.", i = "A map needs {.field lat} and {.field lon}."))
  }
  ends$group <- as.factor(record_column(pairs, colour))
  ends <- unique(ends[placed, ])
  lon <- gather_longitudes(c(ends$ringing_lon, ends$lon))
  ends[c("ringing_lon", "lon")] <- matrix(lon, ncol = 2L)
  ggplot2::ggplot(ends, ggplot2::aes(.data$lon, .data$lat, colour = .data$group)) +
    map_base(lon, c(ends$ringing_lat, ends$lat)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$ringing_lon, yend = .data$ringing_lat),
      linewidth = 0.2, alpha = 0.4, show.legend = FALSE
    ) +
    ggplot2::geom_point(ggplot2::aes(shape = "reencountered"), size = 1.1) +
    ggplot2::geom_point(
      ggplot2::aes(.data$ringing_lon, .data$ringing_lat, shape = "ringed"),
      colour = "grey20", size = 1.1, stroke = 0.25
    ) +
    ggplot2::scale_shape_manual(NULL, values = c(ringed = 2, reencountered = 16)) +
    ggplot2::scale_colour_manual(
      parameter_title(colour),
      values = region_colours(levels(ends$group)), labels = wrap_labels, na.value = "grey50"
    ) +
    ggplot2::theme(legend.box = "vertical")
}
