# The inputs of the site-fidelity model with parts beyond its source, which
# src/models/fidelity/extended_inputs.h and yearly_likelihood.h describe.

tally_kinds <- c(
  "survived", "died", "stayed", "caught_home", "caught_away", "missed_away", "reported", "known",
  "unknown", "last_home", "last_away", "only_marked", "missed_days", "moved", "found",
  "found_marked"
)

extended_inputs <- function(data, each_history) {
  parts <- data$extension
  histories <- data$histories
  sites <- distinct_sites(data$days)
  tallies <- count_tallies(data, sites$of, histories$group, histories$birds)
  ids <- seq_along(histories$birds)
  own <- if (each_history) count_tallies(data, sites$of, ids, ids^0) else matrix(0, 7L, 0L)
  # Survival is informed by the birds known to have lived or died in an interval. The factor only
  # tunes the sampler. It errs low, since too little centring costs less than too much.
  known <- tallies[, tallies[2L, ] <= 1, drop = FALSE]
  information <- 0.03 * sum_into(known[3L, ], ncol(data$days) - 1L, known[5L, ] + 1)
  shapes <- function(name, count) {
    prior_matrix(data$priors[[name]] %||% rep(list(prior_beta()), count))
  }
  survival <- shapes(survival_words(parts)[1L])
  capture <- shapes("capture")
  list(
    extended = 1, disperses = parts$disperses + 0, has_elsewhere = parts$elsewhere + 0,
    transients = parts$transients + 0, has_twice = parts$twice + 0, deviates = parts$deviates + 0,
    young_years = parts$young_years, followed = parts$followed, days = unique(as.vector(data$days)),
    effort_level = effort_levels(data$days)[sites$examples, , drop = FALSE] - 1L,
    others_work = sites$patterns + 0, pattern_end = sites$ends, covariates = parts$covariates,
    slope_sd = yearly_slope_sds(parts$covariates), log_sd_prior = year_sd_prior,
    information = as.vector(information), capture_priors = capture,
    survival_priors = rbind(survival, shapes("fidelity", ncol(survival))),
    resident_priors = rbind(
      shapes("resident", ncol(capture)), shapes("caught_twice", ncol(capture))
    ),
    elsewhere_prior = shapes("capture_elsewhere", 1L), recovery_prior = shapes("recovery", 1L),
    tallies = tallies, history_group = if (each_history) histories$group - 1L else numeric(),
    history_tallies = own
  )
}

# One of each set of sites that have the same effort, sorted by the years in which others work.
distinct_sites <- function(days) {
  alike <- function(x) first_alike(split(x, col(x)))
  others <- others_work(days)
  same <- alike(days)
  pattern <- alike(others)
  examples <- unique(same)
  examples <- examples[order(pattern[examples])]
  list(
    examples = examples, of = match(same, examples),
    patterns = others[unique(pattern[examples]), , drop = FALSE],
    ends = cumsum(rle(pattern[examples])$lengths)
  )
}

# One column per entry: owner, kind, count, site or level of effort, year, later year, and years
# still young. Indices are from zero, and `site_of` turns the data's sites into the inputs'.
count_tallies <- function(data, site_of, owner, birds) {
  parts <- data$extension
  histories <- data$histories
  state <- histories$state
  died <- histories$died
  at <- milestones(histories)
  year <- col(state)
  site <- site_of[histories$site]
  by_history <- function(x) x[histories$site, , drop = FALSE]
  young <- function(rows, year) years_young(parts, histories$young[rows], year - at$marked[rows])

  entries <- function(kind, rows, count = 1, where = 1L, from = 1L, until = 1L, young = 0L) {
    new_table(
      owner = owner[rows] - 1, kind = match(kind, tally_kinds) - 1, count = birds[rows] * count,
      where = where - 1, from = from - 1, until = until - 1, young = young
    )
  }
  # An entry for each history that is `chosen`, from its site in one year.
  once <- function(kind, chosen, from, until = from^0) {
    rows <- which(chosen)
    entries(kind, rows, 1, site[rows], from[rows], until[rows], young(rows, from[rows]))
  }
  # An entry for each history and interval that is `chosen`.
  yearly <- function(kind, chosen) {
    rows <- row(state)[chosen]
    entries(kind, rows, from = year[chosen], young = pmin(young(rows, year[chosen]), 1L))
  }
  alive <- pmax(at$last, died)
  home <- year > at$marked & year <= at$last_home
  away <- at$moved & year > at$first_away & year <= alive
  caught <- home & state == 1L
  doubtful <- parts$transients & !histories$twice & at$last == at$marked
  at_home <- !at$moved & !doubtful
  all <- stack_tables(list(
    yearly("survived", year >= at$marked & year < alive), yearly("died", year == died),
    yearly("stayed", year >= at$marked & year < at$last_home),
    entries("caught_home", row(state)[caught], 1, by_history(effort_levels(data$days))[caught]),
    entries("missed_days", TRUE, rowSums(by_history(data$days) * (home & state == 0L))),
    entries("caught_away", TRUE, rowSums(state == 2L)),
    entries("missed_away", TRUE, rowSums(away & state == 0L & by_history(others_work(data$days)))),
    entries("reported", died > 0L), entries("known", histories$twice),
    entries("unknown", parts$transients & !histories$twice & !doubtful),
    once("last_home", at_home & died == 0L, at$last),
    once("last_away", at$moved & died == 0L, at$last),
    once("only_marked", doubtful & died == 0L, at$last),
    once("moved", at$moved, at$last_home, at$first_away),
    once("found", at_home & died > 0L, at$last, died),
    once("found_marked", doubtful & died > 0L, at$last, died)
  ))
  all <- take_rows(all, all$count > 0)
  sums <- sum_by(all[names(all) != "count"], all$count)
  unname(do.call(rbind, sums[c("owner", "kind", "n", "where", "from", "until", "young")]))
}
