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

shorten_labels <- function(labels) strtrim(labels, 24)
