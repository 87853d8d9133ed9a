# What all plots share.

ink <- c(line = "#1F4E8C", fill = "#C9DAF0", mark = "#C0392B")

# Draws the named panels side by side. `panels` has a function for each name.
draw_panels <- function(panels, which) {
  if (length(which) == 0) stop_argument("which", "the name of a panel", which)
  for (name in which) check_choice(name, "which", names(panels))
  if (length(which) > 1) {
    old <- graphics::par(mfrow = c(1, length(which)))
    on.exit(graphics::par(old))
  }
  for (name in which) panels[[name]]()
}

# An empty plot around the data. The user's arguments override `settings`.
open_plot <- function(across, up, settings, ...) {
  settings <- c(list(x = range(across), y = range(up), type = "n"), settings)
  do.call(graphics::plot, utils::modifyList(settings, list(...)))
}

is_filled <- function(x) is.numeric(x) && length(x) > 0 && all(is.finite(x))

longest_label <- 24

shorten_labels <- function(labels) {
  short <- strtrim(labels, longest_label)
  ifelse(short == labels, short, paste0(strtrim(labels, longest_label - 2), "..."))
}

# A legend just above the panel, where it hides nothing. It has as many columns as fit.
draw_legend <- function(labels, ..., size = 0.8) {
  if (length(labels) == 0) {
    return(invisible())
  }
  each <- max(graphics::strwidth(paste0(labels, "MMMM"), "inches", size))
  columns <- min(max(floor(graphics::par("pin")[1] / each), 1), length(labels))
  if (length(labels) > 3 * columns && size > 0.4) {
    return(draw_legend(labels, ..., size = 0.85 * size))
  }
  graphics::legend(
    "bottom", legend = labels, ..., ncol = columns, inset = c(0, 1), xpd = NA, bty = "n", cex = size
  )
}
