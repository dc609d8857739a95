lang: en
template:
  bootstrap: 5
news:
  cran_dates: false

articles:
- title: Guides
  navbar: ~
  contents: [reencounter, atlas, from-files, nightingale, robin, fidelity, division, beyond, mathematics]

reference:
- title: Fit a model
  contents:
  - input_tables
  - starts_with("fit_")
  - priors
  - mcmc_control
- title: Use a fit
  contents:
  - reencounter_fit
  - report
  - average_proportions
  - estimate_difference
  - origin_shares
  - total_proportions
  - starts_with("predict.")
  - connectivity_strength
- title: Check a fit
  contents:
  - diagnose
  - predictive_check
  - prior_sensitivity
  - log_lik
- title: Figures and maps
  contents:
  - plot.reencounter_fit
  - starts_with("plot_")
  - starts_with("map_")
- title: Read files
  contents:
  - starts_with("read_")
  - import_log
- title: From records to counts
  contents:
  - check_histories
  - pair_records
  - select_records
  - assign_origin
  - starts_with("tabulate_")
  - capture_effort
- title: Simulate and plan a study
  contents:
  - starts_with("simulate_")
  - simulation_study
  - reencounter_study
  - study_design
- title: Data
  desc: The robin's recoveries are simulated, and the nightingale's recaptures reconstructed.
  contents:
  - has_keyword("datasets")
