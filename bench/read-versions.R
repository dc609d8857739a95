# Processor time to read a million simulated records, beside another version of the package.
# Usage: Rscript bench/read-versions.R <library of the other version> [layouts: 2000, 2000+, sheet]
# The default is the last two. Needs callr.
# Each read runs once in a fresh R process, timed after the packages are loaded.

source("bench/read-lines.R")
arguments <- commandArgs(trailingOnly = TRUE)
stopifnot("Give the other library" = dir.exists(file.path(arguments[1], "reencounter")))
layouts <- if (length(arguments) > 1) arguments[-1] else c("2000+", "sheet")
own <- c(if (dir.exists(".lib")) ".lib", .libPaths())

timed_read <- function(libraries, reader, path) {
  callr::r(function(reader, path) {
    loadNamespace("data.table")
    loadNamespace("cli")
    read <- getExportedValue("reencounter", reader)
    time <- system.time(records <- read(path))
    stopifnot(nrow(records) == 1e6)
    time[["user.self"]] + time[["sys.self"]]
  }, list(reader, path), libpath = normalizePath(libraries))
}

set.seed(1)
for (layout in layouts) {
  path <- tempfile()
  writeLines(if (layout == "sheet") simulated_sheet(1e6) else simulated_lines(1e6, layout), path)
  reader <- if (layout == "sheet") "read_records" else "read_euring"
  other <- timed_read(c(arguments[1], own), reader, path)
  this <- timed_read(own, reader, path)
  unlink(path)
  cat(sprintf("%s: %.1f s against %.1f s, %.2f times\n", layout, this, other, this / other))
}
