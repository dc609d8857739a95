# Gives the few blocks of a model that are slow, such as species, the work that each needs.
#
# Given the values that they share, the blocks are independent. So in each kept draw, a slow block
# is moved on by further sweeps of its own, from where it stood. That keeps the posterior however
# few they are. A trial at one draw shows how many it takes to forget the start.

# After so many autocorrelation times, a twentieth of the slowest quantity's past is left.
times_to_forget <- 1.5
fewest_block_sweeps <- 8L
# A block's sweeps are cheap, so its chains may be so many times as long as the whole model's.
block_patience <- 4L

finished_run <- function(model, inputs, settings) {
  engine <- cpp_start_run(model, inputs, settings)
  on.exit(cpp_end_run(engine))
  cpp_advance(engine, usable_threads(settings), function(done, planned) NULL)
}

# The function that samples one `block` from its `states`. It travels to the workers, so it holds
# nothing else. Its result is NULL if the block does not converge even on its own.
block_sampler <- function(model, inputs, shared, settings) {
  force(list(model, inputs, shared, settings))
  function(job) {
    sample_at <- function(rows, ...) {
      draws <- lapply(list(shared = shared, states = job$states), \(x) x[rows, , drop = FALSE])
      own <- replace(settings, c("seed", ...names()), list(choose_seed(NULL), ...))
      finished_run(model, c(inputs, draws, block = job$block - 1L), own)
    }
    trial <- sample_at(1L)[c("statistics", "thin")]
    if (any(shortfalls(trial$statistics, settings$min_ess) > 1, na.rm = TRUE)) {
      return(NULL)
    }
    ess <- min(unlist(trial$statistics[c("ess_bulk", "ess_tail")]), na.rm = TRUE)
    sweeps <- max(ceiling(times_to_forget * trial$thin * nrow(shared) / ess), fewest_block_sweeps)
    sample_at(TRUE, thin = sweeps, warmup = settings$warmup %||% 1000L)
  }
}

# Replaces the draws of the stragglers in a `run` of R/fit-sample.R. Returns whether each of them
# has now converged, or cannot. One whose job failed may yet converge in longer chains of the whole.
resample_stragglers <- function(run) {
  left <- setdiff(run$result$stragglers, c(run$stuck, run$resampled$block))
  blocks <- run$result$blocks
  receive <- function(own, position) {
    if (is.null(own)) {
      run$stuck <- c(run$stuck, left[position])
      return(NULL)
    }
    columns <- which(blocks == left[position])
    cpp_replace_draws(run$engine, columns, own$draws)
    run$result$statistics <- Map(replace, run$result$statistics, list(columns), own$statistics)
    run$result$divergences <- run$result$divergences + own$divergences
    run$resampled <- rbind(run$resampled, new_table(block = left[position], thin = own$thin))
    NULL
  }
  if (length(left) > 0L) {
    settings <- replace(run$settings, "max_sweeps", block_patience * run$settings$max_sweeps)
    sampler <- block_sampler(
      paste0(run$model, "_block"), run$inputs,
      draw_matrix(run$result, columns = which(blocks == 0L)), settings
    )
    jobs <- lapply(left, \(block) list(block = block, states = cpp_states(run$engine, block)))
    seeds <- with_seed(run$settings$seed, sample.int(.Machine$integer.max, max(blocks)))
    work_through(jobs, sampler, seeds[left], run$settings$progress, list(), receive)
  }
  short <- shortfalls(run$result$statistics, run$settings$min_ess) > 1
  !any(short & !blocks %in% run$stuck, na.rm = TRUE)
}
