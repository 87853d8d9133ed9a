# The statistics of a truncation test. Besides what R/null.R needs of it, a scorer has
#   report:    the parts of the result that describe the statistic
#   on_scale:  the function that brings a score to the scale that is shown
#   normal:    the function that gives an approximate p-value, if the score is studentised

built_in <- c("kendall", "logrank", "scan", "smooth")

# A scan and a smooth test put the rows in no more than this many bins, by the quantiles of x.
scan_bins <- 20
# The polynomials of a smooth test.
smooth_components <- c("linear", "quadratic")
# The most groups for which each draw, and then the reported statistic, allows for covariances.
most_linked <- c(draws = 50, report = 1000)

truncation_scorer <- function(statistic, data, alternative) {
  if (is.function(statistic)) {
    return(users_scorer(statistic, data))
  }
  check_statistic(statistic, data, alternative)
  if (data$nominal) {
    return(groups_scorer(data, statistic == "logrank"))
  }
  scorers <- list(
    kendall = kendall_scorer, logrank = logrank_scorer, scan = scan_scorer, smooth = smooth_scorer
  )
  scorers[[statistic]](data)
}

# Whether a built-in statistic suits the data.
check_statistic <- function(statistic, data, alternative) {
  ordered <- statistic %in% c("scan", "smooth")
  if (statistic == "logrank" && !data$one_sided) {
    stop_input(
      "`statistic = \"logrank\"` needs risk sets, and these data have both lower and upper ",
      "limits. Use \"kendall\"", if (!data$nominal) " or \"smooth\"", "."
    )
  }
  if ((data$nominal || ordered) && alternative != "two.sided") {
    undirected <- c(scan = "a scan has", smooth = "a smooth test has")[statistic]
    stop_input(
      "`alternative` must be \"two.sided\", since ",
      if (data$nominal) paste0("the groups of `", data$x_title, "` have") else undirected,
      " no direction."
    )
  }
  if (data$nominal) check_groups(statistic, data, ordered)
}

check_groups <- function(statistic, data, ordered) {
  if (ordered) {
    stop_input(
      "`statistic = ", quoted(statistic), "` needs an ordered covariate, and `", data$x_title,
      "` has no order. Leave `statistic` out to compare its groups, or make it ordered()."
    )
  }
  if (max(data$ranks$x) == data$graph$n) {
    stop_input(
      "`", data$x_title, "` has no order, and no two rows are in one group: it holds ",
      name_items("value", quoted(as.character(data$columns$x)), 3),
      ". Give groups, numbers or an ordered() factor."
    )
  }
}

# What the core needs to find a statistic; see src/stats/statistic.h.
new_spec <- function(data, kind, ...) utils::modifyList(c(data$ranks, kind = kind), list(...))

figures_of <- function(data, spec, matchings = data$observed, by_group = FALSE) {
  ws <- open_workspace(1)
  on.exit(close_workspace(ws))
  .Call(C_load, ws$handle, data$graph)
  if (by_group) {
    return(.Call(C_group_scores, ws$handle, spec, matchings))
  }
  .Call(C_statistic, ws$handle, spec, matchings)
}

core_scorer <- function(data, spec, name, ...) {
  figures <- figures_of(data, spec)
  scorer <- list(
    spec = spec, figures = figures, observed = figures$score, slack = 1e-9, name = name,
    scores = function(matchings) figures_of(data, spec, matchings)$score,
    on_scale = function(score) signif(score, 9)
  )
  utils::modifyList(scorer, list(...))
}

normal_tail <- function(z, alternative) {
  switch(alternative,
    two.sided = 2 * stats::pnorm(-abs(z)), greater = stats::pnorm(-z), less = stats::pnorm(z)
  )
}

# Without censoring every reassignment is equally likely, and S needs no standard error.
kendall_scorer <- function(data) {
  spec <- new_spec(data, "kendall", studentised = data$censored)
  scorer <- core_scorer(data, spec, "conditional Kendall", slack = 0, on_scale = identity)
  plain <- if (data$censored) figures_of(data, new_spec(data, "kendall")) else scorer$figures
  scorer$report <- list(
    statistic = c(S = plain$sum),
    estimate = c(tau = if (plain$pairs > 0) plain$sum / plain$pairs else NA_real_),
    null.value = c(tau = 0)
  )
  if (!data$censored) {
    return(scorer)
  }
  unit <- if (scorer$figures$variance > 0) sqrt(scorer$figures$variance) else 1
  # Rounding makes whole again a sum that was divided and multiplied by one standard error.
  on_scale <- function(score) round(score * unit * 1e4) / 1e4
  note <- "To allow for censoring, each Kendall's S is divided by its own standard error."
  utils::modifyList(
    scorer, list(slack = 1e-12, on_scale = on_scale, normal = normal_tail, note = note)
  )
}

logrank_scorer <- function(data) {
  x <- data$x_value
  fault <- paste0("`", data$x_title, "` is infinite")
  check_rows(is.infinite(x), fault, "The logrank test needs its values.", data$columns$row)
  x <- x - stats::quantile(x, 0.5, type = 1, names = FALSE)
  x <- x / 2^ceiling(log2(max(abs(x), 1e-300)))
  spec <- new_spec(data, "logrank", value = x[data$by_window])
  scorer <- core_scorer(data, spec, "logrank", normal = normal_tail)
  sums <- scorer$figures
  chi_square <- if (sums$variance > 0) sums$sum^2 / sums$variance else 0
  c(scorer, list(report = list(
    statistic = c(Chisq = chi_square), parameter = c(df = 1), z = sign(sums$sum) * sqrt(chi_square)
  )))
}

