#include "best/ranked.h"

#include <string.h>

#include "base/long_sum.h"
#include "base/random.h"
#include "graph/graph.h"

enum { FIRST_ROOM = 256 }; /* a power of 2 */

/* The slot of the table that has the k-th assignment or its equal, or else the one that should. */
static int32_t *slot_of(const pm_ranked *r, int32_t k) {
  const int32_t *const own = r->edge + r->start[k];
  const int64_t size = r->start[k + 1] - r->start[k];
  uint64_t hash = 0;
  for (int64_t at = 0; at < size; at++) hash += pm_mix((uint64_t)own[at] + 1);
  for (;; hash++) {
    int32_t *const slot = r->table + (hash & (2 * (uint64_t)r->room - 1));
    if (*slot == 0) return slot;
    const int64_t from = r->start[*slot - 1];
    if (r->start[*slot] - from == size &&
        memcmp(r->edge + from, own, (size_t)size * sizeof *own) == 0)
      return slot;
  }
}

/* Memory is resized, and never made anew, so that it outlives the caller's later marks. */
static pm_status grow(pm_context *ctx, pm_ranked *r, int32_t room) {
  PM_RESIZE(ctx, r->start, room + 1.0);
  PM_RESIZE(ctx, r->loss, room);
  PM_RESIZE(ctx, r->table, 2.0 * room);
  memset(r->table, 0, 2 * (size_t)room * sizeof *r->table);
  r->room = room;
  for (int32_t k = 0; k < r->count; k++, pm_tick(ctx, 50)) *slot_of(r, k) = k + 1;
  return PM_OK;
}

pm_status pm_new_ranked(pm_context *ctx, pm_ranked *out) {
  *out = (pm_ranked){.count = 1, .edge_room = FIRST_ROOM};
  PM_NEW(ctx, out->start, 2);
  PM_NEW(ctx, out->loss, 1);
  PM_NEW(ctx, out->edge, out->edge_room);
  return grow(ctx, out, FIRST_ROOM);
}

pm_status pm_rank_assignment(pm_context *ctx, pm_ranked *r, int32_t parent, int32_t *edge,
                             int32_t count, double loss, int32_t *number) {
  if (r->count == r->room && r->room > INT32_MAX / 2) return PM_TOO_LARGE;
  if (r->count == r->room) PM_TRY(grow(ctx, r, 2 * r->room));
  int64_t from = r->start[parent], size = r->start[r->count];
  const int64_t to = r->start[parent + 1], most = size + (to - from) + count;
  if (most > r->edge_room) PM_RESIZE(ctx, r->edge, r->edge_room = 2 * most);
  pm_sort_unsigned((uint32_t *)edge, count);
  /* An edge that is in both lists is back as it was at first. */
  for (int32_t k = 0; k < count || from < to;) {
    if (from == to || (k < count && edge[k] < r->edge[from])) r->edge[size++] = edge[k++];
    else if (k == count || r->edge[from] < edge[k]) r->edge[size++] = r->edge[from++];
    else k++, from++;
  }
  r->start[r->count + 1] = size, r->loss[r->count] = loss;
  int32_t *const slot = slot_of(r, r->count);
  if (*slot == 0) *slot = ++r->count;
  *number = *slot - 1;
  pm_tick(ctx, 50 + 20.0 * (double)(size - r->start[r->count - 1] + count));
  return PM_OK;
}

static int32_t row_of_edge(const pm_assignment *a, int32_t e) {
  return pm_rank(a->start, a->rows + 1, e + 1) - 1;
}

/* The first assignment's edges, row by row. */
typedef struct {
  int32_t *start, *edge;
  int32_t *place; /* where each row's partners begin in a result */
} first_edges;

static pm_status list_first(pm_context *ctx, const pm_flow_network *n, first_edges *f) {
  const pm_assignment *const a = n->problem.a;
  PM_NEW(ctx, f->start, a->rows + 1.0);
  PM_NEW(ctx, f->place, a->rows + 1.0);
  PM_NEW(ctx, f->edge, pm_min(a->edges, pm_count_places(a, 0, a->rows)));
  int32_t size = 0;
  for (int32_t e = 0; (e = pm_next_full(n, e, a->edges)) < a->edges; e++) f->edge[size++] = e;
  for (int32_t i = 0, k = 0; i < a->rows; i++) {
    while (k < size && f->edge[k] < a->start[i + 1]) k++;
    f->start[i + 1] = k;
    f->place[i + 1] = f->place[i] + a->takes[i];
  }
  return PM_OK;
}

