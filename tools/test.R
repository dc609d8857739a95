# Installs what is missing and runs the tests. An argument is a pattern for the files to run.
source("tools/install.R")
suggested <- declared("Suggests")
needed <- names(suggested) %in% c("testthat", "withr")
install_reencounter(suggested[needed], optional = suggested[!needed])
source("tools/run-tests.R")
