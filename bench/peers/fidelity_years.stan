// The site-fidelity model with transients and a deviation of survival for each year. The states
// are summed out, and the birds are reduced to counts. Some other site works in every year.
data {
  int G; int C; int T; int L; int M; int N;
  vector[L] days; int level[C, T]; int opened[C];
  // By group: birds known to have survived each interval, and to have stayed in any.
  vector[T - 1] survived[G]; vector[G] stayed;
  vector[L] caught[G]; vector[G] missed_days; real caught_away; real missed_away;
  vector[G] known; vector[G] unknown;
  // Birds never caught after a year: elsewhere, and then by group, site and year those at home that
  // are known to be resident (`old`) or not (`fresh`).
  vector[T] last_away[G];
  int cell[N, 3]; vector[N] old; vector[N] fresh;
  // Each disperser's group, site, last year at home and first elsewhere.
  int moved[M, 4];
  // 1 samples apparent survival and the product of leaving and capture elsewhere, 0 the
  // parameters, and 2 the pairs of src/models/fidelity/posterior.h.
  int products;
}
transformed data {
  int olds = 0; int freshes = 0;
  for (n in 1:N) { olds += old[n] > 0; freshes += fresh[n] > 0; }
}
parameters {
  vector[G] a; vector[G] b; real logit_psi;
  vector<lower=0, upper=1>[G] p; vector<lower=0, upper=1>[G] tau; vector<lower=0, upper=1>[G] kappa;
  real log_sigma; vector[T - 1] z;
}
transformed parameters {
  real psi = inv_logit(logit_psi);
  real sigma = exp(log_sigma);
  vector[G] mu = inv_logit(a);
  vector[G] lambda = inv_logit(b);
  vector[T - 1] phi[G];
  if (products) {
    vector[G] stay = mu;
    real shift = -log(psi);
    if (products == 2) {
      real v = mean(exp(b)) / 2;
      real leaves = psi + (1 - psi) * v / (1 + v);
      shift = logit(leaves) - log(v);
      psi /= leaves;
    }
    mu = stay + (1 - stay) .* inv_logit(b + shift);
    lambda = stay ./ mu;
  }
  for (g in 1:G) phi[g] = inv_logit(logit(mu[g]) + sigma * z);
}
model {
  real home[G, C, T];
  vector[L] missed[G];
  vector[G] doubtful = tau .* (1 - kappa);
  vector[G] passing = 1 - tau;
  vector[olds + freshes] chance;
  vector[olds + freshes] count;
  int at = 0;
  for (g in 1:G) {
    vector[T] away;
    missed[g] = exp(days * log1m(p[g]));
    away[T] = 1;
    home[g, :, T] = rep_array(1.0, C);
    for (back in 1:(T - 1)) {
      int t = T - back;
      real later = phi[g, t] * (1 - psi) * away[t + 1];
      real gone = 1 - phi[g, t] + (1 - lambda[g]) * later;
      vector[L] unseen = phi[g, t] * lambda[g] * missed[g];
      away[t] = 1 - phi[g, t] + later;
      for (c in 1:C) if (t >= opened[c]) home[g, c, t] = fma(unseen[level[c, t + 1]], home[g, c, t + 1], gone);
    }
    target += dot_product(survived[g], log(phi[g])) + dot_product(last_away[g], log(away));
    target += dot_product(caught[g, 2:L], log1m(missed[g, 2:L]));
  }
  for (n in 1:N) {
    int g = cell[n, 1];
    real never = home[g, cell[n, 2], cell[n, 3]];
    if (old[n] > 0) { at += 1; chance[at] = never; count[at] = old[n]; }
    if (fresh[n] > 0) { at += 1; chance[at] = fma(doubtful[g], never, passing[g]); count[at] = fresh[n]; }
  }
  target += dot_product(count, log(chance));
  for (m in 1:M) {
    int g = moved[m, 1];
    real here = 1; real there = 0;
    for (t in (moved[m, 3] + 1):moved[m, 4]) {
      there = there * (1 - psi) + here * (1 - lambda[g]);
      here *= lambda[g] * missed[g, level[moved[m, 2], t]];
    }
    target += log(there);
  }
  target += dot_product(stayed, log(lambda)) + dot_product(missed_days, log1m(p));
  target += dot_product(known, log(tau .* kappa)) + dot_product(unknown, log(doubtful));
  target += (caught_away + 1) * log(psi) + (missed_away + 1) * log1m(psi);
  // Uniform priors on mu and lambda.
  target += sum(log(mu) + log1m(mu) + log(lambda) + log1m(lambda));
  log_sigma ~ normal(-1, 1);
  z ~ std_normal();
}
