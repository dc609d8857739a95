# Prints the share of lines in R/ and src/ that the tests run, and the least covered files.
# Needs g++ and gcov. An argument is a file to save covr's result in.
source("tools/install.R")
install_missing(c(declared(c("Imports", "LinkingTo", "Suggests")), covr = "3.0"))

Sys.setenv(NOT_CRAN = "true")
# Unoptimised Eigen code would make the samplers' tests take hours.
options(covr.flags = c(CXX17FLAGS = "-O1 -fno-inline-functions --coverage", LDFLAGS = "--coverage"))
coverage <- covr::package_coverage(line_exclusions = c("R/RcppExports.R", "src/RcppExports.cpp"))
for (file in commandArgs(trailingOnly = TRUE)) saveRDS(coverage, file)

lines <- covr::tally_coverage(coverage)
share <- function(by) round(100 * tapply(lines$value > 0, by, mean), 1)
print(share(ifelse(startsWith(lines$filename, "R/"), "R", "C++")))
print(utils::head(sort(share(lines$filename)), 10))
