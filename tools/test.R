# Installs what is missing and runs the tests. An argument is a pattern for the files to run.
source("tools/install.R")
suggested <- declared("Suggests")
needed <- names(suggested) %in% c("testthat", "withr")
install_reencounter(suggested[needed], optional = suggested[!needed])

Sys.setenv(NOT_CRAN = "true")
pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(pattern) > 0) pattern[1], package = "reencounter",
  load_package = "installed", reporter = "check", stop_on_failure = FALSE
))
failed <- results$failed > 0 | results$error | results$warning > 0
skipped <- results$skipped & !failed
cat(
  sprintf("%d passed, %d failed, %d skipped\n", sum(!failed & !skipped), sum(failed), sum(skipped))
)
if (any(failed)) quit(status = 1)
