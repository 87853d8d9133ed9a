# Band theory.

record("band_asymptotics(10, 10)", in_u(seconds(band_asymptotics(10, 10), 3)), at_most = 12)
record("band_asymptotics(12, 12)", in_u(seconds(band_asymptotics(12, 12), 1)), at_most = 400)
record("band_asymptotics(12, 12), memory", peak_mb(band_asymptotics(12, 12)), "MB", at_most = 1073)
record("band_genfun(6, 6, bivariate = FALSE)", in_u(seconds(band_genfun(6, 6, FALSE))), at_most = 5)
record("band_genfun(5, 5)", in_u(seconds(band_genfun(5, 5))), at_most = 20)
record("band_genfun(6, 6)", in_u(seconds(band_genfun(6, 6), 1)), at_most = 600)
record("band_theta(10000, 3, 2)", in_u(seconds(band_theta(10000, 3, 2), 3)), at_most = 10)
