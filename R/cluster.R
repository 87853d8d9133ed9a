# Chunks of draws on the workers of a cluster. Each worker rebuilds the plan once, and keeps its
# workspace here until the call ends.

worker <- new.env(parent = emptyenv())

check_cluster <- function(cluster) {
  if (!is.null(cluster) && (!inherits(cluster, "cluster") || length(cluster) == 0)) {
    stop_argument("cluster", "a cluster from parallel::makeCluster()", cluster)
  }
}

# Unless `threads` was given, each worker has one: there is usually a worker for each core.
join_cluster <- function(ws, cluster, plan, threads) {
  if (is.null(cluster)) {
    return(invisible())
  }
  version <- getNamespaceVersion("permatch")
  lib <- dirname(getNamespaceInfo("permatch", "path"))
  found <- ask_workers(cluster, rep(list(list(lib)), length(cluster)), in_base(find_package))
  bad <- which(!vapply(found, identical, NA, version))
  if (length(bad) > 0) {
    stop_input(
      "`cluster` has no permatch ", version, " on ", name_items("worker", bad),
      ". Install it there."
    )
  }
  options <- ws$options
  options$progress <- FALSE
  if (is.null(threads)) options$threads <- 1
  task <- list(plan[intersect(c("graph", "whole_graph", "survey", "samplers", "ranks"), names(plan))], options)
  ask_workers(cluster, rep(list(task), length(cluster)), start_worker)
  ws$cluster <- cluster
}

leave_cluster <- function(ws) {
  for (k in seq_along(ws$cluster)) {
    tryCatch(ask_workers(ws$cluster[k], list(list()), stop_worker), permatch_error = identity)
  }
}

draw_on_workers <- function(ws, job, firsts, counts) {
  ask_workers(ws$cluster, Map(list, list(job), firsts, counts), draw_on_worker)
}

# Worker k calls `work` with the arguments tasks[[k]]. An interrupt can leave an old reply in a
# socket, so replies are tagged, and old ones are read past.
ask_workers <- function(cluster, tasks, work) {
  tag <- worker$asked <- c((worker$asked[1] %||% 0) + 1, Sys.getpid(), Sys.time())
  is_fresh <- function(reply) is.list(reply) && identical(reply[["tag"]], tag)
  replies <- tryCatch(
    {
      replies <- parallel::clusterApply(cluster, tasks, in_base(answer), work, tag)
      for (k in seq_along(replies)) {
        while (!is_fresh(replies[[k]])) replies[k] <- list(unserialize(cluster[[k]]$con)$value)
      }
      replies
    },
    error = function(e) {
      stop_input(
        "A worker of `cluster` has died or cannot be reached (", conditionMessage(e), "). ",
        "Make a new cluster, and try again."
      )
    }
  )
  lapply(replies, function(reply) {
    if (inherits(reply$value, "permatch_error")) stop(reply$value)
    if (inherits(reply$value, "error")) {
      stop_input("A worker of `cluster` failed: ", conditionMessage(reply$value))
    }
    reply$value
  })
}

# A function that a worker can run before it has loaded the package.
in_base <- function(f) `environment<-`(f, baseenv())

answer <- function(task, work, tag) {
  list(tag = tag, value = tryCatch(do.call(work, task), error = identity))
}

find_package <- function(lib) {
  if (requireNamespace("permatch", lib.loc = c(lib, .libPaths()), quietly = TRUE)) {
    getNamespaceVersion("permatch")
  }
}

start_worker <- function(plan, options) {
  stop_worker()
  ws <- worker$ws <- open_workspace(options = options)
  replay_plan(ws, plan)
  NULL
}

draw_on_worker <- function(job, first, count) draw_chunk(worker$ws, job, first, count)

stop_worker <- function() {
  if (!is.null(worker$ws)) close_workspace(worker$ws)
  worker$ws <- NULL
}
