# A table of polygons from vectors of longitude and latitude in turn, named by label.
outlines <- function(role, corners) {
  table <- data.frame(
    rep(names(corners), lengths(corners) / 2), matrix(unlist(corners), ncol = 2, byrow = TRUE)
  )
  stats::setNames(table, c(role, "lon", "lat"))
}

# Saves a dataset, and the tables named in `csv` as files. The values of `csv` end the file names,
# so that a file says when it is not real.
save_dataset <- function(name, value, csv) {
  dir.create("data", showWarnings = FALSE)
  assign(name, value)
  save(list = name, file = file.path("data", paste0(name, ".rda")), compress = "xz")
  for (table in names(csv)) {
    file <- file.path("inst/extdata", paste0(name, "_", table, csv[[table]], ".csv"))
    utils::write.csv(value[[table]], file, row.names = FALSE, na = "")
  }
}
