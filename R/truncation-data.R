# From the user's columns to the checked data of a truncation test or curve.

# The columns y, lower, upper and perhaps x, event, and strata or group, at one length, after
# `subset` and `na_action`. `given` are the expressions that they came from, and `rows` their rows'
# names. `from_surv` says that they are the arguments of Surv(). An `adjust` is a result of
# read_adjust(), whose variables become columns too.
truncated_table <- function(columns, given, rows = NULL, subset = NULL, na_action = "na.omit",
                            from_surv = FALSE, adjust = NULL) {
  titles <- stats::setNames(mapply(short_name, given, names(columns)), names(columns))
  if (inherits(columns$y, "Surv")) {
    from_surv <- TRUE
    if (identical(attr(columns$y, "type"), "counting")) titles[["lower"]] <- "entry time"
    columns <- unpack_surv(columns)
  }
  for (name in c("strata", "group")) {
    columns[[name]] <- cross_groups(columns[[name]], name, length(columns$y))
  }
  columns <- columns[!vapply(columns, is.null, NA)]
  columns[] <- lapply(Map(read_column, columns, backticked(titles[names(columns)])), unpad)
  for (name in union("y", names(columns))) check_column(columns[[name]], name, length(columns$y))
  for (name in c("y", "lower", "upper")) scale_of(columns[[name]], titles[[name]])
  table <- new_table(lapply(recycle(columns), unname))
  if (length(rows) != nrow(table)) rows <- seq_len(nrow(table))
  table$row <- rows
  table[names(adjust$columns)] <- check_adjust_length(adjust, nrow(table))
  if (!is.null(subset)) table <- take_subset(table, read_column(subset, "`subset`"))
  kept <- drop_missing(table, na_action)
  dropped <- table$row[!table$row %in% kept$row]
  structure(
    list(
      columns = kept, titles = titles, dropped = dropped, from_surv = from_surv,
      adjust = adjust[c("titles", "terms", "label")]
    ),
    class = "truncated_table"
  )
}

# `frame` is that of a default method, to which a formula method may have handed its table;
# `caller` is the one that called it.
default_table <- function(frame, caller) {
  if (inherits(frame$y, "truncated_table")) {
    return(frame$y)
  }
  optional <- intersect(c("x", "event", "strata", "group"), names(frame))
  names <- c("y", "lower", "upper", optional)
  written <- function(name) eval(call("substitute", as.name(name)), frame)
  checked <- c(optional, intersect("adjust", names(frame)))
  warn_of_absent_columns(sapply(checked, written, simplify = FALSE), caller)
  adjust <- read_adjust(frame[["adjust"]], written("adjust"))
  truncated_table(mget(names, frame), lapply(names, written), adjust = adjust)
}

check_column <- function(x, name, size) {
  if (!typeof(x) %in% c("logical", "integer", "double", "character") || NCOL(x) != 1) {
    stop_argument(name, "a vector", x)
  }
  if (length(x) != size && (length(x) != 1 || name %in% c("x", "strata", "group"))) {
    stop_input("`", name, "` has length ", length(x), " and `y` has length ", size, ".")
  }
}

# The argument `name` is a variable or a list of them. The result is a factor with a level for each
# of their combinations, or NULL for none. It is NA where any of them is.
cross_groups <- function(variables, name, size) {
  if (!is.list(variables) || inherits(variables, "POSIXlt")) variables <- list(variables)
  variables <- lapply(Filter(Negate(is.null), unname(variables)), function(x) {
    x <- read_column(x, backticked(name), labels = TRUE)
    check_column(x, name, size)
    warn_of_stray_text(x, backticked(name))
    x
  })
  if (length(variables) == 0) {
    return(NULL)
  }
  code <- cross_codes(variables)
  member <- match(seq_len(max(code, 0, na.rm = TRUE)), code)
  labels <- do.call(paste, c(lapply(variables, function(x) group_labels(x[member])), sep = ", "))
  structure(code, levels = make.unique(labels, " "), class = "factor")
}

