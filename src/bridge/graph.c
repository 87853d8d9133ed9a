/* Graphs between R and the core. In R, as here, their rows and columns count from 0. */
#include <math.h>
#include <string.h>

#include "bridge/fields.h"
#include "bridge/pool.h"
#include "graph/exclusion.h"
#include "graph/exclusion_included.h"

static void read_sparse(SEXP graph, pm_graph *g) {
  pm_read_lists(graph, "column", g->n, g);
  pm_require(pm_element(graph, "included_row") == R_NilValue, "included_row");
  SEXP weight = pm_element(graph, "weight");
  if (weight == R_NilValue) return;
  pm_require(TYPEOF(weight) == REALSXP && Rf_xlength(weight) == g->start[g->n], "weight");
  g->weight = REAL(weight);
  /* Only permanent() makes graphs with negative weights, and those have no class. */
  const bool signs = !Rf_inherits(graph, "bigraph");
  for (int32_t e = 0; e < g->start[g->n]; e++)
    pm_require(isfinite(g->weight[e]) && (signs ? g->weight[e] != 0 : g->weight[e] > 0), "weight");
}

static const int32_t *read_intervals(pm_workspace *ws, SEXP graph, pm_graph *g) {
  g->first = pm_read_integers(graph, "first", g->n, 0, g->n);
  g->last = pm_read_integers(graph, "last", g->n, -1, g->n - 1);
  const int32_t *const label = pm_read_integers(graph, "column", g->n, 0, g->n - 1);
  bool *const seen = pm_scratch(ws, g->n, sizeof *seen);
  for (int32_t j = 0; j < g->n; j++) {
    pm_require(!seen[label[j]], "column");
    seen[label[j]] = true;
  }
  pm_free(&ws->ctx, seen);
  return label;
}

static const int32_t *include_in_exclusions(pm_workspace *ws, SEXP graph, const int32_t *label,
                                            pm_graph *g) {
  const pm_included pairs = pm_read_included(ws, graph, g->n, g->n, NULL);
  if (pairs.count == 0) return label;
  int32_t *const place = pm_scratch(ws, g->n, sizeof *place);
  for (int32_t j = 0; j < g->n; j++) place[label[j]] = j;
  for (int32_t k = 0; k < pairs.count; k++)
    pm_require(!pm_excludes(g, pairs.row[k], place[pairs.column[k]]), "included_column");
  pm_free(&ws->ctx, place);
  pm_check(ws, pm_include_pairs(&ws->ctx, pairs, g, &label));
  return label;
}

static const int32_t *read_exclusions(pm_workspace *ws, SEXP graph, pm_graph *g) {
  const int32_t *const label = read_intervals(ws, graph, g);
  int32_t *const end = pm_scratch(ws, g->n, sizeof *end); /* of the group that starts here */
  pm_read_lists(graph, "excluded", g->n, g);
  for (int32_t i = 0; i < g->n; i++) {
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      pm_require(!pm_in_group(g, i, g->column[e]), "excluded");
    if (g->last[i] < g->first[i]) continue;
    pm_require(end[g->first[i]] == 0 || end[g->first[i]] == g->last[i] + 1, "last");
    end[g->first[i]] = g->last[i] + 1;
  }
  for (int32_t j = 0, reach = 0; j < g->n; reach = pm_max(reach, end[j++]))
    pm_require(end[j] == 0 || j >= reach, "first");
  pm_free(&ws->ctx, end);
  return include_in_exclusions(ws, graph, label, g);
}

