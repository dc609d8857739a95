# The small fits of every model and released format, named as "seasonal-format-1".
saved_fits <- function() {
  files <- list.files(testthat::test_path("saved"), full.names = TRUE)
  lapply(stats::setNames(files, sub("[.]rds$", "", basename(files))), \(file) readRDS(file)$fit)
}
