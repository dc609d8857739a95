noisy_job <- function(job) {
  if (job == 2) stop("no {birds}")
  if (job == 3) warning("few birds")
  job + stats::runif(1)
}

test_that("a failed job is reported and the others are kept", {
  expect_warning(
    run <- run_jobs(list(a = 1, b = 2, c = 3), noisy_job, seed = 1),
    "1 of 3 fits failed (b). The first said: no {birds}",
    fixed = TRUE, class = "reencounter_warning"
  )
  expect_equal(run$problems$job[run$problems$type == "error"], 2)
  expect_equal(floor(unlist(run$values)), c(a = 1, c = 3))
  expect_equal(run$problems, data.frame(
    job = 2:3, type = c("error", "warning"), message = c("no {birds}", "few birds")
  ))
  expect_error(run_jobs(list(2, 2), noisy_job), "2 of 2 fits failed", class = "reencounter_error")
})

test_that("a seed leaves R's generator alone, and without one set.seed() works", {
  draw <- function(seed) unlist(run_jobs(list(1, 1), noisy_job, seed)$values)
  withr::local_seed(3)
  before <- .Random.seed
  seeded <- draw(1)
  expect_identical(.Random.seed, before)
  expect_identical(draw(1), seeded)
  expect_length(unique(c(seeded, draw(2))), 4)
  expect_identical(withr::with_seed(4, draw(NULL)), withr::with_seed(4, draw(NULL)))
})

test_that("progress counts every job", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  expect_output(run_jobs(list(1, 1, 1), noisy_job, progress = TRUE), "3/3")
})

test_that("workers give the same results, on one thread each, and see the user's variables", {
  jobs <- as.list(1:45)
  here <- suppressWarnings(run_jobs(jobs, noisy_job, seed = 1))
  withr::defer(rm("jobs", envir = globalenv()))
  assign("jobs", "the user's", globalenv())
  users <- eval(quote(function(job) jobs), globalenv())

  local_workers()
  expect_warning(there <- run_jobs(jobs, noisy_job, seed = 1), "1 of 45 fits failed")
  expect_identical(there, here)
  about <- run_jobs(
    list(1, 2), function(job) c(Sys.getpid(), usable_threads(mcmc_control()))
  )$values
  expect_false(Sys.getpid() %in% vapply(about, `[`, 0, 1))
  expect_equal(vapply(about, `[`, 0, 2), c(1, 1))
  expect_equal(run_jobs(list(1), users, uses = list(users))$values, list("the user's"))
})

test_that("a worker that dies loses only its own jobs", {
  skip_on_cran()
  local_workers()
  withr::defer(try(future::plan(future::sequential), silent = TRUE))
  dying <- function(job) if (job == 2) quit("no") else job
  expect_warning(run <- run_jobs(list(1, 2), dying), "The worker failed")
  expect_equal(run$values, list(1, NULL))
})
