/* Graphs in the exclusion form, which holds what is forbidden. */
#ifndef PM_EXCLUSION_H
#define PM_EXCLUSION_H

#include "base/sort.h"
#include "graph/graph.h"

static inline bool pm_in_group(const pm_graph *g, int32_t row, int32_t column) {
  return column >= g->first[row] && column <= g->last[row];
}

/* Of the row's listed columns, the number below this one. */
static inline int32_t pm_listed_below(const pm_graph *g, int32_t row, int32_t column) {
  return pm_rank(g->column + g->start[row], g->start[row + 1] - g->start[row], column);
}

static inline bool pm_excludes(const pm_graph *g, int32_t row, int32_t column) {
  const int32_t e = g->start[row] + pm_listed_below(g, row, column);
  return pm_in_group(g, row, column) || (e < g->start[row + 1] && g->column[e] == column);
}

/* As pm_find(). */
int32_t pm_allowed_place(const pm_graph *g, int32_t row, int32_t column);

/* Neighbouring columns of a row. */
typedef struct {
  int32_t first, last;
} pm_run;

#define PM_NO_RUN ((pm_run){0, -1})

/* Moves from PM_NO_RUN through a row's runs, in any form but the sparse one. False at the end. */
bool pm_next_run(const pm_graph *g, int32_t row, pm_run *run);

/* A new array of the number of rows that may not take each column. */
pm_status pm_count_excluders(pm_context *ctx, const pm_graph *g, int32_t **out);

/* Any graph in this form, its weights aside; it shares the arrays of one that has it already. */
pm_status pm_as_exclusion(pm_context *ctx, const pm_graph *g, pm_graph *out);

#endif
