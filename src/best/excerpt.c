#include "best/excerpt.h"

#include "graph/exclusion_included.h"
#include "graph/matching.h"
#include "graph/table_flow.h"

/* As for an assignment graph that a user gives. */
static const double MOST_EDGES = 5e8;

pm_status pm_square_sides(pm_context *ctx, int32_t n, pm_assignment *out) {
  int32_t *takes;
  pm_wide *alone;
  if (2.0 * n >= MOST_EDGES) return PM_TOO_LARGE;
  PM_NEW(ctx, takes, 2.0 * n);
  PM_NEW(ctx, alone, 2.0 * n);
  for (int32_t v = 0; v < 2 * n; v++) takes[v] = 1;
  *out = (pm_assignment){.rows = n, .vertices = 2 * n, .takes = takes, .alone = alone};
  return PM_OK;
}

static pm_status new_edges(pm_context *ctx, double edges, pm_excerpt *out, int32_t **start,
                           int32_t **column) {
  if (edges >= MOST_EDGES) return PM_TOO_LARGE;
  PM_NEW(ctx, *start, out->a.rows + 1.0);
  PM_NEW(ctx, *column, edges);
  PM_NEW(ctx, out->used, edges);
  out->a.start = *start, out->a.column = *column, out->a.edges = (int32_t)edges;
  return PM_OK;
}

/* Leaves `column_of` NULL if there is no perfect matching. */
static pm_status match_square(pm_context *ctx, const pm_graph *g, int32_t **column_of) {
  pm_graph rest = *g;
  pm_matching m;
  int32_t *row = NULL;
  *column_of = NULL;
  if (g->included != NULL) PM_TRY(pm_cut_included(ctx, g, &rest, &row));
  PM_TRY(pm_match(ctx, &rest, &m));
  if (m.crowded_count > 0) return PM_OK;
  PM_NEW(ctx, *column_of, g->n);
  for (int32_t i = 0; g->included != NULL && i < g->n; i++) (*column_of)[i] = g->included[i];
  for (int32_t k = 0; k < rest.n; k++) (*column_of)[pm_label(row, k)] = m.column_of[k];
  return PM_OK;
}

/* A row keeps the columns on both sides of its own, since neighbours can most often swap. */
static pm_status excerpt_square(pm_context *ctx, const pm_graph *g, double spare, pm_excerpt *out) {
  int32_t *column_of, *start, *column;
  double edges = 0;
  PM_TRY(pm_square_sides(ctx, g->n, &out->a));
  PM_TRY(match_square(ctx, g, &column_of));
  if (!(out->found = column_of != NULL)) return PM_OK;
  for (int32_t i = 0; i < g->n; i++) edges += fmin(pm_degree(g, i), spare + 1);
  PM_TRY(new_edges(ctx, edges, out, &start, &column));
  out->complete = edges == pm_edge_count(g);
  for (int32_t i = 0; i < g->n; i++) {
    const int32_t degree = pm_degree(g, i), size = (int32_t)fmin(degree, spare + 1);
    const int32_t own = pm_find(g, i, column_of[i]);
    const int32_t first = pm_min(pm_max(own - size / 2, 0), degree - size);
    for (int32_t k = 0; k < size; k++) column[start[i] + k] = pm_column(g, i, first + k);
    out->used[start[i] + own - first] = true;
    start[i + 1] = start[i] + size;
    pm_tick(ctx, 20 + 5.0 * size);
  }
  return PM_OK;
}

/* A step that visits every column in turn, and soon leaves any run of barred ones. */
static int32_t scattering_step(int32_t columns) {
  for (int32_t step = (int32_t)(0.618 * columns) + 1;; step++) {
    int32_t x = step, y = columns;
    while (y > 0) {
      const int32_t rest = x % y;
      x = y, y = rest;
    }
    if (x == 1) return step;
  }
}

/* The columns of one strong component of the residual graph. An unused pair is in some assignment
 * only if its row is in that component too. */
typedef struct {
  const int32_t *column; /* which ascend */
  int32_t size, step;
} candidates;

typedef struct {
  pm_table open; /* the table without its included pairs, which it bars */
  pm_table_flow flow;
  int32_t *component;
  candidates *of_component;
  int32_t *holder; /* of each column: 1 + the last row that was seen to have it */
} table_lister;

