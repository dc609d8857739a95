# Builds the website into site/. It needs no network, except that pkgdown 2.1 and later fetch their
# scripts once.
source("tools/install.R")
install_reencounter(c(declared("Suggests"), pkgdown = "2.0"))

# pkgdown takes pages only from the root, so it gets a copy that has those of docs/ there.
copy <- tempfile()
dir.create(copy)
parts <- c("DESCRIPTION", "NAMESPACE", "LICENSE", "_pkgdown.yml", "inst", "man", "vignettes")
invisible(file.copy(c(parts, Sys.glob(c("*.md", "docs/*.md"))), copy, recursive = TRUE))
readme <- gsub("](docs/", "](", readLines("README.md"), fixed = TRUE)
writeLines(readme, file.path(copy, "README.md"))

options(pkgdown.internet = FALSE)
pkgdown::build_site(
  copy,
  override = list(destination = file.path(getwd(), "site")),
  install = FALSE, new_process = FALSE, preview = FALSE
)
