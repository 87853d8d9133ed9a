/* Graphs between R and the core. In R, as here, their rows and columns count from 0. */
#include <math.h>
#include <string.h>

#include "bridge/workspace.h"
#include "graph/exclusion.h"
#include "graph/exclusion_included.h"
#include "reduce/split.h"

/* For an assignment graph, as in R/assignment_graph.R. */
static const double MOST_LOG = 1e9, MOST_LISTED = 5e8;

static void require(bool holds, const char *field) {
  if (!holds) pm_stop("stop_damaged_graph", Rf_mkString(field));
}

static int32_t read_size(SEXP graph, const char *field) {
  SEXP x = pm_element(graph, field);
  require((TYPEOF(x) == INTSXP || TYPEOF(x) == REALSXP) && Rf_xlength(x) == 1, field);
  const double size = Rf_asReal(x);
  require(size >= 0 && size <= 2e9 && size == floor(size), field);
  return (int32_t)size;
}

static const int32_t *read_integers(SEXP graph, const char *field, int64_t length, int32_t low,
                                    int32_t high) {
  SEXP x = pm_element(graph, field);
  require(TYPEOF(x) == INTSXP && Rf_xlength(x) == length, field);
  const int32_t *const value = INTEGER(x);
  for (int64_t k = 0; k < length; k++) require(value[k] >= low && value[k] <= high, field);
  return value;
}

static void read_lists(SEXP graph, const char *field, int32_t columns, pm_graph *g) {
  g->start = read_integers(graph, "start", g->n + INT64_C(1), 0, INT32_MAX);
  require(g->start[0] == 0, "start");
  for (int32_t i = 0; i < g->n; i++) require(g->start[i] <= g->start[i + 1], "start");
  g->column = read_integers(graph, field, g->start[g->n], 0, columns - 1);
  for (int32_t i = 0; i < g->n; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1] - 1; e++)
      require(g->column[e] < g->column[e + 1], field);
}

static void read_sparse(SEXP graph, pm_graph *g) {
  read_lists(graph, "column", g->n, g);
  require(pm_element(graph, "included_row") == R_NilValue, "included_row");
  SEXP weight = pm_element(graph, "weight");
  if (weight == R_NilValue) return;
  require(TYPEOF(weight) == REALSXP && Rf_xlength(weight) == g->start[g->n], "weight");
  g->weight = REAL(weight);
  /* Only permanent() makes graphs with negative weights, and those have no class. */
  const bool signs = !Rf_inherits(graph, "bigraph");
  for (int32_t e = 0; e < g->start[g->n]; e++)
    require(isfinite(g->weight[e]) && (signs ? g->weight[e] != 0 : g->weight[e] > 0), "weight");
}

static const int32_t *read_intervals(pm_workspace *ws, SEXP graph, pm_graph *g) {
  g->first = read_integers(graph, "first", g->n, 0, g->n);
  g->last = read_integers(graph, "last", g->n, -1, g->n - 1);
  const int32_t *const label = read_integers(graph, "column", g->n, 0, g->n - 1);
  bool *const seen = pm_scratch(ws, g->n, sizeof *seen);
  for (int32_t j = 0; j < g->n; j++) {
    require(!seen[label[j]], "column");
    seen[label[j]] = true;
  }
  pm_free(&ws->ctx, seen);
  return label;
}

/* They must be in order, and within each vertex's places, which are 1 if `takes` is NULL. */
static pm_included read_included(pm_workspace *ws, SEXP graph, int32_t rows, int32_t columns,
                                 const int32_t *takes) {
  const int64_t count = Rf_xlength(pm_element(graph, "included_row"));
  require(count == Rf_xlength(pm_element(graph, "included_column")) && (double)count < MOST_LISTED,
          "included_column");
  if (count == 0) return (pm_included){0};
  const int32_t *const row = read_integers(graph, "included_row", count, 0, rows - 1);
  const int32_t *const column = read_integers(graph, "included_column", count, 0, columns - 1);
  int32_t *const load = pm_scratch(ws, (double)rows + columns, sizeof *load);
  for (int32_t k = 0; k < count; k++) {
    const int64_t ends[] = {row[k], (int64_t)rows + column[k]};
    require(k == 0 || row[k - 1] < row[k] || (row[k - 1] == row[k] && column[k - 1] < column[k]),
            "included_row");
    for (int32_t side = 0; side < 2; side++)
      require(++load[ends[side]] <= (takes == NULL ? 1 : takes[ends[side]]), "included_row");
  }
  pm_free(&ws->ctx, load);
  return (pm_included){(int32_t)count, row, column};
}

