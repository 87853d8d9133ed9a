#include "driver/edges.h"

#include "base/sort.h"
#include "plan/solve.h"

/* The entry of the whole graph for a vertex's empty places. */
static int32_t empty_entry(const pm_edge_index *index, int32_t vertex) {
  return index->listed->edges + vertex;
}

/* In a pool, the person whom a vertex of a block stands for. */
static int32_t person_of(const pm_block *block, int32_t v) {
  const pm_assignment *const own = block->graph.assignment;
  if (own == NULL) return block->row[v];
  return v < own->rows ? own->place[v] : block->column[v - own->rows];
}

static void index_block_places(const pm_edge_index *index, const pm_block *block) {
  const pm_assignment *const own = pm_vertices_of(&block->graph);
  const bool ghost = block->graph.pool != NULL && block->graph.pool->ghost;
  for (int32_t v = 0; own != NULL && v < own->vertices; v++)
    if (pm_is_optional(own, v) || (ghost && pm_find_edge(own, v, own->vertices - 1) >= 0))
      index->places[index->listed->one_pool ? person_of(block, v) : own->own_vertex[v]] =
          own->takes[v];
}

static pm_status index_places(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out) {
  out->listed = pm_vertices_of(&blocks->graph);
  if (blocks->graph.form == PM_TABLE) {
    pm_table whole = *blocks->graph.table;
    pm_assignment *listed;
    whole.example = blocks->settled.filling;
    PM_NEW(ctx, listed, 1);
    PM_TRY(pm_list_table(ctx, &whole, listed));
    out->listed = listed;
  }
  PM_NEW(ctx, out->places, out->listed->vertices);
  for (int32_t k = 0; k < blocks->block_count; k++) index_block_places(out, blocks->block + k);
  out->count += out->listed->vertices;
  return PM_OK;
}

static pm_status index_rows(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out) {
  const pm_graph *const g = &blocks->graph;
  PM_NEW(ctx, out->start, g->n + 1.0);
  PM_NEW(ctx, out->column, g->n);
  for (int32_t k = 0; k < g->n; k++) {
    out->start[k + 1] = out->start[k] + pm_degree(g, k);
    out->column[pm_label(blocks->label, k)] = k;
  }
  return PM_OK;
}

pm_status pm_index_edges(pm_context *ctx, const pm_blocks *blocks, pm_edge_index *out) {
  const pm_graph *const g = &blocks->graph;
  if (pm_edge_count(g) > (g->form == PM_TABLE ? PM_MOST_EDGES : INT32_MAX)) return PM_TOO_LARGE;
  out->count = (int32_t)pm_edge_count(g);
  PM_TRY((pm_vertices_of(g) != NULL ? index_places : index_rows)(ctx, blocks, out));
  out->blocks = blocks;
  return PM_OK;
}

int32_t pm_edge_number(const pm_edge_index *index, int32_t row, int32_t column) {
  const pm_graph *const g = &index->blocks->graph;
  if (index->listed != NULL) return pm_find_edge(index->listed, row, column);
  return index->start[row] + pm_find(g, row, index->column[column]);
}

static void mark_fixed_pairs(const pm_edge_index *index, double *expected) {
  const int32_t *const partner = index->blocks->settled.filling;
  for (int32_t v = 0; v < index->listed->vertices; v++)
    if (partner[v] >= v)
      expected[partner[v] == v ? empty_entry(index, v) : pm_edge_number(index, v, partner[v])] = 1;
}

void pm_mark_fixed_edges(const pm_edge_index *index, double *expected) {
  const pm_blocks *const b = index->blocks;
  const pm_assignment *const a = b->graph.assignment;
  const pm_common *const s = &b->settled;
  for (int32_t k = 0; k < b->fixed_count; k++) {
    const int32_t row = b->fixed[k];
    expected[pm_edge_number(index, row, pm_label(b->label, b->matching.column_of[row]))] = 1;
  }
  if (b->graph.form == PM_POOL) mark_fixed_pairs(index, expected);
  for (int32_t e = 0; b->graph.form == PM_TABLE && e < index->listed->edges; e++)
    expected[e] = index->listed->example[e];
  if (b->graph.form != PM_ASSIGNMENT) return;
  for (int32_t e = 0; e < a->edges; e++) expected[e] = s->flow.used[e] && !s->varies[e];
  for (int32_t v = 0; v < a->vertices; v++)
    expected[a->edges + v] =
        index->places[v] > 0 ? s->open[v] - index->places[v] : a->takes[v] - s->flow.load[v];
}

