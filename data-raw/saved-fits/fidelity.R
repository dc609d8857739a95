fit_fidelity(simulated_birds(8), site_effort, by = "sex", control = control)
