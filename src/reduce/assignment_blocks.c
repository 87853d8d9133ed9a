#include "reduce/assignment_blocks.h"

#include "base/sort.h"

/* Weights that came as logs become doubles only if those of each row lie within this factor. */
static const double LEAST_RATIO = 1e-250;

typedef struct {
  const pm_assignment *whole;
  pm_common *settled;
  int32_t *takes;  /* of each vertex in its block */
  pm_wide *alone;  /* the same */
  int32_t *number; /* among the block's rows, or its columns */
} cutter;

static pm_status settle(pm_context *ctx, const cutter *c) {
  const pm_assignment *const a = c->whole;
  pm_common *const s = c->settled;
  int32_t *component;
  PM_TRY(pm_flow_components(ctx, a, &s->flow, &component));
  PM_NEW(ctx, s->varies, a->edges);
  PM_NEW(ctx, s->open, a->vertices);
  PM_NEW(ctx, s->factor, a->vertices + (double)a->rows + pm_min(a->edges, a->place[a->rows]));
  for (int32_t v = 0; v < a->vertices; v++) s->open[v] = a->takes[v];
  for (int32_t e = 0; e < a->edges; e++, pm_tick(ctx, 20)) {
    const int32_t end[2] = {a->row[e], pm_column_vertex(a, e)};
    s->varies[e] = pm_edge_varies(a, component, e);
    const bool fixed = !s->varies[e] && s->flow.used[e];
    for (int32_t k = 0; k < 2; k++) c->takes[end[k]] += s->varies[e], s->open[end[k]] -= fixed;
    pm_settle_weight(s, pm_edge_weight(a, e), fixed);
    s->fixed += fixed;
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    const bool optional = component[v] == component[a->vertices] &&
                          pm_open_least(a, s, v) < pm_min(c->takes[v], s->open[v]);
    if (optional) c->alone[v] = a->alone[v];
    c->takes[v] =
        optional ? pm_min(c->takes[v], s->open[v]) : s->open[v] - (a->takes[v] - s->flow.load[v]);
    pm_settle_weight(s, a->alone[v], s->open[v] - c->takes[v]);
  }
  pm_free(ctx, component);
  return PM_OK;
}

/* Numbers the connected parts from 1, and leaves 0 at a vertex that is in none. */
static int32_t find_parts(pm_context *ctx, const cutter *c, int32_t *part, int32_t *queue) {
  const pm_assignment *const a = c->whole;
  int32_t parts = 0;
  for (int32_t root = 0; root < a->rows; root++) {
    if (part[root] != 0 || c->takes[root] == 0) continue;
    part[queue[0] = root] = ++parts;
    for (int32_t head = 0, size = 1; head < size; head++)
      for (int32_t v = queue[head], k = a->first[v]; k < a->first[v + 1]; k++, pm_tick(ctx, 15)) {
        const int32_t w = pm_other_end(a, a->edge[k], v);
        if (c->settled->varies[a->edge[k]] && part[w] == 0) part[queue[size++] = w] = parts;
      }
  }
  return parts;
}

static pm_status cut_edges(pm_context *ctx, const cutter *c, pm_assignment *b) {
  const pm_assignment *const a = c->whole;
  int32_t *start, *column, *own_edge, most = 0;
  pm_wide *weight = NULL;
  bool *example;
  for (int32_t i = 0; i < b->rows; i++) most += pm_edges_at(a, b->own_vertex[i]);
  PM_NEW(ctx, start, b->rows + 1.0);
  PM_NEW(ctx, column, most);
  PM_NEW(ctx, own_edge, most);
  PM_NEW(ctx, example, most);
  if (a->weight != NULL) PM_NEW(ctx, weight, most);
  for (int32_t i = 0; i < b->rows; start[++i] = b->edges)
    for (int32_t e = a->start[b->own_vertex[i]]; e < a->start[b->own_vertex[i] + 1]; e++) {
      pm_tick(ctx, 10);
      if (!c->settled->varies[e]) continue;
      if (weight != NULL) weight[b->edges] = a->weight[e];
      column[b->edges] = c->number[pm_column_vertex(a, e)];
      example[b->edges] = c->settled->flow.used[e];
      own_edge[b->edges++] = e;
    }
  b->start = start, b->column = column, b->weight = weight;
  b->own_edge = own_edge, b->example = example;
  return PM_OK;
}

