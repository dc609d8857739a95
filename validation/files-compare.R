# For the scripts that go from real files to tables of counts.

compare_counts <- function(counts, path) {
  expected <- utils::read.csv(path)
  both <- merge(expected, counts, by = setdiff(names(expected), "n"), all = TRUE)
  equal <- (both$n.x == both$n.y) %in% TRUE
  cat(basename(path), ":", sum(counts$n), "birds,", sum(equal), "of", nrow(both), "cells equal\n")
  stopifnot(all(equal))
}
