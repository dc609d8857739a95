# The counts by which the site-fidelity model is checked. For each group and age at marking: the
# birds caught at each number of years since marking, the dispersers seen, the birds found dead in
# each year since marking, and those caught twice in their first year.

fidelity_counts <- function(data, values, replicate = FALSE) {
  parts <- parts_of(data)
  strata <- age_cells(data)
  lags <- length(data$years) - 1L
  sizes <- c(
    recaptures = lags, dispersers = parts$elsewhere, recoveries = parts$followed,
    caught_twice = parts$twice
  )
  count <- nrow(strata) * sum(sizes)
  # The cell of birds of these groups and ages, which are rows of the histories or the cohorts.
  cell_of <- function(table, birds, rows, lag = 1L) {
    stratum <- age_cell(parts, birds$group[rows], birds$young[rows])
    (sum(sizes[seq_len(match(table, names(sizes)) - 1L)]) + lag - 1L) * nrow(strata) + stratum
  }
  cohorts <- marked_cohorts(data)
  counted <- function(take) {
    totals <- matrix(0, count, nrow(values))
    add <- function(counts, table, now, lag = 1L) {
      if (sizes[[table]] > 0L && length(counts) > 0L) {
        cell <- cell_of(table, cohorts, now, lag)
        rows <- sort(unique(cell))
        totals[rows, ] <<- totals[rows, ] + rowsum(t(matrix(counts, nrow(values))), cell)
      }
    }
    twice <- follow_cohorts(data, values, cohorts, take, function(year, now, counts) {
      add(counts$home + counts$away, "recaptures", now, year - cohorts$year[now])
      add(counts$first, "dispersers", now)
      add(counts$found, "recoveries", now, year - cohorts$year[now])
    })
    add(twice, "caught_twice", TRUE)
    t(totals)
  }

  table <- rep(names(sizes), sizes)
  lag <- sequence(sizes)
  cells <- list2DF(c(
    list(table = rep(table, each = nrow(strata))), lapply(strata, rep, sum(sizes)),
    list(
      years_since_marking = rep(
        replace(lag, table %in% c("dispersers", "caught_twice"), NA),
        each = nrow(strata)
      ),
      observed = observed_counts(data$histories, cell_of, count)
    )
  ))
  stratum <- age_cell(parts, cohorts$group, cohorts$young)
  at_risk <- Map(function(lag, last) {
    sum_into(cohorts$birds * (cohorts$year + lag - 1L <= last), nrow(strata), stratum)
  }, lag, ifelse(table == "recoveries", parts$followed, lags))
  list(
    cells = cells, size = unlist(at_risk), expected = counted(`*`),
    replicated = if (replicate) counted(take_at_random)
  )
}

observed_counts <- function(histories, cell_of, count) {
  total <- function(table, rows, lag = 1L) {
    as.vector(sum_into(histories$birds[rows], count, cell_of(table, histories, rows, lag)))
  }
  at <- milestones(histories)
  later <- which(histories$state > 0L & col(histories$state) > at$marked, arr.ind = TRUE)
  found <- which(histories$died > 0L)
  total("recaptures", later[, 1L], later[, 2L] - at$marked[later[, 1L]]) +
    total("dispersers", which(at$moved)) +
    total("recoveries", found, histories$died[found] - at$marked[found] + 1L) +
    total("caught_twice", which(histories$twice %||% FALSE))
}
