# Follows marked birds through the years under the site-fidelity model. A cohort is the birds of
# one group that were marked at one site in one year.

marked_cohorts <- function(data) {
  histories <- data$histories
  shape <- c(nrow(data$groups), dim(data$days))
  birds <- sum_into(
    histories$birds, shape, histories$group, histories$site, marking_year(histories)
  )
  at <- which(birds > 0, arr.ind = TRUE)
  new_table(group = at[, 1L], site = at[, 2L], year = at[, 3L], birds = birds[at])
}

# Calls `record(year, cohorts, counts)` for each year with the cohorts marked before it, and the
# draws by cohorts of their birds caught at `home`, caught `away`, and caught away for the `first`
# time. `take(n, p)` is the number of n birds to which something of probability p happens.
follow_cohorts <- function(data, values, cohorts, take, record) {
  groups <- nrow(data$groups)
  others <- others_work(data$days)
  home <- matrix(cohorts$birds, nrow(values), nrow(cohorts), byrow = TRUE)
  unseen <- seen <- home * 0
  for (year in seq_along(data$years)[-1L]) {
    now <- which(cohorts$year < year)
    value <- function(block) values[, block * groups + cohorts$group[now], drop = FALSE]
    by_site <- function(x) rep(x[cohorts$site[now], year], each = nrow(values))
    elsewhere <- values[, 3L * groups + 1L] * by_site(others)
    alive <- take(home[, now], value(0L))
    stayed <- take(alive, value(1L))
    away <- take(unseen[, now], value(0L)) + alive - stayed
    first <- take(away, elsewhere)
    known <- take(seen[, now], value(0L))
    record(year, now, list(
      home = take(stayed, 1 - (1 - value(2L))^by_site(data$days)),
      away = first + take(known, elsewhere), first = first
    ))
    home[, now] <- stayed
    unseen[, now] <- away - first
    seen[, now] <- known + first
  }
}

take_at_random <- function(n, p) {
  some <- which(n > 0)
  result <- numeric(length(n))
  result[some] <- stats::rbinom(length(some), n[some], p[some])
  result
}

# Each bird is a cohort of its own.
simulate_captures <- function(data, values, cohorts) {
  birds <- take_rows(cohorts, rep(seq_len(nrow(cohorts)), cohorts$birds))
  birds$birds <- 1
  caught <- list(new_table(bird = seq_len(nrow(birds)), site = birds$site, year = birds$year))
  follow_cohorts(data, t(values), birds, take_at_random, function(year, now, counts) {
    home <- now[counts$home > 0]
    away <- now[counts$away > 0]
    working <- which(data$days[, year] > 0)
    own <- match(birds$site[away], working, nomatch = length(working) + 1L)
    other <- ceiling(stats::runif(length(away)) * (length(working) - (own <= length(working))))
    caught[[year]] <<- new_table(
      bird = c(home, away), site = c(birds$site[home], working[other + (other >= own)]), year = year
    )
  })
  caught <- stack_tables(caught)
  caught <- take_rows(caught, order(caught$bird))
  captures <- list(
    bird = caught$bird, site = data$sites[caught$site], year = data$years[caught$year]
  )
  labels <- lapply(data$groups, `[`, birds$group[caught$bird])
  worked <- which(data$days > 0, arr.ind = TRUE)
  list(
    captures = list2DF(c(captures, labels[!plain_name(names(labels)) %in% names(captures)])),
    effort = new_table(
      site = data$sites[worked[, 1L]], year = data$years[worked[, 2L]], days = data$days[worked]
    )
  )
}

# For each group, the birds caught at each number of years since marking, and the dispersers seen.
fidelity_predictive <- function(data, values) {
  groups <- nrow(data$groups)
  lags <- length(data$years) - 1L
  cohorts <- marked_cohorts(data)
  counted <- function(take) {
    totals <- matrix(0, groups * (lags + 1L), nrow(values))
    add <- function(counts, cell) {
      rows <- sort(unique(cell))
      totals[rows, ] <<- totals[rows, ] + rowsum(t(matrix(counts, nrow(values))), cell)
    }
    follow_cohorts(data, values, cohorts, take, function(year, now, counts) {
      add(counts$home + counts$away, (year - cohorts$year[now] - 1L) * groups + cohorts$group[now])
      add(counts$first, lags * groups + cohorts$group[now])
    })
    t(totals)
  }

  histories <- data$histories
  at <- which(histories$state > 0L, arr.ind = TRUE)
  lag <- at[, 2L] - marking_year(histories)[at[, 1L]]
  history <- c(at[lag > 0L, 1L], which(rowSums(histories$state == 2L) > 0))
  lag <- c(lag[lag > 0L], rep(lags + 1L, length(history) - sum(lag > 0L)))
  observed <- sum_into(
    histories$birds[history], c(groups, lags + 1L), histories$group[history], lag
  )
  cells <- list2DF(c(
    list(table = rep(c("recaptures", "dispersers"), groups * c(lags, 1L))),
    lapply(data$groups, rep, lags + 1L),
    list(years_since_marking = rep(c(seq_len(lags), NA), each = groups), observed = c(observed))
  ))
  at_risk <- vapply(c(seq_len(lags), 1L), function(lag) {
    sum_into(cohorts$birds * (cohorts$year + lag <= lags + 1L), groups, cohorts$group)
  }, numeric(groups))
  list(
    cells = cells, size = as.vector(at_risk), expected = counted(`*`),
    replicated = counted(take_at_random)
  )
}
