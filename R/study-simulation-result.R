#' Work with a simulation study
#'
#' @param x,object The result of [simulation_study()].
#' @param parameter A character vector of parameters, or `NULL` for all.
#' @param ... Must be empty.
#' @param type `"bias"` for each quantity's mean error, with a line that holds the central `level`
#'   of its replicates' errors, or `"truth"` for the mean estimates against the true values. `NULL`
#'   takes the first for up to 40 quantities. The bias of a number of birds is shown as a share of
#'   the truth.
#' @return `summary()` returns the data frame that [simulation_study()] describes, `plot()` a
#'   ggplot, and `print()` the study, invisibly.
#' @examples
#' # A stored study of simulated nightingales; see vignette("nightingale").
#' study <- readRDS(system.file("studies", "nightingale.rds", package = "reencounter"))
#' summary(study, "return_rate")
#' plot(study, "proportion")
#' @name reencounter_study
#' @order 1
NULL

#' @rdname reencounter_study
#' @order 2
#' @export
summary.reencounter_study <- function(object, parameter = NULL, ...) {
  check_dots_empty(...)
  table <- object$summary
  take_rows(table, table$parameter %in% check_among(parameter, unique(table$parameter)))
}

#' @rdname reencounter_study
#' @order 3
#' @export
print.reencounter_study <- function(x, ...) {
  table <- x$summary
  key <- in_order(paste(table$scenario, table$parameter, sep = "\r"))
  average <- function(values) signif(as.vector(tapply(values, key, mean, na.rm = TRUE)), 2L)
  fits <- function(type) nrow(unique(x$problems[x$problems$type == type, 1:2]))
  cat(sprintf(
    "<Simulation study>\n%s per scenario; in all, %d failed and %d gave a warning.\n",
    count_of(x$replicates, "replicate"), fits("error"), fits("warning")
  ))
  cat(sprintf("Means over each parameter's quantities, with %s%% intervals:\n", 100 * x$level))
  print(row.names = FALSE, cbind(
    table[!duplicated(key), c("scenario", "parameter")],
    absolute_bias = short_number(average(abs(table$bias))),
    rmse = short_number(average(table$rmse)), coverage = average(table$coverage),
    width = short_number(average(table$width))
  ))
  invisible(x)
}