static const int32_t *include_in_exclusions(pm_workspace *ws, SEXP graph, const int32_t *label,
                                            pm_graph *g) {
  const pm_included pairs = read_included(ws, graph, g->n, g->n, NULL);
  if (pairs.count == 0) return label;
  int32_t *const place = pm_scratch(ws, g->n, sizeof *place);
  for (int32_t j = 0; j < g->n; j++) place[label[j]] = j;
  for (int32_t k = 0; k < pairs.count; k++)
    require(!pm_excludes(g, pairs.row[k], place[pairs.column[k]]), "included_column");
  pm_free(&ws->ctx, place);
  pm_check(ws, pm_include_pairs(&ws->ctx, pairs, g, &label));
  return label;
}

static const int32_t *read_exclusions(pm_workspace *ws, SEXP graph, pm_graph *g) {
  const int32_t *const label = read_intervals(ws, graph, g);
  int32_t *const end = pm_scratch(ws, g->n, sizeof *end); /* of the group that starts here */
  read_lists(graph, "excluded", g->n, g);
  for (int32_t i = 0; i < g->n; i++) {
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      require(!pm_in_group(g, i, g->column[e]), "excluded");
    if (g->last[i] < g->first[i]) continue;
    require(end[g->first[i]] == 0 || end[g->first[i]] == g->last[i] + 1, "last");
    end[g->first[i]] = g->last[i] + 1;
  }
  for (int32_t j = 0, reach = 0; j < g->n; reach = pm_max(reach, end[j++]))
    require(end[j] == 0 || j >= reach, "first");
  pm_free(&ws->ctx, end);
  return include_in_exclusions(ws, graph, label, g);
}

static void check_weights(SEXP graph, const char *field, int32_t length, bool logs, bool zeros) {
  SEXP x = pm_element(graph, field);
  require(TYPEOF(x) == REALSXP && Rf_xlength(x) == length, field);
  const bool signs = !zeros && !Rf_inherits(graph, "bigraph");
  const double *const value = REAL(x);
  for (int32_t k = 0; k < length; k++)
    require(value[k] == (logs ? -INFINITY : 0) ? zeros
            : logs                             ? fabs(value[k]) <= MOST_LOG
                                               : isfinite(value[k]) && (signs || value[k] > 0),
            field);
}

/* A field that check_weights() has passed, or NULL if the graph lacks it. */
static const pm_wide *widen_weights(pm_workspace *ws, SEXP graph, const char *field, bool logs) {
  SEXP x = pm_element(graph, field);
  if (x == R_NilValue) return NULL;
  const double *const value = REAL(x);
  const int32_t length = Rf_length(x);
  pm_wide *const out = pm_scratch(ws, length, sizeof *out);
  for (int32_t k = 0; k < length; k++, pm_tick(&ws->ctx, 10))
    if (value[k] != (logs ? -INFINITY : 0))
      out[k] = logs ? pm_wide_exp(value[k]) : pm_widen(value[k]);
  return out;
}

/* What both kinds of assignment graph have. */
static pm_assignment read_sides(pm_workspace *ws, SEXP graph, int32_t rows) {
  SEXP logs = pm_element(graph, "log");
  const int32_t columns = read_size(graph, "columns");
  require(TYPEOF(logs) == LGLSXP && Rf_xlength(logs) == 1 && LOGICAL(logs)[0] != NA_LOGICAL, "log");
  require((double)rows + columns < MOST_LISTED, "columns");
  pm_assignment a = {.rows = rows, .vertices = rows + columns, .from_logs = LOGICAL(logs)[0]};
  a.takes = read_integers(graph, "takes", a.vertices, 0, INT32_MAX);
  double places[2] = {0};
  for (int32_t v = 0; v < a.vertices; v++) places[v < rows] += a.takes[v];
  require(fmax(places[0], places[1]) <= 2e9, "takes");
  check_weights(graph, "alone", a.vertices, a.from_logs, true);
  a.alone = widen_weights(ws, graph, "alone", a.from_logs);
  if (pm_element(graph, "least") != R_NilValue)
    a.least = read_integers(graph, "least", a.vertices, 0, INT32_MAX);
  for (int32_t v = 0; a.least != NULL && v < a.vertices; v++)
    require(a.least[v] <= a.takes[v], "least");
  a.included = read_included(ws, graph, rows, columns, a.takes);
  return a;
}

