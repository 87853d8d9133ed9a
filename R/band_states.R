#' The states and moves of a band
#'
#' Rows of a band choose in turn, from the top. At row `i` the free columns in reach are
#' `i - n_1`, `i + 1 - n_2`, ..., `i + t - 1 - n_t` and `i + t`, and the *state* is
#' `s >= n_1 >= ... >= n_t >= 0`. Choice `j` takes the `j`-th of these columns. A state with
#' `n_1 = s` is *forced*: it has only choice 1. The matchings of `n` rows are the walks of `n`
#' moves from the start, which is all zeros, back to it.
#'
#' @inheritParams band_graph
#' @param remaining The rows left, this one included: a whole number from 1. With `Inf` the result
#'   is the Perron kernel; otherwise it is the kernel of exactly uniform draws, on the states from
#'   which the matching can be finished.
#' @return `band_states()`: a data frame with a row for each of the `choose(s + t, t)` states:
#' * `state`: as text, such as `"2,1"`.
#' * `forced`: logical.
#' * `perron`: the right Perron vector of the transition matrix, 1 at the start.
#' * `stationary`: the share of a long uniform matching's rows that is spent in the state.
#'
#' `band_transitions()`: a data frame with a row for each move: the states `from` and `to`, the
#' `choice`, and its `probability`.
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
