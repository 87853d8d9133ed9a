# The regret of "auto": its time over that of the quickest named method that does the same job.
#
# A call counts only if it gives no warning. Draws must count equally, and a test's time is for as
# many effective draws as it made draws. The figures leave out calls under 0.1 U, and those that
# "auto" does exactly, where it pays for exactness on purpose.

source("bench/families.R")

jobs <- list(
  count = function(graph, method, family) count_matchings(graph, method, NULL, family$tolerance),
  edges = function(graph, method, family) edge_probabilities(graph, method, tolerance = 0.01),
  sample = function(graph, method, family) sample_matchings(graph, 1000, method),
  test = function(graph, method, family) {
    odd_rows <- function(p) sum(p[c(TRUE, FALSE)], na.rm = TRUE)
    matching_test(graph, odd_rows, family$observed, method = method)
  }
)

rivals_for <- function(verb) {
  table <- permatch:::method_table()
  equal <- verb != "sample" | !(table[, "unbounded"] | table[, "bounded"])
  rownames(table)[table[, verb] & equal & !table[, "proposal"]]
}

# Draws by "auto" come with an estimate of the count, and those of a named chain do not. So the time
# for that estimate is noted, and the regret of draws is given with it and without.
beside <- new.env()
count_beside <- permatch:::count_beside
assignInNamespace("count_beside", ns = "permatch", function(...) {
  start <- Sys.time()
  on.exit(beside$time <- as.numeric(Sys.time() - start, units = "secs"))
  count_beside(...)
})

# The result and its time, which is Inf if the call warns, fails, or passes `limit` seconds.
run_once <- function(seed, job, limit) {
  set.seed(seed)
  beside$time <- 0
  gc(full = FALSE)
  start <- Sys.time()
  limited <- function() {
    on.exit(setTimeLimit())
    setTimeLimit(elapsed = limit)
    suppressMessages(job())
  }
  found <- tryCatch(tryCatch(limited(), warning = \(w) NULL), error = \(e) NULL)
  time <- as.numeric(Sys.time() - start, units = "secs")
  if (inherits(found, "permatch_test")) time <- time * max(found$draws / found$ess, 1)
  list(found = found, time = if (is.null(found)) Inf else time, beside = beside$time / time)
}

# The median over three seeds, which are the same for every method, or one for a slow call.
run_thrice <- function(job, limit) {
  first <- run_once(1, job, limit)
  if (first$time < min(limit, 1)) {
    first$time <- median(c(first$time, sapply(2:3, \(seed) run_once(seed, job, limit)$time)))
  }
  first
}

is_exact <- function(found) {
  how <- found[["method"]][1]
  if (inherits(found, "permatch_edges")) {
    return(all(found$se == 0))
  }
  c(found[["sampler"]], how)[1] %in% c("exact", "rejection", "enumeration")
}

regret_of <- function(graph, family, verb) {
  run <- function(method, limit) run_thrice(\() jobs[[verb]](graph, method, family), limit)
  auto <- run("auto", 120)
  if (!is.null(auto$found) && (is_exact(auto$found) || in_u(auto$time) < 0.1)) {
    return(NULL)
  }
  times <- NULL
  took <- c(auto$found[["sampler"]], auto$found[["method"]], "")[1]
  # The likely winners go first, so that the others can be stopped early.
  for (method in union(intersect(c(took, "worm", "anneal"), rivals_for(verb)), rivals_for(verb))) {
    times[method] <- run(method, 1.2 * min(auto$time, times, 60) + 0.01)$time
  }
  regret <- if (min(times) < Inf) auto$time / min(times) else if (auto$time < Inf) 1 else NA
  best <- names(which.min(times))
  data.frame(verb, time = auto$time, took, best, regret, beside = auto$beside)
}

cases <- do.call(rbind, lapply(names(families), \(name) cbind(name, families[[name]]$sizes)))
only <- strsplit(Sys.getenv("PERMATCH_VERBS", toString(names(jobs))), ", *")[[1]]
study <- do.call(rbind, parallel::mclapply(
  seq_len(nrow(cases)),
  mc.cores = parallel::detectCores(), mc.preschedule = FALSE, function(k) {
    graph <- family_graph(cases[k, 1], as.numeric(cases[k, 2]))
    family <- families[[cases[k, 1]]]
    family$observed <- suppressWarnings(sample_matchings(graph, 1, "worm"))$matching[1, ]
    rows <- do.call(rbind, lapply(only, regret_of, graph = graph, family = family))
    line <- "%-19s %5s %-7s auto %6.3f s %-10s best %-10s regret %5.2f count %4.2f\n"
    if (!is.null(rows)) cat(do.call(sprintf, c(line, as.list(cases[k, ]), rows)), sep = "")
    rows
  }
))
stopifnot(is.numeric(study$regret))

record("graphs", nrow(cases), "graphs", at_least = 40)
record("families", length(families), "kinds", at_least = 15)
record_regret <- function(job, regret) {
  record(paste0(job, ": median regret"), median(regret), "times", at_most = 1.2)
  record(paste0(job, ": worst regret"), max(regret), "times", at_most = 3)
  record(paste0(job, ": calls with a regret over 3, of ", length(regret)), sum(regret > 3), "calls")
}
for (verb in only) {
  own <- study[study$verb == verb & !is.na(study$regret), ]
  record_regret(verb, own$regret)
  if (verb == "sample") record_regret("sample, less its count", own$regret * (1 - own$beside))
}
