# Follows marked birds through the years under the site-fidelity model. A cohort is the birds of
# one group and age that were marked at one site in one year.

marked_cohorts <- function(data) {
  histories <- data$histories
  shape <- c(nrow(data$groups), dim(data$days), 2L)
  birds <- sum_into(
    histories$birds, shape, histories$group, histories$site, marking_year(histories),
    1L + (histories$young %||% FALSE)
  )
  at <- which(birds > 0, arr.ind = TRUE)
  new_table(
    group = at[, 1L], site = at[, 2L], year = at[, 3L], young = at[, 4L] == 2L, birds = birds[at]
  )
}

# A function that gives the draws by cohorts of a parameter in the interval before `year`, or the
# value `absent` if the model lacks it.
cohort_chances <- function(data, values, cohorts) {
  parts <- parts_of(data)
  columns <- value_columns(data)
  columns$survival <- columns[[survival_words(parts)[1L]]]
  function(parameter, now = seq_len(nrow(cohorts)), year = NULL, absent = 0) {
    own <- columns[[parameter]]
    if (is.null(own)) {
      return(matrix(absent, nrow(values), length(now)))
    }
    at <- if (length(own) == 1L) rep(1L, length(now)) else cohorts$group[now]
    if (parameter %in% c("survival", "fidelity")) {
      young <- years_young(parts, cohorts$young[now], year - 1L - cohorts$year[now]) > 0L
      at <- age_cell(parts, at, young)
    }
    if (parameter == "survival" && varies_by_year(parts)) {
      at <- (at - 1L) * (length(data$years) - 1L) + year - 1L
    }
    values[, own[at], drop = FALSE]
  }
}

# Calls `record(year, cohorts, counts)` for each year with the cohorts marked before it, and the
# draws by cohorts of their birds caught at `home`, caught `away`, caught away for the `first` time,
# and `found` dead in the interval before. Returns those caught twice in their first year.
# `take(n, p)` is the number of n birds to which something of probability p happens.
follow_cohorts <- function(data, values, cohorts, take, record) {
  parts <- parts_of(data)
  chance <- cohort_chances(data, values, cohorts)
  others <- others_work(data$days)
  marked <- home <- matrix(cohorts$birds, nrow(values), nrow(cohorts), byrow = TRUE)
  if (parts$transients) home[] <- take(marked, chance("resident"))
  passing <- marked - home
  unseen <- seen <- twice <- home * 0
  if (parts$twice) twice[] <- take(home, chance("caught_twice"))
  for (year in seq_along(data$years)[-1L]) {
    now <- which(cohorts$year < year)
    by_site <- function(x) rep(x[cohorts$site[now], year], each = nrow(values))
    survival <- chance("survival", now, year)
    elsewhere <- chance("capture_elsewhere", now) * by_site(others)
    alive <- take(home[, now], survival)
    stayed <- if (parts$disperses) take(alive, chance("fidelity", now, year)) else alive
    away <- take(unseen[, now], survival) + alive - stayed
    first <- take(away, elsewhere)
    known <- take(seen[, now], survival)
    counts <- list(
      home = take(stayed, 1 - (1 - chance("capture", now))^by_site(data$days)),
      away = first + take(known, elsewhere), first = first
    )
    if (year - 1L <= parts$followed) {
      before <- home[, now] + unseen[, now] + seen[, now] + passing[, now]
      passing[, now] <- take(passing[, now], survival)
      counts$found <- take(before - stayed - away - known - passing[, now], chance("recovery", now))
    }
    record(year, now, counts)
    home[, now] <- stayed
    unseen[, now] <- away - first
    seen[, now] <- known + first
  }
  twice
}

take_at_random <- function(n, p) {
  some <- which(n > 0)
  result <- numeric(length(n))
  result[some] <- stats::rbinom(length(some), n[some], p[some])
  result
}

# Each bird is a cohort of its own.
simulate_captures <- function(data, values, cohorts) {
  parts <- parts_of(data)
  birds <- take_rows(cohorts, rep(seq_len(nrow(cohorts)), cohorts$birds))
  birds$birds <- 1
  caught <- list(new_table(bird = seq_len(nrow(birds)), site = birds$site, year = birds$year))
  died <- rep(NA_integer_, nrow(birds))
  twice <- follow_cohorts(data, t(values), birds, take_at_random, function(year, now, counts) {
    home <- now[counts$home > 0]
    away <- now[counts$away > 0]
    working <- which(data$days[, year] > 0)
    own <- match(birds$site[away], working, nomatch = length(working) + 1L)
    other <- ceiling(stats::runif(length(away)) * (length(working) - (own <= length(working))))
    caught[[year]] <<- new_table(
      bird = c(home, away), site = c(birds$site[home], working[other + (other >= own)]), year = year
    )
    died[now[counts$found > 0]] <<- data$years[year - 1L]
  })
  again <- take_rows(caught[[1L]], which(twice > 0))
  again$later <- rep(TRUE, nrow(again))
  caught <- stack_tables(c(caught[1L], list(again), caught[-1L]))
  caught <- take_rows(caught, order(caught$bird))
  young <- years_young(parts, birds$young[caught$bird], caught$year - birds$year[caught$bird]) > 0L
  captures <- as.list(new_table(
    bird = caught$bird, site = data$sites[caught$site], year = data$years[caught$year],
    day = if (parts$twice) ifelse(is.na(caught$later), 150L, 160L),
    age = if (parts$young_years > 0L) age_labels[2L - young]
  ))
  labels <- lapply(data$groups, `[`, birds$group[caught$bird])
  worked <- which(data$days > 0, arr.ind = TRUE)
  Filter(Negate(is.null), list(
    captures = list2DF(c(captures, labels[!plain_name(names(labels)) %in% names(captures)])),
    effort = if (is.null(data$effort_assumed)) {
      new_table(
        site = data$sites[worked[, 1L]], year = data$years[worked[, 2L]], days = data$days[worked]
      )
    },
    recoveries = if (parts$followed > 0L) {
      new_table(bird = which(!is.na(died)), year = died[!is.na(died)])
    }
  ))
}
