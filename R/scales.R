# Values and their limits as plain numbers on one scale.

scale_of <- function(x, name) {
  if (is.character(x) || is.factor(x)) stop_text(x, paste0("`", name, "`"))
  scale <- class(x)[class(x) %in% c("Date", "POSIXt", "difftime")]
  numbers <- is.numeric(x) || (is.logical(x) && all(is.na(x)))
  if (NCOL(x) != 1 || (length(scale) == 0 && !numbers)) {
    stop_argument(name, "a vector of numbers, dates or time differences", x)
  }
  # Infinite limits fit every scale.
  if (length(scale) == 1) scale else if (any(is.finite(x))) "numeric" else NA_character_
}

# `names` are what the user calls the elements of `data`.
on_one_scale <- function(data, names = base::names(data)) {
  # Plain numbers are the usual case, and the rest of this is much of a small call.
  if (all(vapply(data, function(x) is.double(x) && is.null(attributes(x)), NA))) {
    return(as.list(data))
  }
  data[] <- Map(read_column, data, backticked(names))
  scales <- stats::setNames(mapply(scale_of, data, names), names)
  differences <- data[scales %in% "difftime"]
  if (length(differences) > 0) scales[scales %in% "numeric"] <- NA
  scales <- scales[!is.na(scales) & !duplicated(scales)]
  if (length(scales) > 1) {
    stop_input(
      "`", names(scales)[1], "` is ", scales[1], " and `", names(scales)[2], "` is ", scales[2],
      ". Convert them to one class."
    )
  }
  lapply(data, function(x) {
    if (inherits(x, "difftime")) as.double(x, units = units(differences[[1]])) else as.double(x)
  })
}
