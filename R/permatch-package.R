#' permatch: count, sample and test with perfect matchings
#'
#' permatch answers questions about who may be paired with whom. It counts the ways to make the
#' pairs, draws one of those ways at random, finds the best way, and tests whether an observed
#' pairing looks random. Answers are exact whenever that is affordable, and otherwise come with an
#' error bar that the package has checked. `vignette("permatch")` is a first tour.
#'
#' @section Terms:
#' * A *graph* says which pairs are allowed. Think of it as a matrix: its *rows* are one side
#'   (givers, papers, subjects), its *columns* are the other (receivers, reviewers, observed
#'   values), and each cell that is not 0 is an allowed pair, or *edge*.
#' * A *perfect matching* gives every row a column of its own, along an edge. It is stored as an
#'   integer vector `p`, in which row `i` takes column `p[i]`. It is also called a permutation with
#'   restricted positions.
#' * The *weight* of a matching is the product of its edges' entries, and so is 1 in a matrix of 0
#'   and 1. The *count* of a graph is the total weight of its matchings, which is the *permanent* of
#'   the matrix. A *draw* is a random matching, picked in proportion to its weight.
#' * An *assignment* is a matching in which a row or column may have several partners, or none. Room
#'   for one partner is a *place*. A *pairing* is a matching within one set of people, without
#'   sides.
#' * A *block* is a set of rows and columns that matchings join only to each other. The package
#'   solves each block by itself, so it is the largest block that decides how hard a graph is.
#'
#' @section Describe a problem:
#' * [as_bigraph()]: a matrix, table or igraph graph. Any function also takes these as they are.
#' * [edge_graph()]: a list of the allowed pairs.
#' * [exclusion_graph()]: everybody may take anybody except some, as in a gift exchange.
#' * [assignment_graph()]: unequal sides, optional places or several partners.
#' * [pairing_graph()]: pairs within one pool of people.
#' * [band_graph()], [interval_graph()], [lattice_graph()]: bands, windows and domino boards.
#' * [bigraph]: print, summarise, plot or tabulate a graph.
#'
#' @section Count:
#' * [count_matchings()]: the number of matchings, exactly or with an error bar.
#' * [permanent()]: the exact permanent of any real or complex matrix.
#' * [edge_probabilities()]: the chance that each pair is used.
#'
#' @section Draw at random:
#' * [sample_matchings()] draws matchings, and [enumerate_matchings()] lists them all.
#' * [matching_pairs()] shows a draw by name, and [matching_mean()] averages over draws.
#'
#' @section Decide:
#' * [best_matchings()]: the best assignment, or the `k` best.
#' * [lottery_chances()] and [sample_lottery()]: lotteries in which each pair has a stated chance.
#' * [bottlenecks()]: why the rules cannot all be met.
#'
#' @section Analyse truncated data, and test:
#' * [truncation_curve()]: the distribution that the values had before truncation.
#' * [truncation_test()]: whether the values depend on a covariate or on their limits.
#' * [truncation_slope()]: the size of that effect, with an interval.
#' * [matching_test()]: a permutation test under any graph.
#'
#' @section Study samplers and bands:
#' * [matching_probability()], [resample_matchings()]: a sampler's exact distribution; equal weights
#'   from unequal ones.
#' * [band_states()], [band_transitions()], [band_path()], [band_matching()]: the matchings of a
#'   band as walks.
#' * [band_asymptotics()], [band_moments()], [band_theta()]: growth rates, moments and
#'   distributions.
#' * [band_sample_size()], [switch_crossover()]: how many draws Tsao's uniform sampler needs.
#' * [band_genfun()], [genfun_poles()], [genfun_moments()]: generating functions.
#'
#' @section Look up:
#' * [permatch-methods]: what each value of `method` does, and how `"auto"` chooses.
#' * [permatch-exact]: which graphs get exact answers, and the proven bounds on the others.
#' * [permatch-kinds]: the methods for assignments, large tables, pairings and rules on loops.
#' * [permatch-remedies]: what to do when a result is flagged as not reliable.
#' * [permatch-limits]: the limits on size, memory and time.
#'
#' @section Random numbers:
#' [set.seed()] decides every result. Each draw has a random stream of its own, and methods are
#' chosen by counting operations and not by the clock, so a result is identical for any `threads`
#' and any `cluster`. The one exception is a run that `time_limit` cuts short. The draws for a seed
#' may change between versions, and with the system's maths library. They do not depend on the
#' compiler or the processor, unless your own `CFLAGS` allow fused or reordered arithmetic
#' (`-ffp-contract=fast`, `-ffast-math`).
#'
#' @section Threads and processors:
#' Threads come from OpenMP. If the compiler had no OpenMP when the package was installed, as is
#' usual with Apple's clang, `threads` does nothing and all work runs on one thread; a `cluster`
#' still works. A forked process, as in [parallel::mclapply()], also uses one thread, since OpenMP
#' can hang there.
#'
#' On x86-64 under Linux and macOS, the inner loops use AVX2 or AVX-512 if the processor has them.
#' Windows and other processors get the portable kernel, which is slower and gives the same results.
#'
#' @section Options:
#' * `permatch.threads`: the default number of threads. It is 2 unless set, or 1 if the environment
#'   variable `OMP_NUM_THREADS` is 1.
#' * `permatch.memory`: the most bytes that a call may ask for. It is 4 GiB unless set.
#' * `permatch.progress`: whether long work shows a progress bar. It is [interactive()] unless set.
#' * `permatch.vector`: `FALSE` turns off the AVX2 and AVX-512 code, and `"avx2"` only the latter.
#'
#' @section Columns with a class:
#' Factors, dates and times are read as such. Any other class, such as bit64's `integer64` or
#' haven's labelled values, is read through its own `is.na()`, `as.double()` and `as.character()`,
#' so codes that it declares missing are missing. Long IDs keep all their digits as labels, groups
#' or strata.
#'
#' @section Errors and warnings:
#' Every error has the class `permatch_error`, and one of `permatch_input_error` (an argument is
#' wrong), `permatch_limit_error` (the work is past a limit) and `permatch_no_matching_error` (the
#' rules cannot be met). Warnings have the class `permatch_warning`, and messages
#' `permatch_message`.
#'
#' @section Saved objects:
#' Graphs and results are plain R data. Those saved with [saveRDS()] open in every later version.
#'
#' @references
#' Diaconis, P., Graham, R. and Holmes, S. P. (2001). Statistical problems involving permutations
#' with restricted positions. *IMS Lecture Notes Monograph Series* 36, 195-222.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @examples
#' # Who may work on which day?
#' free <- rbind(Ann = c(Mon = 1, Tue = 1, Wed = 0), Bo = c(1, 1, 1), Cy = c(0, 1, 1))
#' count_matchings(free)
#' set.seed(1)
#' matching_pairs(sample_matchings(free))
#' @useDynLib permatch, .registration = TRUE, .fixes = "C_"
#' @keywords internal
"_PACKAGE"
