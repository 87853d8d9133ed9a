#include "driver/origin.h"

#include "base/sort.h"

pm_status pm_find_origin(pm_context *ctx, const pm_blocks *blocks, const pm_block *block,
                         const int32_t *matching, int32_t *own_column, pm_origin *out) {
  const pm_assignment *const whole = blocks->graph.assignment, *const b = block->graph.assignment;
  const int32_t rows = b == NULL ? block->graph.n : b->rows;
  const int32_t columns = b == NULL ? rows : b->vertices - rows;
  int32_t *column_of = NULL;
  bool *used = NULL;
  if (b == NULL) PM_NEW(ctx, column_of, rows);
  else PM_NEW(ctx, used, b->edges);
  for (int32_t j = 0; j < columns; j++) own_column[pm_label(block->column, j)] = j;
  for (int32_t i = 0; i < rows; i++) {
    int32_t from = b == NULL ? pm_label(block->row, i) : b->place[i], to = from + 1;
    if (whole != NULL) {
      const int32_t row = pm_rank(whole->place, whole->rows, from + 1) - 1;
      from = whole->place[row], to = whole->place[row + 1];
    }
    for (const int32_t *p = matching + from; p < matching + to; p++, pm_tick(ctx, 20)) {
      const int32_t j = *p == PM_EMPTY_PLACE ? columns : own_column[*p - 1];
      if (j >= columns || pm_label(block->column, j) != *p - 1) continue;
      if (b == NULL) column_of[i] = j;
      else used[pm_find_edge(b, i, j)] = true;
    }
  }
  *out = (pm_origin){column_of, used};
  return PM_OK;
}
