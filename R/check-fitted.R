#' Expected counts and residuals
#'
#' `fitted()` gives the number of birds that the fit expects in each count of the data, and
#' `residuals()` how far the observed count is from it. `augment()` gives both in a table, beside
#' the labels of each count.
#'
#' @section The counts:
#' There is one for every place and time in which the birds that were ringed together could have
#' been found, even if none was. Those with a row in `reencounters` come first, in the order of that
#' table. Any `tracks` and `recaptures` follow. Repeated rows are one count, as are the months of
#' one season in tables without years, and a row in which no bird could have been found has none. So
#' to put the values beside your table, join the result of `augment()` to it by the labels.
#'
#' The expectation is given the number ringed. Where nothing tells that number, it is given the
#' number of birds found, and for recaptures it is given the releases.
#'
#' For [fit_fidelity()] the counts are those of [predictive_check()]: each group's birds caught at
#' each number of years since marking, and its dispersers, recoveries and known residents.
#'
#' [fit_division()] expects the number ringed, times `proportion`, over `ratio`. With as many
#' origins as regions that is the observed count, so its residuals are zero and test nothing. An
#' origin without reencounters has `NA`.
#'
#' @param object,x A [reencounter_fit].
#' @param type `"response"` for the observed count less the expected one. `"pearson"` divides that
#'   by the count's binomial or Poisson standard deviation, and is 0 for a count that cannot vary.
#'   A count with parameters of its own is always fitted well, so these vary less than a standard
#'   normal variate does. [predictive_check()] is the test of misfit.
#' @param ... Must be empty.
#' @param draws A whole number: over how many posterior draws to average, at most.
#' @param cells `"all"` for every count, or `"found"` for those that are not zero. Tables with
#'   months and years can have millions of counts, nearly all of them zero. `"all"` gives up to 60
#'   million, for which `fitted()` needs about 4 GiB of memory and `augment()` twice that.
#' @return `fitted()` and `residuals()` return a numeric vector, with names such as
#'   `reencounters[North,Eastern]`. `augment()` returns a data frame with the same rows: the `table`
#'   and labels of each count, the observed `n`, `.fitted`, `.resid` and `.pearson`.
#' @examples
#' # Real counts of woodcock.
#' fit <- fit_connectivity(woodcock$reencounters, woodcock$ringed)
#' head(augment(fit))
#' range(residuals(fit, "pearson"))
#' @aliases augment
#' @importFrom generics augment
#' @importFrom stats fitted residuals
#' @rawNamespace export(augment)
#' @export
fitted.reencounter_fit <- function(object, ..., draws = 1000, cells = c("all", "found")) {
  check_dots_empty(...)
  counts <- mean_counts(check_fit(object), draws, cells)
  named_by_count(counts$mean, counts)
}

#' @rdname fitted.reencounter_fit
#' @export
residuals.reencounter_fit <- function(object, type = c("response", "pearson"), ..., draws = 1000,
                                      cells = c("all", "found")) {
  check_dots_empty(...)
  type <- check_choice(type, c("response", "pearson"))
  counts <- mean_counts(check_fit(object), draws, cells)
  gap <- counts$observed - counts$mean
  named_by_count(if (type == "pearson") pearson_residuals(gap, counts) else gap, counts)
}

#' @rdname fitted.reencounter_fit
#' @export
augment.reencounter_fit <- function(x, ..., draws = 1000, cells = c("all", "found")) {
  check_dots_empty(...)
  counts <- mean_counts(check_fit(x), draws, cells)
  labels <- count_labels_at(counts)
  gap <- counts$observed - counts$mean
  pearson <- pearson_residuals(gap, counts)
  list2DF(c(
    Map(`[`, labels$values, labels$at),
    list(n = counts$observed, .fitted = counts$mean, .resid = gap, .pearson = pearson)
  ))
}

pearson_residuals <- function(gap, counts) {
  birds <- replace(pmax(counts$size, 1), is.na(counts$size), Inf)
  variance <- counts$mean * (1 - counts$mean / birds[counts$row])
  residuals <- gap / sqrt(abs(variance))
  fixed <- which(variance <= 1e-12)
  residuals[fixed] <- ifelse(abs(gap[fixed]) > 1e-6, gap[fixed] / sqrt(pmax(variance[fixed], 0)), 0)
  residuals
}

named_by_count <- function(x, counts) {
  labels <- count_labels_at(counts)
  names(x) <- indexed_names(labels$values, labels$at)
  x
}

