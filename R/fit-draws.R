# The draws of a fit, in our form and in those of other packages.

#' @rdname reencounter_fit
#' @order 1
#' @export
as.array.reencounter_fit <- function(x, parameter = NULL, ...) {
  check_dots_empty(...)
  rows <- select_quantities(check_fit(x), parameter)
  draws <- x$draws[, , x$quantities$column[rows], drop = FALSE]
  variables <- variable_names(x$quantities)[rows]
  dimnames(draws) <- list(iteration = NULL, chain = NULL, variable = variables)
  draws
}

# nolint start: object_name_linter. These are methods for generics of suggested packages.
#' @exportS3Method posterior::as_draws
as_draws.reencounter_fit <- function(x, ...) {
  draws <- as.array(x, ...)
  # posterior takes every comma in a name to part two indices.
  rows <- match(dimnames(draws)[[3L]], variable_names(x$quantities))
  dimnames(draws)[[3L]] <- variable_names(x$quantities, comma = ";")[rows]
  posterior::as_draws_array(draws)
}

#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.reencounter_fit <- function(x, ...) {
  draws <- as.array(x, ...)
  thin <- x$run$thin %||% 1
  coda::mcmc.list(lapply(seq_len(dim(draws)[2L]), function(chain) {
    values <- matrix(draws[, chain, ], nrow(draws), dimnames = list(NULL, dimnames(draws)[[3L]]))
    coda::mcmc(values, start = (x$run$warmup %||% 0) + thin, thin = thin)
  }))
}
# nolint end
