# A table of draws, and what its columns say of the error of anything computed from it. Each row
# carries its own facts, so rows may be picked and bound freely.

draws_columns <- list(
  log_weight = function(x) is.numeric(x) && is.null(dim(x)),
  matching = function(x) is.matrix(x) && is.numeric(x)
)

# The other columns; see help("permatch_draws"). NULL gives that of a plain draw.
draw_facts <- function(method = NULL, enumeration_size = NULL, source_ess = NULL, unreliable = NULL,
                       graph_labels = NULL, chain = NULL, log_weight_se = NULL,
                       graph_lattice = NULL, graph_lines = NULL) {
  list(
    method = method %||% "", enumeration_size = enumeration_size %||% 0,
    source_ess = source_ess %||% Inf, unreliable = unreliable %||% FALSE,
    graph_labels = graph_labels %||% pack_labels(NULL), chain = chain %||% 0L,
    log_weight_se = log_weight_se %||% 0,
    graph_lattice = graph_lattice %||% pack_lattice(NULL),
    graph_lines = graph_lines %||% one_level("")
  )
}

# What a draw takes in memory besides its matching.
draw_bytes <- 60

new_draws <- function(log_weight, matching, ...) {
  facts <- draw_facts(...)
  if (length(log_weight) != 1) facts <- lapply(facts, rep, length.out = length(log_weight))
  new_table(c(list(log_weight = log_weight, matching = matching), facts), "permatch_draws")
}

# Draws that carry what they need to know of their graph.
graph_draws <- function(graph, log_weight, matching, ...) {
  new_draws(
    log_weight, matching, ...,
    graph_labels = pack_labels(graph), graph_lattice = pack_lattice(graph),
    graph_lines = pack_lines(graph, matching)
  )
}

check_stored <- function(draws, n, name = "draws", copies = 1) {
  check_room(
    copies * draws * (4 * n + draw_bytes),
    paste("A result of", count_of(draws, "matching"), "of", count_of(n, "row")),
    paste0("lower `", name, "`")
  )
}

# A list of all the columns. A fact that is missing, or of another type, is that of a plain draw.
draws_with_facts <- function(draws, name = "draws") {
  check_result(draws, draws_columns, name)
  draws <- upgrade_result(draws)
  facts <- draw_facts()
  for (fact in names(facts)) {
    column <- draws[[fact]]
    plain <- facts[[fact]]
    fits <- if (is_text_column(plain)) is_text_column(column) else mode(column) == mode(plain)
    fits <- fits && length(column) == nrow(draws)
    facts[[fact]] <- if (fits) column else rep(plain, nrow(draws))
  }
  c(list(log_weight = draws$log_weight, matching = draws$matching), facts)
}

# The `method` of the matchings from best_matchings(), which are chosen and not drawn.
best_method <- "best"

# Whether any of the rows are those. Either of two columns tells, in case the other was dropped.
has_best <- function(draws) best_method %in% draws[["method"]] || !all(is.na(draws[["log_score"]]))

# The same as draws_with_facts(), checked for use in an estimate, with
#   weighted:     FALSE for the draws of a chain, whose `log_weight` becomes 0
#   sums, share:  the sums of the weights, and each draw's share of them
#   group:        the same number for the draws of one chain, which are not independent
#   source_share: what each draw's squared distance from a mean adds to that mean's variance, if it
#                 was resampled
#   ess:          the effective number of draws; of a chain's, the half that its pilot aims for
#   whole:        whether they are every matching, once each
read_draws <- function(draws, name = "draws") {
  x <- draws_with_facts(draws, name)
  if (has_best(draws)) {
    stop_input(
      "`", name, "` has matchings from best_matchings(), which are not a sample: they leave ",
      "out all the others. Use sample_matchings(), or enumerate_matchings() for a small graph."
    )
  }
  if (length(x$log_weight) == 0) stop_input("`", name, "` has no rows. Draw at least one matching.")
  x$weighted <- !all(is.na(x$log_weight))
  if (!x$weighted) x$log_weight[] <- 0
  if (!is.finite(max(x$log_weight))) {
    stop_input("`", name, "` has a missing or infinite `log_weight`. Use draws of one method.")
  }
  x$sums <- sum_weights(x$log_weight)
  x$share <- exp(x$log_weight - x$sums$shift) / (x$sums$mean * x$sums$draws)
  # Resampled draws share the error of their source, which is known by its effective size.
  source_ess <- ifelse(is.na(x$source_ess), Inf, pmax(x$source_ess, 1))
  source <- match(source_ess, unique(source_ess))
  x$source_share <- x$share * rowsum(x$share, source)[source] / source_ess
  chained <- !is.na(x$chain) & x$chain > 0
  x$group <- ifelse(chained, x$chain, -seq_along(chained))
  shared <- chained & (duplicated(x$group) | duplicated(x$group, fromLast = TRUE))
  x$ess <- if (all(source_ess == Inf) && !any(shared)) {
    effective_size(x$sums)
  } else {
    1 / sum((1 + shared) * x$share^2 + x$source_share)
  }
  x$whole <- isTRUE(all(x$enumeration_size == x$sums$draws)) && !has_repeated_row(x$matching)
  x
}

# The lexicographic order of a matrix's rows, with NA last.
order_rows <- function(matrix) {
  columns <- lapply(seq_len(ncol(matrix)), function(j) matrix[, j])
  do.call(order, c(columns, list(seq_len(nrow(matrix)), method = "radix")))
}

has_repeated_row <- function(matrix) {
  matrix[is.na(matrix)] <- 0L
  sorted <- order_rows(matrix)
  same <- seq_len(nrow(matrix) - 1)
  for (j in seq_len(ncol(matrix))) {
    same <- same[which(matrix[sorted[same], j] == matrix[sorted[same + 1], j])]
  }
  length(same) > 0
}

# Why an error bar from these draws cannot be trusted, or NULL if it can. Each method's draws are
# judged apart as well, so that good ones do not hide bad ones.
doubt_draws <- function(x) {
  if (x$whole) {
    return(NULL)
  }
  if (anyNA(x$source_ess)) {
    return("`source_ess` is missing in some rows; bind draws saved by permatch 0.1.0 with rbind()")
  }
  if (any(x$unreliable, na.rm = TRUE)) {
    return("they were made with a warning, as their column `unreliable` says")
  }
  if (min(x$source_ess) < least_draws) {
    least <- format(min(x$source_ess), digits = 2)
    return(paste("they were resampled from draws that are worth only", least, "draws"))
  }
  unsafe <- !has_safe_weights(x$method)
  groups <- unname(split(x$log_weight[unsafe], as.character(x$method[unsafe])))
  if (any(unsafe) && max(lengths(groups), 0) < x$sums$draws) groups <- c(groups, list(x$log_weight))
  uneven <- Filter(function(sums) sums$squares > 0, lapply(groups, sum_weights))
  unlist(lapply(uneven, doubt_weights))[1]
}
