#include "reduce/table_blocks.h"

#include "graph/table_flow.h"

/* The most cells of a block that is listed. As in R/table-graph.R. */
static const double FEW_CELLS = 1e4;

typedef struct {
  const pm_table *whole; /* without its included pairs */
  pm_included included;
  pm_table_flow flow;
  pm_common *settled;
  int32_t *component;
  int32_t *takes;     /* of each vertex in its block; 0 if it is in none */
  bool *optional;     /* the same */
  int32_t *number;    /* of each vertex in its block */
  int32_t *in_group;  /* scratch for each group's columns and rows, left at 0 */
  int32_t *own_group; /* scratch for each group's number in a block, left at 0 */
} cutter;

/* A row's fixed partners come first in its places. */
static pm_status fix_pairs(pm_context *ctx, const cutter *c) {
  const pm_assignment *const a = &c->whole->sides;
  pm_common *const s = c->settled;
  PM_NEW(ctx, s->open, a->vertices);
  PM_NEW(ctx, s->filling, a->place[a->rows]);
  for (int32_t p = 0; p < a->place[a->rows]; p++) s->filling[p] = PM_NO_PARTNER;
  for (int32_t v = 0; v < a->vertices; v++) s->open[v] = a->takes[v];
  for (int32_t k = 0, p = 0; k < c->included.count; k++, s->fixed++) {
    p = pm_max(p, a->place[c->included.row[k]]);
    s->filling[p++] = c->included.column[k];
  }
  for (int32_t i = 0; i < a->rows; i++)
    for (int32_t e = c->flow.head[i]; e >= 0; e = c->flow.end[e].next, pm_tick(ctx, 10)) {
      const int32_t v = c->flow.end[e].partner;
      if (c->component[v] == c->component[i]) continue;
      s->filling[a->place[i + 1] - s->open[i]--] = v - a->rows;
      s->open[v]--;
      s->fixed++;
    }
  return PM_OK;
}

/* Sets the places that the vertices of one component have in their block. The others that are open
 * stay empty. */
static void settle_places(const cutter *c, const int32_t *vertex, int32_t count) {
  const pm_table *const t = c->whole;
  const pm_assignment *const a = &t->sides;
  pm_common *const s = c->settled;
  const int32_t rows = pm_rank(vertex, count, a->rows);
  for (int32_t k = 0; k < count; k++)
    c->in_group[2 * t->group[vertex[k]] + (k < rows)] += t->group[vertex[k]] != 0;
  for (int32_t k = 0; k < count; k++) {
    const int32_t v = vertex[k];
    int32_t degree = (k < rows ? count - rows : rows) - c->in_group[2 * t->group[v] + (k >= rows)];
    for (int32_t e = t->first[v]; e < t->first[v + 1]; e++)
      degree -= c->component[t->barred[e]] == c->component[v];
    const int32_t most = pm_min(degree, s->open[v]);
    c->optional[v] = c->component[v] == c->component[a->vertices] && pm_open_least(a, s, v) < most;
    c->takes[v] = c->optional[v] ? most : s->open[v] - (a->takes[v] - c->flow.load[v]);
    pm_settle_weight(s, a->alone[v], s->open[v] - c->takes[v]);
  }
  for (int32_t k = 0; k < count; k++) c->in_group[2 * t->group[vertex[k]] + (k < rows)] = 0;
}

static pm_status cut_bars(pm_context *ctx, const cutter *c, pm_table *b) {
  const pm_table *const t = c->whole;
  const int32_t *const vertex = b->sides.own_vertex, count = b->sides.vertices;
  int32_t *group, *first, *barred, size = 0;
  for (int32_t k = 0; k < count; k++) size += pm_listed_bars(t, vertex[k]);
  PM_NEW(ctx, group, count);
  PM_NEW(ctx, first, count + 1.0);
  PM_NEW(ctx, barred, size);
  size = 0;
  for (int32_t k = 0; k < count; first[++k] = size) {
    const int32_t v = vertex[k];
    if (t->group[v] != 0 && c->own_group[t->group[v]] == 0) c->own_group[t->group[v]] = ++b->groups;
    group[k] = c->own_group[t->group[v]];
    for (int32_t e = t->first[v]; e < t->first[v + 1]; e++, pm_tick(ctx, 10))
      if (c->component[t->barred[e]] == c->component[v] && c->takes[t->barred[e]] > 0)
        barred[size++] = c->number[t->barred[e]];
  }
  for (int32_t k = 0; k < count; k++) c->own_group[t->group[vertex[k]]] = 0;
  b->group = group, b->first = first, b->barred = barred;
  return PM_OK;
}

static pm_status cut_example(pm_context *ctx, const cutter *c, pm_table *b) {
  int32_t *example;
  PM_NEW(ctx, example, pm_slot_count(b));
  for (int32_t i = 0; i < b->sides.rows; i++) {
    const int32_t row = b->sides.own_vertex[i];
    int32_t s = b->slot[i];
    for (int32_t e = c->flow.head[row]; e >= 0; e = c->flow.end[e].next, pm_tick(ctx, 10))
      if (c->component[c->flow.end[e].partner] == c->component[row])
        example[s++] = c->number[c->flow.end[e].partner] - b->sides.rows;
    while (s < b->slot[i + 1]) example[s++] = PM_NO_PARTNER;
  }
  b->example = example;
  return PM_OK;
}