/* Without spare edges the components are not needed, and all vertices are put in one. */
static pm_status list_candidates(pm_context *ctx, table_lister *s, double spare) {
  const int32_t rows = s->flow.rows, columns = s->flow.columns, vertices = rows + columns;
  int32_t *column;
  if (spare > 0) PM_TRY(pm_table_components(ctx, &s->open, &s->flow, &s->component));
  else PM_NEW(ctx, s->component, vertices);
  PM_NEW(ctx, s->of_component, vertices + 1.0);
  PM_TRY(pm_identity(ctx, columns, &column));
  PM_TRY(pm_sort_by(ctx, column, columns, s->component + rows, vertices));
  for (int32_t from = 0, to = 0; from < columns; from = to, pm_tick(ctx, 30)) {
    const int32_t own = s->component[rows + column[from]];
    while (to < columns && s->component[rows + column[to]] == own) to++;
    s->of_component[own] = (candidates){column + from, to - from, scattering_step(to - from)};
  }
  return PM_OK;
}

/* The most unused pairs that the row could be given. */
static int32_t most_spare(const table_lister *s, int32_t i) {
  return pm_min(s->open.degree[i] - s->flow.load[i], s->of_component[s->component[i]].size);
}

/* Lists up to `spare` unused columns for a row, and returns their number. */
static int32_t add_spare(pm_context *ctx, const table_lister *s, int32_t i, int32_t spare,
                         int32_t *column) {
  const candidates c = s->of_component[s->component[i]];
  const int32_t step = spare == most_spare(s, i) ? 1 : c.step;
  int32_t count = 0, at = step == 1 ? c.size - 1 : (int32_t)((int64_t)i * c.size / s->flow.rows);
  for (int32_t tried = 0; tried < c.size && count < spare; tried++, pm_tick(ctx, 10)) {
    at += at + step >= c.size ? step - c.size : step;
    const int32_t j = c.column[at];
    if (s->holder[j] != i + 1 && !pm_is_barred(&s->open, i, s->flow.rows + j)) column[count++] = j;
  }
  return count;
}

static pm_status excerpt_table(pm_context *ctx, const pm_table *t, double spare, pm_excerpt *out) {
  const pm_included in = t->sides.included;
  const int32_t rows = t->sides.rows;
  table_lister s;
  int32_t *start, *column;
  double edges = in.count;
  PM_TRY(pm_without_included(ctx, t, &s.open));
  PM_TRY(pm_find_table_flow(ctx, &s.open, &s.flow));
  if (!(out->found = s.flow.crowded_count == 0)) return PM_OK;
  PM_TRY(list_candidates(ctx, &s, spare));
  for (int32_t i = 0; i < rows; i++) edges += s.flow.load[i] + fmin(most_spare(&s, i), spare);
  out->a = t->sides;
  out->complete = true;
  PM_TRY(new_edges(ctx, edges, out, &start, &column));
  PM_NEW(ctx, s.holder, s.flow.columns);
  for (int32_t i = 0, k = 0; i < rows; i++) {
    int32_t *const own = column + start[i], size = 0;
    for (; k < in.count && in.row[k] == i; k++) own[size++] = in.column[k];
    for (int32_t e = s.flow.head[i]; e >= 0; e = s.flow.end[e].next)
      own[size++] = s.flow.end[e].partner - rows;
    for (int32_t at = 0; at < size; at++) s.holder[own[at]] = i + 1;
    const int32_t added =
        add_spare(ctx, &s, i, (int32_t)fmin(most_spare(&s, i), spare), own + size);
    out->complete = out->complete && (added < spare || added == most_spare(&s, i));
    pm_sort_unsigned((uint32_t *)own, size + added);
    out->a.edges = start[i + 1] = start[i] + size + added;
    for (int32_t e = start[i]; e < start[i + 1]; e++) out->used[e] = s.holder[column[e]] == i + 1;
  }
  return PM_OK;
}

pm_status pm_take_excerpt(pm_context *ctx, const pm_graph *g, double spare, pm_excerpt *out) {
  return g->form == PM_TABLE ? excerpt_table(ctx, g->table, spare, out)
                             : excerpt_square(ctx, g, spare, out);
}
