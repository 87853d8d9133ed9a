# Checks of arguments. Each returns its argument in the type that the code goes on to use.

stop_argument <- function(name, wanted, x) {
  stop_input("`", name, "` must be ", wanted, ", not ", describe_value(x), ".")
}

backticked <- function(name) paste0("`", name, "`")

check_wholes <- function(x, name, low = 0, high = Inf, infinite = FALSE) {
  delayedAssign("wanted", paste0("a whole number, ", low, " or more"))
  x <- read_column(x, backticked(name))
  if (!is.numeric(x)) stop_argument(name, wanted, x)
  x <- as.double(x)
  bad <- which(is.na(x) | x < low | x != floor(x) | (x == Inf & !infinite))[1]
  if (!is.na(bad)) {
    stop_argument(if (length(x) > 1) paste0(name, "[", bad, "]") else name, wanted, x[bad])
  }
  if (any(x > high & x < Inf)) {
    stop_limit(
      "`", name, "` is ", format_whole(max(x[x < Inf])), ", and the limit is ", format_whole(high),
      ". Use a smaller one."
    )
  }
  x
}

check_whole <- function(x, name, low = 0, high = Inf, infinite = FALSE) {
  if (length(x) != 1) stop_argument(name, "one whole number", x)
  plain <- is.numeric(x) && !is.object(x)
  if (plain && is.finite(x) && all(x >= low, x <= high, x == floor(x))) {
    return(as.double(x))
  }
  check_wholes(x, name, low, high, infinite)
}

check_positive <- function(x, name, below = NULL) {
  if (is.object(x)) x <- read_column(x, backticked(name))
  if (!is.numeric(x) || !isTRUE(x > 0) || any(x >= below)) {
    stop_argument(name, paste(c("a number above 0", below), collapse = " and below "), x)
  }
  as.double(x)
}

check_flag <- function(x, name) {
  if (!is.logical(x) || length(x) != 1 || is.na(x)) stop_argument(name, "TRUE or FALSE", x)
  x[[1]]
}

check_choice <- function(x, name, choices, abbreviated = FALSE) {
  if (abbreviated && is.character(x) && !anyNA(pmatch(x, choices))) x <- choices[pmatch(x, choices)]
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    stop_argument(name, paste("one of", toString(quoted(choices))), x)
  }
  as.vector(x)
}

check_given <- function(...) {
  for (name in c(...)) {
    if (eval(call("missing", as.name(name)), parent.frame())) {
      stop_input("`", name, "` is missing, with no default.")
    }
  }
}

check_no_dots <- function(...) check_dots_among(character(), ...)

# Arguments that users bring from the survival package or from this package's other functions.
other_names <- c(
  start.time = "A curve takes `from`.", conf.int = "An interval takes `level`.",
  to = "To leave out large values, give `subset` with a formula.",
  adjust = "Only truncation_test() adjusts. A slope takes `strata`, and a curve takes `group`."
)

check_dots_among <- function(.allowed, ...) {
  unknown <- setdiff(...names() %||% rep("", ...length()), .allowed)
  if (length(unknown) == 0) {
    return(invisible())
  }
  name <- unknown[1]
  stop_input(
    if (isTRUE(nzchar(name, TRUE))) {
      paste0("`", name, "` is no argument of this function")
    } else {
      "Too many arguments are given without names"
    },
    ". ", if (name %in% names(other_names)) other_names[[name]] else "Check its help page."
  )
}

# Arguments of length 1 are repeated to the length of the others.
recycle <- function(arguments) {
  sizes <- lengths(arguments)
  size <- c(sizes[sizes != 1], 1)[1]
  bad <- which(sizes != 1 & sizes != size)[1]
  if (!is.na(bad)) {
    stop_input(
      "`", names(bad), "` has length ", sizes[bad], " and `", names(size), "` has length ", size,
      ". Give them the same length, or give one of them length 1."
    )
  }
  lapply(arguments, function(x) if (length(x) == size) x else rep(unname(x), size))
}

# Within the limit, and granted by the system.
has_room <- function(bytes) .Call(C_has_room, bytes, memory_budget())

check_room <- function(bytes, what, way_out = "ask for less") {
  if (!has_room(bytes)) stop_memory(bytes, what, way_out)
}

# Results are plain data frames, which users may have cut or edited. `tests` has a function for
# each column that is needed.
has_columns <- function(x, tests) {
  is.data.frame(x) && all(vapply(names(tests), function(name) {
    isTRUE(tests[[name]](x[[name]])) && NROW(x[[name]]) == nrow(x)
  }, NA))
}

check_result <- function(x, tests, name = "x") {
  if (!has_columns(x, tests)) {
    stop_input(
      "`", name, "` must be a result of this package that still has its ",
      name_items("column", names(tests)), ", unchanged."
    )
  }
}
