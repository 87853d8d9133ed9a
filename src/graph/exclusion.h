/* Graphs in the exclusion form, which holds what is forbidden. */
#ifndef PM_EXCLUSION_H
#define PM_EXCLUSION_H

#include "graph/graph.h"

/* Neighbouring columns of a row. */
typedef struct {
  int32_t first, last;
} pm_run;

#define PM_NO_RUN ((pm_run){0, -1})

/* Moves from PM_NO_RUN through a row's runs, in any form but the sparse one. False at the end. */
bool pm_next_run(const pm_graph *g, int32_t row, pm_run *run);

/* A set of columns is an array in which a member points to itself, and others further right.
 * Returns the first member that the row may take, or n. */
int32_t pm_first_allowed(pm_context *ctx, const pm_graph *g, int32_t row, int32_t *set);

/* A new array of the number of rows that may not take each column. */
pm_status pm_count_excluders(pm_context *ctx, const pm_graph *g, int32_t **out);

/* Any graph in this form, its weights aside; it shares the arrays of one that has it already. */
pm_status pm_as_exclusion(pm_context *ctx, const pm_graph *g, pm_graph *out);

#endif
