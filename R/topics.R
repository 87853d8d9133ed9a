#' Methods
#'
#' Every verb first finds one perfect matching, drops the edges that lie in none, and splits the
#' graph into independent blocks. It recognises bands, staircases (nested rows), intervals, windows
#' that are open at either end, planar graphs and nearly full ones in a plain matrix, shuffled or
#' not. `vignette("methods")` compares the methods, and `vignette("derivations")` proves those that
#' are the package's own.
#'
#' @section Exact:
#' `"exact"` takes, for each block, the cheapest of:
#' * the product formula for a staircase, in `O(n log n)`;
#' * a band's transfer matrix or recurrence;
#' * for windows that each start at the first column or end at the last, as in current-status data,
#'   a sum over the number of columns that have gone to windows of the first kind, in `O(n^2)`;
#' * a *frontier sweep*, which takes the rows in an order that keeps few columns open and merges
#'   tied columns, so that its cost follows the width of the graph and not its size;
#' * Glynn's formula for a dense block, in `O(n 2^n)`, and without rounding for whole numbers;
#' * the routes below for a planar block, and for a nearly full one.
#'
#' @section Planar graphs:
#' A block that can be drawn without crossings, and has no negative entry, is taken apart by
#' star-triangle moves: about `n^1.5` of them for a region of a lattice. A move only adds and
#' multiplies, so nothing cancels, even where the graph is frozen. The count's rounding error has a
#' proven bound below 1e-9, and its digits come from the same moves modulo primes. Edge
#' probabilities are the count's derivatives, found again with more bits until each has a relative
#' error below 1e-9. A draw undoes the moves at random.
#'
#' @section Nearly full graphs:
#' Where at least half the cells are allowed and there are no weights, and in any
#' [exclusion_graph()], the forbidden cells are split into connected parts. Counts and edge
#' probabilities come from the parts' rook polynomials, in whole numbers. If every part is a full
#' rectangle, as groups are, a recurrence over the groups gives these and draws too. Other draws are
#' by rejection. No method needs the matrix of an [exclusion_graph()] but `"beam"`, `"particle"`
#' and the sequential samplers other than `"lookahead"`.
#'
#' @section Negligible pairs:
#' Where weights differ by many orders of magnitude, as a tracker's or a linker's do, `"auto"` drops
#' the pairs that provably do not matter, if that makes a count, draws or edge probabilities far
#' cheaper. It finds the assignment of greatest weight, and from its dual prices a number `d` such
#' that the dropped pairs add at most a share `d` to the count. No probability then moves by more
#' than `d`.
#' * With `d` under 1e-9 the result counts as exact, and that is tried first. Draws are never pruned
#'   further.
#' * Otherwise `d` is at most a tenth of `tolerance`. It is added to `se`, or to `log_se`, `rel_se`,
#'   `log_upper` and `log_max`. A count that needed no draws then has `method = "pruned"`.
#'
#' A dropped pair still gets a probability above 0. That is within `d` of the truth, but may be
#' wrong by many orders of magnitude. It is right to first order in the dropped weights only if both
#' sides are optional, and the pair's row and column have one place each and are not connected by
#' the pairs that are kept.
#'
#' Nothing is dropped for a named method, for whole-number weights, in a test, or where an exact
#' answer takes under about a fifth of a second. Unless both sides are optional and have no least
#' loads, the bound is useful only if the pairs that matter fall into separate sets of at most some
#' dozens of rows.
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
#' One draw is one pass down the rows. It only counts, and takes a fixed `order` only.
#'
#' @section Particles:
#' `"particle"` takes `width` look-ahead draws down the rows together, and resamples them when their
#' weights become uneven. It is unbiased, and on a long band or on windows its variance grows only
#' linearly with their length. One draw is one pass down the rows. It only counts, and takes a fixed
#' `order` only. "Assignments", below, says what it does on those.
#'
#' @section Worm:
#' `"worm"` is a Markov chain that reaches every matching of every graph. A random row gives up its
#' column and takes another in proportion to `B`, which frees that column's row, and so on until the
#' first column is taken again. A worm that passes a fixed length is undone.
#'
#' A pilot runs eight chains from random matchings, and doubles the worms between looks until no
#' column's row has a correlation much over 1/2, and the chain passes the check for traps in
#' [permatch-remedies]. Each chain then starts from a random matching of its own, runs for ten such
#' times, and gives up to 64 draws: two such times apart, or one for edge probabilities. Standard
#' errors come from the differences between chains.
#'
#' For the edge probabilities of an assignment with empty places, a draw does not count each pair as
#' 0 or 1. It adds the pair's chance given the partners of all other rows (or columns), with a
#' control variate, which lowers the variance. The estimates are then adjusted, within their errors,
#' to add up to the places of each row and column.
#'
#' In a test, chains start as [truncation_test()] says. On windows that hold 32 values or more on
#' average, the pilot there first tries a cheaper move: a random row picks a column in its window,
#' and swaps with that column's row if it can.
#'
#' @section Annealing:
#' `"anneal"` counts by growing a matching an edge at a time. Its free rows move as in the worm, and
#' the share of their choices that find a free column estimates the ratio of the weight of the
#' matchings with one more edge. The product of these shares is unbiased, however short the run. One
#' draw is one run; a standard error of `se` takes about `1.5 * n^2 / se^2` steps in all, whatever
#' the graph's width. If the runs are too short for their mean to settle, the estimate and its
#' interval are those of a log-normal mean.
#'
#' @section Rejection:
#' `"rejection"` draws rows against the bound of Huber and Law (SODA 2008), and an accepted try is
#' an exact draw. It suits dense graphs, and is refused at once where next to no try is accepted. As
#' a count, one draw is one try. Their number is fixed by a pilot, so Clopper and Pearson's interval
#' has its coverage by proof.
#'
#' @section Bounds:
#' `log_min` is the best of Schrijver and Gurvits' Bethe bound, van der Waerden's, and the weight of
#' some full squares along one matching. `log_max` is Bregman's bound, or Soules' form of it on `B`.
#' They allow for a scaling that has not converged, but are then far apart.
#'
#' @section Switch chain:
#' `"switch"` starts each draw from one fixed matching, and `steps` times tries to swap the columns
#' of two random rows (by the Metropolis rule, with weights). A refused move counts as a step. The
#' chain reaches every matching of a band or an interval graph; on other graphs it warns.
#'
#' @section Assignments:
#' A block of an [assignment_graph()] that has one place at each row and column, and none optional,
#' is a square graph, and takes every method but `"custom"`.
#'
#' So does a block that can be *padded*: it has one place at each row and column, and one side is
#' served whole. If the other side has `k` more members, `k` added rows take those that stay empty.
#' That makes a square whose permanent is `k!` times the count. The added rows may have a million
#' entries, or as many as the block has. `"auto"` uses the square where it is nearly the same size
#' as the block, and for a count also while `k` is at most the size of the smaller side, unless a
#' pilot finds the block cheaper to count as it is.
#' [matching_probability()] takes a sequential sampler only if `k` is 1.
#'
#' Included pairs are fixed before the graph is split into blocks. Least loads are a part of every
#' method below, so they bias no draw and no count. These methods take any assignment as it is:
#' * `"exact"` takes the edges in an order that keeps few rows and columns unfinished, at a cost
#'   exponential in those, and so at worst in the smaller side. Where many rows or columns are
#'   alike, it recurses over the sorted numbers of places that they have left, as Miller and
#'   Harrison (2013) do for a table with given margins.
#' * `"worm"` has worms that also start and end at empty places. For a full table of ones with no
#'   optional side it is the curveball chain: two rows pool the cells that just one of them has, and
#'   deal them again.
#' * `"lookahead"` lets each row, or each column, choose its partners, guided by belief propagation.
#'   With fixed beliefs, a short trial picks the side by how even its weights are. Where they are
#'   too uneven, the beliefs are kept up during the draw: each choice is passed on until the change
#'   is below a threshold that a pilot chooses. If places often stay empty and cycles are long, a
#'   few dozen draws are then enough at any size. It only counts.
#' * `"particle"` takes `width` such draws together and resamples them, which removes most of the
#'   variance that short cycles add.
#' * `"anneal"` starts with every place empty, and makes that ever less likely, with worms between
#'   the stages. It is annealed importance sampling, and so unbiased.
#'
#' `log_min` is Bethe's free energy at a feasible fractional assignment. With single places and few
#' short cycles it is within about 1 of the log count. It loses about 0.1 more for each row or
#' column that has several places and may leave some empty. `log_max` is the least of a Lagrangian
#' relaxation, a bound like Bregman's, and for single places a truncated tree of self-avoiding
#' paths. It is close on dense graphs with single places, and is 0.1 to 1 a row too high on sparse
#' ones. A padded block also has the bounds of its square.
#'
#' @section Tables with given margins:
#' A *table* is an assignment graph that was made without `x`, or from an [exclusion_graph()]. With
#' up to 10,000 cells it is treated as its matrix would be. A larger one is split into blocks
#' without a list of its pairs, and these methods take it in memory that follows its places:
#' * `"rejection"` joins the rows' places to the columns' at random until no pair is repeated or
#'   excluded, which is the configuration model. Its draws are exact. With all margins `k`, about
#'   `exp(-(k - 1)^2 / 2)` of its tries pass. It does not take optional places.
#' * `"worm"` switches the columns of two pairs, and now and then passes columns along a longer
#'   chain of pairs, so that it reaches every table even where some cells are excluded. A table that
#'   fills an eighth of its cells, with nothing excluded or optional, gets the curveball chain. The
#'   pilot compares runs as usual, but does not search for traps.
#' * `"lookahead"` counts by the sequential importance sampling of Chen, Diaconis, Holmes and Liu
#'   (2005), with the columns grouped by the places that they have left.
#'
#' A table's `log_max` counts the ways to join the places, and its `log_min` bounds the share of
#' those ways that are tables. The two are 6 apart for margins of 3, whatever the size, and far
#' apart for dense or very skewed tables.
#'
#' @section Pairings:
#' A [pairing_graph()] is matched by Edmonds' blossoms, which also drop the pairs that no pairing
#' uses. Its bipartite parts are then assignments, and take all their methods. Each other part is a
#' *pool*. For a pool, `"exact"` takes the cheapest of:
#' * a table over the sets of people who can be left when the last person always chooses next. There
#'   are about `1.62^n` such sets, so it serves any weights up to about 40 people;
#' * for a narrow pool, the pairs in an order that keeps few people unfinished;
#' * without weights, inclusion and exclusion over the forbidden pairs, if those fall into teams or
#'   other narrow parts. Draws are then by rejection;
#' * if only teams are kept apart, a recurrence over the teams, however large they are.
#'
#' These methods take any pool:
#' * `"rejection"` pairs people at random until no pair is forbidden. If each person is kept from
#'   `d` others, about `exp(-d / 2)` of its tries pass. Its draws are exact, so `"auto"` prefers it
#'   to a table that would take much longer, and then estimates the count. It prefers the worm if
#'   one draw would take over a second.
#' * `"worm"` is the worm without sides, a form of the chain of Jerrum and Sinclair (1989). Its
#'   pilot starts from unrelated pairings and from the best one, but does not search for traps.
#' * `"lookahead"` lets each person choose in turn, by a symmetric scaling of the weights. It only
#'   counts. It is quick on dense pools, and poor on large sparse ones.
#' * `"anneal"` starts with everybody alone, and makes that ever less likely.
#'
#' The bounds of a pool are rough.
#'
#' @section Rules on loops:
#' Under `mutual = FALSE` or `one_loop = TRUE`, the whole graph is one block. One valid matching is
#' found by a local search, or by backtracking, which can also prove that there is none.
#' * `"exact"` takes a table over the sets of people, for up to 20 with one partner each (21 in one
#'   loop); a chain of included pairs counts as one person. Otherwise it goes through all the
#'   matchings by backtracking, if they are at most a few million.
#' * `"rejection"` puts the people in a random order round a loop, or joins their places at random,
#'   until no rule is broken. With `k` partners each and `d` others forbidden to each, roughly
#'   `exp(-k * d - k^2)` of its tries pass, however many people there are.
#' * `"worm"` has worms that may break the rule on their way but not at their end, and moves that
#'   reverse a loop of three, or take one person to another position in the loop. Where the rules
#'   leave very little freedom it may not reach every matching, so each run of its pilot starts
#'   from a matching that was found afresh.
#' * `"lookahead"` counts by sequential importance sampling.
#'
#' With optional places there is no rejection and no estimate of the count, so the `log_weight` of a
#' chain's draws is only a lower bound, and its `log_weight_se` is `Inf`.
#'
#' @section Auto:
#' `"auto"` has one budget for all the blocks: the free memory, and the counted work that would fill
#' half of `time_limit` at a nanosecond an operation. Choices never depend on the clock.
#'
#' It solves every block exactly if that fits in the budget and takes at most 10 seconds of work (30
#' for draws, and 0.5 in a test). Otherwise it solves the cheapest blocks, with up to a third of the
#' budget, and any that are quicker to solve than to estimate. Short pilots price these methods for
#' the others:
#' * for a count, `"lookahead"`, `"particle"`, `"beam"` and `"anneal"`;
#' * for edge probabilities and tests, `"lookahead"` and `"worm"`;
#' * for draws, `"rejection"` if it takes under 10 seconds, and else `"worm"`. Their `log_weight` is
#'   a separate estimate of the log count, with its standard error in `log_weight_se`.
#'
#' A count or edge probabilities are exact after all where that is cheaper than the best estimate,
#' and fits in what is left of the budget.
#'
#' The pilots' draws are thrown away, so the choice does not bias the result. If the weights of the
#' method that was chosen fail their checks, the methods after that one get the rest of the budget.
#' @name permatch-methods
NULL

