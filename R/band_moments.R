#' Exact variance of a sampler on a band
#'
#' Says exactly how good an importance sampler is on `band_graph(n, s, t)`, without making a draw.
#' The main result is `rel_var`: an estimate of the count from `m` draws has a relative standard
#' error of `sqrt(rel_var / m)`.
#'
#' The sampler is that of [sample_matchings()] with the same `method` and `proposal`, and with
#' `order = "top-down"`. That order is not the default of `"sinkhorn"`, and another order has
#' another variance.
#'
#' @inheritSection band_asymptotics Terms
#' @section Cost:
#' The cost does not grow with `n` past a few hundred rows, or a few thousand for `"sinkhorn"` on a
#' wide band. A `proposal` with weights may differ in every row, so its cost grows in proportion to
#' `n`. A call with `"sinkhorn"` or `"custom"` that would take over 1e12 operations is refused.
#'
#' Sinkhorn's scaling of a band is found to rounding error at any length, here and in the sampler.
#' The exception is a band with both `s + t > 64` and more than 2^25 edges. There the sampler has
#' only a rough scaling, and `band_moments()` refuses `"sinkhorn"`.
#'
#' @inheritParams band_asymptotics
#' @param n The number of rows: a vector of whole numbers, recycled if of length 1, as `s` and `t`
#'   are.
#' @param method The sampler: `"uniform"`, `"perron"`, `"sinkhorn"` or `"custom"`.
#' @param proposal For `"custom"`: a matrix or graph with `n` rows and columns. Each row chooses
#'   among the columns that leave a perfect matching, in proportion to its entries. These must be
#'   finite and not negative everywhere, and positive on every edge that a matching uses. One
#'   proposal serves all the bands, so `s` and `t` may vary but `n` may not. It cannot be a
#'   function.
#' @return A data frame with a row for each band:
#' * `n`, `s`, `t`, and `log_count`, the log of the number of matchings.
#' * `theta_mean`, `theta_var`: the mean and variance of `theta`, which do not depend on the
#'   sampler.
#' * `log_rho_mean`, `log_rho_var`: those of `log(rho)`.
#' * `rel_var`, `log_rel_var`: the relative variance, which is `Inf` past the range of a double, and
#'   its log. Rounding may hide a `rel_var` below about `n * 1e-15`.
#' @references
#' Sinkhorn, R. (1964). A relationship between arbitrary positive matrices and doubly stochastic
#' matrices. *Annals of Mathematical Statistics* 35, 876-879.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' band_moments(c(100, 200), 3, 2)
#' band_moments(c(100, 200), 3, 2, method = "perron")
#'
#' # Sinkhorn's scaling hurts on the first band, and helps on the second.
#' band_moments(12, c(2, 1), c(1, 3))$rel_var
#' band_moments(12, c(2, 1), c(1, 3), method = "sinkhorn")$rel_var
#'
#' # Each column is 0.7 times as likely as the one before.
#' band_moments(100, 3, 2, "custom", proposal = 0.7^col(diag(100)))
#' @export
band_moments <- function(n, s, t, method = "uniform", proposal = NULL) {
  check_given("n", "s", "t")
  method <- check_choice(method, "method", c(methods_with("band_variance"), tabled_methods))
  bands <- recycle(
    c(list(n = check_wholes(n, "n", high = most_rows)), check_reach(s, t, check_wholes))
  )
  proposal <- read_band_proposal(proposal, method, bands$n)
  trimmed <- lapply(bands[c("s", "t")], pmin, pmax(bands$n - 1, 0))
  Map(check_states, trimmed$s, trimmed$t)
  if (method %in% tabled_methods) check_tabled_work(bands$n, trimmed$s, trimmed$t, proposal)
  moments <- moments_of(bands$n, bands$s, bands$t, method, proposal)
  excess <- moments$log1p_rel_var
  moments$log1p_rel_var <- NULL
  variance <- list(rel_var = expm1(excess), log_rel_var = excess + log(-expm1(-excess)))
  new_table(c(lapply(bands, as.integer), moments, variance))
}

# The methods whose rows choose in proportion to a table (src/band/proposal.h). They lack the trait
# "band_variance", with which a count would take these moments for its own, whatever its table or
# the order that it found.
tabled_methods <- c("sinkhorn", "custom")

read_band_proposal <- function(proposal, method, n) {
  if (is.null(proposal) == method_has(method, "proposal")) {
    stop_input("`proposal` and ", name_methods("proposal"), " go together. Give both, or neither.")
  }
  if (is.null(proposal)) {
    return(NULL)
  }
  if (is.function(proposal)) {
    stop_input(
      "`proposal` cannot be a function here: exact moments need a fixed number for each row and ",
      "column, and a function's answer may depend on the columns on offer or on earlier calls. ",
      "Give a matrix, or estimate the variance from the weights of sample_matchings()."
    )
  }
  table <- read_graph(proposal, "proposal")
  if (!is_plain_square(table)) stop_argument("proposal", "a square matrix", proposal)
  if (any(n != table$n)) {
    stop_input(
      "`proposal` has ", count_of(table$n, "row"), ", and `n` is ",
      format_whole(n[n != table$n][1]), ".",
      if (any(n != n[1])) " One proposal serves one `n`: make a call for each."
    )
  }
  read_proposal(table, table$n)
}

moments_of <- function(n, s, t, method, proposal = NULL) {
  columns <- c(
    "log_count", "theta_mean", "theta_var", "log_rho_mean", "log_rho_var", "log1p_rel_var"
  )
  for_each_band(list(n, s, t), columns, function(ws, n, s, t) {
    .Call(C_band_moments, ws$handle, n, s, t, method, proposal)
  })
}

moments_work <- function(n, s, t) 1e4 + 15 * band_moves(s, t) * pmin(n, 50 + 12 * (s + t))