static void read_assignment(pm_workspace *ws, SEXP graph, pm_graph *g) {
  pm_assignment *const a = pm_scratch(ws, 1, sizeof *a);
  *a = read_sides(ws, graph, g->n);
  read_lists(graph, "column", a->vertices - a->rows, g);
  require(g->start[g->n] < MOST_LISTED, "start");
  a->edges = g->start[g->n], a->start = g->start, a->column = g->column;
  if (pm_element(graph, "weight") != R_NilValue)
    check_weights(graph, "weight", a->edges, a->from_logs, false);
  for (int32_t k = 0; k < a->included.count; k++)
    require(pm_find_edge(a, a->included.row[k], a->included.column[k]) >= 0, "included_column");
  *g = (pm_graph){.form = PM_ASSIGNMENT, .n = pm_count_places(a, 0, a->rows), .assignment = a};
}

static void read_table(pm_workspace *ws, SEXP graph, pm_graph *g) {
  pm_table *const t = pm_scratch(ws, 1, sizeof *t);
  pm_assignment *const a = &t->sides;
  *a = read_sides(ws, graph, g->n);
  require(pm_element(graph, "weight") == R_NilValue, "weight");
  t->never_listed = pm_element(graph, "never_listed") != R_NilValue;
  t->group = read_integers(graph, "group", a->vertices, 0, a->vertices);
  for (int32_t v = 0; v < a->vertices; v++) t->groups = pm_max(t->groups, t->group[v]);
  read_lists(graph, "excluded", a->vertices - a->rows, g);
  require(g->start[g->n] < MOST_LISTED, "start");
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      require(t->group[i] == 0 || t->group[i] != t->group[a->rows + g->column[e]], "excluded");
  pm_check(ws, pm_list_bars(&ws->ctx, t, g->start, g->column));
  pm_check(ws, pm_index_table(&ws->ctx, t));
  a->place = t->slot;
  for (int32_t k = 0; k < a->included.count; k++)
    require(!pm_is_barred(t, a->included.row[k], a->rows + a->included.column[k]),
            "included_column");
  *g = (pm_graph){.form = PM_TABLE, .n = pm_slot_count(t), .assignment = a, .table = t};
}

const int32_t *pm_view_graph(pm_workspace *ws, SEXP graph, pm_graph *out) {
  SEXP kind = pm_element(graph, "kind");
  require(TYPEOF(kind) == STRSXP && Rf_xlength(kind) == 1, "kind");
  const char *const name = CHAR(STRING_ELT(kind, 0));
  *out = (pm_graph){.form = PM_SPARSE, .n = read_size(graph, "n")};
  if (strcmp(name, "interval") == 0) {
    out->form = PM_INTERVAL;
    return read_intervals(ws, graph, out);
  }
  if (strcmp(name, "exclusion") == 0) {
    out->form = PM_EXCLUSION;
    return read_exclusions(ws, graph, out);
  }
  if (strcmp(name, "assignment") == 0) {
    read_assignment(ws, graph, out);
  } else if (strcmp(name, "table") == 0) {
    read_table(ws, graph, out);
  } else if (strcmp(name, "band") == 0) {
    out->form = PM_BAND;
    out->s = read_size(graph, "s");
    out->t = read_size(graph, "t");
  } else {
    require(strcmp(name, "sparse") == 0, "kind");
    read_sparse(graph, out);
  }
  return NULL;
}