cross_codes <- function(variables) {
  cross <- function(a, b) dense_rank(as.double(a) * (length(b) + 1) + b)
  Reduce(cross, lapply(variables, group_codes))
}

group_labels <- function(x) if (is.numeric(x)) as_names(x) else as.character(x)

# In an order that owes nothing to the rows' or to the locale.
group_codes <- function(x) {
  if (is.character(x)) {
    groups <- unique(x[!is.na(x)])
    return(match(x, groups[order(as_utf8(groups), method = "radix")]))
  }
  x <- as.vector(unclass(x))
  match(x, sort(unique(x), method = "radix"))
}

warn_of_stray_text <- function(x, what) {
  if (!is.character(x) && !is.factor(x)) {
    return(invisible())
  }
  groups <- unique(as.character(x[!is.na(x)]))
  warn_of_lookalikes(groups, what)
  if (any(is_blank(groups))) {
    warn(what, " has blank cells, which are taken as a group. If they are missing, make them NA.")
  }
}

unpack_surv <- function(columns) {
  type <- attr(columns$y, "type")
  if (isTRUE(type %in% c("mcounting", "mright"))) {
    stop_input(
      "`y` has several kinds of event, as for competing risks: ",
      toString(quoted(attr(columns$y, "states"))), ". The test takes one kind at a time. Give ",
      "Surv() a logical status that is TRUE for that kind, which takes the others as censored."
    )
  }
  if (!isTRUE(type %in% c("counting", "right"))) stop_surv()
  parts <- if (type == "counting") c("lower", "y", "event") else c("y", "event")
  check_given_once(columns, parts)
  surv <- unclass(columns$y)
  for (k in seq_along(parts)) columns[[parts[k]]] <- surv[, k]
  columns
}

# As in model.frame(), a row whose `subset` is NA has a missing value.
take_subset <- function(table, subset) {
  size <- nrow(table)
  if (is.logical(subset) && length(subset) %in% c(1, size)) {
    table$y[is.na(subset)] <- NA
    subset <- which(rep_len(subset | is.na(subset), size))
  } else if (is.character(subset) && all(subset %in% table$row)) {
    subset <- match(subset, table$row)
  }
  if (!is.numeric(subset) || !(all(subset %in% 0:size) || all(subset %in% -size:0))) {
    stop_argument("subset", "a logical value for each row, or the rows' numbers or names", subset)
  }
  table[subset, , drop = FALSE]
}

drop_missing <- function(table, na_action) {
  incomplete <- !stats::complete.cases(table)
  if (is.character(na_action) && length(na_action) == 1 && nzchar(na_action)) {
    na_action <- get0(na_action, asNamespace("stats"), "function", ifnotfound = na_action)
  }
  if (!is.function(na_action %||% identity)) stop_argument("na.action", "a function", na_action)
  if (!any(incomplete)) {
    return(table)
  }
  kept <- tryCatch((na_action %||% identity)(table), error = function(e) NULL)
  if (!is.data.frame(kept) || !identical(names(kept), names(table)) || anyNA(kept)) {
    check_rows(
      incomplete, "A value is missing", "Use `na.action = na.omit` to drop them.", table$row
    )
  }
  kept
}

# Adds to the table its checked `windows`, the covariate of a test, and what rank_windows() does.
read_truncated <- function(table, closed) {
  data <- read_windows(table, "strata")
  columns <- data$columns
  covariate <- names(which(c(x = !is.null(columns[["x"]]), data$limited)))[1]
  if (is.null(covariate) || is.na(covariate)) {
    stop_input("Give `x`, `lower` or `upper`: there is nothing to test `y` against.")
  }
  x <- columns[[covariate]]
  x_value <- read_covariate(x, table$titles[[covariate]])
  data$windows$x_rank <- dense_rank(x_value)
  data <- c(data, list(
    covariate = covariate, x_title = table$titles[[covariate]], x_value = x_value,
    nominal = (is.character(x) || is.factor(x)) && !is.ordered(x) && max(x_value) > 2
  ))
  close_windows(data, closed)
}

