#' The dimer graph of a box
#'
#' Its perfect matchings are the ways to cover a box of cells with dominoes. The cells are taken in
#' the order of an R array. Those of the first cell's colour are the rows, and the others the
#' columns.
#'
#' @param dims The length of each side: whole numbers, in any number of dimensions. A box with an
#'   odd number of cells gets a last column without edges, and has no matching.
#' @param periodic Whether the sides wrap around: one logical value, or one for each side. A side
#'   that wraps must be even, or 1. One of length 2 joins its cells twice, which is a weight of 2.
#' @return A graph, of class [bigraph].
#' @family graphs
#' @examples
#' count_matchings(lattice_graph(c(8, 8)))
#' count_matchings(lattice_graph(c(4, 4), periodic = TRUE))
#' @export
lattice_graph <- function(dims, periodic = FALSE) {
  check_given("dims")
  dims <- check_wholes(dims, "dims")
  if (length(dims) == 0) stop_argument("dims", "the length of at least one side", dims)
  periodic <- check_periodic(periodic, dims)
  cells <- if (any(dims == 0)) 0 else prod(dims)
  check_room(cells * (40 + 60 * sum(dims > 1)), "A lattice with these `dims`", "use a smaller one")
  cell <- seq_len(cells) - 1
  stride <- cumprod(c(1, dims))
  from <- to <- weight <- colour <- numeric()
  for (side in which(dims > 1 & cells > 0)) {
    place <- cell %/% stride[side] %% dims[side]
    colour <- if (length(colour) == 0) place else colour + place
    linked <- place < dims[side] - 1 | (periodic[side] && dims[side] > 2)
    from <- c(from, cell[linked])
    to <- c(to, (cell + ((place + 1) %% dims[side] - place) * stride[side])[linked])
    weight <- c(weight, rep(1 + (periodic[side] && dims[side] == 2), sum(linked)))
  }
  # Cells 2k and 2k + 1 differ in colour, so each is number k + 1 of its own.
  flipped <- colour[from + 1] %% 2 == 1
  row <- ifelse(flipped, to, from)
  sparse_graph(ceiling(cells / 2), row %/% 2 + 1, (from + to - row) %/% 2 + 1, weight)
}

check_periodic <- function(periodic, dims) {
  if (!is.logical(periodic) || anyNA(periodic) || !length(periodic) %in% c(1, length(dims))) {
    stop_argument("periodic", "TRUE or FALSE, once or for each side", periodic)
  }
  periodic <- rep_len(periodic, length(dims))
  odd <- dims[periodic & dims > 1 & dims / 2 != floor(dims / 2)]
  if (length(odd) > 0) {
    stop_input(
      "`dims` has a periodic side of odd length ", odd[1], ", so the lattice is not bipartite. ",
      "Make that side even, or not `periodic`."
    )
  }
  periodic
}
