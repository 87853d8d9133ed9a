# The one driver of draws. A job's draws are cut into chunks by counted work alone. Each chunk is
# made and reduced here or on a worker, and the results are folded in order. So nothing depends on
# threads or clusters, and memory does not grow with the number of draws.

chunk_work <- 2e8
# The first chunk is made whatever the deadline, so it is small.
first_chunk_work <- 2e7

new_key <- function() as.integer(stats::runif(4) * 65536)

# The core keeps the "weights" alone, or also "partial" or whole "matchings", or their "scores".
# `reduce(draws, first, ws)` turns the core's draws into what is sent back. It goes to workers
# with its environment, so make it in a function that holds nothing large.
new_job <- function(sampler, key, keep = "weights", reduce = keep_draws, n = 0) {
  size <- min(chunk_work / (sampler$work + 1), 65536, 2^23 / (n + 1))
  # A chain's draws fill a set of lanes, which must not be cut.
  whole <- any(method_has(sampler$method, "chain"))
  slow <- sampler$work * sampler$lanes > 20 * chunk_work
  least <- 2 * if (slow && !whole) 1 else sampler$lanes
  list(
    blocks = sampler$blocks, key = key, keep = keep, reduce = reduce,
    work = sampler$work, size = least * max(floor(size / least), 1),
    first_size = least * max(floor(first_chunk_work / (sampler$work + 1) / least), 1),
    assured = sampler$assured %||% 1
  )
}

# A job whose draws resample data, and need no plan; see src/bridge/rows.c for its `source`. A draw
# takes so much `work`, and gives `width` numbers. `reduce()` gets those of a chunk as one vector.
new_replicate_job <- function(source, key, work, width, reduce) {
  job <- new_job(list(work = work, lanes = 4), key, reduce = reduce, n = 4 * width)
  c(job, list(source = source))
}

keep_draws <- function(draws, first, ws) draws

draw_chunk <- function(ws, job, first, count) {
  draws <- if (is.null(job$source)) {
    .Call(C_draw, ws$handle, job$blocks, job$key, first, count, job$keep)
  } else {
    .Call(C_replicate, ws$handle, job$source, job$key, first, count)[[1]]
  }
  job$reduce(draws, first, ws)
}

# Folds draws number from + 1 to `to` into `total`, or as many as the deadline allows. The
# first `job$assured` are made in any case.
run_job <- function(ws, job, from, to, total, fold, deadline = Inf) {
  stage <- ws$stage
  on.exit(ws$stage <- stage)
  done <- from
  while (done < to && (done < job$assured || clock() <= deadline)) {
    ends <- chunk_ends(job, done, to, max(length(ws$cluster), 1))
    firsts <- c(done, ends[-length(ends)])
    ws$stage <- stage[1] + diff(stage) * (c(done, max(ends)) - from) / (to - from)
    results <- if (is.null(ws$cluster)) {
      draw_by(ws, job, firsts, ends - firsts, if (done >= job$assured) deadline else Inf)
    } else {
      draw_on_workers(ws, job, firsts, ends - firsts)
    }
    for (result in results) total <- fold(total, result)
    ws$drawn_work <- ws$drawn_work + job$work * (max(ends) - done)
    done <- max(ends)
    show_progress(ws, 1)
  }
  total
}

# Chunks start small and double, so that a deadline finds something done.
chunk_ends <- function(job, done, to, count) {
  ends <- numeric()
  while (length(ends) < count && done < to) {
    done <- min(done + min(job$size, max(job$first_size, done)), to)
    ends <- c(ends, done)
  }
  ends
}

# A list of the chunk, or an empty one if the deadline comes first.
draw_by <- function(ws, job, first, count, deadline) {
  ws$deadline <- deadline
  on.exit(ws$deadline <- Inf)
  withRestarts(list(draw_chunk(ws, job, first, count)), drop_chunk = list)
}

# All draws of a job that the deadline allows. `finish` is applied to each chunk in this process, in
# order.
collect_draws <- function(ws, job, count, finish = NULL, deadline = Inf) {
  if (is.null(ws$cluster) && is.null(finish) && deadline == Inf || count == 0) {
    return((finish %||% identity)(draw_chunk(ws, job, 0, count)))
  }
  add <- function(chunks, chunk) c(chunks, list((finish %||% identity)(chunk)))
  chunks <- run_job(ws, job, 0, count, list(), add, deadline)
  sapply(names(chunks[[1]]), simplify = FALSE, function(name) {
    pieces <- lapply(chunks, `[[`, name)
    if (is.matrix(pieces[[1]])) do.call(rbind, pieces) else unlist(pieces)
  })
}
