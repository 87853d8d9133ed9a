#' Domino tilings of a board
#'
#' Makes the graph whose perfect matchings are the ways to cover a board with dominoes, which
#' physicists call dimer coverings. The board may be a box in any number of dimensions, or any
#' region in one. In two dimensions, `plot()` shows a draw as a tiling, and edge probabilities on
#' the board.
#'
#' Colour the cells like a chessboard, so that each domino covers one cell of each colour. The cells
#' with the colour of the box's first cell are the graph's rows, and the others are its columns,
#' each in the order of an R array. If one colour has fewer cells, it is made up with rows or
#' columns that have no edges, and there is no tiling.
#'
#' @param dims The length of each side: whole numbers, in any number of dimensions. Or a mask: a
#'   logical matrix or array, which is `TRUE` for the cells to cover.
#' @param periodic Whether the sides wrap around: one logical value, or one for each side. A side
#'   that wraps must be even, or 1. One of length 2 joins its cells twice, which is a weight of 2.
#' @return A graph, of class [bigraph].
#' @references
#' Kasteleyn, P. W. (1961). The statistics of dimers on a lattice. *Physica* 27, 1209-1225.
#'
#' Propp, J. (2003). Generalized domino-shuffling. *Theoretical Computer Science* 303, 267-301.
#' @family graphs
#' @examples
#' count_matchings(lattice_graph(c(8, 8)))
#' count_matchings(lattice_graph(c(4, 4), periodic = TRUE))
#'
#' # The two cells of each domino, beside its chance.
#' cells <- which(matrix(TRUE, 2, 3), arr.ind = TRUE)
#' first_colour <- rowSums(cells) %% 2 == 0
#' chances <- edge_probabilities(lattice_graph(c(2, 3)))
#' cbind(
#'   cells[first_colour, ][chances$row, ], cells[!first_colour, ][chances$column, ],
#'   chance = chances$probability
#' )
#'
#' # A random tiling of an Aztec diamond is frozen outside the arctic circle.
#' away <- abs(1:80 - 40.5)
#' diamond <- lattice_graph(outer(away, away, "+") <= 40)
#' set.seed(1)
#' plot(sample_matchings(diamond))
#' @export
lattice_graph <- function(dims, periodic = FALSE) {
  check_given("dims")
  mask <- read_mask(dims)
  dims <- check_wholes(dim(mask) %||% dims, "dims")
  if (length(dims) == 0) stop_argument("dims", "the length of at least one side", dims)
  periodic <- check_periodic(periodic, dims)
  cells <- if (any(dims == 0)) 0 else prod(dims)
  check_room(cells * (50 + 60 * sum(dims > 1)), "A lattice with these `dims`", "use a smaller one")
  inside <- as.vector(mask %||% rep(TRUE, cells))
  cell <- which(inside) - 1
  stride <- cumprod(c(1, dims))
  from <- to <- weight <- numeric()
  odd <- logical(cells)
  for (side in which(dims > 1 & cells > 0)) {
    place <- cell %/% stride[side] %% dims[side]
    odd[inside] <- xor(odd[inside], place %% 2 == 1)
    after <- cell + ((place + 1) %% dims[side] - place) * stride[side]
    linked <- inside[after + 1] & (place < dims[side] - 1 | (periodic[side] && dims[side] > 2))
    from <- c(from, cell[linked] + 1)
    to <- c(to, after[linked] + 1)
    weight <- c(weight, rep(1 + (periodic[side] && dims[side] == 2), sum(linked)))
  }
  row <- from + odd[from] * (to - from)
  graph <- sparse_graph(
    max(sum(odd), sum(inside) - sum(odd)), cumsum(inside & !odd)[row], cumsum(odd)[from + to - row],
    weight
  )
  graph$lattice <- pack_region(dims, inside)
  graph
}

# NULL if `dims` holds lengths.
read_mask <- function(dims) {
  if (is.data.frame(dims)) dims <- as.matrix(read_frame(dims, "dims"))
  dims <- read_column(dims, "`dims`")
  if (is.numeric(dims) && sum(dim(dims) > 1) > 1 && all(dims %in% 0:1)) {
    stop_input("`dims` is a table of 0 and 1. For a mask, give `dims == 1`.")
  }
  if (!is.logical(dims) || is.null(dim(dims))) {
    return(NULL)
  }
  if (anyNA(dims)) {
    at <- toString(arrayInd(which(is.na(dims))[1], dim(dims)))
    stop_input("`dims` is a mask with a missing entry at [", at, "]. Use FALSE to leave it out.")
  }
  dims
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
