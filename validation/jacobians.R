# Shows that the Geweke tests can fail: removes one term of an acceptance ratio, mostly of a
# Jacobian, from a copy of the engine, rebuilds it, and runs the test of the move concerned.
# Usage: Rscript validation/jacobians.R
source("validation/cases.R")

mutation <- function(file, from, to, problem, move) data.frame(file, from, to, problem, move)
mutations <- rbind(
  mutation("ridge.cpp", "logs.add(room_before / room, 1);", "", "pinned", "ridge_flow"),
  mutation(
    "ridge.cpp", "logs.add(moved[k] / m[k], part.power);",
    "logs.add(moved[k] / m[k], part.power - 1);", "seasonal", "ridge_flow"
  ),
  mutation("ridge_moves.cpp", "+ log_jacobian,", ",", "connectivity", "ridge_walk"),
  mutation(
    "proportion_moves.cpp", "logs.add(scale, hub.power);", "logs.add(scale, hub.power - 1);",
    "seasonal", "proportion_walk"
  ),
  mutation("swap_move.cpp", "one.power - other.power", "0", "connectivity", "swap"),
  mutation(
    "recovery_moves.cpp", "prior[0] * std::log(a)", "(prior[0] - 1) * std::log(a)", "seasonal",
    "shapes"
  )
)

work <- tempfile()
library <- file.path(work, "library")
copy <- file.path(work, "reencounter")
dir.create(library, recursive = TRUE)
dir.create(copy)
invisible(file.copy(c("DESCRIPTION", "NAMESPACE", "R", "data", "src"), copy, recursive = TRUE))
unlink(list.files(copy, "[.](o|so)$", recursive = TRUE, full.names = TRUE))

sources <- list.files("src", recursive = TRUE)

largest_z <- function(problems, moves) {
  arguments <- c("CMD", "INSTALL", "--no-docs", "--no-byte-compile", "-l", library, copy)
  stopifnot(system2(file.path(R.home("bin"), "R"), arguments, stdout = FALSE, stderr = FALSE) == 0)
  callr::r(function(problems, moves) {
    helpers <- new.env(parent = asNamespace("reencounter"))
    testthat::source_test_helpers("tests/testthat", helpers)
    mapply(function(problem, move) {
      set.seed(1)
      problem <- helpers[[paste0(problem, "_problem")]]()
      max(abs(helpers$geweke_scores(problem, move, turns = 1, sweeps = 25)))
    }, problems, moves)
  }, list(problems, moves), libpath = c(library, .libPaths()))
}

mutations$intact <- largest_z(mutations$problem, mutations$move)
mutations$broken <- vapply(split(mutations, seq_len(nrow(mutations))), function(change) {
  file <- file.path(copy, "src", sources[basename(sources) == change$file])
  original <- readLines(file)
  on.exit(writeLines(original, file))
  stopifnot(sum(grepl(change$from, original, fixed = TRUE)) == 1)
  writeLines(sub(change$from, change$to, original, fixed = TRUE), file)
  largest_z(change$problem, change$move)
}, numeric(1))
mutations$ok <- mutations$intact < 4.5 & mutations$broken > 4.5
finish(mutations[c("file", "problem", "move", "intact", "broken", "ok")])