/* What both kinds of assignment graph have. */
static pm_assignment read_sides(pm_workspace *ws, SEXP graph, int32_t rows) {
  const bool logs = pm_read_flag(graph, "log", NA_LOGICAL);
  const int32_t columns = pm_read_size(graph, "columns");
  pm_require((double)rows + columns < PM_MOST_EDGES, "columns");
  pm_assignment a = {.rows = rows, .vertices = rows + columns, .from_logs = logs};
  a.takes = pm_read_integers(graph, "takes", a.vertices, 0, INT32_MAX);
  double places[2] = {0};
  for (int32_t v = 0; v < a.vertices; v++) places[v < rows] += a.takes[v];
  pm_require(fmax(places[0], places[1]) <= 2e9, "takes");
  pm_check_weights(graph, "alone", a.vertices, a.from_logs, true);
  a.alone = pm_widen_weights(ws, graph, "alone", a.from_logs);
  if (pm_element(graph, "least") != R_NilValue)
    a.least = pm_read_integers(graph, "least", a.vertices, 0, INT32_MAX);
  for (int32_t v = 0; a.least != NULL && v < a.vertices; v++)
    pm_require(a.least[v] <= a.takes[v], "least");
  a.included = pm_read_included(ws, graph, rows, columns, a.takes);
  return a;
}

static void read_assignment(pm_workspace *ws, SEXP graph, pm_graph *g) {
  pm_assignment *const a = pm_scratch(ws, 1, sizeof *a);
  *a = read_sides(ws, graph, g->n);
  pm_read_lists(graph, "column", a->vertices - a->rows, g);
  pm_require(g->start[g->n] < PM_MOST_EDGES, "start");
  a->edges = g->start[g->n], a->start = g->start, a->column = g->column;
  if (pm_element(graph, "weight") != R_NilValue)
    pm_check_weights(graph, "weight", a->edges, a->from_logs, false);
  for (int32_t k = 0; k < a->included.count; k++)
    pm_require(pm_find_edge(a, a->included.row[k], a->included.column[k]) >= 0, "included_column");
  *g = (pm_graph){.form = PM_ASSIGNMENT, .n = pm_count_places(a, 0, a->rows), .assignment = a};
}

static void read_loop_rule(SEXP graph, pm_table *t) {
  const pm_assignment *const a = &t->sides;
  t->no_mutual = !pm_read_flag(graph, "mutual", TRUE);
  t->one_loop = pm_read_flag(graph, "one_loop", FALSE);
  pm_require(!pm_has_loop_rule(t) || a->vertices == 2 * a->rows, "columns");
  for (int32_t v = 0; t->one_loop && v < a->vertices; v++)
    pm_require(a->takes[v] == 1 && !pm_is_optional(a, v), "one_loop");
}

static void read_table(pm_workspace *ws, SEXP graph, pm_graph *g) {
  pm_table *const t = pm_scratch(ws, 1, sizeof *t);
  pm_assignment *const a = &t->sides;
  *a = read_sides(ws, graph, g->n);
  pm_require(pm_element(graph, "weight") == R_NilValue, "weight");
  t->never_listed = pm_element(graph, "never_listed") != R_NilValue;
  read_loop_rule(graph, t);
  t->group = pm_read_integers(graph, "group", a->vertices, 0, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) t->groups = pm_max(t->groups, t->group[v]);
  pm_read_lists(graph, "excluded", a->vertices - a->rows, g);
  pm_require(g->start[g->n] < PM_MOST_EDGES, "start");
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      pm_require(t->group[i] == 0 || t->group[i] != t->group[a->rows + g->column[e]], "excluded");
  pm_check(ws, pm_list_bars(&ws->ctx, t, g->start, g->column));
  pm_check(ws, pm_index_table(&ws->ctx, t));
  a->place = t->slot;
  for (int32_t k = 0; k < a->included.count; k++)
    pm_require(!pm_is_barred(t, a->included.row[k], a->rows + a->included.column[k]),
               "included_column");
  *g = (pm_graph){.form = PM_TABLE, .n = pm_slot_count(t), .assignment = a, .table = t};
}

