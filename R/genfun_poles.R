#' A closed form for the counts of a band
#'
#' Splits the generating function of [band_genfun()] into partial fractions, which gives a formula
#' for the count at any number of rows. At `y = 1`, the function is the sum of
#' `coefficient / (1 - z / pole)^power` over the rows of the result. So if every `power` is 1, the
#' count for `n` rows is the sum of `coefficient / pole^n`, and the pole nearest to 0, the
#' *dominant* one, decides its growth.
#'
#' The poles are refined in high precision, and the result is checked against the function's series.
#'
#' @param genfun A result of [band_genfun()].
#' @return A data frame with a row for each term, the nearest pole first: `pole` and `coefficient`
#'   (complex), the pole's `multiplicity`, and the term's `power`, which runs from 1 to that. If the
#'   other poles cannot be had to full precision, as past degree 600, there is a warning, and only
#'   the dominant one is returned.
#' @references
#' Flajolet, P. and Sedgewick, R. (2009). *Analytic Combinatorics*. Cambridge University Press.
#' @family band theory
#' @examples
#' poles <- genfun_poles(band_genfun(1, 1))
#' poles
#' Re(sum(poles$coefficient / poles$pole^10)) # the count for 10 rows
#' @export
genfun_poles <- function(genfun) {
  check_given("genfun")
  terms <- read_genfun(genfun)
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  found <- .Call(C_poles, ws$handle, terms)
  if (length(found$pole) < found$degree) {
    warn(
      "Only the dominant pole is given: rounding would spoil the others, at degree ", found$degree,
      "."
    )
  }
  nearest <- order(signif(Mod(found$pole), 13), abs(Arg(found$pole)), -Im(found$pole), found$power)
  new_table(lapply(found[c("pole", "coefficient", "multiplicity", "power")], `[`, nearest))
}
