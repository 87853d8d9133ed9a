#include "chain/residual.h"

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
  if ((v < r->rows) == outward) return empty;
  const int32_t load =
      v < r->rows ? pm_degree(&r->by_row, v) : pm_degree(&r->by_column, v - r->rows);
  return load == a->takes[v] ? -1 : a->takes[v] > 1 ? 1 : 1 - empty;
}

enum { UNREACHED = -1, SETTLED = -2 };

struct pm_path_search {
  const pm_residual *residual;
  double *length;
  int32_t *before;
  int32_t *heap, size; /* a binary heap of the vertices, shortest first */
  int32_t *place;      /* of each vertex in the heap, or one of the two marks above */
  int32_t *reached, count;
};

pm_status pm_new_path_search(pm_context *ctx, const pm_residual *r, pm_path_search **out) {
  pm_path_search *s;
  PM_NEW(ctx, s, 1);
  s->residual = r;
  int32_t **const arrays[] = {&s->before, &s->heap, &s->place, &s->reached};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], r->slack + 1);
  PM_NEW(ctx, s->length, r->slack + 1);
  for (int32_t v = 0; v <= r->slack; v++) s->place[v] = UNREACHED;
  *out = s;
  return PM_OK;
}

static void put(pm_path_search *s, int32_t at, int32_t v) { s->place[s->heap[at] = v] = at; }

static void sift_up(pm_path_search *s, int32_t at, int32_t v) {
  for (; at > 0 && s->length[s->heap[(at - 1) / 2]] > s->length[v]; at = (at - 1) / 2)
    put(s, at, s->heap[(at - 1) / 2]);
  put(s, at, v);
}

/* The gap at the top sinks to the bottom, where the heap's last vertex fills it and rises. */
static int32_t take_nearest(pm_path_search *s) {
  const int32_t nearest = s->heap[0], last = s->heap[--s->size];
  int32_t at = 0;
  while (at < s->size / 2) {
    int32_t child = 2 * at + 1;
    child += child + 1 < s->size && s->length[s->heap[child + 1]] < s->length[s->heap[child]];
    put(s, at, s->heap[child]);
    at = child;
  }
  if (s->size > 0) sift_up(s, at, last);
  s->place[nearest] = SETTLED;
  return nearest;
}

static void reach(pm_path_search *s, int32_t from, int32_t to, double length) {
  if (s->place[to] == SETTLED || (s->place[to] >= 0 && length >= s->length[to])) return;
  if (s->place[to] == UNREACHED) s->place[s->reached[s->count++] = to] = s->size++;
  s->length[to] = length;
  s->before[to] = from;
  sift_up(s, s->place[to], to);
}

static void follow(pm_path_search *s, int32_t from, int32_t to, double flow) {
  reach(s, from, to, s->length[from] + 1 / fmax(flow, LEAST_FLOW));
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
  while (s->count > 0) s->place[s->reached[--s->count]] = UNREACHED;
  s->size = 0;
  reach(s, from, from, 0);
  while (s->size > 0 && (*budget > 0 || s->residual->allowed.form == PM_SPARSE)) {
    const int32_t v = take_nearest(s);
    if (v == to) return s->before;
    const double work = VERTEX_WORK + ARC_WORK * expand(s, v);
    *budget -= work;
    pm_tick(ctx, work);
  }
  return NULL;
}
