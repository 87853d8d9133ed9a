#' Limits on size, memory and time
#'
#' This page lists how large a problem may be. A request past a limit is refused, with an error of
#' class `permatch_limit_error` that says what the request would take and what to do instead. Work
#' is counted in *operations* of about a nanosecond each, so 1e9 operations take about a second, and
#' 1e12 about a quarter of an hour.
#'
#' @section Memory:
#' A call may use `getOption("permatch.memory")` bytes, which is 4 GiB by default, for its result
#' and as much again for its work. It is also refused if the system grants less.
#' * A stored draw takes 60 bytes, and 4 more for each row or place.
#' * A draw of a test takes 100 bytes.
#' * Each of the `k` results of [best_matchings()] takes 310 bytes, and 4 more for each place of the
#'   rows.
#' * [lottery_chances()] takes 64 bytes for each allowed pair.
#' * [edge_probabilities()], [enumerate_matchings()] and `as.data.frame()` list every allowed pair,
#'   even of a graph that does not store them. For a table with given margins, the probabilities of
#'   9 million pairs take about a minute.
#'
#' @section Graphs:
#' * Any graph may have 2e9 rows. One from a matrix or a list of edges may have 2^31 - 1 edges.
#' * An [assignment_graph()] may have 5e8 pairs, 2e9 places on each side, and log weights within 1e9
#'   of 0.
#' * A table with given margins may have any number of cells, 5e8 rows and columns together, and 1e9
#'   pairs in a draw. A method that needs its cells listed takes up to 25 million of them, and
#'   `"exact"` up to 250,000 unless one side's margins are at most 2.
#' * A [pairing_graph()] may have 2.5e8 people, and 5e8 pairs that are listed or excluded. One that
#'   is given by names, and allows over 5 million pairs, is not split into blocks.
#' * Under a rule on loops, the search for a first matching gives up after about 5e9 operations.
#'
#' @section Exact answers:
#' These limits apply to each block, so a large graph of small blocks is no problem.
#' [permatch-exact] and [permatch-kinds] define the structures. Unless another limit is given, a
#' block may take 1e12 operations and the memory above.
#' * A staircase is limited only by memory.
#' * A band may have 2,704,156 states, as it has for `s = t = 12`.
#' * With `p` windows that are open at one end and `q` at the other, a count takes up to `4 * p * q`
#'   operations, and draws take `8 * p * q` bytes. Edge probabilities take a pass for each distinct
#'   window.
#' * A planar block may have 2^25 edges. A square board of side `m` takes `m^3 / 6` moves. Draws
#'   keep 90 bytes for each move, and edge probabilities 350.
#' * A nearly full matrix may have 10 million forbidden cells. Each connected part of them must be a
#'   rectangle, or narrow enough for a sweep with 2^20 states.
#' * A block without structure may have 40 rows for its count. For draws and edge probabilities it
#'   may have 30, and takes `8 * 2^n` bytes.
#' * A complex matrix must be narrow or have at most 40 rows. One that is not square counts as an
#'   assignment.
#' * Where negative or complex entries cancel, exact arithmetic may take 2e11 operations. Past that,
#'   a warning gives the relative error.
#' * For an assignment with `k` rows of one place and `m` pairs, a count takes at most about
#'   `1.5 * m * 2^k` operations, and draws or edge probabilities take `4 * m * 2^k` bytes. Narrow
#'   graphs and equal weights go much further. With equal weights the cost is learned on the way, so
#'   a table just past the limit may be refused only after some seconds. A nearly square block also
#'   has the limits of its square.
#' * A pool of a pairing graph may have about 42 people with any weights. Narrow and nearly full
#'   pools go much further.
#' * Under a rule on loops there may be 20 people with one partner each, or as many matchings as
#'   2e10 operations can go through.
#'
#' A count's digits, in its column `exact`, are `NA` past 12 million of them. They are also `NA` if
#' they would not fit in memory or in `time_limit`, or would take over 3e9 operations (6e10 for
#' `"exact"`) and far longer than the log count.
#'
#' @section Estimates and random draws:
#' * There may be 2^31 - 1 stored draws, and 1e15 draws for an estimate.
#' * The switch chain may take 1e12 steps over all its draws.
#' * The `width` of a beam or of particles may be 2^24. For particles on an assignment, the edges
#'   times the places at a row or column may be 4 million.
#' * Annealing needs `12 * n^2` operations to fit in half of `time_limit`, which is taken as at
#'   least 4 seconds and at most an hour. That allows about 50,000 rows in a minute. Its error bar
#'   is useful on up to about 20,000 rows, or 2000 for an assignment.
#' * Rejection may take 1e10 operations for one accepted try and, with no `time_limit`, 1e12 for all
#'   its draws. Its pilot of 128 tries allows 15 million edges in a minute.
#' * Under `mutual = FALSE` with optional places, a count that is not exact is refused.
#' * The count of a table with given margins may be flagged where the margins leave very little
#'   freedom, or where some are very large and there are exclusions or uneven weights of empty
#'   places. The count of a large sparse pool has a wide error bar: 3% in a minute, for 400 people
#'   with three candidates each.
#'
#' @section Best assignments and lotteries:
#' * [best_matchings()] takes `k` up to 2^29. If all pairs have the same weight but the empty places
#'   do not, it must list the pairs. There may then be 1e8 of them in a table with given margins,
#'   and 2e7 in a pairing graph of names. Under a rule on loops, it can compare 100,000 assignments
#'   that differ in weight.
#' * [sample_lottery()] takes 2^29 pairs. All the draws together may have 2^31 - 1 pairs, and the
#'   draws times the pairs whose chance is not 0 may be 2e10.
#' * [bottlenecks()] takes up to 2^28 rows of a square graph that has no matching.
#'
#' @section Tests and truncated data:
#' * A test may have 2^31 - 65 draws. In [matching_test()], `steps` may be 1e6.
#' * `adjust` may make 500 terms, where a factor makes one for each level but the first, and needs
#'   at least 1.5 events for each term. The covariate may then have as many groups.
#' * With two limits, [truncation_curve()] takes 40 million rows in a group. The largest mass of its
#'   estimate may be 1e280 times the smallest.
#'
#' @section Band theory:
#' A band has `choose(s + t, t)` states, of `t` entries each.
#' * `"perron"` and the band functions take 2,704,156 states, 1e9 entries in all, and `t` up to 1e6.
#' * [band_theta()], and [band_moments()] with `"sinkhorn"` or `"custom"`, may also take only 1e12
#'   operations. With `"sinkhorn"`, a band with `s + t > 64` may have 2^25 edges.
#' * [band_path()] and [band_matching()] take any band for which `n * t` is at most 1e12.
#' * [band_genfun()] takes 1000 states, or 5000 with `bivariate = FALSE`.
#' * [genfun_poles()] gives all the poles up to degree 600, and past that only the dominant one.
#' * [genfun_moments()] takes `order` up to 20, and `n` up to 1e15 or `Inf`.
#'
#' @section Time limits:
#' Whatever `time_limit` is, a call reads its graph and finds the blocks, which takes a second or
#' two for a million rows. It also chooses its methods and makes its first few draws.
#'
#' The exception is a graph of 200,000 edges or more, where those last two steps stop at
#' `time_limit`, or at 2 seconds if that is later. A count is then just its proven bounds, there are
#' no draws, and edge probabilities are `NA` unless they are 0 or 1. A test always makes its first
#' draws. With `method = "exact"`, the limit stops only the making of draws.
#'
#' A call warns if the limit cuts it short. It also warns if it gives a whole result but takes over
#' 1.2 times the limit, as it may on a slow or busy machine, or under a very short limit.
#'
#' @examples
#' # An exact count of this matrix would take far too long, so it is refused at once.
#' tryCatch(permanent(matrix(runif(60^2), 60)), permatch_limit_error = conditionMessage)
#' @name permatch-limits
NULL
