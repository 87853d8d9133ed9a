# Slow, plain answers that share no code with the package.

# All perfect matchings of a matrix, in lexicographic order.
all_matchings <- function(a) {
  found <- matrix(0L, 1, 0)
  for (i in seq_len(nrow(a))) {
    grown <- lapply(seq_len(nrow(found)), function(k) {
      free <- setdiff(which(a[i, ] != 0), found[k, ])
      cbind(found[rep(k, length(free)), , drop = FALSE], free)
    })
    found <- unname(do.call(rbind, c(list(matrix(0L, 0, i)), grown)))
  }
  found
}

products <- function(a, matchings) {
  vapply(seq_len(nrow(matchings)), function(k) prod(a[cbind(seq_len(nrow(a)), matchings[k, ])]), 0)
}

# By subsets of the columns, with no subtraction; for n up to about 20.
subset_permanent <- function(a) {
  n <- nrow(a)
  size <- 0
  for (j in seq_len(n)) size <- c(size, size + 1)
  value <- c(1, numeric(2^n - 1))
  for (i in seq_len(n)) {
    from <- which(size == i - 1) - 1
    for (j in which(a[i, ] != 0)) {
      free <- from[bitwAnd(from, 2^(j - 1)) == 0]
      value[free + 2^(j - 1) + 1] <- value[free + 2^(j - 1) + 1] + a[i, j] * value[free + 1]
    }
  }
  value[2^n]
}

edge_chances <- function(a) {
  out <- a * 0
  for (k in which(a != 0)) {
    out[k] <- a[k] * subset_permanent(a[-row(a)[k], -col(a)[k], drop = FALSE])
  }
  out / subset_permanent(a)
}

band_matrix <- function(n, s, t) {
  1 * outer(seq_len(n), seq_len(n), function(i, j) j - i >= -s & j - i <= t)
}

# Kasteleyn (1961), and Temperley and Fisher (1961).
log_dimers <- function(m, n) {
  sum(log(outer(4 * cospi(seq_len(m) / (m + 1))^2, 4 * cospi(seq_len(n) / (n + 1))^2, "+"))) / 4
}

# The same on a torus with even sides: Kasteleyn's four products, of which one is 0.
log_torus <- function(m, n) {
  term <- function(a, b) {
    waves <- outer(sinpi((2 * seq_len(m) + a) / m)^2, sinpi((2 * seq_len(n) + b) / n)^2, "+")
    sum(log(4 * waves)) / 4
  }
  terms <- c(term(0, 1), term(1, 0), term(1, 1))
  max(terms) + log(sum(exp(terms - max(terms))) / 2)
}

# The paper's sampler, followed step by step. `rule` picks the next row from the numbers of choices.
sequential_probability <- function(a, p, rule, share = 1 + 0 * a) {
  rows <- columns <- seq_len(nrow(a))
  chance <- 1
  while (length(rows) > 0) {
    choices <- lapply(rows, function(i) {
      Filter(function(j) {
        rest <- a[setdiff(rows, i), setdiff(columns, j), drop = FALSE]
        a[i, j] != 0 && subset_permanent(rest) > 0
      }, columns)
    })
    k <- rule(rows, lengths(choices))
    chance <- chance * share[rows[k], p[rows[k]]] / sum(share[rows[k], choices[[k]]])
    columns <- setdiff(columns, p[rows[k]])
    rows <- rows[-k]
  }
  chance
}

# S and the number of comparable pairs, from the definition.
plain_kendall <- function(y, lower, upper, x, event = rep(1, length(y))) {
  inside <- outer(lower, y, "<=") & outer(upper, y, ">=")
  smaller_is_event <- outer(y, y, "<=") & event == 1
  comparable <- inside & t(inside) & (smaller_is_event | t(smaller_is_event)) & upper.tri(inside)
  sign_of <- function(v) outer(v, v, ">") - outer(v, v, "<")
  c(S = sum((sign_of(x) * sign_of(y))[comparable]), pairs = sum(comparable))
}

# S over its standard error, from the moments of every subset of each risk set. The ties of events
# with censorings count where they come to over a tenth of that.
plain_studentised <- function(y, lower, x, event) {
  moments <- vapply(unique(y[event == 1]), function(time) {
    at_risk <- which(lower <= time & y >= time)
    a <- colSums(sign(outer(x[at_risk], x[at_risk], "-")))
    dying <- y[at_risk] == time & event[at_risk] == 1
    subsets <- utils::combn(length(a), sum(dying), function(k) sum(a[k]))
    c(sum(a[dying]), mean(subsets^2))
  }, c(0, 0))
  s <- plain_kendall(y, lower, rep(Inf, length(y)), x, event)[["S"]]
  se <- sqrt(sum(moments[2, ]))
  if (se == 0) 0 else (if (abs(sum(moments[1, ]) - s) > se / 10) sum(moments[1, ]) else s) / se
}