#' When an error bar is not reliable
#'
#' Random methods fail quietly. Importance sampling can miss the draws that carry most of the count,
#' and a chain can look settled when it is stuck. The package checks for both, and warns.
#'
#' @section What to do:
#' 1. Use `method = "auto"`, with `order = "auto"` and `draws = NULL`. It turns to methods of
#'    polynomial cost where importance sampling collapses.
#' 2. Raise `time_limit`. Pilots and runs are planned to fit it, so this helps even if it was not
#'    reached. More `threads` or a `cluster` make better use of it.
#' 3. Use `log_min` and `log_max`, which hold whatever the draws did.
#' 4. Try `method = "exact"`, which says at once if it is out of reach.
#' 5. A trapped hole means that part of the graph is all but frozen, as a lattice can be near its
#'    boundary. For a count, try `"beam"`.
#' 6. If chains disagree because edges of slight weight tie separate parts together, raise
#'    `tolerance`, so that `"auto"` can drop them, or set those weights to 0 yourself. Each part is
#'    then a block of its own, and may be small enough to solve exactly.
#'
#' For a test, raise `draws`: the p-value is valid as it stands, but may be much too large.
#'
#' @section Checks on weights:
#' A result is flagged when
#' * it rests on fewer than 20 draws;
#' * the effective sample size, `sum(w)^2 / sum(w^2)`, is below both 100 and half the draws;
#' * Hill's estimate of the shape of the weights' tail is above 0.7, the threshold of Vehtari et al.
#'   (2024, *Journal of Machine Learning Research* 25);
#' * for `"uniform"` on a band, the exact variance says that the effective sample size is that low;
#'   or
#' * the estimate is outside its proven bounds. One that passes the other checks and is within four
#'   standard errors of the bound becomes that bound, which is nearer the truth.
#'
#' Perron weights, weights that are known to be equal, and rejection's need no check. Nor do 20 or
#' more annealing runs, if at most 5% have weight 0 and the logs of the rest pass a test of
#' normality. On a band, the standard error uses the exact variance where that is cheap to find.
#' The interval is the log count plus or minus a quantile of Student's t times the relative
#' standard error, except as [permatch-methods] says.
#' Annealing's runs are skewed, and so get fewer degrees of freedom.
#'
#' @section Checks on chains:
#' A result of the worm is flagged when
#' * chains from different starts still disagree when the pilot's work is spent, or a whole chain
#'   turns out to be worth under two draws;
#' * the chain fails the check for traps, below;
#' * a quarter of the pilot's steps went on worms whose hole never came back; or
#' * edge probabilities rest on fewer than 20 chains.
#'
#' A *trap* is a set of matchings that the chain neither enters nor leaves. Chains that all start
#' outside it agree with each other, and are all wrong. So the pilot looks for pairs that never
#' changed in a long run, although the scaled weights give them a chance of at least 0.1 of being
#' the other way, singly or as a group. It builds a start in which those pairs are changed, and runs
#' the chain from there. If they do not soon change back, the pilot lengthens the chains, and if
#' that does not help, the result is flagged as one on which chains from different starts disagree.
#' More draws would not lift that doubt, so edge probabilities are then planned for a quarter of
#' the budget.
#'
#' The switch chain is flagged on any graph where it is not known to reach every matching, and on a
#' graph with weights where its `steps` do not pass the check for traps. That check takes the steps
#' of two to five draws, and more if it finds pairs that never changed.
#'
#' In a [pairing_graph()], an odd set of people needs a pair out of it, however light such pairs
#' are. If they are very light, every method but `"exact"` can miss whole families of pairings. So a
#' count by `"anneal"` is flagged whenever the worm would be. For `"lookahead"`, short runs of the
#' worm give some pairings, and the count is flagged if one of those would have a weight above that
#' of all the draws together (after Chatterjee and Diaconis 2018, *Annals of Applied Probability*
#' 28). That finds a missed share of about a tenth or more.
#'
#' Any estimate or draw of an assignment is flagged if its log weights are so far apart that they
#' could not be scaled into the range of a double.
#'
#' Short of a proof, no check is certain. A second method that agrees is good evidence, and so is a
#' `plot()` whose running estimate does not jump.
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
#' * Stored draws: 2^31 - 1, at 60 bytes each and 4 more for each row.
#' * An [assignment_graph()]: 5e8 pairs, 2e9 places on each side, and logs within 1e9 of 0.
#' * A table with given margins: any number of cells, 5e8 rows and columns together, and 1e9 pairs
#'   in a draw. [edge_probabilities()] lists its pairs, and so needs memory and time for them all: 9
#'   million pairs take about a minute. A method that does not take tables lists up to 25 million
#'   cells, and `"exact"` up to 250,000 unless one side's margins are at most 2. A count may be
#'   flagged where the margins leave very little freedom, or where some are very large and there are
#'   exclusions or uneven weights alone.
#' * A [pairing_graph()]: 2.5e8 people, and 5e8 pairs that are listed or excluded. Given by names, a
#'   pool with over 5 million allowed pairs is one block, and [edge_probabilities()] and
#'   [enumerate_matchings()] need memory for all its pairs. A large sparse pool may have wide error
#'   bars for its count: 3% in a minute for 400 people with three candidates each.
#' * A rule on loops: the search for a first matching gives up after about 5e9 operations.
#' * [best_matchings()]: `k` up to 2^29, at 310 bytes each and 4 more for each place of the rows. A
#'   table whose assignments differ in weight through `row_alone` or `column_alone`: 1e8 pairs. A
#'   pairing graph of names whose pairings differ through `alone`: 2e7 pairs. Under a rule on loops,
#'   assignments that differ in weight: 100,000 of them.
#' * [lottery_chances()]: 64 bytes for each allowed pair.
#' * [sample_lottery()]: 2^29 pairs, 2^31 - 1 pairs in all the draws, and 2e10 for the draws times
#'   the pairs whose chance is not 0.
#' * [bottlenecks()] of a square graph: 2^28 rows.
#' * Draws for an estimate: 1e15, and `time_limit`.
#' * Steps of the switch chain, over all draws: 1e12.
#' * A test: 2^31 - 65 draws, at 100 bytes each; in [matching_test()], 1e6 `steps` between them.
#' * `adjust`: 500 terms, where a factor has one for each level but the first, and at least 1.5
#'   events for each term. The same number of groups may be tested.
#' * [truncation_curve()] with two limits: 40 million rows in a group, whose masses differ by a
#'   factor of at most 1e280.
#' * The `width` of a beam or of particles: 2^24. Particles on an assignment: 4 million edges times
#'   places at a row or column.
#' * Annealing: `12 * n^2` operations must fit in half of `time_limit` (taken as 4 seconds to an
#'   hour): about 50,000 rows in a minute. It gives a useful error bar on up to about 20,000, or
#'   for an assignment, 2000.
#' * Rejection: 1e10 operations for an accepted try and, with no `time_limit`, 1e12 for all draws;
#'   and a pilot of 128 tries, which allows 15 million edges in a minute.
#'
#' @section Time limits:
#' A call always reads its graph and finds the blocks, which takes a second or two for a million
#' rows. It also chooses its methods and makes its first few draws, except on a graph of 200,000
#' edges or more, where these stop at `time_limit` (or at 2 seconds, if that is later). A count is
#' then its proven bounds, draws are none, and edge probabilities are `NA` unless they are 0 or 1.
#' A test always makes its first draws. With `"exact"`, the limit stops only the making of draws.
#'
#' A call warns if the limit cuts it short. It also warns if it gives a whole result but takes over
#' 1.2 times the limit, as it may on a slow or busy machine, or under a very short limit.
#'
#' @section Exact answers:
#' These apply to each block, so a large graph of small blocks is no problem.
#' * A staircase: memory only.
#' * A band: 2,704,156 states, as for `s = t = 12`, and 1e12 operations.
#' * Windows open at either end: 1e12 operations, and memory. With `p` windows of one kind and `q`
#'   of the other, a count takes up to `4 * p * q` operations, and draws `8 * p * q` bytes. Edge
#'   probabilities take a pass for each distinct window.
#' * A frontier sweep: 1e12 operations, and memory.
#' * A planar block: 2^25 edges, 1e12 operations, and memory. A square board of side `m` has
#'   `m^3 / 6` moves. Draws keep 90 bytes for each, and edge probabilities 350.
#' * A nearly full block: 1e12 operations, and 2^20 states in the sweep of any part of the forbidden
#'   cells that is not a rectangle. A matrix may have 10 million such cells.
#' * A dense block: 40 rows for its count; 30 for draws and edge probabilities, in `8 * 2^n` bytes.
#' * A complex matrix: a sweep or a dense block, as above. One that is not square counts as an
#'   assignment, below.
#' * Exact arithmetic, where negative or complex entries cancel: 2e11 operations. Past that, a
#'   warning gives the relative error.
#' * An assignment: 1e12 operations, and memory. With `k` rows of one place and `m` edges, a count
#'   takes at most about `1.5 * m * 2^k` operations, and draws or edge probabilities `4 * m * 2^k`
#'   bytes. Narrow graphs and equal weights go much further. With equal weights the cost is learned
#'   on the way, so a table just past the limit may be refused only after some seconds. A block that
#'   can be padded to a square, as in [permatch-methods], also has the limits of that square.
#' * A pool of a pairing graph: 1e12 operations, and memory, which allows about 42 people with any
#'   weights. Narrow and nearly full pools go much further.
#' * A rule on loops: 20 people with one partner each, or 2e10 operations of backtracking.
#'
#' The digits in `exact` are `NA` past 12 million of them. They are also `NA` past 3e9 operations
#' (6e10 for `"exact"`), unless the log alone costs a good part of that, and where they would not
#' fit in memory or in `time_limit`.
#'
#' @section Band theory:
#' A band has `choose(s + t, t)` states of `t` entries each.
#' * `"perron"`, and the band functions: 2,704,156 states, 1e9 entries in all, and `t` up to 1e6.
#' * [band_moments()] with `"sinkhorn"` or `"custom"`: also 1e12 operations. With `"sinkhorn"`, a
#'   band with `s + t > 64` may have at most 2^25 edges.
#' * [band_theta()]: also 1e12 operations.
#' * [band_path()], [band_matching()]: any band, up to `n * t` = 1e12.
#' * [band_genfun()]: 1000 states, or 5000 with `bivariate = FALSE`.
#' * [genfun_poles()]: degree 600; past that, the dominant pole only.
#' * [genfun_moments()]: `order` 20, and `n` up to 1e15 or `Inf`.
#' @name permatch-limits
NULL
