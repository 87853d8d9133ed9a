#' Methods
#'
#' Every verb first finds one perfect matching, drops the edges that lie in none, and splits the
#' graph into independent blocks. It recognises bands, staircases (nested rows) and intervals in a
#' plain matrix, shuffled or not. `vignette("methods")` compares the methods.
#'
#' @section Exact:
#' `"exact"` takes, for each block, the cheapest of:
#' * the product formula for a staircase, in `O(n log n)`;
#' * a band's transfer matrix or recurrence;
#' * a *frontier sweep*, which takes the rows in an order that keeps few columns open and merges
#'   tied columns, so that its cost follows the width of the graph and not its size;
#' * Glynn's formula for a dense block, in `O(n 2^n)`, modulo primes for whole numbers.
#'
#' @section Sequential samplers:
#' Each row in turn takes a column that still leaves a perfect matching. A draw's weight is the
#' product of its entries over the chance of its choices.
#' * `"uniform"` chooses evenly. It is the algorithm of Tsao's paper, and needs exponentially many
#'   draws.
#' * `"perron"`, for bands, chooses in proportion to the Perron vector at the next state. Its
#'   weights stay bounded at any `n`.
#' * `"sinkhorn"` chooses in proportion to the doubly stochastic scaling `B` of the matrix.
#' * `"lookahead"` divides `B[i, j]` by what the later rows offer column `j`, so a column that is
#'   running out of rows is preferred. Where it pays, that offer is refreshed during the draw by
#'   belief propagation. For counts, edge probabilities and tests, it skips the check for a perfect
#'   matching and lets a stranded draw have weight 0, which is many times faster.
#' * `"custom"` chooses in proportion to `proposal`. That must be positive on every usable edge. A
#'   function is asked only when a row has two or more choices, and runs on one thread.
#'
#' With `order = "auto"`, `"sinkhorn"` and `"lookahead"` find an order of their own, and the others
#' go top-down. Each block keeps its own order.
#'
#' @section Beam:
#' `"beam"` is the frontier sweep, thinned at random and without bias to `width` states a row. It is
#' exact if nothing is thinned, and its variance grows only linearly with the length of the graph.
#' One draw is one sweep. It only counts, and takes a fixed `order` only.
#'
#' @section Switch chain:
#' `"switch"` starts each draw from one fixed matching, and `steps` times tries to swap the columns
#' of two random rows (by the Metropolis rule, with weights). A refused move counts as a step. The
#' chain reaches every matching of a band or an interval graph; on other graphs it warns.
#'
#' @section Auto:
#' `"auto"` solves blocks exactly, cheapest first, up to about 10 seconds of counted work (30 for
#' draws, and 0.5 in [truncation_test()]). For the other blocks a short pilot chooses among the
#' settings of `"lookahead"` and, for counts, `"beam"`; it goes back to an exact method if that
#' would be quicker. The pilot's draws are thrown away, so the choice does not bias the result.
#' @name permatch-methods
NULL

#' When an error bar is not reliable
#'
#' Importance sampling fails quietly: if the draws that carry most of the count are too rare to be
#' seen, the estimate is too low and so is its standard error. The package checks for this.
#'
#' @section The checks:
#' A result is flagged when
#' * it rests on fewer than 20 draws;
#' * the effective sample size, `sum(w)^2 / sum(w^2)`, is below both 100 and half the draws;
#' * Hill's estimate of the shape of the weights' tail is above 0.7, the threshold of Vehtari et al.
#'   (2024, *Journal of Machine Learning Research* 25); or
#' * for `"uniform"` on a band, the exact variance says that the effective sample size is that low.
#'
#' Perron weights, and weights that are known to be equal, are never flagged. On a band, the
#' standard error uses the exact variance where that is cheap to find. The interval is the log count
#' plus or minus a quantile of Student's t times the relative standard error.
#'
#' Short of a proof, no check is certain. A second method that agrees is good evidence.
#'
#' @section What to do:
#' 1. Use `method = "auto"` with `order = "auto"` and `draws = NULL`.
#' 2. If the time limit came first, raise `time_limit`, or give more `threads` or a `cluster`.
#' 3. For a long thin graph, such as a lattice, use `method = "beam"`; raise `width` if it is
#'    flagged.
#' 4. Try `method = "exact"`, which says at once if it is out of reach.
#' 5. Look at `plot()` of the result. A running estimate that jumps has not settled.
#'
#' For the switch chain's warning, use any other method. For [truncation_test()], raise `draws`: the
#' p-value is valid as it stands, but may be much too large.
#' @name permatch-remedies
NULL

#' Limits
#'
#' A request past a limit is refused with an error of class `permatch_limit_error`, which says what
#' it would take. Work is counted in operations of about a nanosecond.
#'
#' @section Size and memory:
#' * A graph: 2e9 rows. A matrix or a table of edges: 2^31 - 1 edges.
#' * Memory: `getOption("permatch.memory")`, 4 GiB by default, for the result and again for the
#'   work; and what the system grants.
#' * Stored draws: 2^31 - 1, at 40 bytes each and 4 more for each row.
#' * Draws for an estimate: 1e15, and `time_limit`.
#' * Steps of the switch chain, over all draws: 1e12.
#' * The `width` of a beam: 2^24.
#'
#' @section Exact answers:
#' These apply to each block, so a large graph of small blocks is no problem.
#' * A staircase: memory only.
#' * A band: 2,704,156 states, as for `s = t = 12`, and 1e12 operations.
#' * A frontier sweep: 1e12 operations, and memory.
#' * A dense block: 40 rows for its count; 30 for draws and edge probabilities, in `8 * 2^n` bytes.
#'
#' The digits in `exact` are `NA` past 12 million of them. They are also `NA` past 3e9 operations
#' (6e10 for `"exact"`), unless the log alone costs a good part of that.
#'
#' @section Band theory:
#' A band has `choose(s + t, t)` states of `t` entries each.
#' * `"perron"`, and the band functions: 2,704,156 states, 1e9 entries in all, and `t` up to 1e6.
#' * [band_theta()]: also 1e12 operations.
#' * [band_path()], [band_matching()]: any band, up to `n * t` = 1e12.
#' * [band_genfun()]: 1000 states, or 5000 with `bivariate = FALSE`.
#' * [genfun_poles()]: degree 600; past that, the dominant pole only.
#' * [genfun_moments()]: `order` 20, and `n` up to 1e15 or `Inf`.
#' @name permatch-limits
NULL