/* Writes row i anew, with those of the ascending `changed` edges that are its own. Returns the
 * first that is not. */
static const int32_t *rewrite_row(const pm_assignment *a, const first_edges *f, int32_t i,
                                  const int32_t *changed, const int32_t *end, const int32_t *label,
                                  int32_t *matching, int64_t stride) {
  const int32_t beyond = a->start[i + 1];
  int32_t place = f->place[i];
  for (int32_t k = f->start[i];;) {
    const int32_t old = k < f->start[i + 1] ? f->edge[k] : beyond;
    const int32_t new = changed < end ? pm_min(*changed, beyond) : beyond, e = pm_min(old, new);
    if (e == beyond) break;
    k += old == e, changed += new == e;
    if (old != new) matching[stride * place++] = 1 + pm_label(label, a->column[e]);
  }
  for (; place < f->place[i + 1]; place++) matching[stride * place] = PM_EMPTY_PLACE;
  return changed;
}

/* The first assignment is copied down each column of the matrix, which is the order of memory. */
pm_status pm_write_ranked(pm_context *ctx, const pm_flow_network *n, const pm_ranked *r,
                          const int32_t *label, int32_t *matching) {
  const pm_assignment *const a = n->problem.a;
  const int64_t count = r->count;
  first_edges f;
  PM_TRY(list_first(ctx, n, &f));
  for (int32_t i = 0; i < a->rows; i++) {
    rewrite_row(a, &f, i, r->edge, r->edge, label, matching, count);
    for (int32_t place = f.place[i]; place < f.place[i + 1]; place++, pm_tick(ctx, (double)count)) {
      int32_t *const column = matching + count * place;
      for (int64_t k = 1, own = column[0]; k < count; k++) column[k] = (int32_t)own;
    }
  }
  for (int32_t k = 1; k < count; k++)
    for (const int32_t *e = r->edge + r->start[k], *end = r->edge + r->start[k + 1]; e < end;) {
      const int32_t i = row_of_edge(a, *e);
      e = rewrite_row(a, &f, i, e, end, label, matching + k, count);
      pm_tick(ctx, 50 + 5.0 * a->takes[i]);
    }
  return PM_OK;
}

void pm_score_ranked(pm_context *ctx, const pm_flow_network *n, const pm_ranked *r,
                     const pm_flow_problem *given, double *score) {
  const pm_assignment *const a = n->problem.a;
  const double *const weight = given->log_edge, *const log_alone = given->log_alone;
  pm_long_sum first = {0};
  for (int32_t e = 0; weight != NULL && (e = pm_next_full(n, e, a->edges)) < a->edges; e++)
    pm_add_term(&first, weight[e]);
  for (int32_t v = 0; v < a->vertices; v++) {
    const double empty = (double)n->empty[v] + pm_max(a->takes[v] - n->degree[v], 0);
    if (empty == 0) continue;
    const double product = empty * log_alone[v];
    pm_add_term(&first, product);
    pm_add_term(&first, fma(empty, log_alone[v], -product)); /* what rounding took from it */
  }
  for (int32_t k = 0; k < r->count; k++) {
    pm_long_sum own = first;
    for (int64_t at = r->start[k]; at < r->start[k + 1]; at++, pm_tick(ctx, 30)) {
      const int32_t e = r->edge[at], ends[] = {row_of_edge(a, e), pm_column_vertex(a, e)};
      const double sign = n->full[e] ? -1 : 1;
      if (weight != NULL) pm_add_term(&own, sign * weight[e]);
      for (int32_t side = 0; side < 2; side++)
        if (n->most_empty[ends[side]] > 0) pm_add_term(&own, -sign * log_alone[ends[side]]);
    }
    score[k] = pm_long_total(own);
  }
}
