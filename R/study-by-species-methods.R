#' Work with the fits of several species
#'
#' These methods do for each fit of [fit_by_species()] what they do for one [reencounter_fit], and
#' put the results together with the `species` as the first label. A species whose fit failed is
#' left out, with a warning. For anything else, take one fit, as in `fits[["Thrush"]]`, or use
#' [lapply()].
#'
#' The fits are independent, so the draws that `as.matrix()` and `as.data.frame()` put side by side
#' are draws of their joint posterior. `plot()` and `ggplot2::autoplot()` compare the species by
#' [plot_comparison()].
#'
#' @param object,x The result of [fit_by_species()].
#' @param newdata A data frame as for [predict()][predict.reencounter_fit], or `NULL`. Without a
#'   column `species`, every row holds for every species. With it, row numbers in messages count
#'   within the species.
#' @param parameter A character vector of parameters, or `NULL` for the default of one fit's method.
#' @param ... Further arguments of the method for one fit, or of [plot_comparison()].
#' @return As for one fit, with one species after the other.
#' @examples
#' # Kania and Busse's hypothetical example, and a made-up species with half the reencounters.
#' found <- data.frame(
#'   species = rep(c("Thrush", "Finch"), each = 4), origin = rep(c("first", "second"), each = 2),
#'   region = c("A", "B"), n = c(100, 10, 60, 24, 50, 5, 30, 12)
#' )
#' ringed <- data.frame(
#'   species = rep(c("Thrush", "Finch"), each = 2), origin = c("first", "second"), n = c(1e4, 15000)
#' )
#' fits <- fit_by_species(found, ringed, model = "connectivity")
#' summary(fits, "recovery")
#' augment(fits)
#' @name reencounter_by_species
NULL

# The fits that did not fail, as a plain list.
species_fits <- function(x) {
  fits <- Filter(Negate(is.null), unclass(x))
  remedy <- "{.code attr(fits, \"problems\")} says why."
  if (length(fits) == 0L) abort(c("Every fit failed.", i = remedy))
  failed <- setdiff(names(x), names(fits))
  if (length(failed) > 0L) {
    warn(c("Left out, since the fit failed: {some_of(quoted(failed))}.", i = remedy))
  }
  fits
}

# `species` comes after the column that says what a row is.
stack_species <- function(tables) {
  table <- stack_tables(tables)
  species <- list(species = rep(names(tables), vapply(tables, nrow, integer(1))))
  list2DF(append(as.list(table), species, sum(names(table)[1L] %in% c("parameter", "table"))))
}

# From "recovery[West]" to "recovery[Thrush,West]", and from "survival" to "survival[Thrush]".
species_names <- function(names, species) {
  labels <- sub("^[^[]*", "", names)
  rest <- ifelse(nzchar(labels), paste0(",", substring(labels, 2L)), "]")
  paste0(sub("\\[.*", "", names), "[", species, rest)
}

chain_species <- function(vectors) {
  names <- unlist(Map(species_names, lapply(vectors, names), names(vectors)), use.names = FALSE)
  stats::setNames(unlist(vectors, use.names = FALSE), names)
}

#' @rdname reencounter_by_species
#' @export
summary.reencounter_by_species <- function(object, ...) {
  as_summary(stack_species(lapply(species_fits(object), summary, ...)))
}

#' @rdname reencounter_by_species
#' @export
coef.reencounter_by_species <- function(object, ...) {
  stack_species(lapply(species_fits(object), coef, ...))
}

#' @rdname reencounter_by_species
#' @export
glance.reencounter_by_species <- function(x, ...) {
  stack_species(lapply(species_fits(x), glance, ...))
}

#' @rdname reencounter_by_species
#' @export
augment.reencounter_by_species <- function(x, ...) {
  stack_species(lapply(species_fits(x), augment, ...))
}

#' @rdname reencounter_by_species
#' @export
fitted.reencounter_by_species <- function(object, ...) {
  chain_species(lapply(species_fits(object), fitted, ...))
}

#' @rdname reencounter_by_species
#' @export
residuals.reencounter_by_species <- function(object, ...) {
  chain_species(lapply(species_fits(object), residuals, ...))
}

#' @rdname reencounter_by_species
#' @export
predict.reencounter_by_species <- function(object, newdata = NULL, ...) {
  check_newdata(newdata)
  fits <- species_fits(object)
  if (!has_species(newdata)) {
    return(stack_species(lapply(fits, predict, newdata, ...)))
  }
  species <- known_labels(as_input_table(newdata, "newdata", "species"), "species", names(fits))
  rows <- split(seq_along(species), in_order(names(fits)[species]))
  stack_species(Map(\(fit, at) predict(fit, take_rows(newdata, at), ...), fits[names(rows)], rows))
}

#' @rdname reencounter_by_species
#' @export
as.matrix.reencounter_by_species <- function(x, ...) {
  draws <- lapply(species_fits(x), as.matrix, ...)
  names <- Map(species_names, lapply(draws, colnames), chartr(",", ";", names(draws)))
  structure(
    do.call(cbind, unname(draws)),
    dimnames = list(draw = NULL, variable = unlist(names, use.names = FALSE))
  )
}

#' @export
as.data.frame.reencounter_by_species <- as.data.frame.reencounter_fit

#' @export
print.reencounter_by_species <- function(x, ...) {
  print(unclass(x), ...)
  invisible(x)
}