static pm_status cut_block(pm_context *ctx, const cutter *c, const int32_t *vertex, int32_t count,
                           pm_assignment *b) {
  const pm_assignment *const a = c->whole;
  int32_t *takes;
  pm_wide *alone;
  *b = (pm_assignment){.rows = pm_rank(vertex, count, a->rows),
                       .vertices = count,
                       .from_logs = a->from_logs,
                       .own_vertex = vertex};
  PM_NEW(ctx, takes, count);
  PM_NEW(ctx, alone, count);
  for (int32_t v = 0; v < count; v++) {
    c->number[vertex[v]] = v < b->rows ? v : v - b->rows;
    takes[v] = c->takes[vertex[v]];
    alone[v] = c->alone[vertex[v]];
  }
  b->takes = takes, b->alone = alone;
  PM_TRY(pm_cut_least(ctx, a, c->settled, b));
  PM_TRY(cut_edges(ctx, c, b));
  PM_TRY(pm_index_assignment(ctx, b));
  /* A row's fixed partners come first. */
  for (int32_t i = 0; i < b->rows; i++)
    b->place[i] = a->place[vertex[i] + 1] - c->settled->open[vertex[i]];
  return PM_OK;
}

static pm_wide row_unit(const pm_assignment *b, int32_t row) {
  return b->from_logs ? pm_edge_weight(b, b->start[row]) : (pm_wide){1, 0};
}

static bool is_ordinary(const pm_assignment *b) {
  for (int32_t v = 0; v < b->vertices; v++)
    if (b->takes[v] != 1 || pm_is_optional(b, v)) return false;
  for (int32_t e = 0; b->from_logs && e < b->edges; e++) {
    const double ratio = pm_narrow(pm_wide_div(pm_edge_weight(b, e), row_unit(b, b->row[e])));
    if (ratio < LEAST_RATIO || ratio > 1 / LEAST_RATIO) return false;
  }
  return true;
}

static pm_status make_ordinary(pm_context *ctx, const cutter *c, const pm_assignment *b,
                               pm_block *block) {
  double *weight = NULL;
  if (b->weight != NULL) PM_NEW(ctx, weight, b->edges);
  for (int32_t e = 0; weight != NULL && e < b->edges; e++)
    weight[e] = pm_narrow(pm_wide_div(b->weight[e], row_unit(b, b->row[e])));
  for (int32_t i = 0; i < b->rows; i++) pm_settle_weight(c->settled, row_unit(b, i), 1);
  block->graph = (pm_graph){
      .form = PM_SPARSE, .n = b->rows, .start = b->start, .column = b->column, .weight = weight};
  block->row = b->place;
  return pm_recognise(ctx, block);
}

static pm_status make_block(pm_context *ctx, const cutter *c, const int32_t *vertex, int32_t count,
                            pm_block *block) {
  pm_assignment *b;
  int32_t *column;
  PM_NEW(ctx, b, 1);
  PM_TRY(cut_block(ctx, c, vertex, count, b));
  PM_NEW(ctx, column, count - b->rows);
  for (int32_t v = b->rows; v < count; v++) column[v - b->rows] = vertex[v] - c->whole->rows;
  *block = (pm_block){.column = column};
  if (is_ordinary(b)) return make_ordinary(ctx, c, b, block);
  const int32_t places = pm_max(pm_count_places(b, 0, b->rows), pm_count_places(b, b->rows, count));
  block->graph = (pm_graph){.form = PM_ASSIGNMENT, .n = places, .assignment = b};
  return PM_OK;
}

pm_status pm_split_assignment(pm_context *ctx, pm_blocks *out) {
  const pm_assignment *const a = out->graph.assignment;
  cutter c = {.whole = a, .settled = &out->settled};
  int32_t *part, *vertex;
  PM_TRY(pm_find_flow(ctx, a, &c.settled->flow));
  out->matching.crowded = c.settled->flow.crowded;
  out->matching.crowded_count = c.settled->flow.crowded_count;
  if (out->matching.crowded_count > 0) return PM_OK;
  PM_NEW(ctx, c.takes, a->vertices);
  PM_NEW(ctx, c.alone, a->vertices);
  PM_NEW(ctx, c.number, a->vertices);
  PM_NEW(ctx, part, a->vertices);
  PM_TRY(settle(ctx, &c));
  const int32_t parts = find_parts(ctx, &c, part, c.number);
  PM_NEW(ctx, out->block, parts);
  PM_TRY(pm_identity(ctx, a->vertices, &vertex));
  PM_TRY(pm_sort_by(ctx, vertex, a->vertices, part, parts));
  for (int32_t from = 0, to = 0; from < a->vertices; from = to, pm_tick(ctx, 1000)) {
    while (to < a->vertices && part[vertex[to]] == part[vertex[from]]) to++;
    if (part[vertex[from]] > 0)
      PM_TRY(make_block(ctx, &c, vertex + from, to - from, out->block + out->block_count++));
  }
  void *const spent[] = {c.takes, c.alone, c.number, part};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}