static pm_status cut_table(pm_context *ctx, const cutter *c, const int32_t *vertex, int32_t count,
                           pm_table *b) {
  const pm_assignment *const a = &c->whole->sides;
  const int32_t rows = pm_rank(vertex, count, a->rows);
  int32_t *takes, *place;
  pm_wide *alone;
  PM_NEW(ctx, takes, count);
  PM_NEW(ctx, alone, count);
  PM_NEW(ctx, place, rows);
  for (int32_t k = 0; k < count; k++) {
    const int32_t v = vertex[k];
    c->number[v] = k;
    takes[k] = c->takes[v];
    if (c->optional[v]) alone[k] = a->alone[v];
    if (k < rows) place[k] = a->place[v + 1] - c->settled->open[v];
  }
  b->sides = (pm_assignment){.rows = rows,
                             .vertices = count,
                             .takes = takes,
                             .alone = alone,
                             .from_logs = a->from_logs,
                             .place = place,
                             .own_vertex = vertex};
  PM_TRY(pm_cut_least(ctx, a, c->settled, &b->sides));
  PM_TRY(cut_bars(ctx, c, b));
  PM_TRY(pm_index_table(ctx, b));
  return cut_example(ctx, c, b);
}

static pm_status make_block(pm_context *ctx, const cutter *c, const int32_t *vertex, int32_t count,
                            pm_block *block) {
  pm_table *b;
  pm_assignment *listed;
  int32_t *column;
  PM_NEW(ctx, b, 1);
  PM_TRY(cut_table(ctx, c, vertex, count, b));
  const int32_t rows = b->sides.rows;
  const int32_t places = pm_max(pm_slot_count(b), pm_count_places(&b->sides, rows, count));
  PM_NEW(ctx, column, count - rows);
  for (int32_t k = rows; k < count; k++) column[k - rows] = vertex[k] - c->whole->sides.rows;
  *block = (pm_block){.graph = {.form = PM_TABLE, .n = places, .assignment = &b->sides, .table = b},
                      .column = column};
  if ((double)rows * (count - rows) > FEW_CELLS || c->whole->never_listed) return PM_OK;
  PM_NEW(ctx, listed, 1);
  block->graph = (pm_graph){.form = PM_ASSIGNMENT, .n = places, .assignment = listed};
  return pm_list_table(ctx, b, listed);
}

static pm_status cut_blocks(pm_context *ctx, const cutter *c, pm_blocks *out) {
  const int32_t vertices = c->whole->sides.vertices;
  int32_t *vertex, blocks = 0;
  PM_TRY(pm_identity(ctx, vertices, &vertex));
  PM_TRY(pm_sort_by(ctx, vertex, vertices, c->component, vertices));
  int32_t kept = 0; /* the vertices that are in blocks move to the front */
  for (int32_t from = 0, to = 0; from < vertices; from = to) {
    const int32_t before = kept;
    while (to < vertices && c->component[vertex[to]] == c->component[vertex[from]]) to++;
    settle_places(c, vertex + from, to - from);
    for (int32_t k = from; k < to; k++, pm_tick(ctx, 30))
      if (c->takes[vertex[k]] > 0) vertex[kept++] = vertex[k];
    blocks += kept > before;
  }
  PM_NEW(ctx, out->block, blocks);
  for (int32_t from = 0, to = 0; from < kept; from = to, pm_tick(ctx, 1000)) {
    while (to < kept && c->component[vertex[to]] == c->component[vertex[from]]) to++;
    PM_TRY(make_block(ctx, c, vertex + from, to - from, out->block + out->block_count++));
  }
  return PM_OK;
}

pm_status pm_split_table(pm_context *ctx, pm_blocks *out) {
  pm_table rest;
  const pm_table *const t = &rest;
  cutter c = {.whole = t, .included = out->graph.table->sides.included, .settled = &out->settled};
  PM_TRY(pm_without_included(ctx, out->graph.table, &rest));
  PM_TRY(pm_find_table_flow(ctx, t, &c.flow));
  out->matching.crowded = c.flow.crowded;
  out->matching.crowded_count = c.flow.crowded_count;
  if (c.flow.crowded_count > 0) return PM_OK;
  PM_TRY(pm_table_components(ctx, t, &c.flow, &c.component));
  PM_NEW(ctx, c.settled->factor, t->sides.vertices);
  PM_NEW(ctx, c.takes, t->sides.vertices);
  PM_NEW(ctx, c.optional, t->sides.vertices);
  PM_NEW(ctx, c.number, t->sides.vertices);
  PM_NEW(ctx, c.in_group, 2 * (t->groups + 1.0));
  PM_NEW(ctx, c.own_group, t->groups + 1.0);
  PM_TRY(fix_pairs(ctx, &c));
  PM_TRY(cut_blocks(ctx, &c, out));
  void *const spent[] = {c.flow.bits, c.flow.end, c.flow.head, c.flow.load, c.component,
                         c.takes,     c.number,   c.in_group,  c.own_group, c.optional};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  return PM_OK;
}
