#include "graph/flow.h"

#include "base/sort.h"
#include "graph/components.h"

/* Paths from the vertices of one side that must have more edges, by Dinic's method. */
typedef struct {
  const pm_assignment *a;
  pm_flow *f;
  bool for_rows;
  int32_t *depth, *next, *path;
} search;

static bool on_side(const search *s, int32_t v) { return (v < s->a->rows) == s->for_rows; }

static bool has_room(const search *s, int32_t v) { return s->f->load[v] < s->a->takes[v]; }

static bool is_short(const search *s, int32_t v) {
  return on_side(s, v) && s->f->load[v] < pm_least_load(s->a, v);
}

static bool ends_path(const search *s, int32_t v) {
  return on_side(s, v) ? s->f->load[v] > pm_least_load(s->a, v) : has_room(s, v);
}

static bool may_follow(const search *s, int32_t v, int32_t e) {
  return s->f->used[e] != on_side(s, v) && !pm_is_included(s->a, e);
}

/* From the first `most` short vertices. Returns how many it lists in `path`. */
static int32_t layer(pm_context *ctx, const search *s, int32_t most, bool *reached) {
  const pm_assignment *const a = s->a;
  int32_t size = 0;
  *reached = false;
  for (int32_t v = 0; v < a->vertices; v++) {
    s->next[v] = a->first[v];
    s->depth[v] = size < most && is_short(s, v) ? 0 : -1;
    if (s->depth[v] == 0) s->path[size++] = v;
  }
  for (int32_t head = 0; head < size; head++) {
    const int32_t v = s->path[head];
    *reached = *reached || ends_path(s, v);
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 15)) {
      const int32_t w = pm_other_end(a, a->edge[k], v);
      if (may_follow(s, v, a->edge[k]) && s->depth[w] < 0)
        s->depth[s->path[size++] = w] = s->depth[v] + 1;
    }
  }
  return size;
}

static bool augment(pm_context *ctx, const search *s, int32_t root) {
  const pm_assignment *const a = s->a;
  s->path[0] = root;
  for (int32_t top = 0; top >= 0; pm_tick(ctx, 15)) {
    const int32_t v = s->path[top];
    if (ends_path(s, v)) {
      while (top-- > 0) pm_flip_edge(a, s->f, a->edge[s->next[s->path[top]]++]);
      return true;
    }
    if (s->next[v] == a->first[v + 1]) {
      if (--top >= 0) s->next[s->path[top]]++;
      continue;
    }
    const int32_t e = a->edge[s->next[v]], w = pm_other_end(a, e, v);
    if (may_follow(s, v, e) && s->depth[w] == s->depth[v] + 1) s->path[++top] = w;
    else s->next[v]++;
  }
  return false;
}

static void serve_side(pm_context *ctx, const search *s) {
  bool reached = false;
  while (layer(ctx, s, INT32_MAX, &reached) > 0 && reached)
    for (int32_t v = 0; v < s->a->vertices; v++)
      while (is_short(s, v) && augment(ctx, s, v)) continue;
  const int32_t size = layer(ctx, s, 1, &reached);
  for (int32_t k = 0; k < size; k++)
    if (on_side(s, s->path[k])) s->f->crowded[s->f->crowded_count++] = s->path[k];
}

pm_status pm_find_flow(pm_context *ctx, const pm_assignment *a, pm_flow *out) {
  search s = {.a = a, .f = out, .for_rows = true};
  out->crowded_count = 0;
  PM_NEW(ctx, out->used, a->edges);
  PM_NEW(ctx, out->load, a->vertices);
  PM_NEW(ctx, out->crowded, a->vertices);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, s.depth, a->vertices);
  PM_NEW(ctx, s.next, a->vertices);
  PM_NEW(ctx, s.path, a->vertices);
  for (int32_t e = 0; a->is_included != NULL && e < a->edges; e++)
    if (a->is_included[e]) pm_flip_edge(a, out, e);
  serve_side(ctx, &s);
  s.for_rows = false; /* which takes no edge from a row */
  if (out->crowded_count == 0) serve_side(ctx, &s);
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_flow_components(pm_context *ctx, const pm_assignment *a, const pm_flow *f,
                             int32_t **out) {
  const int32_t slack = a->vertices;
  int32_t *start, *to, *own, *work, size = 0;
  PM_NEW(ctx, *out, slack + 1.0);
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, start, slack + 2.0);
  PM_NEW(ctx, to, a->edges + 2.0 * slack);
  PM_NEW(ctx, work, 4 * (slack + 1.0));
  PM_TRY(pm_identity(ctx, slack + 1, &own));
  for (int32_t v = 0; v < slack; start[++v] = size) {
    for (int32_t k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 10))
      if (pm_leaves_by(a, f, v, a->edge[k])) to[size++] = pm_other_end(a, a->edge[k], v);
    if (pm_leads_to_slack(a, f, v)) to[size++] = slack;
  }
  for (int32_t v = 0; v < slack; v++)
    if (pm_follows_slack(a, f, v)) to[size++] = v;
  start[slack + 1] = size;
  const pm_graph arcs = {.form = PM_SPARSE, .n = slack + 1, .start = start, .column = to};
  pm_components(ctx, &arcs, own, NULL, *out, work);
  pm_release(ctx, mark);
  return PM_OK;
}
