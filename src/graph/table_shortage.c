#include "graph/table_shortage.h"

#include "graph/table_flow.h"

enum { NONE = -1 };

/* Each side's vertices keep that side's positions, and are sorted by the table's groups. */
typedef struct {
  const pm_table *t;
  int32_t *vertex;
  int32_t *run_end; /* of each position: the first with another group, or the end of its side */
  int32_t *next;    /* of each position: itself if it is in the pool, and else a later one */
  int32_t *shunned; /* of each vertex: the last one that was marked as unable to take it */
} pool;

static pm_status new_pool(pm_context *ctx, const pm_table *t, pool *p) {
  const int32_t rows = t->sides.rows, vertices = t->sides.vertices;
  p->t = t;
  PM_TRY(pm_identity(ctx, vertices, &p->vertex));
  PM_TRY(pm_identity(ctx, vertices + 1, &p->next));
  PM_NEW(ctx, p->run_end, vertices);
  PM_NEW(ctx, p->shunned, vertices);
  PM_TRY(pm_sort_by(ctx, p->vertex, rows, t->group, t->groups));
  PM_TRY(pm_sort_by(ctx, p->vertex + rows, vertices - rows, t->group, t->groups));
  for (int32_t k = vertices - 1; k >= 0; k--) {
    const bool alike =
        k + 1 != rows && k + 1 != vertices && t->group[p->vertex[k]] == t->group[p->vertex[k + 1]];
    p->run_end[k] = alike ? p->run_end[k + 1] : k + 1;
    p->shunned[k] = NONE;
  }
  return PM_OK;
}

/* Moves out of the pool, and reaches, every vertex that v may take and does not shun. */
static void reach_allowed(pm_context *ctx, const pool *p, int32_t v, pm_shortage *s) {
  const pm_table *const t = p->t;
  const pm_side other = pm_side_of(&t->sides, v >= t->sides.rows);
  for (int32_t e = t->first[v]; e < t->first[v + 1]; e++) p->shunned[t->barred[e]] = v;
  for (int32_t k = other.from;; pm_tick(ctx, 20)) {
    while (p->next[k] != k) k = p->next[k] = p->next[p->next[k]];
    if (k >= other.to) return;
    const int32_t w = p->vertex[k];
    if (t->group[v] != 0 && t->group[w] == t->group[v]) {
      k = p->run_end[k];
    } else if (p->shunned[w] == v) {
      k++;
    } else {
      p->next[k] = k + 1;
      pm_note_reached(s, w);
    }
  }
}

static void search_table(pm_context *ctx, const pool *p, const pm_table_flow *f, pm_shortage *s) {
  for (int32_t head = 0; head < s->size; head++) {
    const int32_t v = s->queue[head];
    for (int32_t e = f->head[v]; e != NONE; e = f->end[e].next, pm_tick(ctx, 10))
      if (pm_is_wanting(s, v)) p->shunned[f->end[e].partner] = v;
      else pm_note_reached(s, f->end[e].partner);
    if (pm_is_wanting(s, v)) reach_allowed(ctx, p, v, s);
  }
}

/* Reaches the same vertices again, a group at a time, along all allowed pairs between them. */
static void connect_groups(pm_context *ctx, const pool *p, pm_shortage *s) {
  for (int32_t k = 0; k < s->vertices; k++) {
    p->next[k] = s->reached[p->vertex[k]] ? k : k + 1;
    p->shunned[k] = NONE;
  }
  for (int32_t v = 0; v < s->vertices; v++) {
    s->parent[v] = s->reached[v] ? NONE : v;
    s->reached[v] = false;
  }
  s->size = 0;
  for (int32_t root = s->wanting.from, head = 0; root < s->wanting.to; root++) {
    if (s->parent[root] == NONE) pm_note_reached(s, root);
    for (; head < s->size; head++) {
      s->parent[s->queue[head]] = root;
      reach_allowed(ctx, p, s->queue[head], s);
    }
  }
}

pm_status pm_table_shortage(pm_context *ctx, const pm_table *t, bool rows, pm_shortage *out) {
  const pm_included included = t->sides.included;
  const pm_side wanting = pm_side_of(&t->sides, rows);
  pm_table rest;
  pm_table_flow f;
  pool p;
  double pairs = included.count;
  PM_TRY(pm_without_included(ctx, t, &rest));
  PM_TRY(pm_relax_partners(ctx, wanting, &rest.sides));
  PM_TRY(pm_find_table_flow(ctx, &rest, &f));
  for (int32_t i = 0; i < f.rows; i++) pairs += f.load[i];
  PM_TRY(pm_new_shortage(ctx, t->sides.vertices, wanting, pairs, out));
  for (int32_t v = wanting.from; v < wanting.to; v++)
    if (f.load[v] < pm_least_load(&rest.sides, v)) pm_note_reached(out, v);
  if (out->size == 0) return PM_OK;
  for (int32_t k = 0; k < included.count; k++)
    pm_note_pair(out, included.row[k], f.rows + included.column[k]);
  for (int32_t i = 0; i < f.rows; i++)
    for (int32_t e = f.head[i]; e != NONE; e = f.end[e].next, pm_tick(ctx, 10))
      pm_note_pair(out, i, f.end[e].partner);
  PM_TRY(new_pool(ctx, &rest, &p));
  search_table(ctx, &p, &f, out);
  connect_groups(ctx, &p, out);
  return PM_OK;
}

/* The graph is a table of single places. A group is numbered by its first column. */
pm_status pm_exclusion_shortage(pm_context *ctx, const pm_graph *g, pm_shortage *out) {
  const int32_t n = g->n, vertices = 2 * n - g->included_count;
  int32_t *takes, *group;
  pm_wide *alone;
  PM_NEW(ctx, takes, vertices);
  PM_NEW(ctx, group, vertices);
  PM_NEW(ctx, alone, vertices);
  for (int32_t v = 0; v < vertices; v++) takes[v] = v >= n || !pm_has_included(g, v);
  for (int32_t i = 0; i < n; i++, pm_tick(ctx, 10)) {
    if (pm_group_size(g, i) == 0) continue;
    group[i] = g->first[i] + 1;
    for (int32_t j = g->first[i]; j <= g->last[i] && group[n + j] == 0; j++)
      group[n + j] = group[i];
  }
  pm_table t = {.sides = {.rows = n, .vertices = vertices, .takes = takes, .alone = alone},
                .group = group,
                .groups = n};
  PM_TRY(pm_list_bars(ctx, &t, g->start, g->column));
  PM_TRY(pm_index_table(ctx, &t));
  return pm_table_shortage(ctx, &t, true, out);
}
