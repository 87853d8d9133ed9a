# The one way in for a user's column, or any other vector of values.
#
# A class may give its bits a meaning of its own: integer64 keeps whole numbers in the bits of
# doubles, and haven keeps codes that stand for missing values. So a classed vector is read only
# through its own is.na(), as.double() and as.character(), and the rest of the package sees plain
# vectors, factors, dates and times.

known_classes <- c("factor", "Date", "POSIXct", "difftime", "Surv")

# The package whose methods a class needs. Data from a file or from readRDS() may come without it.
class_packages <- c(integer64 = "bit64", haven_labelled_spss = "haven")

# `what` names the column in errors. With `labels`, the values only tell things apart, so any that a
# double cannot stand for become a factor. Names and dimensions stay. What is no vector of values is
# returned as it is, for the caller to refuse.
read_column <- function(x, what, labels = FALSE) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!is.object(x) || !is.atomic(x) || inherits(x, known_classes)) {
    return(x)
  }
  load_methods(x, what)
  absent <- as.vector(is.na(x))
  values <- switch(typeof(x),
    character = as.character(x), logical = as.logical(x), complex = as.complex(x), raw = as.raw(x),
    read_classed_numbers(x, absent, what, labels)
  )
  if (any(absent)) values[absent] <- NA
  if (length(dim(x)) > 1 && !is.factor(values)) {
    return(array(values, dim(x), dimnames(x)))
  }
  stats::setNames(values, names(x))
}

load_methods <- function(x, what) {
  for (class in intersect(class(x), names(class_packages))) {
    package <- class_packages[[class]]
    has_method <- !is.null(utils::getS3method("is.na", class, optional = TRUE))
    if (!has_method && !requireNamespace(package, quietly = TRUE)) {
      stop_input(what, " has class ", class, ". Install the ", package, " package to read it.")
    }
  }
}

read_classed_numbers <- function(x, absent, what, labels) {
  numbers <- replace(suppressWarnings(as.double(x)), absent, NA)
  rounded <- inherits(x, "integer64") && any(abs(numbers) >= 2^53, na.rm = TRUE)
  if (!labels && !rounded) {
    return(numbers)
  }
  text <- replace(as.vector(as.character(x)), absent, NA)
  if (labels) {
    same <- text == as.character(numbers) | text == as_names(numbers)
    if (!rounded && all(same, na.rm = TRUE)) {
      return(numbers)
    }
    return(factor(text, unique(text[order(numbers, text, method = "radix")])))
  }
  merged <- which(!duplicated(text) & duplicated(numbers))[1]
  if (!is.na(merged)) {
    stop_input(
      what, " has ", text[merged], ", which as a double would tie with another of its values. ",
      "Subtract the smallest value from them all."
    )
  }
  numbers
}

# Text in UTF-8, with any byte that is not valid there written out. Unlike text as read.csv() gives
# it, this can be sorted by its bytes and matched to patterns.
as_utf8 <- function(x) iconv(enc2utf8(x), "UTF-8", "UTF-8", sub = "byte")

# `table$name` is NULL if the table lacks that column, and NULL would pass for an argument that was
# left out. `given` are the expressions of some arguments, by name, and `caller` is where they are.
warn_of_absent_columns <- function(given, caller) {
  for (name in names(given)) {
    call <- given[[name]]
    if (function_name(call) != "$" || !is.name(call[[2]])) next
    table <- get0(as.character(call[[2]]), caller)
    if (is.data.frame(table) && is.null(suppressWarnings(eval(call, caller)))) {
      warn(
        "`", name, "` is ignored, since `", deparse1(call), "` is NULL. `", call[[2]], "` has ",
        name_items("column", quoted(names(table)), 30), "."
      )
    }
  }
}
