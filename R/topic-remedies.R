#' When an error bar is not reliable
#'
#' Random methods can fail without any sign in their own error bars. Importance sampling can miss
#' the rare draws that carry most of the count, and a Markov chain can look settled when it is
#' stuck. The package checks for both. A result that fails a check is *flagged*: it comes with a
#' warning, and its column `reliable` is `FALSE` (for draws, `unreliable` is `TRUE`). The importance
#' weights of draws are checked later, when you give them to `summary()`, [matching_mean()] or
#' [resample_matchings()]. This page says what to do about a flag, and what the checks are.
#' [permatch-methods] defines *importance weight*, *worm*, *pilot* and *scaled matrix*.
#'
#' @section What to do:
#' 1. Use `method = "auto"`, with `order = "auto"` and `draws = NULL`. Where importance sampling
#'    fails, it turns to methods whose cost grows only polynomially.
#' 2. Raise `time_limit`. The work is planned to fit it, so this helps even if the limit was not
#'    reached. More `threads`, or a `cluster`, get more done in that time.
#' 3. For a count, report `log_min` and `log_max`. They are proven, and hold whatever the draws did.
#' 4. Try `method = "exact"`, which says so if it is out of reach.
#' 5. If the warning says that the chain gets stuck in its moves, part of the graph is nearly
#'    frozen, as a lattice can be near its boundary. For a count, try `"beam"`.
#' 6. If chains disagree because edges of very small weight tie separate parts together, raise
#'    `tolerance`, so that `"auto"` can drop those edges, or set their weights to 0 yourself. Each
#'    part is then solved by itself, and may be small enough to solve exactly.
#'
#' For a test, raise `draws`. The p-value is valid as it stands, but may be much too large.
#'
#' @section Checks on importance weights:
#' The *effective sample size* of draws with importance weights `w` is `sum(w)^2 / sum(w^2)`. It is
#' about the number of equally weighted draws that they are worth. A result is flagged when
#' * it rests on fewer than 20 draws;
#' * the effective sample size is below both 100 and half the draws;
#' * the largest weights have a heavy tail: Hill's estimate of the tail's Pareto shape is above 0.7,
#'   the threshold of Vehtari and others (2024);
#' * for `"uniform"` on a band, the exact variance shows that the effective sample size is that low;
#'   or
#' * the estimate is outside its proven bounds. One that passes the other checks, and is within four
#'   standard errors of the bound, is moved to the bound, which is nearer the truth.
#'
#' No check is needed for `"perron"`, for `"rejection"`, or for weights that are known to be equal.
#' Nor is one needed for 20 or more annealing runs, if at most 5% have the weight 0 and the logs of
#' the rest pass a test of normality.
#'
#' The interval for a count is the log count plus or minus a quantile of Student's t times the
#' relative standard error, except as [permatch-methods] says for annealing and rejection.
#' Importance weights are skewed, which makes an estimate more often too low than too high, so the
#' upper end is raised by an allowance for the skewness of the sample (Hall 1992). Annealing's runs
#' get fewer degrees of freedom instead. For `"uniform"` and `"perron"` on a band, the standard
#' error uses the exact variance of a weight where that is cheap to find, and the upper end is then
#' not raised.
#'
#' @section Checks on Markov chains:
#' A result of the worm is flagged when
#' * chains from different starts still disagree at the end of the pilot (Gelman and Rubin 1992), or
#'   a whole chain turns out to be worth under two independent draws;
#' * the chain fails the check for traps, below;
#' * a quarter of the pilot's steps went on worms that never closed; or
#' * edge probabilities rest on fewer than 20 chains.
#'
#' A *trap* is a set of matchings that the chain neither enters nor leaves. Chains that all start
#' outside it agree with each other, and are all wrong. So the pilot looks for pairs that never
#' changed in a long run, although the scaled matrix says that they often should. It builds a start
#' in which those pairs are changed, and runs the chain from there. If they do not change back, even
#' in longer runs, the warning says that chains from different starts disagree. More draws would not
#' help, so the call then stops early.
#'
#' The switch chain is flagged on any graph where it is not known to reach every matching, and on a
#' graph with weights where its `steps` are too few to pass the check for traps.
#'
#' @section Other checks:
#' In a [pairing_graph()], a cluster of an odd number of people needs one pair that leads out of it.
#' If all such pairs have very small weights, every method but `"exact"` can miss whole families of
#' pairings. So a count by `"anneal"` is flagged whenever the worm would be. A count by
#' `"lookahead"` is flagged if short runs of the worm find a pairing whose importance weight would
#' exceed that of all the draws together (after Chatterjee and Diaconis 2018). That finds a missed
#' share of about a tenth or more.
#'
#' Any estimate or draw of an assignment is flagged if its log weights are so far apart that they
#' could not be scaled into the range of a double.
#'
#' Short of a proof, no check is certain. A second method that agrees is good evidence, and so is a
#' `plot()` of a count whose running estimate does not jump.
#'
#' @references
#' Chatterjee, S. and Diaconis, P. (2018). The sample size required in importance sampling. *Annals
#' of Applied Probability* 28, 1099-1135.
#'
#' Gelman, A. and Rubin, D. B. (1992). Inference from iterative simulation using multiple sequences.
#' *Statistical Science* 7, 457-472.
#'
#' Hall, P. (1992). *The Bootstrap and Edgeworth Expansion*. Springer.
#'
#' Vehtari, A., Simpson, D., Gelman, A., Yao, Y. and Gabry, J. (2024). Pareto smoothed importance
#' sampling. *Journal of Machine Learning Research* 25(72), 1-58.
#' @examples
#' # The uniform sampler fails on a long band, and says so. "auto" does not fail.
#' set.seed(1)
#' band <- band_graph(300, 3, 2)
#' count_matchings(band, "uniform", draws = 1000)
#' count_matchings(band)
#' @name permatch-remedies
NULL
