# Runs every example, then leaves some long calls in the middle, as an interrupt would.

library(permatch)
grDevices::pdf(NULL)
for (topic in sub("[.]Rd$", "", names(tools::Rd_db("permatch")))) {
  suppressWarnings(utils::example(topic, "permatch", character.only = TRUE, echo = FALSE))
}
calls <- alist(
  permanent(matrix(runif(36^2), 36)), count_matchings(lattice_graph(c(24, 24)), "exact"),
  count_matchings(band_graph(1e7, 3), "exact"), band_genfun(6, 6), band_asymptotics(11, 11),
  permanent(matrix(runif(33^2) + 1i, 33)), count_matchings(lattice_graph(c(30, 30, 30))),
  edge_probabilities(assignment_graph(matrix(runif(2e4), 100)), tolerance = 1e-4)
)
for (call in calls) {
  setTimeLimit(elapsed = 3, transient = TRUE)
  stopifnot(inherits(tryCatch(eval(call), error = identity, finally = setTimeLimit()), "error"))
}
