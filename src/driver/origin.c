#include "driver/origin.h"

#include "base/sort.h"

/* A draw does not show a pool's ghost. */
static int32_t row_count(const pm_graph *g) {
  return g->assignment == NULL ? g->n - (g->pool != NULL && g->pool->ghost) : g->assignment->rows;
}

static int32_t column_count(const pm_graph *g) {
  return g->assignment == NULL ? row_count(g) : g->assignment->vertices - g->assignment->rows;
}

void pm_number_columns(const pm_block *block, int32_t *own_column) {
  for (int32_t j = column_count(&block->graph) - 1; j >= 0; j--)
    own_column[pm_label(block->column, j)] = j;
}

/* An included pair is in no block, though both its ends may be. */
static bool has_pair(const pm_graph *g, int32_t row, int32_t column) {
  if (g->table != NULL) return !pm_is_barred(g->table, row, g->assignment->rows + column);
  return (g->assignment != NULL ? pm_find_edge(g->assignment, row, column)
                                : pm_find(g, row, column)) >= 0;
}

void pm_read_part(const pm_whole_draw *draw, const pm_block *block, int32_t *column_of,
                  bool *used) {
  const pm_assignment *const whole = draw->blocks->graph.assignment;
  const pm_assignment *const own = block->graph.assignment;
  const int32_t rows = row_count(&block->graph), columns = column_count(&block->graph);
  const pm_table *const table = block->graph.table;
  for (int32_t i = 0; i < rows; i++) {
    if (table != NULL && own->takes[i] == 0) continue;
    int32_t from = own == NULL ? pm_label(block->row, i) : own->place[i], to = from + 1;
    /* A row's partners in the block may be in any of its places, among its fixed ones. */
    if (whole != NULL) {
      const int32_t row = pm_rank(whole->place, whole->rows, from + 1) - 1;
      from = whole->place[row], to = whole->place[row + 1];
    }
    int32_t slot = table == NULL ? i : table->slot[i];
    for (int32_t k = 0; k < (table == NULL ? 1 : own->takes[i]); k++) column_of[slot + k] = -1;
    for (int32_t p = from; p < to; p++) {
      const int32_t partner = draw->matching[p * draw->stride];
      const int32_t j = partner == PM_EMPTY_PLACE ? columns : draw->own_column[partner - 1];
      if (j >= columns || pm_label(block->column, j) != partner - 1) continue;
      if (whole != NULL && !has_pair(&block->graph, i, j)) continue;
      column_of[slot] = j;
      slot += table != NULL;
      if (used != NULL) used[pm_find_edge(own, i, j)] = true;
    }
  }
}

pm_status pm_find_origin(pm_context *ctx, const pm_whole_draw *draw, const pm_block *block,
                         pm_origin *out) {
  int32_t *column_of;
  bool *used = NULL;
  const pm_table *const table = block->graph.table;
  PM_NEW(ctx, column_of, table == NULL ? row_count(&block->graph) : pm_slot_count(table));
  if (block->graph.form == PM_ASSIGNMENT) PM_NEW(ctx, used, block->graph.assignment->edges);
  pm_read_part(draw, block, column_of, used);
  pm_tick(ctx, 20.0 * block->graph.n);
  *out = (pm_origin){column_of, used};
  return PM_OK;
}
