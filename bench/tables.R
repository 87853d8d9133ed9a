# Tables with given margins: the time and memory of large ones, and the coverage of their counts.

source("bench/cover.R")
source("tests/testthat/helper-tables.R")

regular <- function(n, k) margins_graph(rep(k, n), rep(k, n))

# The margins of about `pairs` random pairs, whose rows and columns have chances rank^-power.
power_law <- function(n, pairs, power) {
  ends <- replicate(2, sample(n, pairs, TRUE, seq_len(n)^-power))
  ends <- ends[!duplicated(ends[, 1] + as.double(n) * ends[, 2]), ]
  margins_graph(tabulate(ends[, 1], n), tabulate(ends[, 2], n))
}

households <- function(n, size, k) {
  who <- exclusion_graph(n, ceiling(seq_len(n) / size), cbind(seq_len(n), sample(n)))
  assignment_graph(who, row_takes = k, column_takes = k)
}

one_table <- function(what, make, times = 1, ...) {
  record(paste("one table,", what), in_u(seconds(sample_matchings(make()), times)), ...)
}

one_table("2000 x 2000, margins 3", \() regular(2000, 3), 9, at_most = 1)
one_table("30,000 x 30,000, margins 3", \() regular(3e4, 3), 5, at_most = 10)
record(
  "one table, 30,000 x 30,000, margins 3: peak memory",
  peak_mb(sample_matchings(assignment_graph(row_takes = rep(3, 3e4), column_takes = rep(3, 3e4)))),
  "MB",
  at_most = 200
)
one_table("30,000 x 30,000, margins 10", \() regular(3e4, 10))
one_table("30,000 x 30,000, margins 30", \() regular(3e4, 30))
one_table("30,000 x 30,000, power-law margins", \() power_law(3e4, 1.2e5, 0.7))
one_table("30,000 people in households, 3 each", \() households(3e4, 4, 3))
one_table("30,000 x 30,000, 3 and up to 4", function() {
  margins_graph(rep(3, 3e4), rep(4, 3e4), optional = "columns")
})
record(
  "count to 1%, 30,000 x 30,000, margins 3", in_u(seconds(count_matchings(regular(3e4, 3)), 1))
)

# Each of these has an exact count when it is listed, and is kept from that.
known <- list(
  finches = margins_graph(
    c(14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17),
    c(4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3)
  ),
  "100 x 100, margins 3" = regular(100, 3),
  "skewed margins" = margins_graph(c(60, 40, 20, rep(2, 30)), c(12, 8, rep(1:3, c(30, 35, 20)))),
  "optional columns" = margins_graph(
    rep(3, 40), rep(2:3, 30),
    optional = "columns", column_alone = rep(c(0.3, 2), each = 30)
  ),
  "both sides optional" = margins_graph(rep(3, 40), rep(2, 50), optional = "both", row_alone = 0.2),
  "three large groups" = assignment_graph(
    exclusion_graph(24, rep(1:3, c(11, 8, 5))),
    row_takes = 2, column_takes = 2
  ),
  "households and exclusions" = households(12, 3, 3)
)
for (name in names(known)) {
  truth <- count_matchings(known[[name]], "exact")$log_count
  table <- never_listed(known[[name]])
  cover_count(paste("table,", name), table, truth, "auto", 0.02, seeds = 2500)
}
cover_count("table, 1000 x 1000, margins 2", regular(1000, 2), log_two_regular(1000), "auto", 0.02)
cover("table, 1000 x 1000, margins 2, the log weight of a draw", function() {
  drawn <- sample_matchings(regular(1000, 2))
  error <- abs(drawn$log_weight - log_two_regular(1000))
  c(error <= qnorm(0.975) * drawn$log_weight_se, is.finite(drawn$log_weight_se))
})
