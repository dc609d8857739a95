# The checks behind diagnose(). Each takes a fit and its shape (see R/fit-overlap.R), and returns a
# table of findings, the worst first, or NULL.

# Findings for the quantities whose column is `flagged`. `text` is a format for `value`.
flag_columns <- function(fit, check, flagged, value, text, advice) {
  columns <- fit$quantities$column
  rows <- which(flagged[columns])
  rows <- rows[order(-value[columns[rows]])]
  value <- value[columns[rows]]
  finding(check, sprintf(text, value), advice, labels_of(fit, rows), value)
}

parameter_of_columns <- function(fit) {
  fit$quantities$parameter[match(seq_len(dim(fit$draws)[3L]), fit$quantities$column)]
}

find_divergences <- function(fit, shape) {
  count <- fit$run$divergences %||% 0
  trajectories <- draw_count(fit) * fit$run$thin
  if (count > 0) {
    finding(
      "divergences",
      sprintf(
        "%s of %s trajectories diverged, so a narrow part of the posterior may have been missed.",
        with_commas(count), with_commas(trajectories)
      ),
      paste(
        "Fit again with a longer `warmup` in mcmc_control(). If they remain, drop terms that the",
        "data hardly inform, or give their SDs and the recovery tighter priors. Estimates that",
        "stay the same are not affected."
      ),
      value = count
    )
  }
}

find_unconverged <- function(fit, shape) {
  rows <- unconverged(fit)
  statistics <- take_rows(fit$statistics, fit$quantities$column[rows])
  ess <- pmin(statistics$ess_bulk, statistics$ess_tail, na.rm = TRUE)
  text <- sprintf("R-hat is %.3f and the effective sample size %.0f.", statistics$rhat, ess)
  finding("convergence", text, convergence_remedy(fit), labels_of(fit, rows), statistics$rhat)
}

# The proportions of a set that falls as a whole are one finding. Those that the model judges itself
# are among its own findings.
find_uninformed <- function(fit, shape) {
  columns <- fit$quantities$column
  judged <- !fit$quantities$parameter %in% definition_of(fit)$auxiliary
  if (!is.null(shape$decided_by)) judged <- judged & is.na(shape$decided_by[columns])
  rows <- which(judged & repeats_prior(fit, shape)[columns])
  labels <- labels_of(fit, rows)
  shares <- fit$quantities$parameter == "proportion"
  together <- set_overlap(fit, shape)[columns[rows]]
  whole <- which(together > uninformed_overlap)
  if (length(whole) > 0L) labels$region[whole] <- NA
  value <- replace(shape$overlap[columns[rows]], whole, together[whole])
  flagged <- which(!duplicated(labels))
  flagged <- flagged[order(-value[flagged])]
  has <- labels_in(fit)
  remedies <- c(
    if (any(shares)) c("merge regions", if ("season" %in% has) "merge seasons"),
    if (any(shares) && "ringing_month" %in% has) "tie ringing months",
    if (!any(shares) && any(!has %in% c("age", "year", "covariate"))) "merge groups",
    if (!any(shares)) "simplify the model",
    if (any(shares)) "add tracks" else "bring in an informative prior"
  )
  advice <- paste("Do not report these as results.", parameter_title(one_of(remedies)))
  text <- sprintf("the overlap with the prior is %.2f.", value[flagged])
  finding("prior", text, advice, take_rows(labels, flagged), value[flagged])
}

# The labels by which a fit's quantities differ, so that advice names only what the fit has.
labels_in <- function(fit) {
  varies <- function(x) length(unique(x[!is.na(x)])) > 1L
  names(Filter(varies, fit$quantities[label_names(fit$quantities)]))
}

# Whether the formula for a parameter has factor(year).
has_free_years <- function(fit, parameter) {
  formula <- fit$arguments[[sub("^apparent_|_rate$", "", parameter)]]
  inherits(formula, "formula") && grepl("factor(year)", lower_case(deparse1(formula)), fixed = TRUE)
}

