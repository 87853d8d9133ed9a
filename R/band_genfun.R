#' The generating function of a band
#'
#' Finds one formula that holds the counts of a [band_graph()] for every number of rows. The
#' *generating function* `G(y, z)` is the sum of `y^theta * z^n` over all the matchings of every
#' size `n`, where `theta` is the number of *forced* rows, those with `p[i] = i - s`. So the
#' coefficient of `z^n` in `G(1, z)` is the count for `n` rows. Give the result to [genfun_poles()]
#' or [genfun_moments()].
#'
#' The function is a ratio of polynomials with whole coefficients. It is given in lowest terms, with
#' the denominator 1 at `z = 0`.
#'
#' @details
#' The series is computed modulo primes and at enough values of `y`. The Berlekamp-Massey algorithm
#' finds its shortest recurrence, and interpolation and Chinese remaindering then give the
#' coefficients. The result is checked on further terms, with a new prime and a new `y`.
#' @inheritParams band_graph
#' @param bivariate `TRUE` for `G(y, z)`, or `FALSE` for `G(1, z)`, which has the counts alone and
#'   is cheaper.
#' @return A data frame with a row for each non-zero term: its `part` (`"numerator"` or
#'   `"denominator"`), its powers of `z` and `y`, its `coefficient`, as text, and `bivariate`.
#'   It prints as a formula when that is short.
#' @references
#' Massey, J. L. (1969). Shift-register synthesis and BCH decoding. *IEEE Transactions on
#' Information Theory* 15, 122-127.
#'
#' Tsao, A. *Theoretical Analysis of Sequential Importance Sampling Algorithms for a Class of
#' Perfect Matching Problems*. Preprint.
#' @family band theory
#' @examples
#' band_genfun(2, 2)
#' band_genfun(3, 2, bivariate = FALSE)
#' @export
band_genfun <- function(s, t, bivariate = TRUE) {
  check_given("s", "t")
  band <- check_reach(s, t)
  bivariate <- check_flag(bivariate, "bivariate")
  way_out <- paste0("Use ", if (bivariate) "`bivariate = FALSE`, or ", "band_asymptotics().")
  check_states(band$s, band$t, most_genfun_states[[1 + bivariate]], way_out)
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  terms <- .Call(C_genfun, ws$handle, band$s, band$t, bivariate)
  columns <- c(list(part = genfun_parts[1 + terms$below]), terms[c("z", "y", "coefficient")])
  new_table(c(columns, list(bivariate = rep(bivariate, length(terms$z)))), "permatch_genfun")
}

most_genfun_states <- c(5000, 1000)
genfun_parts <- c("numerator", "denominator")

is_power <- function(x) is.numeric(x) && isTRUE(all(x >= 0 & x <= 5000 & x == floor(x)))

genfun_columns <- list(
  part = function(x) is.character(x) && all(x %in% genfun_parts),
  z = is_power, y = is_power,
  coefficient = function(x) {
    is.character(x) && all(
      grepl("^-?[0-9]+$", x, perl = TRUE, useBytes = TRUE) & nchar(x, "bytes") < 1e4
    )
  }
)

# Whether it was made with y = 1.
is_at_one <- function(genfun) FALSE %in% upgrade_result(genfun)[["bivariate"]]

# Whether the terms can be those of one rational function.
is_one_function <- function(genfun) {
  below <- genfun$part == "denominator"
  first <- below & genfun$z == 0
  identical(genfun$coefficient[first], "1") && genfun$y[first] == 0 && any(!below) &&
    !anyDuplicated(2 * (genfun$z * 1e4 + genfun$y) + below) &&
    max(genfun$z[!below]) < max(genfun$z[below])
}

# The terms as the core reads them.
read_genfun <- function(genfun) {
  check_result(genfun, genfun_columns, "genfun")
  if (!is_one_function(genfun)) {
    stop_input("`genfun` has terms missing or repeated. Use all of band_genfun()'s result.")
  }
  list(
    below = genfun$part == "denominator", z = as.integer(genfun$z), y = as.integer(genfun$y),
    coefficient = genfun$coefficient
  )
}

#' @rdname band_genfun
#' @param x A result of `band_genfun()`.
#' @param ... Ignored.
#' @export
print.permatch_genfun <- function(x, ...) {
  if (!has_columns(x, genfun_columns) || !is_one_function(x)) {
    print(as.data.frame(x), ...)
    return(invisible(x))
  }
  name <- if (is_at_one(x)) "G(z)" else "G(y, z)"
  sides <- split(as.data.frame(x), factor(x$part, genfun_parts))
  if (nrow(x) <= 60) {
    text <- paste0(name, " = (", format_terms(sides[[1]]), ") / (", format_terms(sides[[2]]), ")")
    cat(gsub("_", " ", strwrap(text, exdent = 4)), sep = "\n")
  } else {
    degrees <- function(power) paste(max(sides[[1]][[power]]), "/", max(sides[[2]][[power]]))
    cat(
      name, ": a ratio of polynomials of degrees ", degrees("z"), " in z",
      if (any(x$y > 0)) paste(" and", degrees("y"), "in y"), "\n", count_of(nrow(x), "term"),
      "; as.data.frame() lists them\n",
      sep = ""
    )
  }
  invisible(x)
}

# "_" stands for a space at which a line may not break.
format_terms <- function(terms) {
  power <- function(name) {
    ifelse(
      terms[[name]] == 0, "",
      paste0(name, ifelse(terms[[name]] == 1, "", paste0("^", terms[[name]])))
    )
  }
  size <- sub("-", "", terms$coefficient)
  size[size == "1" & terms$y + terms$z > 0] <- ""
  term <- gsub(" +", "_", trimws(paste(size, power("y"), power("z"))))
  sign <- ifelse(startsWith(terms$coefficient, "-"), "-_", "+_")
  sub("^[+]_", "", paste0(sign, term, collapse = " "))
}
