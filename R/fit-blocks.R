# Gives the few blocks of a model that are slow, such as species, the work that each needs.
#
# Given the values that they share, the blocks are independent. So a slow block is sampled again on
# its own, once for each kept draw of the shared values. Its chain goes on from one such draw to the
# next, and must forget the one before. A trial at one draw shows how many sweeps that takes.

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

# The function that samples one block. It travels to the workers, so it holds nothing else. Its
# result is NULL if the block does not converge even on its own.
block_sampler <- function(model, inputs, shared, settings) {
  force(list(model, inputs, shared, settings))
  function(block) {
    sample_given <- function(draws, ...) {
      own <- replace(settings, c("seed", ...names()), list(choose_seed(NULL), ...))
      finished_run(model, c(inputs, list(block = block - 1L, shared = draws)), own)
    }
    trial <- sample_given(shared[1L, , drop = FALSE])
    statistics <- trial$statistics
    if (any(shortfalls(statistics, settings$min_ess) > 1, na.rm = TRUE)) {
      return(NULL)
    }
    sweeps <- trial$thin * nrow(shared) / min(statistics$ess_bulk, statistics$ess_tail, na.rm = TRUE)
    trial <- NULL
    sweeps <- max(ceiling(times_to_forget * sweeps), fewest_block_sweeps)
    sample_given(shared, thin = sweeps, warmup = settings$warmup %||% 1000L)
  }
}

# Chains that disagreed may have found distinct answers, and new ones may all find the same by luck.
hides_a_mode <- function(before, after) any(before$rhat > 1.1 & after$sd < 0.6 * before$sd, na.rm = TRUE)

# Replaces the draws of the stragglers in a `run` of R/fit-sample.R. Returns whether each of them
# has now converged, or cannot.
resample_stragglers <- function(run) {
  left <- setdiff(sort(run$result$stragglers), c(run$stuck, run$resampled$block))
  blocks <- run$result$blocks
  receive <- function(own, position) {
    columns <- which(blocks == left[position])
    before <- lapply(run$result$statistics, `[`, columns)
    if (is.null(own) || hides_a_mode(before, own$statistics)) {
      return(NULL)
    }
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
    seeds <- with_seed(run$settings$seed, sample.int(.Machine$integer.max, max(blocks)))
    work_through(as.list(left), sampler, seeds[left], run$settings$progress, list(), receive)
    run$stuck <- c(run$stuck, setdiff(left, run$resampled$block))
  }
  short <- shortfalls(run$result$statistics, run$settings$min_ess) > 1
  !any(short & blocks %in% run$resampled$block, na.rm = TRUE)
}
