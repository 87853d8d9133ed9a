#' Methods for assignments, tables, pairings and loops
#'
#' [permatch-methods] describes the methods on square graphs, and defines *worm* and *pilot*. This
#' page says which of them take the other kinds of graph, and what they do there. You need it only
#' to name a method yourself: `method = "auto"` takes every kind.
#'
#' @section Assignments:
#' The terms *place*, *optional* and *least load* are defined in [assignment_graph()]. Included
#' pairs are fixed before anything else is done. Every method below keeps the least loads exactly,
#' so they bias no draw and no count.
#' * `"exact"` takes the pairs in an order that keeps few rows and columns unfinished. Its cost is
#'   exponential in the number that are unfinished at once, and so at worst in the size of the
#'   smaller side. Where many rows or columns are alike, it tracks only how many have each number of
#'   places left, as Miller and Harrison (2013) do for a table with given margins.
#' * `"worm"` has worms that may also start and end at an empty place. If every pair is allowed,
#'   with no weights and no optional side, it is the curveball chain (Strona and others 2014): two
#'   rows pool the columns that just one of them has, and deal them out again.
#' * `"lookahead"` only counts. Each row, or each column, picks its partners in turn, with odds that
#'   come from belief propagation. Where fixed odds would give uneven importance weights, it updates
#'   them after each pick. If places often stay empty and the graph has few short cycles, a few
#'   dozen draws are then enough at any size.
#' * `"particle"` takes `width` such draws together and resamples them, which removes most of the
#'   variance that short cycles add.
#' * `"anneal"` starts with every place empty, and makes empty places ever less likely, with worms
#'   between the stages. This is annealed importance sampling (Neal 2001), which is unbiased.
#'
#' When the worm estimates edge probabilities, a draw does not count each pair as 0 or 1. It adds
#' the pair's chance given the partners of all the other rows, which has less variance (Gelfand and
#' Smith 1990). The estimates are then adjusted, within their errors, to add up to the places of
#' each row and column.
#'
#' @section Assignments that are nearly square:
#' A block with one place at each row and column, and none optional, is a square graph. It takes
#' every method but `"custom"`.
#'
#' So does a block with single places in which all of one side must be matched, and the other side
#' has `k` more members. The package *pads* it with `k` added rows, which take the columns that stay
#' empty. That makes a square whose permanent is `k!` times the count. The added rows may have a
#' million entries, or as many as the block has. `"auto"` uses the square where it is nearly the
#' same size as the block, and also for a count if a pilot finds that cheaper.
#' [matching_probability()] takes a sequential sampler only if `k` is 1.
#'
#' @section Large tables with given margins:
#' An assignment graph that was made without `x`, or from an [exclusion_graph()], stands for the
#' tables of 0 and 1 with given row and column sums. With up to 10,000 cells it is treated as its
#' matrix would be. For a larger graph, these methods never list the cells, and need memory only for
#' the cells that hold a 1:
#' * `"rejection"` joins the rows' places to the columns' at random, until no pair is repeated or
#'   excluded. This is the configuration model, and its draws are exact. With all margins `k`, a
#'   share of about `exp(-(k - 1)^2 / 2)` of its tries pass. It does not take optional places.
#' * `"worm"` swaps the columns of two pairs, and now and then passes columns along a longer chain
#'   of pairs, so that it reaches every table even where some cells are excluded. A table that fills
#'   an eighth of its cells, with nothing excluded or optional, gets the curveball chain. The check
#'   for traps in [permatch-remedies] is not made.
#' * `"lookahead"` counts by the sequential importance sampling of Chen, Diaconis, Holmes and Liu
#'   (2005).
#'
#' @section Pairings:
#' In a [pairing_graph()], Edmonds' (1965) blossom algorithm finds a first pairing, and drops the
#' pairs that no pairing uses. Any bipartite parts are then assignments, and take all their methods.
#' Each other part is called a *pool*. For a pool, `"exact"` takes the cheapest of:
#' * a sum over the sets of people who can be left when the last person always picks next. There are
#'   about `1.62^n` such sets, so this serves any weights for up to about 40 people;
#' * for a narrow pool, a pass over the pairs in an order that keeps few people unfinished;
#' * without weights, inclusion and exclusion over the forbidden pairs, if those fall into teams or
#'   other narrow parts. Draws are then by rejection;
#' * if only teams are kept apart, a recurrence over the teams, however large they are.
#'
#' These methods take any pool:
#' * `"rejection"` pairs people at random until no pair is forbidden, which gives exact draws. If
#'   each person is kept from `d` others, a share of about `exp(-d / 2)` of its tries pass. `"auto"`
#'   uses it, and estimates the count, where exact counting would take much longer; but not if one
#'   draw would take over a second.
#' * `"worm"` is a form of the chain of Jerrum and Sinclair (1989). Its pilot compares chains that
#'   start from unrelated pairings and from the best one, but makes no check for traps.
#' * `"lookahead"` only counts. Each person picks in turn, by a symmetric scaling of the weights. It
#'   is quick on dense pools, and poor on large sparse ones.
#' * `"anneal"` starts with everybody alone, and makes staying alone ever less likely.
#'
#' @section Rules on loops:
#' Under `mutual = FALSE` or `one_loop = TRUE` (see [exclusion_graph()]), the whole graph is one
#' block. A first matching is found by a local search, or by backtracking, which can also prove that
#' there is none.
#' * `"exact"` sums over the subsets of the people, for up to 20 with one partner each (21 in one
#'   loop). A chain of included pairs counts as one person. Otherwise it goes through all the
#'   matchings, if they are at most a few million.
#' * `"rejection"` puts the people round a loop in a random order, or joins their places at random,
#'   until no rule is broken. With `k` partners each and `d` others forbidden to each, a share of
#'   roughly `exp(-k * d - k^2)` of its tries pass, however many people there are.
#' * `"worm"` has worms that may break the rule on their way but not at their end. It also reverses
#'   loops of three, and moves one person to another position in the loop. Where the rules leave
#'   very little freedom it may not reach every matching, so its pilot compares chains whose starts
#'   were found separately.
#' * `"lookahead"` counts by sequential importance sampling.
#'
#' With optional places there is no rejection and no estimate of the count. The `log_weight` of a
#' chain's draws is then only a lower bound, and its `log_weight_se` is `Inf`.
#'
#' @references
#' Chen, Y., Diaconis, P., Holmes, S. P. and Liu, J. S. (2005). Sequential Monte Carlo methods for
#' statistical analysis of tables. *Journal of the American Statistical Association* 100, 109-120.
#'
#' Edmonds, J. (1965). Paths, trees, and flowers. *Canadian Journal of Mathematics* 17, 449-467.
#'
#' Gelfand, A. E. and Smith, A. F. M. (1990). Sampling-based approaches to calculating marginal
#' densities. *Journal of the American Statistical Association* 85, 398-409.
#'
#' Jerrum, M. and Sinclair, A. (1989). Approximating the permanent. *SIAM Journal on Computing* 18,
#' 1149-1178.
#'
#' Miller, J. W. and Harrison, M. T. (2013). Exact sampling and counting for fixed-margin matrices.
#' *Annals of Statistics* 41, 1569-1592.
#'
#' Neal, R. M. (2001). Annealed importance sampling. *Statistics and Computing* 11, 125-139.
#'
#' Strona, G., Nappo, D., Boccacci, F., Fattorini, S. and San-Miguel-Ayanz, J. (2014). A fast and
#' unbiased procedure to randomize ecological binary matrices with fixed row and column totals.
#' *Nature Communications* 5, 4114.
#' @examples
#' # The tables of 0 and 1, 12 by 12, with three ones in every row and every column.
#' tables <- assignment_graph(row_takes = rep(3, 12), column_takes = rep(3, 12))
#' count_matchings(tables, "exact")
#' set.seed(1)
#' count_matchings(tables, "lookahead")
#' @name permatch-kinds
NULL
