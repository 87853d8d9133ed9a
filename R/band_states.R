#' The states and moves of a band
#'
#' Lists the states of the Markov chain by which Tsao's paper describes the matchings of a
#' [band_graph()], and the moves between them.
#'
#' Rows choose their columns in turn, from the top. The *state* records which columns in reach are
#' still free. It is `t` numbers, `s >= n_1 >= ... >= n_t >= 0`, and at row `i` it means that the
#' free columns are `i - n_1`, `i + 1 - n_2`, ..., `i + t - 1 - n_t` and `i + t`. Choice `j` takes
#' the `j`-th of these. A state with `n_1 = s` is *forced*: its first column must be taken now, so
#' it has only choice 1. The matchings of `n` rows are the walks of `n` moves that begin and end at
#' the state of all zeros.
#'
#' @inheritParams band_graph
#' @param remaining The number of rows left, this one included: a whole number from 1, or `Inf`.
#'   With a number, the probabilities are those that give exactly uniform matchings, and only the
#'   states from which a matching can be finished are listed. With `Inf` they are the limit for a
#'   long band, which the `"perron"` sampler uses.
#' @return `band_states()`: a data frame with a row for each of the `choose(s + t, t)` states:
#' * `state`: as text, such as `"2,1"`.
#' * `forced`: logical.
#' * `perron`: the Perron vector, which is the right eigenvector of the matrix of moves for its
#'   largest eigenvalue, scaled to 1 at the state of all zeros. In a long band, the number of ways
#'   to finish from each state is in proportion to it.
#' * `stationary`: the share of a long uniform matching's rows that is spent in the state.
#'
#' `band_transitions()`: a data frame with a row for each move: the states `from` and `to`, the
#' `choice`, and its `probability`.
#' @references
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' band_states(2, 2)
#' band_transitions(1, 1)
#' band_transitions(1, 1, remaining = 3)
#' @export
band_states <- function(s, t) {
  check_given("s", "t")
  band <- check_reach(s, t)
  states <- check_states(band$s, band$t)
  check_room(states * (100 + 3 * band$t), "The table of states", "use a narrower band")
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  new_table(.Call(C_band_states, ws$handle, band$s, band$t))
}

#' @rdname band_states
#' @export
band_transitions <- function(s, t, remaining = Inf) {
  check_given("s", "t")
  band <- check_reach(s, t)
  remaining <- check_whole(remaining, "remaining", 1, infinite = TRUE)
  states <- check_states(band$s, band$t)
  bytes <- states * (100 + 3 * band$t) + 40 * band_moves(band$s, band$t)
  check_room(bytes, "The table of moves", "use a narrower band")
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  moves <- .Call(C_band_transitions, ws$handle, band$s, band$t, remaining)
  new_table(list(
    from = moves$state[moves$from], to = moves$state[moves$to], choice = moves$choice,
    probability = moves$probability
  ))
}
