# Truncated data in which the null holds.

truncated_rows <- function(kind, n) {
  lower <- if (kind == "right") rep(-Inf, 40 * n) else runif(40 * n, -0.5, 1)
  upper <- switch(kind, right = runif(40 * n, 0, 1.5), double = , tied = lower + 0.7, Inf)
  y <- runif(40 * n)
  exit <- if (kind == "censored") lower + rexp(40 * n) else Inf
  data <- data.frame(
    y = pmin(y, exit), lower, upper, x = rnorm(40 * n), event = as.integer(y <= exit)
  )
  if (kind == "tied") data[1:4] <- round(data[1:4] * 4)
  head(data[data$y >= data$lower & data$y <= data$upper, ], n)
}
truncation_kinds <- c("left", "right", "censored", "double", "tied")

# The scores of groups and their covariance, straight from the risk sets. Weights are Kendall's.
plain_group_scores <- function(data, group) {
  if (all(data$lower == -Inf)) data[c("y", "lower", "upper")] <- list(-data$y, -data$upper, Inf)
  member <- outer(group, sort(unique(group)), "==")
  score <- covariance <- 0
  for (i in which(data$event == 1)) {
    risk <- data$y >= data$y[i] & data$y <= data$upper[i] & data$lower <= data$y[i]
    count <- colSums(member[risk, , drop = FALSE])
    tied <- sum(data$y == data$y[i] & data$event == 1)
    factor <- if (tied == 1) 1 else (sum(risk) - tied) / (sum(risk) - 1)
    score <- score + count - sum(risk) * member[i, ]
    covariance <- covariance + factor * (sum(risk) * diag(count) - outer(count, count))
  }
  list(score = score, covariance = covariance)
}
