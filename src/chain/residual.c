#include "chain/residual.h"

#include "base/frontier.h"

/* A floor for flows, which keeps the length of every path finite. */
static const double LEAST_FLOW = 1e-100;
static const double ARC_WORK = 15, VERTEX_WORK = 60;

/* The pairs as a sparse graph from one side to the other. A list keeps the order of `pair`. */
static pm_status index_pairs(pm_context *ctx, const pm_pair *pair, int32_t count, bool by_row,
                             int32_t lists, pm_graph *out) {
  int32_t *start, *other;
  PM_NEW(ctx, start, lists + 2.0);
  PM_NEW(ctx, other, count);
  for (const pm_pair *p = pair; p < pair + count; p++) start[(by_row ? p->row : p->column) + 2]++;
  for (int32_t v = 0; v < lists; v++) start[v + 2] += start[v + 1];
  for (const pm_pair *p = pair; p < pair + count; p++)
    other[start[(by_row ? p->row : p->column) + 1]++] = by_row ? p->column : p->row;
  *out = (pm_graph){.form = PM_SPARSE, .n = lists, .start = start, .column = other};
  pm_tick(ctx, 20.0 * count);
  return PM_OK;
}

pm_status pm_make_residual(pm_context *ctx, const pm_guide *guide, const pm_pair *pair,
                           int32_t count, pm_residual *out) {
  const pm_assignment *const a = guide->graph->assignment;
  pm_pair *sorted;
  *out = (pm_residual){.guide = *guide, .assignment = a, .allowed = *guide->graph};
  if (a != NULL)
    out->allowed =
        (pm_graph){.form = PM_SPARSE, .n = a->rows, .start = a->start, .column = a->column};
  out->rows = out->allowed.n;
  if (a == NULL && out->rows > INT32_MAX / 2 - 1) return PM_TOO_LARGE;
  out->slack = a != NULL ? a->vertices : 2 * out->rows;
  PM_TRY(index_pairs(ctx, pair, count, false, out->slack - out->rows, &out->by_column));
  /* Each row's columns must ascend, for pm_find(). */
  PM_NEW(ctx, sorted, count);
  for (int32_t j = 0; j < out->by_column.n; j++)
    for (int32_t p = out->by_column.start[j]; p < out->by_column.start[j + 1]; p++)
      sorted[p] = (pm_pair){out->by_column.column[p], j};
  PM_TRY(index_pairs(ctx, sorted, count, true, out->rows, &out->by_row));
  pm_free(ctx, sorted);
  return PM_OK;
}

double pm_adding_flow(const pm_residual *r, int32_t row, int32_t k) {
  if (r->guide.edge != NULL) return r->guide.edge(r->guide.self, row, k);
  return (double)pm_degree(&r->by_row, row) / pm_degree(&r->allowed, row);
}

double pm_dropping_flow(const pm_residual *r, pm_pair pair) {
  return 1 - pm_adding_flow(r, pair.row, pm_find(&r->allowed, pair.row, pair.column));
}

/* The flow on the arc from a vertex to the slack vertex, or else on the arc back; -1 if there is
 * no such arc. A row that leads there, or a column that is led to, gains an empty place. */
static double slack_flow(const pm_residual *r, int32_t v, bool outward) {
  const pm_assignment *const a = r->assignment;
  if (a == NULL || !pm_is_optional(a, v)) return -1;
  const double empty = r->guide.empty(r->guide.self, v);
  const int32_t load =
      v < r->rows ? pm_degree(&r->by_row, v) : pm_degree(&r->by_column, v - r->rows);
  if ((v < r->rows) == outward) return load > pm_least_load(a, v) ? empty : -1;
  return load == a->takes[v] ? -1 : a->takes[v] > 1 ? 1 : 1 - empty;
}

struct pm_path_search {
  const pm_residual *residual;
  pm_frontier frontier; /* each vertex is reached `via` its predecessor */
};

pm_status pm_new_path_search(pm_context *ctx, const pm_residual *r, pm_path_search **out) {
  PM_NEW(ctx, *out, 1);
  (*out)->residual = r;
  return pm_new_frontier(ctx, r->slack + 1, &(*out)->frontier);
}

static void follow(pm_path_search *s, int32_t from, int32_t to, double flow) {
  pm_reach(&s->frontier, to, s->frontier.length[from] + 1 / fmax(flow, LEAST_FLOW), from);
}

static void follow_slack_arc(pm_path_search *s, int32_t v, bool outward) {
  const double flow = slack_flow(s->residual, v, outward);
  const int32_t slack = s->residual->slack;
  if (flow >= 0) follow(s, outward ? v : slack, outward ? slack : v, flow);
}

/* Follows every arc from a vertex, and returns their number. */
static int32_t expand(pm_path_search *s, int32_t v) {
  const pm_residual *const r = s->residual;
  if (v == r->slack) {
    for (int32_t w = 0; w < r->slack; w++) follow_slack_arc(s, w, false);
    return r->slack;
  }
  follow_slack_arc(s, v, true);
  const int32_t column = v - r->rows;
  const int32_t arcs = column < 0 ? pm_degree(&r->allowed, v) : pm_degree(&r->by_column, column);
  for (int32_t k = 0; k < arcs; k++) {
    if (column < 0) {
      const int32_t j = pm_column(&r->allowed, v, k);
      if (pm_find(&r->by_row, v, j) < 0) follow(s, v, r->rows + j, pm_adding_flow(r, v, k));
    } else {
      const int32_t i = pm_column(&r->by_column, column, k);
      follow(s, v, i, pm_dropping_flow(r, (pm_pair){i, column}));
    }
  }
  return arcs;
}

const int32_t *pm_plausible_path(pm_context *ctx, pm_path_search *s, int32_t from, int32_t to,
                                 double *budget) {
  pm_restart_frontier(&s->frontier, from);
  while (s->frontier.size > 0 && (*budget > 0 || s->residual->allowed.form == PM_SPARSE)) {
    const int32_t v = pm_take_nearest(&s->frontier);
    if (v == to) return s->frontier.via;
    const double work = VERTEX_WORK + ARC_WORK * expand(s, v);
    *budget -= work;
    pm_tick(ctx, work);
  }
  return NULL;
}