# Values will move only among rows that agree on the column `within`.
read_windows <- function(table, within) {
  columns <- table$columns
  if (nrow(columns) == 0) {
    stop_input(
      "`y` has no complete rows; ", length(table$dropped), " have a missing value. ",
      "Look for a column that is all NA. For no limit, use -Inf or Inf."
    )
  }
  windows <- on_one_scale(columns[c("y", "lower", "upper")], table$titles[c("y", "lower", "upper")])
  advice <- "Only limits may be infinite."
  check_rows(is.infinite(windows$y), "`y` is infinite", advice, columns$row)
  event <- read_event(columns, windows, table$titles[["event"]])
  c(table, list(
    limited = vapply(windows[c("lower", "upper")], function(limit) any(is.finite(limit)), NA),
    censored = any(event == 0), stratum = dense_rank(unclass(columns[[within]]) %||% (0 * event)),
    windows = new_table(c(windows, list(event = event == 1, x_rank = 0L * event + 1L)))
  ))
}

# Settles which limits belong to the windows, and checks that each value is in its own.
close_windows <- function(data, closed) {
  columns <- data$columns
  open <- place_windows(data, "neither")
  # Surv() means (entry, exit], which a row that leaves as it enters rules out.
  data$instant <- if (is.null(closed) && data$from_surv) columns$row[open$place <= open$first]
  data$closed <- closed %||% if (data$from_surv && length(data$instant) == 0) "upper" else "both"
  placed <- place_windows(data, data$closed)
  check_rows(
    is_outside(placed),
    paste0(
      "`", data$titles[["y"]], "` is outside its own window",
      if (data$closed != "both") " or on an open limit"
    ),
    outside_advice(mean(is_outside(placed))), columns$row
  )
  data <- rank_windows(data, placed)
  c(data, list(open_windows = lapply(open[c("first", "last")], `[`, data$by_window)))
}

outside_advice <- function(share) {
  if (share <= 1 / 2) {
    return("A truncated value always lies in its window, so correct or remove those rows.")
  }
  paste(
    "That is most of the rows, so check that the limits are not swapped with each other or with",
    "the value, and that they are on its scale. Surv() takes the entry first."
  )
}

# The values are put in order within strata. Gives each row's `place` there, from 1, and the `first`
# and `last` that its window holds, from 0.
place_windows <- function(data, closed) {
  windows <- data$windows
  all <- window_fields(windows$lower, windows$upper, windows$y, closed)
  by_value <- order(data$stratum, windows$y, !windows$event)
  base <- data$stratum * (length(windows$y) + 1)
  key <- (base + order(all$column))[order(data$stratum, windows$y)]
  list(
    by_value = by_value, place = order(by_value), first = findInterval(base + all$first, key),
    last = findInterval(base + all$last + 1, key) - 1L
  )
}

is_outside <- function(placed) placed$place <= placed$first | placed$place > placed$last + 1

# Sets the `graph`, with rows and columns in an order that owes nothing to which row had which
# value; the `ranks` in that order; and the data's own matching, `observed`.
rank_windows <- function(data, placed) {
  windows <- data$windows
  n <- length(windows$y)
  by_window <- order(placed$last, placed$first, windows$x_rank)
  fields <- list(first = placed$first[by_window], last = placed$last[by_window], column = 0:(n - 1))
  end <- cumsum(tabulate(data$stratum))
  lower <- any(placed$first > c(0, end)[data$stratum])
  upper <- any(placed$last < end[data$stratum] - 1)
  only_upper <- any(is.finite(windows$upper)) && !any(is.finite(windows$lower))
  y <- windows$y[placed$by_value]
  ranks <- list(
    x = windows$x_rank[by_window], y = cumsum(c(TRUE, y[-1] != y[-n] | seq_len(n - 1) %in% end)),
    event = as.integer(windows$event[placed$by_value]), end = end,
    backward = !lower && (upper || only_upper)
  )
  data[c("graph", "observed", "ranks", "by_value", "by_window", "one_sided")] <- list(
    new_bigraph("interval", n, fields), matrix(placed$place[by_window], 1), ranks, placed$by_value,
    by_window, !lower || !upper
  )
  data
}

