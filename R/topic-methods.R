#' Methods for counting and drawing
#'
#' This page describes each value of the argument `method`, for those who want a particular sampler
#' or want to know why one was chosen. To get an answer you need none of it: leave
#' `method = "auto"`. The terms *graph*, *block* and *weight* are defined in [permatch-package].
#' `vignette("methods")` compares the methods, and `vignette("derivations")` proves those that are
#' the package's own and says how they are tuned.
#'
#' @details
#' | Method | Counts | Draws | Edge probabilities | Suits |
#' |---|---|---|---|---|
#' | `"exact"` | yes | exact | yes | small or structured graphs; see [permatch-exact] |
#' | `"uniform"` | yes | weighted | yes | study |
#' | `"perron"` | yes | weighted | yes | bands |
#' | `"sinkhorn"` | yes | weighted | yes | study |
#' | `"lookahead"` | yes | weighted | yes | dense graphs |
#' | `"custom"` | yes | weighted | no | a sampler of your own |
#' | `"particle"` | yes | no | no | long bands and windows |
#' | `"beam"` | yes | no | no | lattices that are a little too wide to solve |
#' | `"anneal"` | yes | no | no | sparse graphs, and very uneven weights |
#' | `"rejection"` | yes | exact | no | dense graphs |
#' | `"worm"` | no | from a chain | yes | any graph |
#' | `"switch"` | no | from a chain | no | study |
#'
#' The sections below are for square graphs. [permatch-kinds] says what the methods do on
#' assignments, pairings and graphs with a rule on loops.
#'
#' @section How "auto" chooses:
#' Every call first finds one perfect matching, drops the edges that no perfect matching uses, and
#' splits the graph into blocks. `"auto"` then has one budget for all the blocks: the free memory,
#' and half of `time_limit`. It measures time by counting operations, at a nanosecond each, so its
#' choices never depend on the clock.
#'
#' It solves every block exactly if that fits in the budget and takes at most 10 seconds (30 for
#' draws, and 0.5 in a permutation test). Otherwise it solves the cheapest blocks exactly, and
#' estimates the others. To choose a method for the estimated blocks, it runs a *pilot* of each
#' candidate: a short trial that tunes the method and shows how long it would take. The candidates
#' are
#' * for a count, `"lookahead"`, `"particle"`, `"beam"` and `"anneal"`;
#' * for edge probabilities and tests, `"lookahead"` and `"worm"`;
#' * for draws, `"rejection"` if it takes under 10 seconds, and otherwise `"worm"`.
#'
#' The pilots' draws are thrown away, so the choice does not bias the result. If an exact count or
#' exact edge probabilities turn out to be cheaper than the best estimate, they are used after all.
#' If the chosen method fails the checks in [permatch-remedies], the later candidates get the rest
#' of the budget.
#'
#' Draws by `"auto"` also come with an estimate of the count, in `log_weight`. On a small graph that
#' estimate can take longer than the draws. If you need no count, `method = "worm"` leaves it out.
#'
#' @section Sequential importance sampling:
#' Each row in turn picks one of the columns that still leave a perfect matching. Some matchings
#' then come up more often than they should, so each draw gets an *importance weight*: the
#' matching's own weight over the chance that the sampler had of drawing it. The mean importance
#' weight is an unbiased estimate of the count. The samplers differ in how a row picks.
#' * `"uniform"` picks evenly. It is the sampler that Tsao's paper analyses. The number of draws
#'   that it needs grows exponentially with the number of rows.
#' * `"perron"`, for bands, is the second sampler of Tsao's paper. It favours the choices that leave
#'   more ways to go on, as measured by the Perron vector of [band_states()]. Its importance weights
#'   stay bounded however long the band is.
#' * `"sinkhorn"` picks in proportion to the *scaled matrix* `B`, which is the graph's matrix with
#'   its rows and columns multiplied so that each adds up to 1 (Sinkhorn 1964).
#' * `"lookahead"` divides `B[i, j]` by the sum of `B` over the later rows in column `j`, so that a
#'   column which is running out of rows is preferred. Where it pays, it also updates those sums
#'   during the draw, by belief propagation. For counts, edge probabilities and tests it does not
#'   check that a perfect matching is left, which is many times faster; a draw that gets stuck has
#'   the importance weight 0.
#' * `"custom"` picks in proportion to your `proposal`, which must be positive on every edge that
#'   some matching uses. A function is called only when a row has two or more choices, and runs on
#'   one thread.
#'
#' With `order = "auto"`, `"sinkhorn"` and `"lookahead"` find a good order of the rows for each
#' block, and the others go from the first row to the last.
#'
#' @section Particles and the beam:
#' These two only count, and need a fixed `order`. One "draw" is one pass down the rows, and gives
#' an unbiased estimate. On a long, thin graph its variance grows only linearly with the length.
#' * `"particle"` is a particle filter. It takes `width` look-ahead draws down the rows together.
#'   When their importance weights become uneven, it replaces the light ones with copies of the
#'   heavy ones.
#' * `"beam"` follows the exact transfer-matrix algorithm, whose state is the set of columns taken
#'   so far. After each row it keeps only `width` states, picked at random and reweighted (Fearnhead
#'   and Clifford 2003). If there are never more states than that, its estimate has no error but
#'   rounding.
#'
#' @section Annealing:
#' `"anneal"` counts by growing a matching one edge at a time, while a Markov chain keeps it well
#' mixed. At each size, the share of moves that find a free column estimates how many more matchings
#' there are with one more edge. The product of these shares is unbiased, however short the run. One
#' "draw" is one run.
#'
#' A relative standard error of `se` takes about `1.5 * n^2 / se^2` steps for `n` rows, so the cost
#' is polynomial where that of importance sampling is exponential. If the runs are too short for
#' their mean to settle, the estimate and its interval are those of a log-normal mean.
#'
#' @section Rejection:
#' `"rejection"` builds a matching row by row, and abandons the try with just the chance that makes
#' every finished one an exact draw (Huber and Law 2008). It suits dense graphs, and is refused at
#' once where next to no try would finish. For a count, one "draw" is one try, and the estimate
#' comes from the share that finish. The number of tries is fixed beforehand, so the interval, which
#' is Clopper and Pearson's, has its coverage by proof.
#'
#' @section The worm:
#' `"worm"` is a Markov chain that can reach every matching of every graph. In one move, called a
#' *worm*, a random row gives up its column and picks another in proportion to the scaled matrix.
#' That frees the row which held the new column, and it picks in turn, until some row takes the
#' column that was given up first. This is the worm algorithm of statistical physics (Prokof'ev and
#' Svistunov 2001; Sandvik and Moessner 2006), a relative of the chain of Jerrum and Sinclair
#' (1989).
#'
#' A pilot measures how many worms the chain needs to forget where it was. The draws then come from
#' many independent chains, each with a random start of its own, a burn-in, and up to 64 draws that
#' are spaced so as to be nearly independent. Standard errors come from the differences between the
#' chains. [permatch-remedies] describes the checks on them.
#'
#' In a test, the chains start from the observed matching in a way that keeps the p-value valid even
#' if they mix badly; see [truncation_test()].
#'
#' @section The switch chain:
#' `"switch"` starts each draw from one fixed matching, and `steps` times tries to swap the columns
#' of two random rows (Diaconis, Graham and Holmes 2001). With weights, a swap is accepted by the
#' Metropolis rule. A refused swap counts as a step. The chain can reach every matching of a band or
#' an [interval_graph()]. It warns on any graph whose rows do not each have a run of neighbouring
#' columns.
#'
#' @references
#' Diaconis, P., Graham, R. and Holmes, S. P. (2001). Statistical problems involving permutations
#' with restricted positions. *IMS Lecture Notes Monograph Series* 36, 195-222.
#'
#' Fearnhead, P. and Clifford, P. (2003). On-line inference for hidden Markov models via particle
#' filters. *Journal of the Royal Statistical Society B* 65, 887-899.
#'
#' Huber, M. and Law, J. (2008). Fast approximation of the permanent for very dense problems.
#' *Proceedings of the 19th ACM-SIAM Symposium on Discrete Algorithms*, 681-689.
#'
#' Jerrum, M. and Sinclair, A. (1989). Approximating the permanent. *SIAM Journal on Computing* 18,
#' 1149-1178.
#'
#' Prokof'ev, N. and Svistunov, B. (2001). Worm algorithms for classical statistical models.
#' *Physical Review Letters* 87, 160601.
#'
#' Sandvik, A. W. and Moessner, R. (2006). Correlations and confinement in nonplanar two-dimensional
#' dimer models. *Physical Review B* 73, 144504.
#'
#' Sinkhorn, R. (1964). A relationship between arbitrary positive matrices and doubly stochastic
#' matrices. *Annals of Mathematical Statistics* 35, 876-879.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @examples
#' # Three samplers estimate a count that is known exactly.
#' set.seed(1)
#' band <- band_graph(30, 3, 2)
#' count_matchings(band)
#' count_matchings(band, "uniform", draws = 10000)
#' count_matchings(band, "perron", draws = 10000)
#' count_matchings(band, "lookahead", draws = 10000)
#' @name permatch-methods
NULL
