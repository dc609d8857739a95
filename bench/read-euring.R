# Time and peak memory of read_euring() on simulated files, beside birdring's readers.
# Usage: Rscript bench/read-euring.R [repeats] [codes, from 2000 and 2000+]
# Needs callr, birdring and Linux (for peak memory). Each read runs in a fresh R process, timed
# after the packages are loaded. The shared folder is not needed.

arguments <- commandArgs(trailingOnly = TRUE)
repeats <- as.integer(c(arguments, 3)[1])
codes <- if (length(arguments) > 1) arguments[-1] else c("2000", "2000+")

# Two records a bird. Ringings are at 2,000 sites, and every reencounter is at a place of its own.
simulated_lines <- function(n, code) {
  draw <- function(x) sample(x, n, replace = TRUE)
  ringing <- seq_len(n) %% 2 == 1
  position <- sprintf("+%02d%02d00+%03d%02d00", draw(5:65), draw(0:59), draw(0:40), draw(0:59))
  position[ringing] <- draw(position[1:2000])[ringing]
  species <- draw(sprintf("%05d", 1000:1200 * 10))
  sex <- draw(c("M", "F", "U"))
  age <- draw(0:8)
  fields <- list(
    "XXA", "A0", sprintf("A..%07d", (seq_len(n) + 1) %/% 2), 0, ifelse(ringing, 1, 4), "ZZ",
    species, species, "N", 0, "M", "U", sex, sex, age, age, "U", "--", "--", "-",
    draw(format(as.Date("1950-01-01") + 0:25000, "%d%m%Y")), draw(0:5), "----",
    draw(sprintf("XX%02d", 0:99)), position, draw(0:3), ifelse(ringing, 8, draw(0:9)), "20", 0, 4,
    draw(sprintf("%05d", 0:5000)), draw(sprintf("%03d", 0:359)), draw(sprintf("%05d", 0:3000))
  )
  if (code == "2000+") {
    tenths <- function(x) draw(sprintf("%.1f", x / 10))
    fields <- c(fields, list(tenths(600:900), "", "", tenths(90:300)), as.list(character(23)))
  }
  do.call(paste, c(fields, sep = if (code == "2000") "" else "|"))
}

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
