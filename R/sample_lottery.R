#' Draw a lottery with given chances
#'
#' Draws sets of pairs so that each pair is in a draw with exactly its chance. In every draw, each
#' row's and each column's number of partners is the total of its chances, rounded up or down, and
#' so is the number of all pairs. A total that is a whole number is therefore always met.
#'
#' Use it when the chances are already decided, by [lottery_chances()] or by a published rule. Do
#' not give chances to [sample_matchings()] as weights: a pair's weight is not its chance.
#'
#' @param chances Numbers from 0 to 1, as one of:
#' * a matrix of any shape, dense or sparse, with the chance that each row takes each column;
#' * a data frame with the columns `row`, `column` and `probability`, such as a result of
#'   [lottery_chances()] or [edge_probabilities()]. It lists no pair twice, and a pair that it does
#'   not list has chance 0. Labels may be factors, text or numbers.
#' @param draws The number of independent draws.
#'
#' @details
#' The method is dependent rounding. It shifts chance around a cycle of undecided pairs, one way or
#' the other with the odds that keep every mean, until each chance is 0 or 1. A draw takes time in
#' proportion to the number of pairs whose chance is not 0. Many lotteries have the same chances,
#' and this one promises nothing about which pairs are drawn together.
#'
#' A total within `1e-8` of a whole number counts as whole, so three thirds make 1. No pair's chance
#' moves by more than about the sum of all such gaps. Chances are held to 52 binary places. One
#' that is within `3e-15` of 0 or 1, or up to `1e-8` beyond it, counts as 0 or 1.
#'
#' Chances that were published to a few decimals are taken as they are, so a pupil whose chances add
#' up to 0.99 gets no seat in 1% of the draws. There is a warning if all the rows' totals, or all
#' the columns', are whole but for such rounding. The last example shows how to restore them.
#'
#' In a result of [edge_probabilities()], a line with `NA` for its row or its column stands for
#' empty places. It is no pair, and is not drawn. A plain table is read in the same way if every row
#' (or every column) has just one such line, which makes its total whole. Any other missing label
#' is an error.
#'
#' [set.seed()] decides the draws, whatever `options(permatch.threads)` is.
#' @return A data frame with a line for each pair of each draw: `draw`, `row`, `column`, and `line`
#'   if `chances` has that column. For a table, the last three are its own columns, with their types
#'   and levels, and a draw's pairs are in its order. For a matrix, pairs are in the order of their
#'   rows and columns, which are factors of its names or, without names, numbers.
#' @references Gandhi, R., Khuller, S., Parthasarathy, S. and Srinivasan, A. (2006). Dependent
#'   rounding and its applications to approximation algorithms. *Journal of the ACM* 53, 324-360.
#' @seealso [lottery_chances()] finds the best chances under a cap.
#' @examples
#' # Each pupil gets one school. North has two seats, and South has one.
#' chances <- rbind(
#'   Ann = c(North = 0.75, South = 0.25), Bo = c(0.75, 0.25), Cy = c(0.5, 0.5)
#' )
#' set.seed(1)
#' sample_lottery(chances)
#'
#' # Over many draws, each pair comes up as often as was promised.
#' drawn <- sample_lottery(chances, 10000)
#' table(drawn$row, drawn$column) / 10000
#'
#' # Rounded chances: scale the pupils to one seat and the schools to their seats, in turn.
#' rounded <- rbind(Ann = c(North = 0.67, South = 0.33), Bo = c(0.67, 0.33), Cy = c(0.67, 0.33))
#' seats <- c(North = 2, South = 1)
#' for (turn in 1:100) {
#'   rounded <- rounded / rowSums(rounded)
#'   rounded <- sweep(rounded, 2, seats / colSums(rounded), "*")
#' }
#' sample_lottery(rounded)
#' @export
sample_lottery <- function(chances, draws = 1) {
  check_given("chances")
  draws <- check_whole(draws, "draws", 0, .Machine$integer.max)
  if (isTRUE(attr(chances, "pairing"))) {
    stop_input(
      "`chances` are those of a pairing graph, and a lottery keeps rows and columns apart, so it ",
      "could give one person two partners. sample_matchings() draws pairings with these chances."
    )
  }
  pairs <- if (is.data.frame(chances)) table_chances(chances) else matrix_chances(chances)
  check_lottery_size(pairs$chance, draws)
  warn_of_rounded_chances(pairs)
  drawn <- draw_lottery(pairs, draws)
  sizes <- rep.int(nrow(drawn), draws)
  if (nrow(drawn) > 0) sizes <- sizes - (drawn[nrow(drawn), ] == 0L)
  dim(drawn) <- NULL
  # An index of 0, which ends a draw that has one pair fewer, selects nothing.
  new_table(c(list(draw = rep.int(seq_len(draws), sizes)), lapply(pairs$shown, `[`, drawn)))
}

