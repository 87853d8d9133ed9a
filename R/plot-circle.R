# Pictures of a matching within one set of people, who stand round a circle, clockwise from the top.

most_circled <- 500
# With more people, level names would run into each other, so they point away from the centre.
most_level_names <- 16
# The most of the panel's shorter side that the names on one side of the circle may take.
most_name_share <- 0.2
# The distance from the centre at which names begin.
name_radius <- 1.09

# Whether the labels show an exchange that fits round a circle: one whose rows and columns are the
# same people. An assignment without labels carries the numbers of both sides, which show nothing.
is_exchange <- function(labels, packed_labels) {
  rows <- labels[[1]]
  numbered <- identical(rows, as.character(seq_along(rows))) && is_of_places(packed_labels)
  named <- nzchar(first_text(packed_labels)) && !numbered
  named && !is_of_pool(packed_labels) && length(rows) <= most_circled && has_one_set(labels)
}

has_one_set <- function(labels) {
  length(labels[[1]]) > 0 && length(labels[[1]]) == length(labels[[2]]) &&
    all(labels[[1]] %in% labels[[2]])
}

# Opens a plot and writes the names. Returns each person's place, as a complex number of modulus 1.
draw_circle <- function(labels) {
  labels <- shorten_labels(labels)
  place <- 1i * exp(-2i * pi * (seq_along(labels) - 1) / length(labels))
  graphics::plot.new()
  size <- min(1, 10 * min(graphics::par("pin")) / length(labels))
  widest <- max(graphics::strwidth(labels, "inches", size), 0)
  room <- min(widest / min(graphics::par("pin")), most_name_share) + 0.04
  # Long names get smaller type. Level ones have the panel's spare width as well.
  level <- length(labels) <= most_level_names
  across <- if (level) graphics::par("pin")[1] else min(graphics::par("pin"))
  circle <- name_radius * (1 - 2 * room) * min(graphics::par("pin"))
  size <- size * min(1, (across - circle) / 2 / widest)
  graphics::plot.window(c(-1, 1) / (1 - 2 * room), c(-1, 1) / (1 - 2 * room), asp = 1)
  for (k in seq_along(labels)) {
    at <- place[k]
    left <- Re(at) < -1e-9
    graphics::text(
      name_radius * at,
      labels = labels[k], cex = size, xpd = TRUE,
      adj = if (level) (1 - c(Re(at), Im(at))) / 2 else c(left, 0.5),
      srt = if (level) 0 else 180 * (Arg(at) / pi + left)
    )
  }
  place
}

point_size <- function(people) min(1, 50 / people)

# Somebody who is alone has an open point.
draw_chords <- function(partner, labels) {
  old <- graphics::par(mar = rep(0.5, 4))
  on.exit(graphics::par(old))
  at <- draw_circle(labels)
  to <- at[partner]
  graphics::segments(Re(at), Im(at), Re(to), Im(to), col = ink[["line"]], lwd = 1.5)
  shape <- ifelse(is.na(partner), 1, 19)
  graphics::points(at, pch = shape, cex = point_size(length(at)), col = ink[["line"]])
}

# An arrow leads from each giver to the taker. Somebody who takes themselves has an open point.
draw_exchange <- function(giver, taker, labels) {
  old <- graphics::par(mar = rep(0.5, 4))
  on.exit(graphics::par(old))
  seat <- seat_by_loops(taker[match(seq_along(labels), giver)])
  at <- draw_circle(labels[order(seat)])[seat]
  moves <- which(giver != taker)
  draw_arrows(at[giver[moves]], at[taker[moves]], length(labels))
  shape <- ifelse(seq_along(labels) %in% giver[which(giver == taker)], 1, 19)
  graphics::points(at, pch = shape, cex = point_size(length(at)), col = ink[["line"]])
}

# Each person's seat, if everybody sits just before their `partner` wherever that is possible.
seat_by_loops <- function(partner) {
  seat <- integer(length(partner))
  seated <- 0L
  for (person in seq_along(partner)) {
    while (!is.na(person) && seat[person] == 0) {
      seat[person] <- seated <- seated + 1L
      person <- partner[person]
    }
  }
  seat
}

# Arrows stop short of their points, and keep to one side, so that both of a mutual pair show.
draw_arrows <- function(from, to, people) {
  gap <- min(0.05, 1.2 / people)
  along <- gap * (to - from) / Mod(to - from)
  aside <- 0.5i * along * (paste(to, from) %in% paste(from, to))
  from <- from + along + aside
  to <- to - along + aside
  # R skips, with a warning, the head of an arrow that is too short to have a direction.
  suppressWarnings(graphics::arrows(
    Re(from), Im(from), Re(to), Im(to),
    length = min(0.1, 4 / people), angle = 22, col = ink[["line"]], lwd = min(1.5, 100 / people)
  ))
}
