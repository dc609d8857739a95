# A bird's state in each year, from its sorted captures.

# A bird's state in a year is that of its first capture. Where the days do not say which that is,
# the site of marking is preferred, so that the order of the rows never matters.
first_of_year <- function(rows, names) {
  first <- starts_run(rows$bird * 1000 + rows$year)
  visit <- cumsum(first)
  earlier <- rows$day[first][visit] < rows$day
  unclear <- (is.na(earlier) | !earlier) & rows$away != rows$away[first][visit]
  states <- lapply(rows[c("bird", "site", "year", "away")], `[`, first)
  if (any(unclear)) {
    states$away[visit[unclear]] <- FALSE
    birds <- names[unique(rows$bird[unclear])]
    warn(
      c(
        "{name_birds(birds)} had captures at two sites in one year, in an unknown order.",
        x = "The site of marking is taken as first; in the year of marking, the first by name.",
        i = "Give each capture's {.field date} or {.field day} to settle it."
      ),
      birds = birds
    )
  }
  states
}

end_at_return <- function(states, names) {
  first <- starts_run(states$bird)
  so_far <- function(x) cumsum(x) - (cumsum(x) - x)[first][states$bird] > 0
  returned <- so_far(!states$away & so_far(states$away))
  if (any(returned)) {
    birds <- names[unique(states$bird[returned])]
    warn(
      c(
        "{name_birds(birds)} came back to the site of marking after a year elsewhere.",
        x = "The model rules that out, so the captures from the return on are left out.",
        i = "If the sites are neighbours, merge them."
      ),
      birds = birds
    )
  }
  lapply(states, `[`, !returned)
}