# Millions of counts share their labels. So each has only the `row` of these in `cells` and `size`,
# and the place of its `region` among the `regions`.
fields_by_count <- c("row", "region", "observed", "mean")

# For the result of a definition's `expected`. The `regions` come first.
indexed_counts <- function(model, regions = NULL) {
  cells <- model$cells
  region <- cells[["region"]] %||% rep(NA, nrow(cells))
  regions <- unique(c(regions, region))
  list(
    cells = cells[names(cells) != "observed"], size = model$size, regions = regions,
    row = seq_len(nrow(cells)), region = match(region, regions), observed = cells$observed,
    mean = unname(colMeans(model$expected))
  )
}

# For each label, its `values` and where each count is `at` among them.
count_labels_at <- function(counts) {
  values <- as.list(counts$cells)
  by_region <- names(values) == "region"
  values[by_region] <- list(counts$regions)
  list(values = values, at = counts[ifelse(by_region, "region", "row")])
}

# The indexed counts of a fit with their `mean` over the draws, in the user's order.
mean_counts <- function(fit, draws, cells) {
  only_found <- check_choice(cells, c("all", "found"), "cells") == "found"
  counts <- averaged_counts(fit, check_whole(draws), only_found)
  keep <- function(at) replace(counts, fields_by_count, lapply(counts[fields_by_count], `[`, at))
  if (only_found) counts <- keep(which(counts$observed > 0))
  given <- definition_of(fit)$given
  if (is.null(given)) counts else keep(order_as_given(counts, given(fit)))
}

# Takes as many draws at a time as fit into some 250 MiB. A model's `mean_expected` may leave out
# empty cells if `only_found` is set, and tells `progress` how many of its draws are done.
averaged_counts <- function(fit, draws, only_found) {
  definition <- definition_of(fit)
  if (!is_mcmc(fit)) {
    return(indexed_counts(definition$expected(fit$data, predicting_values(fit, 1L))))
  }
  rows <- spaced_rows(fit, draws)
  mean_of <- definition$mean_expected
  each <- dim(fit$draws)[3L] / 16
  if (is.null(mean_of)) {
    mean_of <- function(data, values, ...) indexed_counts(definition$expected(data, values))
    each <- length(mean_of(fit$data, draw_matrix(fit, 1L))$mean) / 2
  }
  frame <- environment()
  bar <- if (isTRUE(fit$arguments$control$progress)) {
    cli::cli_progress_bar("Expected counts", total = length(rows))
  }
  done <- 0
  progress <- function(more) {
    if (!is.null(bar)) cli::cli_progress_update(set = done + more, id = bar, .envir = frame)
  }
  for (some in in_chunks(rows, each)) {
    progress(0)
    discard(length(some) * dim(fit$draws)[3L])
    part <- mean_of(fit$data, draw_matrix(fit, some), only_found, progress)
    weight <- length(some) / (done + length(some))
    if (done > 0) part$mean <- (1 - weight) * counts$mean + weight * part$mean
    counts <- part
    done <- done + length(some)
  }
  counts
}

# The order of the counts that follows the `given` rows of the reencounters.
order_as_given <- function(counts, given) {
  cells <- stats::setNames(counts$cells, plain_name(names(counts$cells)))
  labels <- intersect(names(given), setdiff(names(cells), c("table", "n")))
  found <- cells$table == "reencounters"
  # A key is the first given row that has the labels so far.
  keys <- list(given = rep(1L, nrow(given)), own = ifelse(found, 1L, NA))
  for (label in setdiff(labels, "region")) {
    keys <- narrowed_keys(keys, given[[label]], cells[[label]])
  }
  named <- which((!is.na(keys$own))[counts$row])
  keys$own <- keys$own[counts$row[named]]
  if ("region" %in% labels) {
    keys <- narrowed_keys(keys, given$region, counts$regions[counts$region[named]])
  }
  first <- named[order(keys$own, na.last = NA)]
  rest <- which(replace(rep(TRUE, length(counts$row)), first, FALSE))
  c(first, if (is.unsorted(!found)) rest[order(!found[counts$row[rest]])] else rest)
}

narrowed_keys <- function(keys, given, own) {
  known <- unique(loose_label(as_label(unique(given))))
  paired <- function(key, x) {
    distinct <- unique(x)
    key * (length(known) + 1) + match(loose_label(as_label(distinct)), known)[match(x, distinct)]
  }
  pairs <- paired(keys$given, given)
  list(given = match(pairs, pairs), own = match(paired(keys$own, own), pairs))
}
