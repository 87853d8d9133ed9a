#include "reduce/split.h"

#include "base/sort.h"
#include "graph/components.h"
#include "graph/exclusion_blocks.h"
#include "graph/exclusion_included.h"
#include "reduce/assignment_blocks.h"
#include "reduce/loop_block.h"
#include "reduce/pool_blocks.h"
#include "reduce/table_blocks.h"

typedef struct {
  int32_t *component, *place; /* of each column: its component, and its number within it */
} partition;

static pm_status cut_sparse(pm_context *ctx, const pm_graph *g, const partition *cut, int32_t id,
                            pm_block *block) {
  const int32_t n = block->graph.n;
  int32_t *start, *column, edges = 0;
  double *weight = NULL;
  for (int32_t i = 0; i < n; i++) edges += pm_degree(g, block->row[i]);
  PM_NEW(ctx, start, n + 1.0);
  PM_NEW(ctx, column, edges);
  if (g->weight != NULL) PM_NEW(ctx, weight, edges);
  edges = 0;
  for (int32_t i = 0; i < n; i++) {
    for (int32_t e = g->start[block->row[i]]; e < g->start[block->row[i] + 1]; e++) {
      if (cut->component[g->column[e]] != id) continue;
      if (weight != NULL) weight[edges] = g->weight[e];
      column[edges++] = cut->place[g->column[e]];
    }
    start[i + 1] = edges;
    pm_tick(ctx, 10.0 * pm_degree(g, block->row[i]));
  }
  block->graph =
      (pm_graph){.form = PM_SPARSE, .n = n, .start = start, .column = column, .weight = weight};
  return PM_OK;
}

static pm_status keep_matching(pm_context *ctx, const pm_matching *m, const partition *cut,
                               pm_block *block) {
  int32_t *row_of;
  PM_NEW(ctx, row_of, block->graph.n);
  for (int32_t i = 0; i < block->graph.n; i++) row_of[cut->place[m->column_of[block->row[i]]]] = i;
  block->row_of = row_of;
  return PM_OK;
}

static pm_status cut_intervals(pm_context *ctx, const pm_graph *g, pm_block *block) {
  const int32_t n = block->graph.n;
  int32_t *first, *last;
  PM_NEW(ctx, first, n);
  PM_NEW(ctx, last, n);
  for (int32_t i = 0; i < n; i++) {
    first[i] = pm_rank(block->column, n, g->first[block->row[i]]);
    last[i] = pm_rank(block->column, n, g->last[block->row[i]] + 1) - 1;
  }
  block->graph = (pm_graph){.form = PM_INTERVAL, .n = n, .first = first, .last = last};
  return PM_OK;
}

static pm_status split(pm_context *ctx, pm_blocks *out) {
  const pm_graph *const g = &out->graph;
  const int32_t n = g->n;
  int32_t *rows, *columns, *work, count = 0;
  partition cut;
  PM_TRY(pm_identity(ctx, n, &rows));
  PM_TRY(pm_identity(ctx, n, &columns));
  PM_NEW(ctx, out->fixed, n);
  PM_NEW(ctx, cut.component, n);
  PM_NEW(ctx, work, 4.0 * n);
  if (g->form == PM_SPARSE && n > PM_LARGE_GRAPH &&
      pm_is_plainly_strong(ctx, g, out->matching.column_of, (uint32_t *)work))
    count = 1;
  else if (g->form != PM_EXCLUSION)
    count = pm_components(ctx, g, out->matching.row_of, NULL, cut.component, work);
  else PM_TRY(pm_exclusion_components(ctx, g, out->matching.row_of, cut.component, &count));
  PM_NEW(ctx, out->block, pm_min(count, n / 2));
  for (int32_t i = 0; i < n; i++) work[i] = cut.component[out->matching.column_of[i]];
  PM_TRY(pm_sort_by(ctx, rows, n, work, count));
  PM_TRY(pm_sort_by(ctx, columns, n, cut.component, count));
  cut.place = work;
  for (int32_t id = 0, from = 0, to = 0; id < count; id++, from = to) {
    for (; to < n && cut.component[columns[to]] == id; to++) cut.place[columns[to]] = to - from;
    if (to - from == 1) {
      out->fixed[out->fixed_count++] = rows[from];
      continue;
    }
    pm_block *const block = &out->block[out->block_count++];
    *block = (pm_block){.graph.n = to - from, .row = rows + from, .column = columns + from};
    if (g->form == PM_SPARSE) PM_TRY(cut_sparse(ctx, g, &cut, id, block));
    else if (g->form == PM_EXCLUSION) PM_TRY(pm_cut_exclusion(ctx, g, block));
    else PM_TRY(cut_intervals(ctx, g, block));
    if (g->form == PM_SPARSE && to - from > PM_LARGE_GRAPH)
      PM_TRY(keep_matching(ctx, &out->matching, &cut, block));
    for (int32_t k = from; k < to; k++) columns[k] = pm_label(out->label, columns[k]);
    PM_TRY(pm_recognise(ctx, block));
    pm_tick(ctx, 200.0 * (to - from));
  }
  pm_free(ctx, cut.component);
  pm_free(ctx, work);
  return PM_OK;
}

