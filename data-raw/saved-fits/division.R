fit_division(two_by_two, two_ringed, replicates = 80, seed = 1)