one_of <- function(remedies) {
  last <- length(remedies)
  paste0(paste(remedies[-last], collapse = ", "), if (last > 1L) " or ", remedies[last], ".")
}

# Compares the widths of the posterior's tenths: a dip is a wide one between two narrow ones. The
# threshold rises for few draws, to four standard errors of the ratio.
find_two_modes <- function(fit, shape) {
  deciles <- shape$quantiles[, knot_of(c(0.005, 1:9 / 10, 0.995)), drop = FALSE]
  width <- asplit(deciles[, -1L, drop = FALSE] - deciles[, -11L, drop = FALSE], 2L)
  dip <- do.call(pmax, lapply(2:9, function(j) {
    width[[j]] / pmax(do.call(pmin, width[1:(j - 1L)]), do.call(pmin, width[(j + 1L):10]), 1e-300)
  }))
  flag_columns(
    fit, "modes", dip > pmax(2, exp(4 * sqrt(20 / fit$statistics$ess_bulk))), as.vector(dip),
    "its density falls %.2g-fold between two peaks, so the mean is a poor summary.",
    "Show the whole posterior with plot(fit, type = \"prior\"). More data or a prior can decide it."
  )
}

find_at_one <- function(fit, shape) {
  lower <- shape$quantiles[, knot_of(0.025)]
  upper <- shape$quantiles[, knot_of(0.975)]
  chance <- !parameter_of_columns(fit) %in% c("proportion", definition_of(fit)$unbounded)
  flag_columns(
    fit, "bound", chance & lower < upper & upper > 0.99 & 1 - upper <= 0.1 * (upper - lower),
    shape$quantiles[, knot_of(0.5)], "its median is %.2f and its interval reaches 1.",
    paste(
      "If a value near 1 is implausible, the data are too few or an assumption fails, such as",
      "constant survival.", parameter_title(one_of(c(
        if (!is.null(fit$arguments[["ringed"]])) "check the numbers ringed",
        if ("region" %in% labels_in(fit)) "add bounds", "give an informative prior"
      )))
    )
  )
}

diagnostic_check <- function(fit) predictive_check(fit, draws = 250L, seed = 1L)

find_unpredicted <- function(fit, check) {
  cells <- check$cells
  tail <- cells$tail_probability
  rows <- which(tail < 0.05 / nrow(cells))
  cells <- take_rows(cells, rows[order(tail[rows])])
  advice <- paste(
    "See plot(predictive_check(fit)). Birds that the model takes to be alike may differ:",
    one_of(misfit_remedies(fit))
  )
  text <- sprintf(
    "%.0f observed, %.0f to %.0f predicted.", cells$observed, cells$lower, cells$upper
  )
  overall <- sprintf("The data as a whole fit worse than replicates (p = %.3f).", check$p_value)
  stack_tables(list(
    if (check$p_value < 0.01) finding("prediction", overall, advice, value = check$p_value),
    finding(
      "prediction", text, advice, cells[intersect(label_names(fit$quantities), names(cells))],
      cells$tail_probability, count_names(cells)
    )
  ))
}

misfit_remedies <- function(fit) {
  has <- labels_in(fit)
  arguments <- fit$arguments
  c(
    if ("region" %in% has) "split their regions or origins",
    if ("season" %in% has) "split the seasons",
    if (length(arguments[["tied_months"]]) > 0L) "untie their months",
    if ("age_classes" %in% names(arguments) && "age" %in% has) "add `age_classes`",
    if ("survival" %in% names(arguments) && "survival" %in% fit$quantities$parameter) {
      "let `survival` differ by year"
    },
    if (isFALSE(arguments[["transients"]])) "allow for `transients`",
    "tell more groups of birds apart"
  )
}

finding <- function(check, text, advice, labels = NULL, value = NA_real_,
                    quantity = if (is.null(labels)) NA_character_ else variable_names(labels)) {
  do.call(new_table, c(
    list(check = check, quantity = quantity), labels,
    list(value = value, finding = text, advice = advice)
  ))
}
