#include "pool/blossom.h"

#include "base/sets.h"

pm_status pm_new_matcher(pm_context *ctx, const pm_assignment *graph, pm_matcher *out) {
  const int32_t n = graph->vertices;
  *out = (pm_matcher){.graph = graph};
  int32_t **const arrays[] = {&out->mate, &out->way, &out->queue, &out->labelled};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], n);
  PM_TRY(pm_identity(ctx, n, &out->base));
  PM_NEW(ctx, out->gone, n);
  PM_NEW(ctx, out->closed, graph->edges);
  PM_NEW(ctx, out->label, n);
  PM_NEW(ctx, out->visit, n);
  PM_NEW(ctx, out->sought, n);
  for (int32_t v = 0; v < n; v++) out->mate[v] = PM_ALONE;
  return PM_OK;
}

static int32_t parent_of(const pm_matcher *m, int32_t v) {
  return pm_other_end(m->graph, m->way[v], v);
}

static void set_label(pm_matcher *m, int32_t v, pm_label_kind label) {
  if (m->label[v] == PM_UNLABELLED) m->labelled[m->count++] = v;
  m->label[v] = label;
  if (label != PM_OUTER) return;
  m->queue[m->queued++] = v;
  m->missing -= m->sought[v];
}

static void clear_tree(pm_matcher *m) {
  while (m->count > 0) {
    const int32_t v = m->labelled[--m->count];
    m->label[v] = PM_UNLABELLED;
    m->base[v] = v;
  }
}

/* The base of the blossom in which the paths from two outer vertices to the root first meet. */
static int32_t meeting_point(pm_matcher *m, int32_t v, int32_t w) {
  for (m->visits++;;) {
    if (v != PM_ALONE) {
      v = pm_set_of(m->base, v);
      if (m->visit[v] == m->visits) return v;
      m->visit[v] = m->visits;
      v = m->mate[v] == PM_ALONE ? PM_ALONE : parent_of(m, m->mate[v]);
    }
    const int32_t other = w;
    w = v, v = other;
  }
}

/* Adds one side of a blossom, from the end `v` of its closing edge up to its base. The paths of the
 * vertices that were inner now go round the other side. */
static void shrink_side(pm_context *ctx, pm_matcher *m, int32_t v, int32_t edge, int32_t base) {
  for (; pm_set_of(m->base, v) != base; pm_tick(ctx, 20)) {
    const int32_t mate = m->mate[v];
    m->way[v] = edge;
    if (m->label[mate] == PM_INNER) set_label(m, mate, PM_OUTER);
    if (m->base[v] == v) m->base[v] = base;
    if (m->base[mate] == mate) m->base[mate] = base;
    edge = m->way[mate];
    v = parent_of(m, mate);
  }
}

/* Returns a vertex without a mate that the tree reaches, or PM_ALONE. */
static int32_t grow_tree(pm_context *ctx, pm_matcher *m, int32_t root, int32_t missing) {
  const pm_assignment *const g = m->graph;
  m->queued = 0;
  m->missing = missing;
  set_label(m, root, PM_OUTER);
  for (int32_t head = 0; head < m->queued && m->missing > 0; head++) {
    const int32_t v = m->queue[head];
    for (int32_t k = g->first[v]; k < g->first[v + 1]; k++, pm_tick(ctx, 10)) {
      const int32_t e = g->edge[k], w = pm_other_end(g, e, v);
      if (m->closed[e] || m->gone[w]) continue;
      if (m->label[w] == PM_UNLABELLED) {
        m->way[w] = e;
        set_label(m, w, PM_INNER);
        if (m->mate[w] == PM_ALONE) return w;
        set_label(m, m->mate[w], PM_OUTER);
      } else if (m->label[w] == PM_OUTER && pm_set_of(m->base, v) != pm_set_of(m->base, w)) {
        const int32_t base = meeting_point(m, v, w);
        shrink_side(ctx, m, v, e, base);
        shrink_side(ctx, m, w, e, base);
      }
    }
  }
  return PM_ALONE;
}

/* Leaves the tree standing. */
static bool try_to_augment(pm_context *ctx, pm_matcher *m, int32_t root) {
  for (int32_t w = grow_tree(ctx, m, root, 1); w != PM_ALONE;) {
    const int32_t v = parent_of(m, w), next = m->mate[v];
    m->mate[v] = w, m->mate[w] = v;
    w = next;
  }
  return m->mate[root] != PM_ALONE;
}

bool pm_augment(pm_context *ctx, pm_matcher *m, int32_t root) {
  const bool found = try_to_augment(ctx, m, root);
  clear_tree(m);
  return found;
}

static void match_greedily(pm_context *ctx, pm_matcher *m, pm_random *random) {
  const pm_assignment *const g = m->graph;
  int32_t *const order = m->queue;
  for (int32_t v = 0; v < g->vertices; v++) {
    const int32_t place = pm_below(random, v + 1);
    order[v] = order[place];
    order[place] = v;
  }
  for (int32_t at = 0; at < g->vertices; at++) {
    const int32_t v = order[at], degree = pm_edges_at(g, v), from = pm_below(random, degree);
    for (int32_t k = 0; k < degree && m->mate[v] == PM_ALONE; k++, pm_tick(ctx, 20)) {
      const int32_t w = pm_other_end(g, g->edge[g->first[v] + (from + k) % degree], v);
      if (m->mate[w] == PM_ALONE) m->mate[v] = w, m->mate[w] = v;
    }
  }
}

int32_t pm_match_most(pm_context *ctx, pm_matcher *m, pm_random random) {
  int32_t left_out = 0;
  match_greedily(ctx, m, &random);
  for (int32_t root = 0; root < m->graph->vertices; root++) {
    if (m->mate[root] != PM_ALONE) continue;
    if (try_to_augment(ctx, m, root)) clear_tree(m);
    else left_out++;
    while (m->count > 0) m->gone[m->labelled[--m->count]] = true;
  }
  return left_out;
}

void pm_sift_vertex(pm_context *ctx, pm_matcher *m, int32_t v, bool *usable) {
  const pm_assignment *const g = m->graph;
  const int32_t root = m->mate[v], *const end = g->edge + g->first[v + 1];
  int32_t missing = 0;
  for (const int32_t *e = g->edge + g->first[v]; e < end; e++)
    missing += m->sought[pm_other_end(g, *e, v)] = !usable[*e] && !m->closed[*e];
  m->gone[v] = true;
  m->mate[root] = PM_ALONE;
  grow_tree(ctx, m, root, missing);
  m->visits++;
  for (const int32_t *e = g->edge + g->first[v]; e < end; e++, pm_tick(ctx, 5)) {
    int32_t w = pm_other_end(g, *e, v);
    if (!m->sought[w]) continue;
    m->sought[w] = false;
    m->closed[*e] = !(usable[*e] = m->label[w] == PM_OUTER);
    /* The edge and the path to the root make an alternating cycle. */
    for (; usable[*e] && w != root && m->visit[w] != m->visits; pm_tick(ctx, 10)) {
      m->visit[w] = m->visits;
      usable[m->way[m->mate[w]]] = true;
      w = parent_of(m, m->mate[w]);
    }
  }
  clear_tree(m);
  m->gone[v] = false;
  m->mate[root] = v;
}
