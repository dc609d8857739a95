# A fit on one screen: 24 lines of 80 characters.

screen_rows <- 15L

#' @rdname reencounter_fit
#' @export
print.reencounter_fit <- function(x, ...) {
  definition <- definition_of(check_fit(x))
  shape <- fit_shape(x)
  first <- if (!is.null(definition$print_first)) definition$print_first(x$data)
  needed <- sum(x$quantities$parameter %in% first)
  room <- max(screen_rows, if (needed <= 60L) needed)
  parameters <- intersect(c(first, definition$headline), x$quantities$parameter)
  lines <- c(
    paste0("<", definition$title, ">"),
    strwrap(definition$describe(x$data), 80L),
    estimate_lines(x, shape, parameters, room),
    strwrap(decided_line(x, shape), 80L),
    strwrap(if (is_mcmc(x)) convergence_line(x) else definition$describe_run(x), 80L),
    if (has_findings(x, shape)) "Some estimates need care: see diagnose(fit)."
  )
  writeLines(lines)
  invisible(x)
}

# Shows as many whole parameters as there is room for, in the order given.
estimate_lines <- function(fit, shape, parameters, most = screen_rows) {
  sizes <- tabulate(match(fit$quantities$parameter, parameters), length(parameters))
  shown <- logical(length(parameters))
  for (i in seq_along(parameters)) shown[i] <- sum(sizes[shown], sizes[i]) <= most
  rest <- paste0(parameters[!shown], " (", with_commas(sizes[!shown]), ")")
  more <- if (!all(shown)) strwrap(paste0("In summary(fit): ", some_of(rest, 9L), "."), 80L)
  if (!any(shown)) {
    return(more)
  }
  rows <- select_quantities(fit, parameters[shown])
  table <- summarise_rows(fit, rows, shape)
  column <- function(title, text) format(c(title, text), justify = "right")
  interval <- paste(short_number(table$lower), "to", short_number(table$upper))
  numbers <- paste0(
    column("estimate", short_number(table$estimate)), "  ", column("95% interval", interval),
    if (!all(is.na(table$decided_by))) {
      paste0("  ", column("decided by", ifelse(is.na(table$decided_by), "", table$decided_by)))
    } else if (is_mcmc(fit)) {
      paste0("  ", column("prior overlap", sprintf("%.2f", table$overlap)))
    }
  )
  names <- encodeString(variable_names(labels_of(fit, rows)))
  room <- max(78L - nchar(numbers[1L]), 20L)
  long <- nchar(names, "width") > room
  names[long] <- paste0(strtrim(names[long], room - 3L), "...")
  c(paste0(format(c("", names)), "  ", numbers), more)
}

convergence_line <- function(fit) {
  about <- glance(fit)
  figures <- sprintf(
    "largest R-hat %.3f, smallest effective sample size %s",
    about$max_rhat, with_commas(floor(min(about$min_ess_bulk, about$min_ess_tail)))
  )
  species <- unconverged_species(fit)
  if (about$converged) {
    paste0("The chains converged: ", figures, ".")
  } else if (!is.null(species)) {
    paste0(
      "The chains have NOT converged for ", some_of(quoted(species), 10L), " (", figures,
      "). Use only the other species' estimates."
    )
  } else {
    paste0("The chains have NOT converged (", figures, "). Do not use these estimates.")
  }
}