static pm_status split_square(pm_context *ctx, pm_blocks *out) {
  const pm_graph *const g = &out->graph;
  bool whole = g->form == PM_BAND;
  if (g->form == PM_EXCLUSION) PM_TRY(pm_is_plainly_whole(ctx, g, &whole));
  if (!whole) {
    PM_TRY(pm_match(ctx, g, &out->matching));
    return out->matching.crowded_count > 0 ? PM_OK : split(ctx, out);
  }
  if (g->n == 0) return PM_OK;
  PM_NEW(ctx, out->block, 1);
  out->block_count = 1;
  *out->block = (pm_block){.graph = *g, .column = out->label};
  /* With nothing on one side of the diagonal, nothing on the other side can be used. */
  if (g->form == PM_BAND && (g->s == 0 || g->t == 0)) out->block->graph.s = out->block->graph.t = 0;
  return pm_recognise(ctx, out->block);
}

/* Gives the rows of some blocks their numbers in a larger graph. */
static pm_status renumber_rows(pm_context *ctx, const int32_t *row, pm_blocks *blocks) {
  int32_t *own;
  PM_NEW(ctx, own, blocks->graph.n);
  for (pm_block *b = blocks->block; b != NULL && b < blocks->block + blocks->block_count; b++) {
    for (int32_t i = 0; i < b->graph.n; i++) own[i] = row[pm_label(b->row, i)];
    b->row = own;
    own += b->graph.n;
  }
  for (int32_t k = 0; k < blocks->matching.crowded_count; k++)
    blocks->matching.crowded[k] = row[blocks->matching.crowded[k]];
  return PM_OK;
}

static void fix_row(pm_blocks *blocks, int32_t row, int32_t column) {
  blocks->fixed[blocks->fixed_count++] = row;
  blocks->matching.column_of[row] = column;
}

/* The included pairs are fixed rows, and the blocks are those of the rest of the graph. */
static pm_status split_around_included(pm_context *ctx, pm_blocks *out) {
  const pm_graph *const g = &out->graph;
  pm_blocks rest = {.label = out->label};
  int32_t *row;
  PM_TRY(pm_cut_included(ctx, g, &rest.graph, &row));
  PM_TRY(split_square(ctx, &rest));
  PM_TRY(renumber_rows(ctx, row, &rest));
  out->block = rest.block, out->block_count = rest.block_count;
  out->matching.crowded = rest.matching.crowded;
  out->matching.crowded_count = rest.matching.crowded_count;
  if (rest.matching.crowded_count > 0) return PM_OK;
  PM_NEW(ctx, out->fixed, g->included_count + rest.fixed_count);
  PM_NEW(ctx, out->matching.column_of, g->n);
  for (int32_t i = 0; i < g->n; i++)
    if (pm_has_included(g, i)) fix_row(out, i, g->included[i]);
  for (int32_t k = 0; k < rest.fixed_count; k++)
    fix_row(out, row[rest.fixed[k]], rest.matching.column_of[rest.fixed[k]]);
  return PM_OK;
}

pm_status pm_prepare(pm_context *ctx, const pm_graph *g, const int32_t *label, pm_blocks *out) {
  *out = (pm_blocks){.graph = *g, .label = label};
  if (g->form == PM_ASSIGNMENT) return pm_split_assignment(ctx, out);
  if (g->form == PM_POOL) return pm_split_pool(ctx, out);
  if (pm_has_loop_rule(g->table)) return pm_split_loops(ctx, out);
  if (g->form == PM_TABLE) return pm_split_table(ctx, out);
  return g->included == NULL ? split_square(ctx, out) : split_around_included(ctx, out);
}
