/* The fields of an R graph (R/bigraph.R), each checked as it is read. */
#ifndef PM_FIELDS_H
#define PM_FIELDS_H

#include "bridge/workspace.h"

/* Signals that the graph is damaged in this field, unless the condition holds. */
void pm_require(bool holds, const char *field);

int32_t pm_read_size(SEXP graph, const char *field);
/* `absent` stands for a field that the graph lacks, and is NA_LOGICAL if it must have it. */
bool pm_read_flag(SEXP graph, const char *field, int32_t absent);
const int32_t *pm_read_integers(SEXP graph, const char *field, int64_t length, int32_t low,
                                int32_t high);
/* Sets g->start, and g->column from `field`, for the g->n rows. */
void pm_read_lists(SEXP graph, const char *field, int32_t columns, pm_graph *g);
/* They must be in order, and within each vertex's places, which are 1 if `takes` is NULL. */
pm_included pm_read_included(pm_workspace *ws, SEXP graph, int32_t rows, int32_t columns,
                             const int32_t *takes);

/* `zeros` is whether a weight may be 0. */
void pm_check_weights(SEXP graph, const char *field, int32_t length, bool logs, bool zeros);
/* A field that pm_check_weights() has passed, or NULL if the graph lacks it. */
const pm_wide *pm_widen_weights(pm_workspace *ws, SEXP graph, const char *field, bool logs);

#endif