groups_scorer <- function(data, logrank) {
  groups <- max(data$ranks$x)
  spec_for <- function(use) {
    new_spec(
      data, "k-sample",
      x = data$ranks$x - 1L, groups = groups, logrank = logrank,
      linked = groups <= most_linked[[use]], breslow = logrank && use == "report"
    )
  }
  name <- paste0(groups, "-sample ", if (logrank) "logrank" else "conditional Kendall")
  scorer <- core_scorer(data, spec_for("draws"), name)
  shown <- figures_of(data, spec_for("report"))
  c(scorer, list(
    normal = function(score, ...) stats::pchisq(score, scorer$figures$freedom, lower.tail = FALSE),
    report = list(statistic = c(Chisq = shown$score), parameter = c(df = shown$freedom))
  ))
}

# What is observed and expected of each group of a covariate that has groups; else NULL.
group_table <- function(data, logrank) {
  levels <- covariate_levels(data)
  if (length(levels) < 2 || !(data$nominal || length(levels) == 2)) {
    return(NULL)
  }
  spec <- new_spec(
    data, "k-sample", x = data$ranks$x - 1L, groups = length(levels), logrank = logrank
  )
  scores <- figures_of(data, spec, by_group = TRUE)
  new_table(list(
    group = levels, n = tabulate(data$ranks$x), observed = scores$observed,
    expected = scores$expected
  ))
}

# For each rank of x, the share of the rows below its middle.
middle_shares <- function(rank) {
  size <- tabulate(rank)
  (cumsum(size) - size / 2) / sum(size)
}

# The bin of each rank of x.
quantile_bins <- function(rank) {
  middle <- middle_shares(rank)
  if (length(middle) <= scan_bins) seq_along(middle) else dense_rank(floor(scan_bins * middle))
}

smooth_scorer <- function(data) {
  bin <- quantile_bins(data$ranks$x)[data$ranks$x]
  spec <- new_spec(
    data, "smooth",
    x = bin - 1L, groups = max(bin), linked = TRUE, value = 2 * middle_shares(bin) - 1,
    degree = length(smooth_components)
  )
  scorer <- core_scorer(data, spec, "smooth")
  freedom <- scorer$figures$freedom
  # Under right truncation the risk sets run backward.
  direction <- if (data$ranks$backward) -1 else 1
  components <- direction * figures_of(data, spec, by_group = TRUE)$component
  c(scorer, list(
    normal = function(score, ...) stats::pchisq(score, freedom, lower.tail = FALSE),
    report = list(
      statistic = c(Chisq = scorer$observed), parameter = c(df = freedom),
      components = stats::setNames(components, smooth_components)[seq_len(freedom)]
    )
  ))
}

scan_scorer <- function(data) {
  bin <- quantile_bins(data$ranks$x)
  spec <- new_spec(data, "scan", x = bin[data$ranks$x] - 1L, groups = max(bin), linked = TRUE)
  scorer <- core_scorer(data, spec, "scan over splits")
  cuts <- setdiff(c(scorer$figures$from, scorer$figures$to), 0)
  split <- data$columns[[data$covariate]][match(findInterval(cuts, bin), data$windows$x_rank)]
  if (is.character(split)) split <- factor(split, covariate_levels(data))
  estimate <- if (is.factor(split) || length(split) == 0) NULL else as.double(split)
  ends <- format(split, digits = 7, trim = TRUE, justify = "none")
  c(scorer, list(
    normal = function(score, ...) scan_tail(score, max(bin)),
    report = list(
      statistic = c("max Chisq" = scorer$observed), split = split,
      split_ranks = findInterval(cuts, bin), chi_square = scorer$figures$chi_square,
      estimate = if (!is.null(estimate)) stats::setNames(estimate, rep("split", length(split)))
    ),
    note = if (length(split) > 0) {
      paste0(
        "The best split sets the rows with ", if (length(split) > 1) paste(ends[1], "< "),
        data$x_title, " <= ", ends[length(ends)], " against the others, and their values are ",
        if (is_larger_within(data, spec, scorer$figures)) "larger." else "smaller.",
        if (scorer$observed > scorer$figures$sum) {
          paste0(
            " A steady trend, with Chisq = ", format(scorer$figures$trend, digits = 4),
            ", is stronger evidence than that, since it needs no search."
          )
        }
      )
    }
  ))
}

is_larger_within <- function(data, spec, split) {
  scores <- lapply(figures_of(data, spec, by_group = TRUE), `[`, (split$from + 1):split$to)
  xor(sum(scores$expected) > sum(scores$observed), data$ranks$backward)
}

# Roughly the chance of so large a maximum, if the bins are equal and their scores normal.
scan_tail <- function(score, bins) {
  -expm1(max(bins - 1, 1) * stats::pchisq(score, 1, log.p = TRUE))
}

# The user's statistic sees the rows in the user's order.
users_scorer <- function(statistic, data) {
  takes <- names(formals(args(statistic)))
  if (length(takes) < 2 && !"..." %in% takes) {
    stop_input("`statistic` must be a function(x, y), with two arguments.")
  }
  x <- data$columns[[data$covariate]]
  y <- data$columns$y[data$by_value]
  event <- data$ranks$event == 1
  place <- order(data$by_window)
  scorer <- own_scorer(observed = data$observed, function(p) {
    p <- p[place]
    if ("event" %in% takes) statistic(x, y[p], event = event[p]) else statistic(x, y[p])
  })
  c(scorer, list(on_scale = identity, report = list(statistic = c(S = scorer$observed))))
}
