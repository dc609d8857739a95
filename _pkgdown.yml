lang: en
template:
  bootstrap: 5
news:
  cran_dates: false

articles:
- title: Guides
  navbar: ~
  contents: [reencounter, guide, from-files, geography, survival, atlas, fidelity, tags, beyond, troubleshooting]
- title: The papers and the mathematics
  navbar: The papers
  contents: [nightingale, robin, division, mathematics]

reference:
- title: Start here
  desc: The ten functions that most users need, in the order of their use.
  contents:
  - read_records
  - pair_records
  - select_records
  - grid_regions
  - assign_origin
  - tabulate_reencounters
  - fit_migration
  - diagnose
  - map_proportions
  - report
- title: Read your files
  contents:
  - starts_with("read_")
  - import_log
- title: Describe the finds
  contents:
  - summarise_records
  - map_records
- title: Turn records into counts
  contents:
  - check_histories
  - pair_records
  - select_records
  - assign_origin
  - starts_with("tabulate_")
  - capture_effort
  - input_tables
- title: Give the model geography
  contents:
  - has_concept("geography")
- title: Turn tags, feathers and genes into tracks
  contents:
  - uncertain_tracks
  - starts_with("tracks_from_")
- title: Estimate where birds go, and how many survive
  desc: The first two are for new results. The others are the papers' models, and `fit_atlas()`, which `fit_migration()` supersedes.
  contents:
  - fit_migration
  - fit_fidelity
  - starts_with("fit_")
- title: Choose priors and run lengths
  contents:
  - priors
  - mcmc_control
  - resume_fit
- title: Check how far to trust a fit
  contents:
  - diagnose
  - predictive_check
  - goodness_of_fit
  - compare_models
  - fitted.reencounter_fit
  - prior_sensitivity
  - log_lik
- title: Get the numbers
  contents:
  - reencounter_fit
  - predict.reencounter_fit
  - estimate_difference
  - average_years
  - average_proportions
  - total_proportions
  - origin_shares
  - locate_birds
  - connectivity_strength
  - distribution_centres
  - migration_timing
  - reencounter_by_species
- title: Draw and report them
  contents:
  - starts_with("map_")
  - plot.reencounter_fit
  - starts_with("plot_")
  - autoplot.reencounter_fit
  - export_maps
  - report
- title: Plan a study
  contents:
  - study_design
  - simulation_study
  - reencounter_study
  - starts_with("simulate_")
- title: Try the example data
  desc: The robin's recoveries are simulated, and the nightingale's recaptures reconstructed.
  contents:
  - has_keyword("datasets")
