# The limits that the band functions share.

most_states <- 2704156 # those of s = t = 12


# Returns the number of states.
check_states <- function(s, t, most = most_states, way_out = "Use a narrower band.") {
  states <- choose(s + t, t)
  # A band with few states may still have long ones.
  if (states <= most && (states - 1) * t <= 1e9 && t <= 1e6) {
    return(states)
  }
  stop_limit(
    "The band with `s` = ", format_whole(s), " and `t` = ", format_whole(t), " has ",
    if (states < 1e15) sprintf("%.0f", states) else format_exp(lchoose(s + t, t)), " states",
    if (states <= most) " of `t` entries each, which is too many entries. ",
    if (states > most) sprintf(", and the limit is %.0f. ", most), way_out
  )
}

check_band_work <- function(work, way_out) {
  if (work > most_exact_work) stop_limit("This would take ", format_work(work), ". ", way_out)
}

check_reach <- function(s, t, check = check_whole) {
  list(s = check(s, "s", high = most_rows), t = check(t, "t", high = most_rows))
}

band_moves <- function(s, t) choose(s + t, t) + t * choose(s + t - 1, t)

# Calls `solve(ws, ...)` once for each distinct row of the arguments, and returns these columns.
for_each_band <- function(arguments, columns, solve) {
  ws <- open_workspace()
  on.exit(close_workspace(ws))
  key <- do.call(paste, arguments)
  first <- which(!duplicated(key))
  rows <- lapply(first, function(k) do.call(solve, c(list(ws), lapply(arguments, `[`, k))))
  as_columns(rows[match(key, key[first])], columns)
}
