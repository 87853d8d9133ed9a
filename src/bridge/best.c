/* The best assignments and the best chances, for R/best_matchings.R and R/lottery_chances.R. */
#include "best/excerpt.h"
#include "best/optimum.h"
#include "best/ranking.h"
#include "bridge/pool.h"

/* A field of weights as logs, or NULL if the graph lacks it. */
static const double *read_logs(pm_workspace *ws, SEXP graph, const char *field, bool logs) {
  SEXP x = pm_element(graph, field);
  if (x == R_NilValue) return NULL;
  const double *const weight = REAL(x);
  if (logs) return weight;
  const int32_t length = Rf_length(x);
  double *const out = pm_scratch(ws, length, sizeof *out);
  for (int32_t k = 0; k < length; k++, pm_tick(&ws->ctx, 5)) out[k] = log(weight[k]);
  return out;
}

static const double *same_logs(pm_workspace *ws, int32_t count, double value) {
  double *const out = pm_scratch(ws, count, sizeof *out);
  for (int32_t k = 0; k < count; k++) out[k] = value;
  return out;
}

static const double *read_log_alone(pm_workspace *ws, SEXP graph, const pm_graph *g) {
  return g->assignment == NULL ? same_logs(ws, 2 * g->n, -INFINITY)
                               : read_logs(ws, graph, "alone", g->assignment->from_logs);
}

/* Of a graph that lists its edges. */
static pm_flow_problem read_problem(pm_workspace *ws, SEXP graph, const pm_graph *g,
                                    const double *log_alone) {
  const pm_assignment *a = g->assignment;
  if (g->form == PM_SPARSE) {
    pm_assignment *const square = pm_scratch(ws, 1, sizeof *square);
    pm_check(ws, pm_square_sides(&ws->ctx, g->n, square));
    square->start = g->start, square->column = g->column, square->edges = g->start[g->n];
    a = square;
  }
  return (pm_flow_problem){a, read_logs(ws, graph, "weight", a->from_logs), log_alone, NULL, false};
}

static void solve(pm_workspace *ws, const pm_flow_problem *problem, pm_optimum *out) {
  pm_check(ws, pm_find_optimum(&ws->ctx, problem, INFINITY, out));
  pm_check(ws, pm_refine_optimum(&ws->ctx, out));
}

static SEXP list_best(pm_workspace *ws, SEXP graph, const pm_flow_network *n, SEXP wanted,
                      const pm_flow_problem *given, const int32_t *label, bool complete) {
  const pm_assignment *const a = n->problem.a;
  const bool backtrack = pm_element(graph, "never_walked") == R_NilValue; /* which tests set */
  pm_ranked list;
  pm_check(ws, pm_rank_assignments(&ws->ctx, n, Rf_asInteger(wanted), backtrack, &list));
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"matching", "log_score", "complete", ""}));
  int32_t *const matching = pm_add_matrix(ws, out, 0, list.count, pm_count_places(a, 0, a->rows));
  pm_check(ws, pm_write_ranked(&ws->ctx, n, &list, label, matching));
  pm_score_ranked(&ws->ctx, n, &list, given, REAL(pm_add(ws, out, 1, REALSXP, list.count)));
  SET_VECTOR_ELT(out, 2, Rf_ScalarLogical(complete));
  UNPROTECT(1);
  return out;
}

/* The `wanted` best assignments, or NULL if there is none. If `spare` is finite, all assignments
 * must tie. They are then taken from an excerpt with so many more edges for each row, and may be
 * too few unless it is `complete`. */
SEXP pm_r_best(SEXP handle, SEXP graph, SEXP wanted, SEXP spare) {
  pm_workspace *const ws = pm_workspace_of(handle);
  const bool tied = Rf_asReal(spare) < INFINITY;
  pm_graph g;
  pm_excerpt excerpt;
  pm_optimum best;
  const int32_t *const label = pm_view_graph(ws, graph, &g);
  if (g.form == PM_POOL) return pm_best_pairings(ws, g.pool, Rf_asInteger(wanted));
  const double *const log_alone = read_log_alone(ws, graph, &g);
  pm_flow_problem problem = {.a = &excerpt.a, .log_alone = log_alone};
  if (g.form == PM_ASSIGNMENT || (g.form == PM_SPARSE && !tied)) {
    problem = read_problem(ws, graph, &g, log_alone);
  } else {
    pm_check(ws, pm_take_excerpt(&ws->ctx, &g, Rf_asReal(spare), &excerpt));
    if (!excerpt.found) return R_NilValue;
  }
  if (tied && problem.a == &excerpt.a) {
    const pm_flow_problem even = {problem.a, .log_alone = same_logs(ws, excerpt.a.vertices, 0)};
    pm_check(ws, pm_adopt_flow(&ws->ctx, &even, excerpt.used, &best));
  } else {
    solve(ws, &problem, &best);
    if (best.crowded_count > 0) return R_NilValue;
  }
  const bool complete = problem.a != &excerpt.a || excerpt.complete;
  return list_best(ws, graph, &best.network, wanted, &problem, label, complete);
}

/* For a graph that lists its edges, and a cap for each. The result has the `probability` of each
 * edge or, if the caps are too low, the `crowded` vertices, from 1. */
SEXP pm_r_best_chances(SEXP handle, SEXP graph, SEXP cap) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_graph g;
  pm_optimum best;
  pm_view_graph(ws, graph, &g);
  if (g.form != PM_SPARSE && g.form != PM_ASSIGNMENT) Rf_error("permatch: no edges are listed");
  pm_flow_problem problem = read_problem(ws, graph, &g, read_log_alone(ws, graph, &g));
  if (TYPEOF(cap) != REALSXP || Rf_xlength(cap) != problem.a->edges)
    Rf_error("permatch: each edge needs a cap");
  problem.cap = REAL(cap);
  const uint64_t mark = pm_mark(&ws->ctx);
  solve(ws, &problem, &best);
  /* Caps that are rounded down keep the loads exact, but may fail where they only just suffice. */
  if (best.crowded_count > 0) {
    pm_release(&ws->ctx, mark);
    problem.round_up = true;
    solve(ws, &problem, &best);
  }
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"probability", "crowded", ""}));
  int32_t *const crowded = INTEGER(pm_add(ws, out, 1, INTSXP, best.crowded_count));
  for (int32_t k = 0; k < best.crowded_count; k++) crowded[k] = best.crowded[k] + 1;
  if (best.crowded_count == 0)
    pm_write_chances(&ws->ctx, &best.network, REAL(pm_add(ws, out, 0, REALSXP, problem.a->edges)));
  UNPROTECT(1);
  return out;
}