const int32_t *pm_read_graph(pm_workspace *ws, SEXP graph, pm_graph *out) {
  const int32_t *const label = pm_view_graph(ws, graph, out);
  if (out->form != PM_ASSIGNMENT) return label;
  pm_assignment *const a = pm_scratch(ws, 1, sizeof *a);
  *a = *out->assignment;
  a->weight = widen_weights(ws, graph, "weight", a->from_logs);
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

SEXP pm_r_edges(SEXP handle, SEXP graph) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_graph g;
  const int32_t *const label = pm_read_graph(ws, graph, &g);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"row", "column", ""}));
  int32_t *row = INTEGER(pm_add(ws, out, 0, INTSXP, pm_edge_count(&g)));
  int32_t *column = INTEGER(pm_add(ws, out, 1, INTSXP, pm_edge_count(&g)));
  if (g.form == PM_TABLE) list_table_pairs(&ws->ctx, g.table, row, column);
  for (int32_t i = 0; g.form != PM_TABLE && i < g.n; i++) {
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

/* The entries that the core holds for a block. */
static double listed_size(const pm_graph *g) {
  if (g->form == PM_TABLE)
    return (double)pm_slot_count(g->table) + g->table->first[g->assignment->rows];
  return g->form == PM_EXCLUSION ? (double)g->n + g->start[g->n] : pm_edge_count(g);
}

static void describe_blocks(pm_workspace *ws, SEXP out) {
  enum {
    N,
    EDGES,
    LISTED,
    S,
    T,
    ADDED,
    SHUFFLED,
    STAIRCASE,
    CONTIGUOUS,
    ASSIGNMENT,
    NEARLY_SQUARE,
    TABLE,
    COLUMNS
  };
  const pm_blocks *const b = &ws->blocks;
  SEXP table = SET_VECTOR_ELT(
      out, 0,
      Rf_mkNamed(VECSXP, (const char *[]){"n", "edges", "listed", "s", "t", "added", "shuffled",
                                          "staircase", "contiguous", "assignment", "nearly_square",
                                          "table", ""}));
  for (int32_t k = 0; k < COLUMNS; k++)
    pm_add(ws, table, k, k < SHUFFLED ? REALSXP : LGLSXP, b->block_count);
  for (int32_t k = 0; k < b->block_count; k++) {
    const pm_block *const block = b->block + k;
    const pm_graph g = pm_band_of(block);
    const pm_padding_size padding =
        g.form == PM_TABLE ? (pm_padding_size){0} : pm_size_padding(block);
    ws->plans[k].survey.block = block;
    REAL(VECTOR_ELT(table, N))[k] = g.n;
    REAL(VECTOR_ELT(table, EDGES))[k] = pm_edge_count(&g);
    REAL(VECTOR_ELT(table, LISTED))[k] = listed_size(&g);
    REAL(VECTOR_ELT(table, S))[k] = g.form == PM_BAND ? g.s : NA_REAL;
    REAL(VECTOR_ELT(table, T))[k] = g.form == PM_BAND ? g.t : NA_REAL;
    REAL(VECTOR_ELT(table, ADDED))[k] = padding.added;
    LOGICAL(VECTOR_ELT(table, SHUFFLED))[k] = block->band_rows != NULL;
    LOGICAL(VECTOR_ELT(table, STAIRCASE))[k] = block->nested != NULL;
    LOGICAL(VECTOR_ELT(table, CONTIGUOUS))[k] = block->contiguous;
    LOGICAL(VECTOR_ELT(table, NEARLY_SQUARE))[k] = padding.nearly_square;
    LOGICAL(VECTOR_ELT(table, ASSIGNMENT))[k] = g.assignment != NULL;
    LOGICAL(VECTOR_ELT(table, TABLE))[k] = g.form == PM_TABLE;
  }
}

/* Without its blocks, which is enough for weighing matchings. */
SEXP pm_r_load(SEXP handle, SEXP graph) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_keep(handle, graph);
  ws->blocks.label = pm_read_graph(ws, graph, &ws->blocks.graph);
  return R_NilValue;
}

SEXP pm_r_prepare(SEXP handle, SEXP graph, SEXP whole) {
  pm_workspace *const ws = pm_workspace_of(handle);
  pm_graph g;
  pm_keep(handle, graph);
  const int32_t *const label = pm_read_graph(ws, graph, &g);
  pm_check(ws, pm_prepare(&ws->ctx, &g, label, &ws->blocks));
  if (Rf_asLogical(whole) == TRUE) pm_join_blocks(&ws->blocks);
  const pm_matching *const m = &ws->blocks.matching;
  ws->plans = pm_scratch(ws, ws->blocks.block_count, sizeof *ws->plans);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"blocks", "fixed", "crowded", ""}));
  describe_blocks(ws, out);
  SET_VECTOR_ELT(out, 1, Rf_ScalarInteger(ws->blocks.fixed_count + ws->blocks.settled.fixed));
  int32_t *const crowded = INTEGER(pm_add(ws, out, 2, INTSXP, m->crowded_count));
  for (int32_t k = 0; k < m->crowded_count; k++) crowded[k] = m->crowded[k] + 1;
  UNPROTECT(1);
  return out;
}
