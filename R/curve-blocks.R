# Truncated data that split into blocks, for which the estimate of a distribution is not unique.
#
# Row i leads to the rows whose values lie in its window, and a block is a set of rows that all lead
# to each other. The data give the shape of the distribution within each block, but not the blocks'
# shares of it. With limits on one side, the product-limit estimate is defined all the same. With
# two limits the likelihood is often highest with all the mass on one outlying row, so the curve is
# that of the largest block instead.

# A curve from a block with under this share of its group's rows gets the limits 0 and 1.
least_block_share <- 0.9

# Each row's block, numbered in the order of the blocks' first rows.
row_blocks <- function(ws, rows) {
  block <- .Call(C_row_blocks, ws$handle, rows)[[1]]
  match(block, unique(block))
}

# For each group: whether its windows are cut on `both` sides, and whether some are cut at the
# `upper` one.
cut_sides <- function(rows) {
  lower <- sum_by(rows$first > c(0, rows$end)[rows$part], rows$part) > 0
  upper <- sum_by(rows$last < rows$end[rows$part] - 1, rows$part) > 0
  list(both = lower & upper, upper = upper)
}

# The rows from which the curves are estimated, with their numbers among all as their `index`.
estimated_rows <- function(rows, block) {
  rows$index <- seq_along(block)
  if (max(block) == length(rows$end)) {
    return(rows)
  }
  by_size <- order(rows$part, -tabulate(block)[block])
  largest <- block[by_size[!duplicated(rows$part[by_size])]]
  left_out <- cut_sides(rows)$both[rows$part] & block != largest[rows$part]
  repart_rows(rows, replace(rows$part, left_out, NA))
}

# For each group that splits: its number `group`, its number of `blocks`, and the rows `below` and
# `above` the gap to report, which is at an end of its largest block if it can be. If the curve is
# of that block alone, `used` is its number of rows. The limits are widened to 0 for the rows
# `unbounded_below`, and to 1 for those `unbounded_above`. Blocks of censored rows that come
# before any event are not counted, since the curve only starts after them.
find_splits <- function(rows, block) {
  if (max(block) == length(rows$end)) {
    return(list())
  }
  members <- split(seq_along(block), rows$part)
  sides <- cut_sides(rows)
  gaps <- lapply(seq_along(members), function(group) {
    own <- members[[group]]
    own <- own[which(block[own] >= block[own[rows$event[own] == 1][1]])]
    counted <- match(block[own], unique(block[own]))
    if (max(counted, 0) < 2) {
      return(NULL)
    }
    largest <- range(which(counted == which.max(tabulate(counted))))
    changes <- which(diff(counted) != 0)
    at <- c(intersect(largest - 1:0, changes), changes)[1]
    used <- if (sides$both[group]) max(tabulate(counted))
    unknown <- if (isTRUE(used < least_block_share * length(own))) own
    list(
      group = group, blocks = max(counted), below = own[at], above = own[at + 1],
      rows_below = own[at] - members[[group]][1] + 1, rows_above = length(own) - at,
      leads_on = at == largest[1] - 1, used = used, unbounded_below = unknown,
      unbounded_above = if (sides$upper[group]) unknown else own[-(1:changes[1])]
    )
  })
  Filter(Negate(is.null), gaps)
}

# `values` are the rows' own, in their class, and `groups` the names of the groups, if any.
warn_of_splits <- function(gaps, values, groups, title) {
  for (gap in utils::head(gaps, 3)) {
    ends <- values[c(gap$below, gap$above)]
    shown <- if (is.object(ends)) format(ends) else format_apart(ends)
    from <- paste0("`from = ", value_as_code(ends), "`")
    warn(
      "The estimate", if (!is.null(groups)) paste(" for group", quoted(groups[gap$group])),
      " is not unique, since the rows split into ", gap$blocks, " blocks that cannot exchange ",
      "values. There is a gap in `", title, "` between ", shown[1], " and ", shown[2], ", with ",
      count_of(gap$rows_below, "row"), " below it and ", format_whole(gap$rows_above), " above, ",
      "and the data cannot say how much of the distribution lies on each side. ",
      if (!is.null(gap$used)) {
        paste0("The curve is that of the largest block, of ", count_of(gap$used, "row"), ". ")
      },
      if (gap$leads_on) {
        paste0("Give ", from, " for the distribution past the gap.")
      } else {
        paste0(
          "Leave out the rows above it for the distribution below the gap, or give ", from,
          " for that past it."
        )
      },
      if (length(gaps) > 1) {
        paste0(" In all, ", length(gaps), " groups split. One `from` applies to them all.")
      }
    )
  }
}

format_apart <- function(ends) {
  digits <- Position(function(k) signif(ends[1], k) != signif(ends[2], k), 1:15, nomatch = 15)
  vapply(ends, format, "", digits = max(digits, 6))
}

# R code for a value that is at least the first of two, and under the second.
value_as_code <- function(ends) {
  plain <- as.double(ends)
  round_up <- function(digits) {
    unit <- 10^(floor(log10(max(abs(plain[1]), 1e-300))) + 1 - digits)
    c(signif(plain[1], digits), signif(plain[1] + unit / 2, digits))
  }
  near <- c(unlist(lapply(6:15, round_up)), plain[1])
  number <- near[near >= plain[1] & near < plain[2]][1]
  text <- format(number, digits = if (number == signif(number, 15)) 15 else 17)
  if (inherits(ends, "Date") && plain[1] %% 1 == 0) {
    sprintf("as.Date(\"%s\")", format(ends[1]))
  } else if (inherits(ends, "Date")) {
    sprintf(".Date(%s)", text)
  } else if (inherits(ends, "POSIXct")) {
    sprintf(".POSIXct(%s)", text)
  } else if (inherits(ends, "difftime")) {
    sprintf("as.difftime(%s, units = \"%s\")", text, units(ends))
  } else {
    text
  }
}
