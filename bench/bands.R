# Draws and counts of bands.

band <- band_graph(1000, 3, 2)
for (method in c("uniform", "perron", "exact")) {
  time <- seconds(sample_matchings(band, 1e4, method), 9)
  record(paste("10,000 stored draws, (3,2), n = 1000:", method), in_u(time), at_most = 1)
}
for (method in c("uniform", "perron")) {
  time <- seconds(count_matchings(band, method, 1e4), 9)
  record(paste("estimate from 10,000 draws:", method), in_u(time), at_most = 0.3)
}
long <- function(threads) seconds(count_matchings(band, "perron", 2e6, threads = threads), 1)
record("two threads, 2e6 draws", median(replicate(3, long(1) / long(2))), "times", at_least = 1.7)
time <- seconds(count_matchings(band_graph(1e6, 2, 2)))
record("all digits, (2,2), n = 1e6", in_u(time), at_most = 6)
record("log count, (3,2), n = 1e9", in_u(seconds(count_matchings(band_graph(1e9, 3, 2)))))
