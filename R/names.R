# Names as people type them: checked, matched exactly, and never mended in silence.

# Whole numbers are written in full, so that 100000 matches "100000".
as_names <- function(x) {
  whole <- if (is.double(x) && !is.object(x)) which(x == round(x) & abs(x) < 2^53)
  if (length(whole) == 0) {
    return(as.character(x))
  }
  text <- character(length(x))
  text[whole] <- sprintf("%.0f", x[whole] + 0) # which turns -0 into 0
  text[-whole] <- as.character(x[-whole])
  text
}

# What is left of a name without its case and spaces, the no-break one and a byte-order mark too.
loose_name <- function(x) {
  x <- tolower(gsub("[[:space:]\u00a0\ufeff]+", "", as_utf8(x), perl = TRUE))
  # Some systems write an accent apart from its letter, which shows no difference.
  apart <- "[a-z][\u0300-\u036f]+"
  if (!any(grepl(apart, x, perl = TRUE))) {
    return(x)
  }
  gsub(paste0(apart, "|[\u00c0-\u024f\u1e00-\u1eff]"), "?", x, perl = TRUE)
}

read_names <- function(x, name, warn = TRUE) {
  x <- read_column(x, backticked(name), labels = TRUE)
  if (!is.atomic(x) || is.null(x) || is.logical(x) || NCOL(x) != 1) {
    stop_argument(name, "a vector of names, or their number", x)
  }
  labels <- as_names(x)
  check_rows(is.na(x) | is_blank(labels), paste0("`", name, "` has no name"), "Fill it in.")
  again <- anyDuplicated(labels)
  if (again > 0) {
    stop_input(
      "`", name, "` has ", quoted(labels[again]), " more than once, at ",
      name_items("position", which(labels == labels[again])), ". Give each a name of their own."
    )
  }
  if (warn && !is.numeric(x)) warn_of_lookalikes(labels, paste0("`", name, "`"))
  labels
}

# More names than this were not typed by hand, and would be slow to compare.
most_typed_names <- 1e5

warn_of_lookalikes <- function(labels, what) {
  loose <- if (length(labels) <= most_typed_names) loose_name(labels)
  again <- anyDuplicated(loose)
  if (again > 0) {
    warn(
      what, " has ", quoted(labels[match(loose[again], loose)]), " and ", quoted(labels[again]),
      ", which differ only in case or spaces, or in accents. They are taken to be different."
    )
  }
}

# The `known` name that each name differs from only in case, spaces or accents, or that is
# the same number, as "007" is 7; or NA.
nearest_names <- function(x, known) {
  loose <- loose_name(c(x, as_names(known)))
  number <- suppressWarnings(as.numeric(loose))
  alike <- function(key) match(key[seq_along(x)], key[-seq_along(x)], incomparables = NA)
  # Longer numbers may differ in digits that a double lacks.
  known[pmin(alike(loose), alike(replace(number, abs(number) > 2^53, NA)), na.rm = TRUE)]
}

# The place of each name among the `known` ones, which are those of `whose`.
match_names <- function(x, known, what, whose = "`who`", advice = NULL) {
  place <- match(x, known)
  unknown <- unique(x[is.na(place)])
  if (length(unknown) == 0) {
    return(place)
  }
  unknown <- as_names(unknown)
  near <- nearest_names(unknown[1], known)
  others <- quoted(unknown[-1])
  stop_input(
    what, " has ", quoted(unknown[1]), ", which is not in ", whose,
    if (length(others) > 0) {
      paste("; nor", if (length(others) > 1) "are the" else "is the", name_items("name", others, 5))
    },
    if (is.na(near)) ". Correct it, or add it there.",
    if (!is.na(near)) paste0(". Did you mean ", quoted(near), "?"), advice
  )
}