const int32_t *pm_view_graph(pm_workspace *ws, SEXP graph, pm_graph *out) {
  SEXP kind = pm_element(graph, "kind");
  pm_require(TYPEOF(kind) == STRSXP && Rf_xlength(kind) == 1, "kind");
  const char *const name = CHAR(STRING_ELT(kind, 0));
  *out = (pm_graph){.form = PM_SPARSE, .n = pm_read_size(graph, "n")};
  if (strcmp(name, "interval") == 0) {
    out->form = PM_INTERVAL;
    return read_intervals(ws, graph, out);
  }
  if (strcmp(name, "exclusion") == 0) {
    out->form = PM_EXCLUSION;
    pm_read_flag(graph, "mutual", TRUE),
        pm_read_flag(graph, "one_loop", FALSE); /* R applies them */
    return read_exclusions(ws, graph, out);
  }
  if (strcmp(name, "assignment") == 0) {
    read_assignment(ws, graph, out);
  } else if (strcmp(name, "table") == 0) {
    read_table(ws, graph, out);
  } else if (strcmp(name, "pairing") == 0 || strcmp(name, "pool") == 0) {
    out->form = PM_POOL;
    out->pool = pm_read_pool(ws, graph, out->n, strcmp(name, "pairing") == 0);
  } else if (strcmp(name, "band") == 0) {
    out->form = PM_BAND;
    out->s = pm_read_size(graph, "s");
    out->t = pm_read_size(graph, "t");
  } else {
    pm_require(strcmp(name, "sparse") == 0, "kind");
    read_sparse(graph, out);
  }
  return NULL;
}

const int32_t *pm_read_graph(pm_workspace *ws, SEXP graph, pm_graph *out) {
  const int32_t *const label = pm_view_graph(ws, graph, out);
  if (out->form != PM_ASSIGNMENT) return label;
  pm_assignment *const a = pm_scratch(ws, 1, sizeof *a);
  *a = *out->assignment;
  a->weight = pm_widen_weights(ws, graph, "weight", a->from_logs);
  pm_check(ws, pm_index_assignment(&ws->ctx, a));
  out->assignment = a;
  return label;
}

SEXP pm_r_check_graph(SEXP handle, SEXP graph) {
  pm_graph g;
  pm_view_graph(pm_workspace_of(handle), graph, &g);
  return Rf_ScalarReal(pm_edge_count(&g));
}

static void list_table_pairs(pm_context *ctx, const pm_table *t, int32_t *row, int32_t *column) {
  const pm_assignment *const a = &t->sides;
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t v = a->rows; v < a->vertices && t->degree[i] > 0; v++, pm_tick(ctx, 3))
      if (!pm_is_barred(t, i, v)) *row++ = i + 1, *column++ = v - a->rows + 1;
}

static void list_pool_pairs(pm_context *ctx, const pm_pool *pool, int32_t *row, int32_t *column) {
  for (int32_t v = 0; v < pm_people(pool); v++)
    for (int32_t w = v + 1; w < pm_people(pool) && pm_pool_degree(pool, v) > 0;
         w++, pm_tick(ctx, 5))
      if (pm_pair_weight(pool, v, w).mantissa != 0) *row++ = v + 1, *column++ = w + 1;
}

SEXP pm_r_edges(SEXP handle, SEXP graph) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_graph g;
  const int32_t *const label = pm_read_graph(ws, graph, &g);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"row", "column", ""}));
  int32_t *row = INTEGER(pm_add(ws, out, 0, INTSXP, pm_edge_count(&g)));
  int32_t *column = INTEGER(pm_add(ws, out, 1, INTSXP, pm_edge_count(&g)));
  if (g.form == PM_TABLE) list_table_pairs(&ws->ctx, g.table, row, column);
  if (g.form == PM_POOL) list_pool_pairs(&ws->ctx, g.pool, row, column);
  for (int32_t i = 0; pm_vertices_of(&g) == NULL && i < g.n; i++) {
    const int32_t degree = pm_degree(&g, i);
    for (int32_t k = 0; k < degree; k++) {
      *row++ = i + 1;
      *column++ = pm_label(label, pm_column(&g, i, k)) + 1;
    }
    pm_tick(&ws->ctx, 5.0 + 5.0 * degree);
  }
  UNPROTECT(1);
  return out;
}