# Published chances have few decimals, so a total that was meant to be whole may miss by up to half
# of the last decimal for each chance. A side looks rounded if all its totals are that close, and
# within `most_rounding_gap`.
most_published_decimals <- 6
most_rounding_gap <- 0.03

warn_of_rounded_chances <- function(pairs) {
  fits <- function(decimals, chance) all(abs(chance - round(chance, decimals)) < 1e-12)
  first <- utils::head(pairs$chance, 100) # which rules most lotteries out at once
  decimals <- Find(\(k) fits(k, first) && fits(k, pairs$chance), seq_len(most_published_decimals))
  if (is.null(decimals) || length(first) == 0) {
    return(invisible())
  }
  for (side in c("row", "column")) {
    total <- rowsum(cbind(as.double(pairs$chance), 1), pairs[[side]], reorder = FALSE)
    gap <- abs(total[, 1] - round(total[, 1]))
    close <- gap <= pmin((total[, 2] + 1) * 10^-decimals / 2, most_rounding_gap) + chance_tolerance
    if (!all(close, total[, 1] > 0.5) || all(gap <= chance_tolerance)) next
    worst <- which.max(gap)
    return(warn(
      "The chances look rounded: those of ", side, " ",
      quoted(as_names(pairs$shown[[side]][!duplicated(pairs[[side]])][worst])), " add up to ",
      format(total[worst, 1], digits = 10), ", so in ", format(100 * gap[worst], digits = 2),
      "% of the draws it does not get exactly ", count_of(round(total[worst, 1]), "partner"),
      ". If the totals should be whole, give ",
      "the unrounded chances, or rescale them as in help(\"sample_lottery\")."
    ))
  }
}

# How far rounding may have moved a chance past 0 or 1, or a total from a whole number.
chance_tolerance <- 1e-8

# `pairs` are as R/chance-pairs.R reads them. Returns a column of their numbers for each draw.
draw_lottery <- function(pairs, draws, tolerance = chance_tolerance) {
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  chances <- list(
    rows = pairs$shape[1], columns = pairs$shape[2], row = pairs$row - 1L,
    column = pairs$column - 1L, chance = as.double(pairs$chance), tolerance = tolerance
  )
  .Call(C_draw_lottery, ws$handle, chances, new_key(), draws)[[1]]
}

# For each pair whose chance is not 0, in each draw.
lottery_work <- 50

check_lottery_size <- function(chance, draws) {
  lines <- draws * ceiling(sum(chance))
  check_room(32 * lines + 16 * draws, "A table of the pairs", "use fewer `draws`")
  if (lines > .Machine$integer.max) {
    stop_limit(
      "The draws would have ", format_whole(lines), " pairs, which no data frame can hold. Use ",
      "fewer `draws`."
    )
  }
  work <- lottery_work * length(chance) * draws
  if (work > most_exact_work) {
    stop_limit("The lottery would take ", format_work(work), ". Use fewer `draws`.")
  }
}
