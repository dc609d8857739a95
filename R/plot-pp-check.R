# A fit's replicated counts in bayesplot's figures.

# nolint start: object_name_linter, object_length_linter. The generic is a suggested package's.
#' @rdname autoplot.reencounter_fit
#' @param type One string: a function of `bayesplot::available_ppc()` without its `ppc_`, such as
#'   `"intervals"`, `"rootogram"`, `"stat"` or `"ecdf_overlay"`.
#' @param table One string: a `table` of [predictive_check()], or `NULL` for the first, which is the
#'   reencounters or recaptures.
#' @param group One string: the label, such as `"region"`, by which a `_grouped` type has panels.
#' @param draws A whole number: how many replicates, at most. `NULL` takes 8 for the types with a
#'   panel for each, 50 for overlays, and otherwise 500.
#' @param seed A whole number, or `NULL` to use R's generator as it stands.
#' @exportS3Method bayesplot::pp_check
pp_check.reencounter_fit <- function(object, type = "intervals", ..., table = NULL, group = NULL,
                                     draws = NULL, seed = NULL) {
  draw <- ppc_function(type)
  draws <- check_whole(draws, min = 2L, null = TRUE) %||% default_replicates(type)
  counts <- table_replicates(check_fit(object), check_string(table, null = TRUE), draws, seed)
  cells <- counts$cells
  labels <- Filter(function(x) !all(is.na(x)), cells[!names(cells) %in% c("table", "observed")])
  arguments <- list(y = cells$observed, yrep = counts$replicated, ...)
  if ("group" %in% names(formals(draw))) {
    arguments$group <- in_order(labels[[check_choice(group, names(labels))]])
  } else if (!is.null(group)) {
    abort(c("This {.arg type} has no groups.", i = "Use one such as {.val stat_grouped}."))
  }
  plot <- do.call(draw, arguments)
  if (type != "intervals" || "x" %in% names(arguments)) {
    return(plot)
  }
  name_counts(plot + theme_reencounter(), labels, parameter_title(cells$table[1L]))
}

#' @exportS3Method bayesplot::pp_check
pp_check.reencounter_by_species <- function(object, ...) {
  abort(c(
    "This needs one species.", i = "Choose one, as in {.code fits[[{quoted(names(object)[1L])}]]}."
  ))
}
# nolint end

ppc_function <- function(type) {
  types <- sub("^ppc_", "", bayesplot::available_ppc())
  # These need the weights of loo or censored times, or return no figure.
  types <- types[!grepl("^loo|^km_|_data$", types)]
  getExportedValue("bayesplot", paste0("ppc_", check_choice(check_string(type), types, "type")))
}

default_replicates <- function(type) {
  if (grepl("^(error_)?(hist|dens|dots|freqpoly|boxplot|scatter|binned)(_grouped)?$", type)) {
    8L
  } else if (grepl("overlay", type, fixed = TRUE)) {
    50L
  } else {
    500L
  }
}

# The `cells` of one table, and their `replicated` counts.
table_replicates <- function(fit, table, draws, seed) {
  values <- predicting_values(fit, draws)
  model <- with_seed(check_seed(seed), definition_of(fit)$predictive(fit$data, values))
  tables <- unique(model$cells$table)
  chosen <- model$cells$table == check_among(table %||% tables[1L], tables, "table")
  unknown <- chosen & is.na(model$expected[1L, ])
  if (any(unknown)) {
    inform("Left out, since they have no estimate: {some_of(cell_names(model$cells)[unknown])}.")
  }
  kept <- chosen & !unknown
  list(cells = take_rows(model$cells, kept), replicated = model$replicated[, kept, drop = FALSE])
}

# Up to 40 counts are named on a vertical axis, and more are numbered.
name_counts <- function(plot, labels, title) {
  if (nrow(labels) > 40L) {
    return(plot + ggplot2::labs(x = "Count, in the order of predictive_check()", y = title))
  }
  plot +
    ggplot2::scale_x_reverse(breaks = seq_len(nrow(labels)), labels = label_text(labels, ", ")) +
    ggplot2::coord_flip() +
    ggplot2::labs(x = parameter_title(paste(names(labels), collapse = ", ")), y = title)
}
