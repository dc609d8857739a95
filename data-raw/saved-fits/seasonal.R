fit_seasonal(
  months_found, months_ringed,
  seasons = halves, tied_months = list(3:4), control = control,
  bounds = data.frame(region = "South", season = "summer", upper = 0.5)
)
