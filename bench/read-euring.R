# Time and peak memory of read_euring() on simulated files, beside birdring's readers.
# Usage: Rscript bench/read-euring.R [repeats] [codes, from 2000 and 2000+]
# Needs callr, birdring and Linux (for peak memory). Each read runs in a fresh R process, timed
# after the packages are loaded. The shared folder is not needed.

arguments <- commandArgs(trailingOnly = TRUE)
repeats <- as.integer(c(arguments, 3)[1])
codes <- if (length(arguments) > 1) arguments[-1] else c("2000", "2000+")

source("bench/read-lines.R")

timed_read <- function(package, reader, path) {
  callr::r(function(package, reader, path) {
    loadNamespace("data.table")
    loadNamespace("cli")
    read <- getExportedValue(package, reader)
    seconds <- system.time(records <- read(path))[["elapsed"]]
    peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    c(rows = nrow(records), seconds = seconds, gib = as.numeric(gsub("\\D", "", peak)) / 2^20)
  }, list(package, reader, path))
}

set.seed(1)
for (code in codes) {
  lines <- simulated_lines(1e6, code)
  paths <- c(small = tempfile(), large = tempfile())
  writeLines(lines[1:1e5], paths[["small"]])
  writeLines(lines, paths[["large"]])
  rm(lines)
  median_run <- function(...) {
    call <- list(...)
    apply(replicate(repeats, do.call(timed_read, call)), 1, stats::median)
  }
  small <- median_run("reencounter", "read_euring", paths[["small"]])
  large <- median_run("reencounter", "read_euring", paths[["large"]])
  peer <- median_run("birdring", paste0("read.euring", sub("[+]", "plus", code)), paths[["large"]])
  unlink(paths)
  stopifnot(small[["rows"]] == 1e5, large[["rows"]] == 1e6, peer[["rows"]] == 1e6)
  cat(sprintf(
    "%s: 1e5 in %.2f s; 1e6 in %.2f s (%.1f times), %.2f GiB; birdring %.2f s, %.2f GiB\n",
    code, small[["seconds"]], large[["seconds"]], large[["seconds"]] / small[["seconds"]],
    large[["gib"]], peer[["seconds"]], peer[["gib"]]
  ))
}
