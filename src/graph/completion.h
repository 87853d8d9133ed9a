/* The completion check: which columns may a row take, and still leave a perfect matching?
 *
 * It keeps one perfect matching that extends the choices made so far. A row may take a column
 * exactly when an alternating path leads from that column back to the row's own. */
#ifndef PM_COMPLETION_H
#define PM_COMPLETION_H

#include "graph/matching.h"

/* What all draws share. */
typedef struct {
  pm_graph graph, transpose; /* the transpose for the sparse form only */
  pm_matching matching;
} pm_completion_plan;

typedef struct {
  const pm_completion_plan *plan;
  int32_t *column_of, *row_of;
  uint8_t *gone;   /* columns that are taken */
  int32_t *toward; /* the next column on a path to the row's own */
  int32_t *from;   /* the column before, in a search forwards */
  int32_t *queue, *second_queue;
  int64_t *seen, *second_seen, stamp; /* a column is marked when its entry equals a stamp */
  int64_t search_stamp;
  int32_t searched_row, head, size; /* sparse: the search that is under way */
  int32_t *before, *after;          /* intervals: the free columns, linked in order */
} pm_completion;

/* The graph must have a perfect matching. */
pm_status pm_plan_completion(pm_context *ctx, const pm_graph *g, pm_completion_plan *out);

/* Lays a check out in the arena and, unless that only measures, starts it with nothing taken. */
pm_completion pm_start_completion(const pm_completion_plan *plan, pm_arena *arena);

/* Writes the row's choices in ascending order, as the k of pm_column(), and returns how many. */
int32_t pm_list_choices(pm_completion *c, int32_t row, int32_t *choice);
void pm_take(pm_completion *c, int32_t row, int32_t column);
/* Undoes the latest pm_take() that still stands. */
void pm_give_back(pm_completion *c, int32_t column);

#endif
