# Settings and table formats that the vignettes share.
knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 5.5, fig.height = 3.5, dpi = 100, fig.retina = 1,
  R.options = list(digits = 3, width = 100)
)
options(knitr.kable.NA = "")
has_maps <- requireNamespace("maps", quietly = TRUE)

# "0.48 (0.36-0.60)"
with_interval <- function(table, digits = 2, scale = 1) {
  number <- function(x) sprintf("%.*f", as.integer(digits), scale * x)
  paste0(number(table$estimate), " (", number(table$lower), "\u2013", number(table$upper), ")")
}

# The rows of `ours` in the order of `wanted`, matched by their labels.
matched <- function(ours, wanted, by) {
  ours[match(do.call(paste, wanted[by]), do.call(paste, ours[by])), ]
}

show_table <- function(..., caption = NULL) {
  knitr::kable(data.frame(..., check.names = FALSE), caption = caption, row.names = FALSE)
}
