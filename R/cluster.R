# Chunks of draws on the workers of a cluster. Each worker replays the plan once, and keeps its
# workspace here until the call ends. Not every kind of cluster sends task k to worker k, so a task
# names its plan, and goes again with the plan itself if the worker does not have it.

worker <- new.env(parent = emptyenv())

check_cluster <- function(cluster) {
  if (!is.null(cluster) && (!inherits(cluster, "cluster") || length(cluster) == 0)) {
    stop_argument("cluster", "a cluster from parallel::makeCluster()", cluster)
  }
}

# Unless `threads` was given, each worker has one: there is usually a worker for each core. The
# `plan` is an empty list for a job that needs none.
join_cluster <- function(ws, cluster, plan, threads) {
  if (is.null(cluster)) {
    return(invisible())
  }
  version <- getNamespaceVersion("permatch")
  lib <- dirname(getNamespaceInfo("permatch", "path"))
  ws$cluster <- cluster
  found <- ask_all(ws, in_base(find_package), lib)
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
  plan[c("cost", "pruning")] <- NULL
  ws$setup <- list(id = new_tag(), plan = plan, options = options)
  ask_all(ws, start_worker, ws$setup)
  if (any(vapply(plan$samplers, function(x) is.function(x$settings$proposal), NA))) {
    check_same_proposal(ws, plan)
  }
}

# A function goes to a worker without the caller's global variables, packages and random numbers.
# Its weights would be valid all the same, but the seed would no longer decide them.
check_same_proposal <- function(ws, plan) {
  job <- new_job(joint_sampler(plan), 0L, "matchings")
  draws <- 8
  theirs <- ask_all(ws, draw_on_worker, ws$setup$id, job, 0, draws, ws$setup)
  if (!all(vapply(theirs, identical, NA, draw_chunk(ws, job, 0, draws)))) {
    stop_input("`proposal` gives other numbers on a worker of `cluster` than here. ", own_globals)
  }
}

own_globals <- paste(
  "Workers have their own global variables, packages and random numbers:",
  "use parallel::clusterExport(), or leave out `cluster`."
)

leave_cluster <- function(ws) {
  if (!is.null(ws$setup)) tryCatch(ask_all(ws, stop_worker), permatch_error = identity)
}

draw_on_workers <- function(ws, job, firsts, counts) {
  tasks <- Map(list, list(ws$setup$id), list(job), firsts, counts)
  chunks <- ask_workers(ws, tasks, draw_on_worker)
  again <- vapply(chunks, is.null, NA)
  if (any(again)) {
    chunks[again] <- ask_workers(ws, lapply(tasks[again], c, list(ws$setup)), draw_on_worker)
  }
  chunks
}

new_tag <- function() worker$tag <- c((worker$tag[1] %||% 0) + 1, Sys.getpid(), Sys.time())

ask_all <- function(ws, work, ...) {
  ask_workers(ws, rep(list(list(...)), length(ws$cluster)), work)
}

# Calls `work` with the arguments of each task. An interrupt can leave an old reply in a socket, so
# replies are tagged, and old ones are read past.
ask_workers <- function(ws, tasks, work) {
  tag <- new_tag()
  replies <- tryCatch(
    {
      replies <- parallel::clusterApply(ws$cluster, tasks, in_base(answer), work, tag)
      lapply(seq_along(replies), function(k) fresh_reply(replies[[k]], ws$cluster[[k]], tag))
    },
    error = function(e) {
      ws$cluster <- NULL # a further task could wait for ever
      stop_input(
        "A worker of `cluster` has died or cannot be reached (", conditionMessage(e), "). ",
        "Make a new cluster, and try again."
      )
    }
  )
  lapply(replies, function(reply) {
    if (inherits(reply$value, "permatch_error")) stop(reply$value)
    if (inherits(reply$value, "error")) {
      stop_input("A worker of `cluster` failed: ", conditionMessage(reply$value), ". ", own_globals)
    }
    reply$value
  })
}

# Only a worker behind a socket can have old replies waiting. It sends each as a serialised list.
fresh_reply <- function(reply, node, tag) {
  while (!is.list(reply) || !identical(reply[["tag"]], tag)) {
    socket <- if (is.list(node)) node[["con"]]
    if (!inherits(socket, "sockconn")) stop("it gave no result")
    reply <- unserialize(socket)$value
  }
  reply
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

start_worker <- function(setup) {
  stop_worker()
  worker$ws <- open_workspace(options = setup$options)
  if (length(setup$plan) > 0) replay_plan(worker$ws, setup$plan)
  worker$plan_id <- setup$id
  NULL
}

# NULL if this worker does not have the plan.
draw_on_worker <- function(id, job, first, count, setup = NULL) {
  if (!is.null(setup) && !identical(id, worker$plan_id)) start_worker(setup)
  if (identical(id, worker$plan_id)) draw_chunk(worker$ws, job, first, count)
}

stop_worker <- function() {
  if (!is.null(worker$ws)) close_workspace(worker$ws)
  worker$ws <- worker$plan_id <- NULL
}
