#include "bridge/pool.h"

#include "bridge/fields.h"
#include "pool/best.h"
#include "pool/enumerate.h"

/* Each pair is held at the lower of its two people. */
static pm_pair_list read_pairs(pm_workspace *ws, SEXP graph, const char *field, int32_t people) {
  pm_graph lists = {.n = people};
  pm_read_lists(graph, field, people, &lists);
  pm_pair_list pairs = {.count = lists.start[people]};
  pm_require(pairs.count < PM_MOST_EDGES, "start");
  pairs.low = pm_scratch(ws, pairs.count, sizeof *pairs.low);
  pairs.high = pm_scratch(ws, pairs.count, sizeof *pairs.high);
  for (int32_t v = 0; v < people; v++)
    for (int32_t e = lists.start[v]; e < lists.start[v + 1]; e++, pm_tick(&ws->ctx, 3)) {
      pm_require(lists.column[e] > v, field);
      pairs.low[e] = v, pairs.high[e] = lists.column[e];
    }
  return pairs;
}

static void read_edges(pm_workspace *ws, SEXP graph, pm_pool *pool) {
  pm_assignment *const a = &pool->people;
  pm_check(ws, pm_index_people(&ws->ctx, read_pairs(ws, graph, "column", a->vertices), a));
  if (pm_element(graph, "weight") != R_NilValue)
    pm_check_weights(graph, "weight", a->edges, a->from_logs, false);
  a->weight = pm_widen_weights(ws, graph, "weight", a->from_logs);
  pool->pairs = a->edges;
}

static void read_bars(pm_workspace *ws, SEXP graph, pm_pool *pool) {
  const int32_t n = pm_people(pool), *const group = pm_read_integers(graph, "group", n, 0, n);
  const pm_pair_list barred = read_pairs(ws, graph, "excluded", n);
  pm_require(pm_element(graph, "weight") == R_NilValue, "weight");
  for (int32_t k = 0; k < barred.count; k++)
    pm_require(group[barred.low[k]] == 0 || group[barred.low[k]] != group[barred.high[k]],
               "excluded");
  pm_check(ws, pm_bar_pool(&ws->ctx, group, barred, pool));
  pm_free(&ws->ctx, barred.low);
  pm_free(&ws->ctx, barred.high);
}

static void read_included_pairs(pm_workspace *ws, SEXP graph, pm_pool *pool) {
  const int32_t n = pm_people(pool);
  const pm_included in = pool->people.included = pm_read_included(ws, graph, n, n, NULL);
  for (int32_t k = 0; k < in.count; k++) {
    const int32_t at = pm_rank(in.row, in.count, in.column[k]);
    pm_require(in.row[k] < in.column[k] && (at == in.count || in.row[at] != in.column[k]) &&
                   pm_pair_weight(pool, in.row[k], in.column[k]).mantissa != 0,
               "included_column");
  }
}

const pm_pool *pm_read_pool(pm_workspace *ws, SEXP graph, int32_t people, bool listed) {
  pm_pool *const pool = pm_scratch(ws, 1, sizeof *pool);
  pm_assignment *const a = &pool->people;
  const bool optional = pm_element(graph, "alone") != R_NilValue;
  pm_require(people < PM_MOST_EDGES / 2, "n");
  *a = (pm_assignment){.vertices = people, .from_logs = pm_read_flag(graph, "log", NA_LOGICAL)};
  pool->listed = listed;
  pool->one_sits_out = !optional && people % 2 == 1;
  (listed ? read_edges : read_bars)(ws, graph, pool);
  if (optional) pm_check_weights(graph, "alone", people, a->from_logs, true);
  a->alone = optional ? pm_widen_weights(ws, graph, "alone", a->from_logs)
                      : pm_scratch(ws, people, sizeof *a->alone);
  read_included_pairs(ws, graph, pool);
  return pool;
}

SEXP pm_best_pairings(pm_workspace *ws, const pm_pool *pool, int32_t wanted) {
  const int32_t n = pm_people(pool);
  int32_t count = 0, *partner;
  pm_check(ws, pm_rank_pairings(&ws->ctx, pool, wanted, &count, &partner));
  if (count == 0) return R_NilValue;
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"matching", "log_score", ""}));
  int32_t *const matching = pm_add_matrix(ws, out, 0, count, n);
  double *const log_score = REAL(pm_add(ws, out, 1, REALSXP, count));
  for (int32_t k = 0; k < count; k++, partner += n, pm_tick(&ws->ctx, 20.0 * n)) {
    pm_write_pairing(partner, n, matching + k, count);
    log_score[k] = pm_log_pairing_weight(pool, partner);
  }
  UNPROTECT(1);
  return out;
}
