#' Exact answers, and proven bounds
#'
#' Counting perfect matchings is hard in general (Valiant 1979), so an exact answer needs a graph
#' that is small or has some structure. This page says which structures the package finds, and what
#' it can prove about the count of any other graph. The structures are found in a plain matrix too,
#' with the rows and columns in any order, and `summary()` of a graph names the main ones.
#' [permatch-limits] has the sizes that can be reached.
#'
#' @section Structures with exact answers:
#' For each block (see [permatch-package]), `method = "exact"` takes the cheapest of these
#' algorithms.
#' * A *staircase* is a graph whose rows have nested sets of columns, as under truncation on one
#'   side. Its count is a product, found in `O(n log n)` operations.
#' * A *band* (see [band_graph()]) without weights has a transfer matrix, and a linear recurrence
#'   for its count.
#' * *Windows that are open at either end* each start at the first column or end at the last, as in
#'   current-status data. They take `O(n^2)` operations.
#' * A *narrow* graph is one whose rows can be taken in an order that keeps few columns open at a
#'   time, where an open column is one that both earlier and later rows may take. The
#'   transfer-matrix algorithm, or *frontier sweep*, then has a cost that is exponential only in
#'   that width.
#' * A *planar* graph can be drawn without crossing edges, as any region of a board can. If no entry
#'   is negative, it is taken apart by star-triangle moves (Propp 2003), about `n^1.5` of them for a
#'   region of a lattice. The moves only add and multiply, so nothing cancels: the count and each
#'   edge probability have a relative error below 1e-9.
#' * A *nearly full* graph has no weights, and few forbidden cells. It has exact answers if those
#'   cells fall into connected parts that are each small, narrow or rectangular, as households are
#'   and cells scattered at random are not. The parts' rook polynomials then give the count and the
#'   edge probabilities by inclusion and exclusion (Kaplansky and Riordan 1946). Draws come from a
#'   recurrence if the forbidden cells form groups, such as households, and otherwise from
#'   rejection. The package looks for such parts in any [exclusion_graph()], and in any matrix in
#'   which no more than half of the cells are forbidden.
#' * Any other block takes Glynn's (2010) formula, in `O(n 2^n)` operations, and without rounding if
#'   its entries are whole numbers.
#'
#' [permatch-kinds] has the exact algorithms for assignments, pairings and rules on loops.
#'
#' @section Negligible pairs:
#' The weights of a tracker or a record linker differ by many orders of magnitude, so most pairs
#' hardly matter. `"auto"` drops such pairs if that makes a call far cheaper. From the best
#' assignment it computes a number `d`, and can prove that the dropped pairs add at most a share `d`
#' to the count. No probability then moves by more than `d`.
#' * It first tries for a `d` under 1e-9, and the result then counts as exact. For draws it never
#'   goes further.
#' * Otherwise `d` is at most a tenth of `tolerance`. It is added to `se`, or to `log_se`, `rel_se`,
#'   `log_upper` and `log_max`. A count that needed no draws then has `method = "pruned"`.
#'
#' A dropped pair still gets a probability above 0, which is within `d` of the truth but may be
#' wrong by many orders of magnitude. It is right to first order only if both sides are optional,
#' and the pair's row and column have one place each and are not connected by the pairs that are
#' kept.
#'
#' Nothing is dropped if you name a method, if the weights are whole numbers, in a test, or where an
#' exact answer takes under about a fifth of a second. Unless both sides are optional and have no
#' least loads, pairs can be dropped only if those that matter fall into separate sets of at most
#' some dozens of rows.
#'
#' @section Proven bounds:
#' Every estimate of a count has the columns `log_min` and `log_max`. These bounds on the log count
#' follow from theorems, and owe nothing to the draws.
#' * For a square graph, `log_min` is the best of the Bethe bound of Schrijver (1998) and Gurvits,
#'   van der Waerden's bound, and the weight of the matchings that differ from one known matching
#'   only within small complete subgraphs. `log_max` is Bregman's (1973) bound, or Soules' form of
#'   it for weights. They hold even if the scaling of the matrix has not converged, but are then far
#'   apart.
#' * For an assignment, `log_min` is a Bethe bound too (Lelarge 2017). With single places and few
#'   short cycles it is within about 1 of the log count. It loses about 0.1 more for each row or
#'   column that has several places and may leave some empty. `log_max` is close on dense graphs
#'   with single places, and on sparse ones is too high by 0.1 to 1 for each row.
#'   `vignette("derivations")` proves both.
#' * For a large table with given margins, `log_min` and `log_max` differ by 6 if all margins are 3,
#'   whatever the size, and by far more for dense or very skewed tables.
#' * For pairings, the bounds are rough.
#'
#' @references
#' Bregman, L. M. (1973). Some properties of nonnegative matrices and their permanents. *Soviet
#' Mathematics Doklady* 14, 945-949.
#'
#' Glynn, D. G. (2010). The permanent of a square matrix. *European Journal of Combinatorics* 31,
#' 1887-1891.
#'
#' Kaplansky, I. and Riordan, J. (1946). The problem of the rooks and its applications. *Duke
#' Mathematical Journal* 13, 259-268.
#'
#' Lelarge, M. (2017). Counting matchings in irregular bipartite graphs and random lifts. *SIAM
#' Journal on Discrete Mathematics* 31.
#'
#' Propp, J. (2003). Generalized domino-shuffling. *Theoretical Computer Science* 303, 267-301.
#'
#' Schrijver, A. (1998). Counting 1-factors in regular bipartite graphs. *Journal of Combinatorial
#' Theory B* 72, 122-135.
#'
#' Valiant, L. G. (1979). The complexity of computing the permanent. *Theoretical Computer Science*
#' 8, 189-201.
#' @examples
#' # The structure of a shuffled chessboard is still found.
#' set.seed(1)
#' board <- as.matrix(lattice_graph(c(8, 8)))[sample(32), sample(32)]
#' summary(as_bigraph(board))
#' count_matchings(board, "exact")
#'
#' # A random graph has none, so its count is estimated, between proven bounds.
#' summary(count_matchings(matrix(rbinom(60^2, 1, 0.5), 60)))
#' @name permatch-exact
NULL
