# The result of study_design(), and its tables.

# `widths` has a matrix of replicates by proportions for each option, or NULL if no fit succeeded;
# `now` is the same without further birds.
new_design <- function(start, options, widths, now, level) {
  if (is.null(now) || all(vapply(widths, is.null, NA))) {
    abort(c(
      "Too few fits converged to give a forecast.",
      i = "Let the chains run longer with {.fn mcmc_control}."
    ))
  }
  quantities <- model_definition(start$model)$quantities(start$data)
  now <- colMeans(now)
  free <- now > 0
  if (!any(free)) abort("No proportion is uncertain, so more birds cannot help.")
  labels <- take_rows(quantities[label_names(quantities)], quantities$parameter == "proportion")
  describe <- function(labels, now, reduce) {
    stack_tables(lapply(seq_along(widths), function(i) {
      used <- reduce((widths[[i]] %||% matrix(0, 0L, length(free)))[, free, drop = FALSE])
      width <- if (nrow(used) > 0L) colMeans(used) else NA_real_
      do.call(new_table, c(take_rows(options, i), labels, list(
        width_now = now, width = width, se = apply(used, 2L, stats::sd) / sqrt(nrow(used)),
        narrowing = 1 - width / now, replicates = nrow(used)
      )))
    }))
  }
  structure(
    list(
      options = describe(NULL, mean(now[free]), function(used) cbind(rowMeans(used))),
      proportions = describe(take_rows(labels, free), now[free], identity), level = level
    ),
    class = "reencounter_design"
  )
}

#' @export
summary.reencounter_design <- function(object, ...) {
  check_dots_empty(...)
  object$options
}

#' @export
as.data.frame.reencounter_design <- function(x, ...) x$proportions

#' @export
print.reencounter_design <- function(x, ...) {
  options <- x$options
  options <- take_rows(options, order(options$added, options$n, options$width))
  writeLines(c("<Study design>", sprintf(
    "The %s%% intervals of the proportions are now %.3f wide on average. Simulated:",
    100 * x$level, options$width_now[1L]
  )))
  print(row.names = FALSE, new_table(
    adding = paste(with_commas(options$n), options$added), to = options$added_to,
    width = sprintf("%.3f", options$width), se = sprintf("%.3f", options$se),
    narrowing = sprintf("%.0f%%", 100 * options$narrowing), replicates = options$replicates
  ))
  invisible(x)
}
