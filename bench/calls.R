# The fixed cost of a call: each row is for 1000 of them.

thousand <- function(verb, ...) seconds(for (k in 1:1000) verb(...))

real <- matrix(runif(144), 12)
ours <- thousand(permanent, real)
record("permanent(), 12 x 12", in_u(ours), at_most = 0.25)
if (has_peer("BosonSampling")) {
  theirs <- thousand(BosonSampling::rePerm, real)
  record("the same: speed over BosonSampling::rePerm()", theirs / ours, "times", at_least = 1)
}
graph <- band_graph(6, 2, 1)
verbs <- c("count_matchings", "sample_matchings", "edge_probabilities", "enumerate_matchings")
for (verb in verbs) record(paste0(verb, "(), 6 rows"), in_u(thousand(get(verb), graph)))
lower <- runif(10)
time <- thousand(truncation_test, lower + rexp(10), lower, draws = 99)
record("truncation_test(), 10 rows, 99 draws", in_u(time))
