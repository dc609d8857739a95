# The models in plain R, written from their equations and sharing no code with the package.

# The share of deaths in each calendar month, of birds ringed in month j.
plain_deaths <- function(s, j) {
  d <- (1:12 - j - 1) %% 12 + 1
  s^(d - 1) * (1 - s) / (1 - s^12)
}

# `m` and `r` are region by season.
plain_seasonal_cells <- function(s, m, r, j, seasons) {
  deaths <- vapply(seasons, function(months) sum(plain_deaths(s, j)[months]), numeric(1))
  as.vector(m * r * rep(deaths, each = nrow(m)))
}

plain_multinomial <- function(counts, size, p) {
  stats::dmultinom(c(counts, size - sum(counts)), prob = c(p, 1 - sum(p)), log = TRUE)
}

plain_draw <- function(size, p) stats::rmultinom(1, size, c(p, 1 - sum(p)))[seq_along(p)]

plain_next_capture <- function(psi, p, release, years) {
  lag <- seq_len(years) - release
  ifelse(lag > 0, psi^lag * (1 - p)^(lag - 1) * p, 0)
}

plain_ringed <- function(n, psi, p) n / (1 - (1 - psi) / (1 - psi * (1 - p)))

# Sums over every path of states (1 home, 2 dispersed, 3 dead). `seen` is 0, 1 or 2 for each year
# after marking, `days` the effort at home, and `psi` the chance of capture elsewhere in each.
plain_history <- function(seen, phi, lambda, p, psi, days) {
  move <- rbind(c(phi * lambda, phi * (1 - lambda), 1 - phi), c(0, phi, 1 - phi), c(0, 0, 1))
  paths <- as.matrix(expand.grid(rep(list(1:3), length(seen))))
  sum(apply(paths, 1, function(path) {
    caught <- ifelse(path == 1, 1 - (1 - p)^days, ifelse(path == 2, psi, 0))
    prod(move[cbind(c(1, utils::head(path, -1)), path)]) *
      prod(ifelse(seen == 0, 1 - caught, caught * (seen == path)))
  }))
}

plain_proportions <- function(family, upper, alpha = 1, order = seq_along(upper)) {
  order <- order[upper[order] > 0]
  v <- numeric(length(upper))
  if (family == "stick_breaking") {
    cuts <- c(stats::runif(length(order) - 1), 1)
    v[order] <- cuts * cumprod(c(1, 1 - utils::head(cuts, -1)))
  } else {
    v <- if (family == "weights") stats::runif(length(v)) else stats::rgamma(length(v), alpha)
  }
  v * upper / sum(v * upper)
}
