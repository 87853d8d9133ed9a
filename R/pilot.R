most_width <- 2^24
pilot <- function(ws, plan, part, request) {
  if (part$method == "beam") part$recipe$width <- request$width %||% 100 else part$recipe$refresh <- getOption("refresh", 0L)
  equip(ws, part)
}