dense_rank <- function(x) match(x, sort(unique(x)))

# With more distinct values, a column holds times and not kinds of event.
most_event_kinds <- 10

read_event <- function(columns, windows, title) {
  event <- columns[["event"]] %||% rep(1L, nrow(columns))
  if (is.factor(event) || is.character(event)) {
    kinds <- if (is.factor(event)) levels(event) else unique(event)
    if (sum(kinds %in% c("0", "1")) == 2 && !is.factor(event)) stop_text(event, backticked(title))
    stop_kinds_of_event(title, kinds)
  }
  check_numeric_column(event, backticked(title))
  advice <- if (length(unique(event)) > most_event_kinds) {
    "Use 1 for an event, and 0 if censored. With two times, write `Surv(entry, exit, event)`."
  } else {
    paste0(
      "Use 1 for an event, and 0 if censored. For one of several kinds of event, give `", title,
      " == ", max(event), "` or the like, which takes the others as censored."
    )
  }
  check_rows(!event %in% 0:1, "`event` is not 0 or 1", advice, columns$row)
  if (any(event == 0) && any(is.finite(windows$upper))) {
    stop_input(
      "`event` has censored rows, and censoring can be combined with left truncation only. ",
      "Leave `upper` at Inf."
    )
  }
  as.integer(event)
}

stop_kinds_of_event <- function(title, kinds) {
  stop_input(
    "`", title, "` names kinds of event, and does not say which one counts: it has the ",
    name_items("value", quoted(kinds), 5), ". Competing risks are tested one at a time. Give `",
    title, " == ", quoted(kinds[length(kinds)]), "` or the like, which censors the others."
  )
}

# As numbers. Groups are numbered from 1. `as_numbers` says what would become of numbers.
read_covariate <- function(x, title, as_numbers = "As numbers, it is tested for a trend.") {
  if (is.logical(x) || is.ordered(x)) {
    return(group_codes(x))
  }
  if (!is.character(x) && !is.factor(x)) {
    return(on_one_scale(list(x), title)[[1]])
  }
  what <- paste0("`", title, "`")
  groups <- unique(as.character(x))
  if (looks_like_numbers(x, groups)) {
    clean <- !is.factor(x) && all(reads_as_number(groups))
    labels <- if (clean) "factor(%s)" else "paste(\"group\", %s)"
    also <- paste0(
      as_numbers, " If it names groups with no order, give `",
      sprintf(labels, title), "`."
    )
    stop_text(x, what, also)
  }
  warn_of_stray_text(x, what)
  group_codes(x)
}

# The names of the covariate's groups or levels, in the order of their ranks; or NULL if it has
# none.
covariate_levels <- function(data) {
  x <- data$columns[[data$covariate]]
  rank <- data$windows$x_rank
  if (is.character(x) || is.factor(x) || is.logical(x)) {
    as.character(x[match(seq_len(max(rank)), rank)])
  }
}

reads_as_number <- function(text) !is.na(suppressWarnings(as.numeric(as_utf8(text))))

# Numbers that a stray cell or a decimal comma has turned into text; but not labels such as "18-30".
# A reader of files makes no factor of clean numbers, so somebody meant one whose levels repeat.
looks_like_numbers <- function(x, groups) {
  is <- function(pattern) grepl(pattern, groups, useBytes = TRUE)
  meant <- all(reads_as_number(groups)) && length(groups) < length(x)
  if (is.factor(x) && (length(groups) <= 2 || meant)) {
    return(FALSE)
  }
  few <- length(groups) <= max(min(length(x) / 3, 20), 2)
  plain <- is("^ *[-+]?[.,]?[0-9][0-9.,]*([eE][-+]?[0-9]+)? *%? *$")
  any(plain) || (!few && any(is("^ *[-+.<>$]?[0-9]")))
}
