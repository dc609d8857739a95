# The draws of a fit, in our form and in those of other packages.

#' @rdname reencounter_fit
#' @order 1
#' @export
as.array.reencounter_fit <- function(x, parameter = NULL, ...) {
  check_dots_empty(...)
  rows <- select_quantities(check_fit(x), parameter)
  draws <- draw_matrix(x, columns = x$quantities$column[rows])
  dim(draws) <- c(dim(x$draws)[1:2], length(rows))
  variables <- variable_names(x$quantities)[rows]
  dimnames(draws) <- list(iteration = NULL, chain = NULL, variable = variables)
  draws
}

#' @rdname reencounter_fit
#' @export
as.matrix.reencounter_fit <- function(x, parameter = NULL, ...) {
  check_dots_empty(...)
  draws <- indexed_draws(x, parameter)
  matrix(draws, draw_count(x), dimnames = list(draw = NULL, variable = dimnames(draws)[[3L]]))
}

# The array under names whose only commas part two labels, as the posterior package expects. It
# takes quantities under either name.
indexed_draws <- function(fit, parameter = NULL, ...) {
  plain <- variable_names(check_fit(fit)$quantities)
  indexed <- variable_names(fit$quantities, comma = ";")
  renamed <- match(check_strings(parameter, null = TRUE), indexed, nomatch = 0L)
  if (any(renamed > 0L)) parameter[renamed > 0L] <- plain[renamed]
  draws <- as.array(fit, parameter, ...)
  dimnames(draws)[[3L]] <- indexed[match(dimnames(draws)[[3L]], plain)]
  draws
}

# nolint start: object_name_linter. The arguments and generics are those of R and other packages.
#' @rdname reencounter_fit
#' @param row.names,optional,stringsAsFactors Not used; [data.frame()] passes them.
#' @export
as.data.frame.reencounter_fit <- function(x, row.names = NULL, optional = FALSE, ...,
                                          parameter = NULL, stringsAsFactors = FALSE) {
  check_dots_empty(...)
  if (!is.null(row.names)) {
    abort(c("Draws have no row names.", i = "To choose quantities, write {.code parameter = }."))
  }
  as.data.frame(as.matrix(x, parameter))
}

#' @exportS3Method posterior::as_draws
as_draws.reencounter_fit <- function(x, ...) posterior::as_draws_array(indexed_draws(x, ...))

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
