#include "graph/matching.h"

#include "base/sort.h"
#include "graph/exclusion.h"
#include "graph/near_matching.h"

/* Labels rows with their distance, along alternating paths, from the unmatched rows. Returns
 * whether an unmatched column can be reached. */
static bool layer_rows(pm_context *ctx, const pm_graph *g, const pm_matching *m, int32_t *depth,
                       int32_t *queue) {
  int32_t size = 0;
  bool reached = false;
  for (int32_t i = 0; i < g->n; i++) {
    depth[i] = m->column_of[i] < 0 ? 0 : -1;
    if (depth[i] == 0) queue[size++] = i;
  }
  for (int32_t head = 0; head < size; head++) {
    const int32_t i = queue[head];
    pm_tick(ctx, 20.0 * pm_degree(g, i));
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      const int32_t owner = m->row_of[g->column[e]];
      if (owner < 0) reached = true;
      else if (depth[owner] < 0) {
        depth[owner] = depth[i] + 1;
        queue[size++] = owner;
      }
    }
  }
  return reached;
}

/* Depth-first search down the layers. `next` persists, so a phase sees each edge once. */
static void augment(pm_context *ctx, const pm_graph *g, const pm_matching *m, int32_t root,
                    const int32_t *depth, int32_t *next, int32_t *path) {
  path[0] = root;
  for (int32_t top = 0; top >= 0;) {
    const int32_t i = path[top];
    pm_tick(ctx, 20);
    if (next[i] == g->start[i + 1]) {
      top--;
      continue;
    }
    const int32_t owner = m->row_of[g->column[next[i]++]];
    if (owner >= 0) {
      if (depth[owner] == depth[i] + 1) path[++top] = owner;
      continue;
    }
    for (; top >= 0; top--) {
      const int32_t row = path[top], column = g->column[next[row] - 1];
      m->column_of[row] = column;
      m->row_of[column] = row;
    }
  }
}

/* Hopcroft and Karp (1973). */
pm_status pm_grow_matching(pm_context *ctx, const pm_graph *g, pm_matching *m) {
  int32_t *depth, *next, *queue = m->crowded;
  m->crowded_count = 0;
  PM_NEW(ctx, depth, g->n);
  PM_NEW(ctx, next, g->n);
  while (layer_rows(ctx, g, m, depth, queue)) {
    for (int32_t i = 0; i < g->n; i++) next[i] = g->start[i];
    for (int32_t i = 0; i < g->n; i++)
      if (m->column_of[i] < 0) augment(ctx, g, m, i, depth, next, queue);
  }
  /* The rows that one unmatched row reaches are a Hall violator. */
  for (int32_t i = 0; i < g->n; i++) {
    depth[i] = 0;
    if (m->column_of[i] < 0 && m->crowded_count == 0) queue[m->crowded_count++] = i;
  }
  for (int32_t head = 0; head < m->crowded_count; head++)
    for (int32_t e = g->start[queue[head]]; e < g->start[queue[head] + 1]; e++)
      if (depth[g->column[e]]++ == 0) queue[m->crowded_count++] = m->row_of[g->column[e]];
  return PM_OK;
}

/* Rows in the order of their last columns each take their first free column (Glover 1967). */
static pm_status match_intervals(pm_context *ctx, const pm_graph *g, pm_matching *m) {
  int32_t *order, *end, *free_from;
  PM_TRY(pm_identity(ctx, g->n, &order));
  PM_TRY(pm_identity(ctx, g->n + 1, &free_from));
  PM_NEW(ctx, end, g->n);
  for (int32_t i = 0; i < g->n; i++) end[i] = pm_last(g, i) + 1;
  PM_TRY(pm_sort_by(ctx, order, g->n, end, g->n));
  for (int32_t k = 0; k < g->n; k++) {
    const int32_t i = order[k];
    int32_t j = pm_first(g, i);
    while (free_from[j] != j) j = free_from[j] = free_from[free_from[j]];
    if (j >= end[i]) {
      if (m->crowded_count > 0) continue;
      m->crowded[m->crowded_count++] = i;
      for (int32_t c = end[i] - 1, low = pm_first(g, i); c >= low; c--) {
        m->crowded[m->crowded_count++] = m->row_of[c];
        low = pm_min(low, pm_first(g, m->row_of[c]));
      }
      continue;
    }
    m->column_of[i] = j;
    m->row_of[j] = i;
    free_from[j] = j + 1;
  }
  return PM_OK;
}

typedef struct {
  int32_t *is_free, *unseen, *path;
} searcher;

/* For the exclusion form, the search is depth first, and each row looks for a free column before it
 * goes on (Pothen and Fan 1990). The rows that it reaches are left in m->crowded. */
static bool augment_exclusion(pm_context *ctx, const pm_graph *g, const searcher *s, pm_matching *m,
                              int32_t root) {
  m->crowded[0] = s->path[0] = root;
  m->crowded_count = 1;
  int32_t top = 0, column = pm_first_allowed(ctx, g, root, s->is_free);
  while (column == g->n) {
    const int32_t next = pm_first_allowed(ctx, g, s->path[top], s->unseen);
    if (next == g->n) {
      if (top-- == 0) return false;
      continue;
    }
    s->unseen[next]++;
    m->crowded[m->crowded_count++] = s->path[++top] = m->row_of[next];
    column = pm_first_allowed(ctx, g, s->path[top], s->is_free);
  }
  for (s->is_free[column]++; top >= 0; top--) {
    const int32_t row = s->path[top], held = m->column_of[row];
    m->row_of[m->column_of[row] = column] = row;
    column = held;
  }
  return true;
}

/* A phase's searches share the columns that they have seen. So only the failure of its first shows
 * that there is no perfect matching. */
static pm_status match_exclusion(pm_context *ctx, const pm_graph *g, pm_matching *m) {
  searcher s;
  PM_TRY(pm_identity(ctx, g->n + 1, &s.is_free));
  PM_NEW(ctx, s.unseen, g->n + 1.0);
  PM_NEW(ctx, s.path, g->n);
  for (int32_t matched = 0; matched < g->n;) {
    const int32_t before = matched;
    for (int32_t j = 0; j <= g->n; j++) s.unseen[j] = j;
    for (int32_t i = 0; i < g->n; i++) {
      if (m->column_of[i] >= 0) continue;
      if (augment_exclusion(ctx, g, &s, m, i)) matched++;
      else if (matched == before) return PM_OK;
    }
    pm_tick(ctx, 2.0 * g->n);
  }
  m->crowded_count = 0;
  return PM_OK;
}

pm_status pm_match(pm_context *ctx, const pm_graph *g, pm_matching *out) {
  PM_NEW(ctx, out->column_of, g->n);
  PM_NEW(ctx, out->row_of, g->n);
  PM_NEW(ctx, out->crowded, g->n);
  out->crowded_count = 0;
  for (int32_t i = 0; i < g->n; i++) out->column_of[i] = out->row_of[i] = -1;
  const uint64_t mark = pm_mark(ctx);
  if (g->form == PM_SPARSE && g->n > PM_LARGE_GRAPH) PM_TRY(pm_nearly_match(ctx, g, out));
  if (g->form == PM_EXCLUSION) PM_TRY(match_exclusion(ctx, g, out));
  else PM_TRY(g->form == PM_SPARSE ? pm_grow_matching(ctx, g, out) : match_intervals(ctx, g, out));
  pm_release(ctx, mark);
  return PM_OK;
}
