library(permatch)
set.seed(1)
say <- function(...) cat("\n== ", ..., "\n", sep = "")

say("Channing House: ways to give each resident an exit age from their entry age up")
homes <- subset(boot::channing, entry < exit)
residents <- interval_graph(homes$entry, Inf, values = homes$exit)
print(summary(count_matchings(residents)))
print(sample_matchings(residents, 3))

say("Is the age at death independent of the age at entry?")
print(truncation_test(Surv(entry, exit, cens) ~ 1, homes))

say("The pattern of jgl009.mtx: an estimate, then the exact count")
pattern <- Matrix::readMM(system.file("external", "jgl009.mtx", package = "Matrix"))
print(count_matchings(pattern, method = "uniform"))
print(count_matchings(pattern))

say("The (3, 2) band with 100 rows: uniform and Perron with 10,000 draws, then exact")
for (method in c("uniform", "perron", "exact")) {
  print(suppressWarnings(count_matchings(band_graph(100, 3, 2), method, draws = 10000)))
}
