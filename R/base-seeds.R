# Seeds, and R's generator.

choose_seed <- function(seed) seed %||% sample.int(.Machine$integer.max, 1L)

# Evaluates `code` with a seed and R's default generator, and puts the user's generator back.
with_seed <- function(seed, code) {
  if (is.null(seed)) {
    return(code)
  }
  home <- globalenv()
  saved <- home$.Random.seed
  kinds <- RNGkind()
  on.exit({
    suppressWarnings(RNGkind(kinds[1L], kinds[2L], kinds[3L]))
    if (is.null(saved)) rm(".Random.seed", envir = home) else home[[".Random.seed"]] <- saved
  })
  set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")
  code
}
