# How the cost of fit_migration() grows with the table, and the gain from threads and vectors.
# Usage: Rscript bench/migration-scaling.R [--parts=pattern]
# The parts are grid, tables, birds, threads and arithmetic. All tables are simulated.
# Needs Linux, the installed package and callr. Run nothing beside it.
source("bench/measure.R")
source("bench/migration-tables.R")
options(width = 150)
wanted <- function(part) grepl(option("parts", ""), part)
engine <- asNamespace("reencounter")

# In a fresh process.
cost <- function(tables, ...) {
  callr::r(function(tables, settings) {
    source("bench/measure.R")
    before <- reset_peak()
    seconds <- timed(fit <- suppressWarnings(do.call(migration_fit, c(list(tables), settings))))
    about <- glance(fit)
    c(
      seconds = seconds, added_mib = peak_mib() - before, converged = about$converged,
      ess = about$min_ess_bulk
    )
  }, list(tables, list(...)))
}

inputs_of <- function(tables) {
  fit <- suppressWarnings(suppressMessages(
    migration_fit(tables, chains = 1, draws = 20, warmup = 0, thin = 1, seed = 1)
  ))
  engine$migration_inputs(fit$data)
}

gradient_ms <- function(inputs) {
  count <- ceiling(3e7 / length(inputs$upper))
  1000 * stats::median(replicate(3, engine$cpp_time_gradient("migration", inputs, 30, count)))
}

# A table ten times as large may cost twelve times as much, which allows for the noise of timings.
grid_rows <- function() {
  by_seasons <- function(count) {
    replace(simulated_grid(200, 8, TRUE), "seasons", list(split(1:12, 0:11 %/% (12 / count))))
  }
  pairs <- list(
    "10 times the cells" = list(simulated_grid(100, 12), simulated_grid(1024, 12)),
    "10 times the origins" = list(simulated_grid(400, 8), simulated_grid(400, 80)),
    "12 seasons for 1" = list(by_seasons(1), by_seasons(12)),
    "10 times the species" = list(simulated_grid_atlas(5), simulated_grid_atlas(50))
  )
  do.call(rbind, Map(function(name, tables) {
    times <- vapply(tables, \(own) gradient_ms(inputs_of(own)), 0)
    memory <- vapply(tables, function(own) {
      cost(own, chains = 1, draws = 100, warmup = 30, thin = 1, seed = 1)[["added_mib"]]
    }, 0)
    what <- paste(c("a gradient (ms)", "memory (MiB)"), "on a grid,", name)
    ratio_row(what, c(times[2], memory[2]), c(times[1], memory[1]), 12)
  }, names(pairs), pairs))
}

# Chains of a fixed length, on dated tables without geography.
table_rows <- function() {
  base <- list(species = 2, origins = 3, regions = 6, years = 3, birds = 5000)
  sizes <- c(list(base = base), lapply(names(base)[1:4], \(x) replace(base, x, 10 * base[[x]])))
  names(sizes)[-1] <- c("species", "sets", "regions", "years")
  tables <- lapply(sizes, \(size) list(do.call(simulated_atlas, size)))
  runs <- in_turns(\(one) cost(one, chains = 2, thin = 1, threads = 1, seed = 1), tables, turns = 3)
  do.call(rbind, lapply(names(sizes)[-1], function(name) {
    what <- paste(c("time (s)", "memory (MiB)"), "with ten times the", name)
    measures <- c("seconds", "added_mib")
    ratio_row(what, runs[measures, name], runs[measures, "base"], 12)
  }))
}

bird_rows <- function() {
  runs <- sapply(c(2e4, 2e5), function(birds) {
    tables <- simulated_atlas(species = 3, origins = 4, regions = 8, birds = birds)
    runs <- sapply(1:3, function(seed) cost(tables, seed = seed))
    c(stats::median(1000 * runs["seconds", ] / runs["ess", ]), all(runs["converged", ] == 1))
  })
  row <- ratio_row("1,000 effective draws with ten times the birds (s)", runs[1, 2], runs[1, 1], 3)
  row$ok <- row$ok && all(runs[2, ] == 1)
  row
}

thread_rows <- function() {
  tables <- simulated_atlas()
  one_chain <- function(threads) {
    cost(tables, chains = 1, warmup = 100, draws = 100, thin = 1, threads = threads, seed = 1)
  }
  runs <- in_turns(one_chain, list(list(1), list(2)), turns = 3)
  ratio_row("one chain of the atlas, two threads / one (s)", runs[1, 2], runs[1, 1], 0.8)
}

# Billions of operations a second in single precision, on one core: nothing but independent
# multiplications and additions, with the widest instructions that the compiler finds here.
peak_gflops <- function() {
  Sys.setenv(PKG_CXXFLAGS = "-O2 -march=native -ffp-contract=fast")
  spin <- Rcpp::cppFunction("double spin(int rounds, float a) {
    typedef float Floats __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));
    Floats sums[12];
    for (int j = 0; j < 12; ++j) sums[j] = Floats{} + a * j;
    for (int i = 0; i < rounds; ++i) {
      _Pragma(\"GCC unroll 12\") for (int j = 0; j < 12; ++j) sums[j] = sums[j] * a + a;
    }
    float total = 0;
    for (int j = 0; j < 12; ++j) total += sums[j][0];
    return total > 0 ? 24.0 * rounds * sizeof(Floats) / sizeof(float) : 0;
  }")
  seconds <- timed(operations <- spin(5e8, 0.5))
  operations / seconds / 1e9
}

# Only the products with the fields' bases are counted, there and back.
arithmetic_rows <- function() {
  peak <- peak_gflops()
  inputs <- lapply(list(simulated_grid(200, 12), simulated_grid(500, 12, TRUE)), inputs_of)
  on.exit(engine$cpp_limit_vectors(64))
  columns <- vapply(inputs, \(own) ncol(own$upper) + ncol(own$recovery_offset), 0)
  operations <- 4 * columns * vapply(inputs, \(own) length(own$weight_field), 0)
  rows <- lapply(unique(lapply(c(64, 32, 16), engine$cpp_limit_vectors)), function(bytes) {
    engine$cpp_limit_vectors(bytes)
    ms <- vapply(inputs, gradient_ms, 0)
    data.frame(grid = c("200 cells", "500 cells, year"), bytes, ms, gflops = operations / ms / 1e6)
  })
  rows <- do.call(rbind, rows)
  print(cbind(rows, peak, share = rows$gflops / peak), digits = 3)
  what <- sprintf("a gradient (ms) with %d bytes / 16, %s", rows$bytes, rows$grid)
  ratio_row(what, rows$ms, rows$ms[rows$bytes == 16], 1)
}

finish(rbind(
  if (wanted("grid")) grid_rows(), if (wanted("tables")) table_rows(),
  if (wanted("birds")) bird_rows(), if (wanted("threads")) thread_rows(),
  if (wanted("arithmetic")) arithmetic_rows()
))
