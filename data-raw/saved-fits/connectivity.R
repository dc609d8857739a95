fit_connectivity(
  nightingale$reencounters,
  recaptures = nightingale$recaptures, priors = stick_order, control = control,
  tracks = data.frame(origin = "E Europe", region = "East", n = 2)
)
