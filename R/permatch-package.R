#' permatch: count, sample and test with perfect matchings
#'
#' A perfect matching of a bipartite graph with `n` rows and `n` columns is an integer vector `p`
#' in which row `i` takes column `p[i]`, along an edge, and no column is taken twice. It is a
#' permutation with restricted positions, and the number of them is the graph's permanent.
#'
#' @section Where to start:
#' * Graphs: [as_bigraph()], [band_graph()], [interval_graph()], [lattice_graph()], [edge_graph()],
#'   [exclusion_graph()], [assignment_graph()], and [pairing_graph()] for pairs within one pool.
#' * Numbers: [count_matchings()], [permanent()], [edge_probabilities()].
#' * Matchings: [sample_matchings()], [enumerate_matchings()], [matching_pairs()],
#'   [matching_mean()].
#' * Decisions: [best_matchings()], [lottery_chances()], [sample_lottery()], and [bottlenecks()] for
#'   rules that cannot be met.
#' * Truncated data: [truncation_curve()], [truncation_test()], [truncation_slope()].
#' * Tests under any graph: [matching_test()].
#' * Band theory: [band_asymptotics()], [band_moments()], [band_genfun()].
#' * Look-up: [permatch-methods], [permatch-remedies], [permatch-limits].
#'
#' @section Random numbers:
#' [set.seed()] decides everything. Each draw has a stream of its own, and methods are chosen by
#' counted work, so a result is identical for any `threads` and any `cluster`. The one exception is
#' a run that `time_limit` cuts short. The draws for a seed may change between versions, and with
#' the system's maths library. They do not depend on the compiler or the processor, unless your own
#' `CFLAGS` allow fused or reordered arithmetic (`-ffp-contract=fast`, `-ffast-math`).
#'
#' @section Options:
#' * `permatch.threads`: the default number of threads; 2 unless set, or 1 if the environment
#'   variable `OMP_NUM_THREADS` is 1. A forked process, as in [parallel::mclapply()], uses one,
#'   since OpenMP can hang there.
#' * `permatch.memory`: the most bytes that a call may ask for; 4 GiB unless set.
#' * `permatch.progress`: whether long work shows a progress bar; [interactive()] unless set.
#' * `permatch.vector`: `FALSE` turns off the AVX2 and AVX-512 code, and `"avx2"` only the latter.
#'   Neither changes a result.
#'
#' @section Columns with a class:
#' Factors, dates and times are read as such. Any other class, such as bit64's `integer64` or
#' haven's labelled values, is read through its own `is.na()`, `as.double()` and `as.character()`,
#' so codes that it declares missing are missing. Long IDs keep all their digits as labels, groups
#' or strata.
#'
#' @section Conditions:
#' Errors have class `permatch_error`, and one of `permatch_input_error`, `permatch_limit_error`
#' and `permatch_no_matching_error`. Warnings have class `permatch_warning`, and messages
#' `permatch_message`.
#'
#' @section Saved objects:
#' Graphs and results are plain R data. Those saved with [saveRDS()] open in every later version.
#'
#' @useDynLib permatch, .registration = TRUE, .fixes = "C_"
#' @keywords internal
"_PACKAGE"
