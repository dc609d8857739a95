# For tools/sanitize: every model on two threads, their summaries, and an exception in a worker.
library(reencounter)
source("tests/testthat/helper-common.R")
source("tests/testthat/helper-model-atlas.R")

atlas <- fit_atlas(atlas_found, atlas_ringed, seasons = halves, control = seeded())
for (fit in list(nightingale_fit(), months_fit(), birds_fit(), atlas)) {
  cat(class(fit)[1], "has", nrow(summary(fit)), "quantities\n")
}
broken <- small_fit()$data
broken$upper[] <- NaN
expect_refusal(
  reencounter:::sample_model("connectivity", broken, list(control = seeded())), "not a finite"
)
