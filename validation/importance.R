# The blackcap's posterior by importance sampling of the Stan model's density, beside a long fit.
# Survival has a long upper tail, in which Stan's own chains mix poorly; this uses none of them.
# Usage: Rscript validation/importance.R [shared folder]. Needs the installed package and rstan.
source("bench/measure.R")

case <- speed_cases()$blackcap
problem <- peer_problem(case)
size <- length(problem$ours)
fit <- fit_case(case, draws = 10000, thin = 4, seed = 1)
ours <- matrix(as.array(fit)[, , problem$ours], ncol = size)

# Our draws only shape the proposal, a mixture of wide Student t's on the logit scale. The weights
# correct for it.
set.seed(1)
freedom <- 5
logits <- as.data.frame(qlogis(ours))
parts <- lapply(split(logits, kmeans(scale(logits), 12, iter.max = 100)$cluster), function(part) {
  list(count = 8 * nrow(part), centre = colMeans(part), root = chol(1.2 * cov(part)))
})
proposed <- do.call(cbind, lapply(parts, function(part) {
  normal <- matrix(rnorm(part$count * size), part$count) %*% part$root
  part$centre + t(normal / sqrt(rchisq(part$count, freedom) / freedom))
}))
proposal <- rowSums(sapply(parts, function(part) {
  distance <- colSums(backsolve(part$root, proposed - part$centre, transpose = TRUE)^2)
  part$count / prod(diag(part$root)) * (1 + distance / freedom)^(-(freedom + size) / 2)
}))

stan <- rstan::sampling(
  compiled_stan("fidelity"), problem$data,
  chains = 1, iter = 2, refresh = 0, algorithm = "Fixed_param"
)
log_target <- apply(proposed, 2, rstan::log_prob, object = stan)
weight <- proportions(exp(log_target - max(log_target)) / proposal)
values <- t(plogis(proposed))
weighted <- colSums(weight * values)
weighted_sd <- sqrt(colSums(weight * values^2) - weighted^2)

ess <- 1 / sum(weight^2)
cat("Effective size of the weighted sample:", round(ess), "\n")
gap_sd <- abs(colMeans(ours) - weighted) / weighted_sd
finish(data.frame(
  quantity = problem$ours, mean = colMeans(ours), weighted, sd = apply(ours, 2, sd), weighted_sd,
  gap_sd, ok = agree(gap_sd, ess, glance(fit)$min_ess_bulk)
))
