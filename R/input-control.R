#' Settings of the sampler
#'
#' By default the sampler runs until every quantity has an R-hat of at most 1.01 and bulk and tail
#' effective sample sizes of at least `min_ess` (Vehtari et al. 2021). It keeps `draws` draws per
#' chain, and lengthens the chains by thinning them more. If `max_sweeps` is reached first, the
#' fit is returned with a warning.
#'
#' A seed gives the same draws on any number of threads. In a forked process, as made by
#' [parallel::mclapply()], one thread is used. [resume_fit()] goes on after an interrupt.
#'
#' @param chains A whole number from 1 to 1,000.
#' @param draws A whole number, at least 20: the draws kept per chain.
#' @param warmup A whole number: sweeps per chain that tune the sampler and are discarded. `NULL`
#'   lets the sampler choose.
#' @param thin A whole number: sweeps per kept draw. `NULL` lets the sampler choose; a number fixes
#'   the length of the chains.
#' @param min_ess A number: the smallest acceptable effective sample size. For more than about
#'   2,000, raise `draws` too.
#' @param threads A whole number. `NULL` takes one for each core. Chains run side by side. With at
#'   least two threads for each, a chain of a large [fit_migration()] also shares out its species.
#' @param seed A whole number, which leaves R's generator alone, or `NULL` to take one from R's
#'   generator, so that [set.seed()] works.
#' @param progress `TRUE` or `FALSE`: whether a fit of over two seconds shows its progress and the
#'   time left. That time grows if the chains then turn out to need lengthening.
#' @param ... Must be empty.
#' @param max_sweeps A whole number: the sampler does not lengthen a chain beyond this.
#' @param max_gib A number: a run whose draws need more gibibytes than this is refused.
#'   [fit_migration()] packs draws that would take over a quarter of it, into a quarter of the
#'   memory. That rounds each by under 0.4%, and a proportion by about 0.01% of its size.
#' @return A list of class `reencounter_control`, for the `control` argument of a fitting function.
#' @references Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C (2021). Rank-normalization,
#'   folding, and localization: an improved R-hat for assessing convergence of MCMC.
#'   *Bayesian Analysis* 16: 667-718.
#' @examples
#' mcmc_control(draws = 2000, min_ess = 1000, seed = 1)
#' @export
mcmc_control <- function(chains = 4, draws = 1000, warmup = NULL, thin = NULL, min_ess = 400,
                         threads = NULL, seed = NULL, progress = interactive(), ...,
                         max_sweeps = 200000, max_gib = 8) {
  check_dots_empty(...)
  structure(
    list(
      chains = check_whole(chains, max = 1000L),
      draws = check_whole(draws, min = 20L),
      warmup = check_whole(warmup, min = 0L, null = TRUE),
      thin = check_whole(thin, null = TRUE),
      min_ess = check_number(min_ess, 0, 1e9),
      threads = check_whole(threads, max = 1024L, null = TRUE),
      seed = check_seed(seed),
      progress = check_flag(progress),
      max_sweeps = check_whole(max_sweeps),
      max_gib = check_number(max_gib, 0, 1e4)
    ),
    class = "reencounter_control"
  )
}

#' @export
print.reencounter_control <- function(x, ...) {
  shown <- vapply(x, function(value) if (is.null(value)) "NULL" else with_commas(value), "")
  cat(sprintf("%-10s %s\n", names(x), shown), sep = "")
  invisible(x)
}

check_control <- function(control) {
  if (!inherits(control, "reencounter_control")) {
    abort_argument("control", "the result of mcmc_control(), as in mcmc_control(seed = 1)", control)
  }
  do.call(mcmc_control, unclass(control))
}

# The thread pool of a parent process does not survive a fork, and CRAN allows two threads. Of an
# unknown backend, RcppParallel would complain through R from a worker.
usable_threads <- function(control) {
  if (is_forked() || !Sys.getenv("RCPP_PARALLEL_BACKEND") %in% c("", "tbb", "tinythread")) {
    return(1L)
  }
  if (is.null(process$cores) && is.null(control$threads)) {
    process$cores <- max(1L, RcppParallel::defaultNumThreads())
  }
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  min(control$threads %||% process$cores, if (limited) 2L)
}

# A child that loads the package itself is known only to the package that made it.
is_forked <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) asNamespace("parallel")$isChild
  Sys.getpid() != process$loaded_by || (!is.null(is_child) && is_child())
}

check_memory <- function(numbers, max_gib, remedy) {
  gib <- 8 * numbers / 2^30
  if (gib > max_gib) {
    abort(c(
      "The draws would take {signif(gib, 3)} GiB of memory, and the limit is {max_gib} GiB.",
      i = "{remedy}"
    ))
  }
}