int32_t pm_count_entries(const pm_block *block) {
  const pm_graph *const g = &block->graph;
  return (int32_t)pm_edge_count(g) + (pm_vertices_of(g) == NULL ? 0 : pm_vertices_of(g)->vertices);
}

/* Whoever takes the ghost is alone. */
static int32_t pair_entry(const pm_edge_index *index, int32_t v, int32_t w) {
  const int32_t low = pm_min(v, w), high = pm_max(v, w);
  return high == index->listed->vertices ? empty_entry(index, low)
                                         : pm_edge_number(index, low, high);
}

static void number_in_pool(pm_context *ctx, const pm_edge_index *index, const pm_block *block,
                           int32_t *entry) {
  const pm_graph *const g = &block->graph;
  const pm_assignment *const own = pm_vertices_of(g);
  for (int32_t i = 0; own == NULL && i < g->n; i++)
    for (int32_t k = 0, degree = pm_degree(g, i); k < degree; k++, pm_tick(ctx, 20))
      *entry++ = pair_entry(index, block->row[i], block->column[pm_column(g, i, k)]);
  for (int32_t e = 0; own != NULL && e < own->edges; e++, pm_tick(ctx, 20))
    *entry++ = pair_entry(index, person_of(block, own->row[e]),
                          person_of(block, pm_column_vertex(own, e)));
  for (int32_t v = 0; own != NULL && v < own->vertices; v++)
    *entry++ = pm_is_optional(own, v) ? empty_entry(index, person_of(block, v)) : -1;
}

/* The block under a rule on loops keeps all the vertices, even those that have no places left. */
static void number_in_loops(pm_context *ctx, const pm_edge_index *index, const pm_table *own,
                            int32_t *entry) {
  const pm_assignment *const whole = index->listed;
  const int32_t *const takes = own->sides.takes;
  for (int32_t e = 0; e < whole->edges; e++, pm_tick(ctx, 10)) {
    const int32_t row = whole->row[e], column = pm_column_vertex(whole, e);
    if (!pm_is_barred(own, row, column)) *entry++ = takes[row] > 0 && takes[column] > 0 ? e : -1;
  }
  for (int32_t v = 0; v < whole->vertices; v++)
    *entry++ = index->places[v] > 0 ? empty_entry(index, v) : -1;
}

static void number_in_sides(pm_context *ctx, const pm_edge_index *index, const pm_block *block,
                            int32_t *entry) {
  const pm_assignment *const whole = index->blocks->graph.assignment;
  const pm_assignment *const own = block->graph.assignment;
  if (own != NULL) {
    for (int32_t e = 0; e < own->edges; e++) *entry++ = own->own_edge[e];
    for (int32_t v = 0; v < own->vertices; v++)
      *entry++ = pm_is_optional(own, v) ? whole->edges + own->own_vertex[v] : -1;
    return;
  }
  for (int32_t i = 0; i < block->graph.n; i++) {
    const int32_t label = pm_label(block->row, i), degree = pm_degree(&block->graph, i);
    /* In an assignment graph, the rows of a square block are places. */
    const int32_t row = whole == NULL ? label : pm_rank(whole->place, whole->rows, label + 1) - 1;
    for (int32_t k = 0; k < degree; k++)
      *entry++ =
          pm_edge_number(index, row, pm_label(block->column, pm_column(&block->graph, i, k)));
    pm_tick(ctx, 20.0 * degree);
  }
}

void pm_number_entries(pm_context *ctx, const pm_edge_index *index, const pm_block *block,
                       int32_t *entry) {
  if (index->blocks->graph.form == PM_POOL) number_in_pool(ctx, index, block, entry);
  else if (block->graph.form == PM_LOOPS) number_in_loops(ctx, index, block->graph.table, entry);
  else number_in_sides(ctx, index, block, entry);
}

pm_status pm_mark_block_edges(pm_context *ctx, const pm_edge_index *index, const pm_survey *survey,
                              int32_t number, bool exact, int32_t *block, double *expected) {
  const int32_t count = pm_count_entries(survey->block);
  const uint64_t mark = pm_mark(ctx);
  int32_t *entry;
  double *found;
  PM_NEW(ctx, found, exact ? count : 0);
  if (exact) PM_TRY(pm_exact_edges(ctx, survey, found));
  PM_NEW(ctx, entry, count);
  pm_number_entries(ctx, index, survey->block, entry);
  for (int32_t k = 0; k < count; k++) {
    if (entry[k] < 0 || (exact && survey->block->unsifted && found[k] == 0)) continue;
    block[entry[k]] = number;
    if (exact) expected[entry[k]] += found[k];
  }
  pm_release(ctx, mark);
  return PM_OK;
}
