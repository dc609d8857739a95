// Dead recoveries by year of ringing and of death, in three models. The birds found are reduced to
// the years that they survived and died in, and the chance of a report comes from one recursion.
//   1  a slope of survival for each age, and a trend in recovery
//   2  age classes, a random walk of recovery, and a deviation in each cohort's share reported
//   3  free survival and recovery for each age and year
functions {
  // The chance of being found from each year on, for a bird that is then in the first age class
  // and in the last. `found_now` is that of dying and being found within the year.
  vector[] ever_found(vector[] phi, vector[] found_now) {
    int A = size(phi);
    int T = rows(phi[1]);
    vector[T] ahead[2];
    ahead[2, T] = found_now[A, T];
    for (back in 1:(T - 1)) {
      int t = T - back;
      ahead[2, t] = fma(phi[A, t], ahead[2, t + 1], found_now[A, t]);
    }
    ahead[1] = ahead[2];
    for (younger in 1:(A - 1)) {
      int a = A - younger;
      for (t in 1:(T - 1)) ahead[1, t] = fma(phi[a, t], ahead[1, t + 1], found_now[a, t]);
      ahead[1, T] = found_now[a, T];
    }
    return ahead;
  }
}
data {
  int kind; int A; int T;
  vector[T] survived[A]; vector[T] died[A];
  // By age at ringing, young first, and by cohort.
  int R; int ringed[R, T]; int found[R, T];
  vector[kind == 1 ? T : 0] frost; vector[kind == 1 ? T : 0] time;  // standardised
  int young;      // whether the first year has its own reporting
  real centring;  // of the cohorts' deviations, from 0 to 1
  int products;   // 0 samples the parameters, 1 what the data inform, and 2 also bends a long tail
}
transformed data {
  vector[T] never[R];
  vector[T] by_year = rep_vector(0, T);
  vector[A] all_survived; vector[A] all_died;
  for (i in 1:R) never[i] = to_vector(ringed[i]) - to_vector(found[i]);
  for (a in 1:A) { by_year += died[a]; all_survived[a] = sum(survived[a]); all_died[a] = sum(died[a]); }
}
parameters {
  vector[kind == 3 ? 0 : A] typical; real level[kind != 3];
  vector[kind == 1 ? A : 0] slope; real trend[kind == 1];
  vector[kind == 2 ? T - 1 : 0] z_year; vector[kind == 2 ? T : 0] z_set; vector[kind == 2 ? 2 : 0] log_sd;
  real first[young];
  vector[T] u[kind == 3 ? A : 0]; vector[T] v[kind == 3 ? A : 0];
}
transformed parameters {
  vector[kind == 2 ? 1 : T] phi[A];
  vector[kind == 2 ? 1 : T] r[kind == 3 ? A : 1];
  vector[kind == 2 ? T : 0] log_year;
  real log_young[young];
  real logit_r[kind != 3] = level;
  if (kind == 1) {
    for (a in 1:A) phi[a] = inv_logit(typical[a] + slope[a] * frost);
    r[1] = inv_logit(level[1] + trend[1] * time);
  } else if (kind == 2) {
    for (a in 1:A) phi[a, 1] = inv_logit(typical[a]);
    log_young = first;
    // Of chicks, the data inform the finds in the first year and after it. The Jacobian is one.
    if (young && products) { log_young[1] += typical[1]; logit_r[1] -= log(phi[1, 1]); }
    r[1, 1] = inv_logit(logit_r[1]);
    log_year = append_row(0, exp(log_sd[1]) * cumulative_sum(z_year));
    log_year -= mean(log_year);
  } else {
    for (a in 1:A) {
      vector[T] past = u[a] - 1.2;
      phi[a] = inv_logit(products == 2 ? u[a] + 3 * (past + sqrt(square(past) + 0.25)) : u[a]);
      r[a] = inv_logit(v[a]);
      // Brownie's f = (1 - phi) r, and survival of the birds not found. The Jacobian is one.
      if (products) {
        vector[T] f = r[a];
        phi[a] = phi[a] .* (1 - f);
        r[a] = f ./ (1 - phi[a]);
      }
    }
  }
}
model {
  vector[T] found_now[A];
  target += sum(log_inv_logit(typical) + log1m_inv_logit(typical));
  target += normal_lpdf(logit_r | -4.5, 2.5);
  if (kind == 2) {
    vector[T] reported = r[1, 1] * exp(log_year);
    vector[T] yearly[A];
    vector[T] chance;
    real set_sd = exp(log_sd[2]);
    for (a in 1:A) {
      yearly[a] = rep_vector(phi[a, 1], T);
      found_now[a] = (1 - phi[a, 1]) * (a == 1 && young ? exp(log_young[1]) : 1) * reported;
      target += all_survived[a] * log(phi[a, 1]) + all_died[a] * log1m(phi[a, 1]);
    }
    chance = ever_found(yearly, found_now)[1];
    target += sum(all_died) * log(r[1, 1]) + dot_product(by_year, log_year);
    if (young) target += all_died[1] * log_young[1];
    target += -dot_product(to_vector(found[1]), log(chance));
    found[1] ~ binomial_logit(ringed[1], logit(chance) + set_sd^(1 - centring) * z_set);
    z_set ~ normal(0, set_sd^centring);
    z_year ~ std_normal();
    log_sd ~ normal(-2.3, [1, 0.7]);
    target += normal_lpdf(log_young | 0, 0.5);
  } else {
    vector[T] ahead[2];
    for (a in 1:A) {
      found_now[a] = (1 - phi[a]) .* r[min(a, size(r))];
      target += dot_product(survived[a], log(phi[a])) + dot_product(died[a], log(found_now[a]));
    }
    ahead = ever_found(phi, found_now);
    for (i in 1:R) target += dot_product(never[i], log1m(ahead[i]));
    slope ~ std_normal();
    trend ~ std_normal();
  }
  if (kind == 3) {
    // The level of recovery is integrated out. Typical survival is uniform.
    vector[A * T] logits = logit(append_row(r[1], r[2]));
    real centre = mean(logits);
    target += -dot_self(logits - centre) / 12.5 - square(centre + 4.5) / (12.5 * (1 + 1.0 / (A * T)));
    for (a in 1:A) {
      vector[T] own = logit(phi[a]);
      real middle = mean(own);
      if (products == 2) target += sum(log(4 + 3 * (u[a] - 1.2) ./ sqrt(square(u[a] - 1.2) + 0.25)));
      target += log_inv_logit(middle) + log1m_inv_logit(middle) - dot_self(own - middle) / 4.5;
    }
  }
}
