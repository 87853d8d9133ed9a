/* What the entry points share. R opens a workspace for each call of a verb and closes it on exit,
 * so an error or an interrupt anywhere frees all of the core's memory. */
#ifndef PM_WORKSPACE_H
#define PM_WORKSPACE_H

#include "bridge/entry.h"
#include "driver/batch.h"
#include "driver/edges.h"
#include "plan/total.h"

typedef struct {
  pm_context ctx;
  SEXP progress; /* an R function of the share done; it may jump out */
  pm_blocks blocks;
  pm_block_plan *plans; /* one for each block */
  pm_span *surveyed;    /* the memory of each survey, in their order */
  pm_edge_index edges;
  pm_scorer scorer;         /* of the draws whose scores are kept */
  double replicate_seconds; /* how long one took, for pm_replicate() */
} pm_workspace;

pm_workspace *pm_workspace_of(SEXP handle);
/* Protects `x` until the workspace closes. */
void pm_keep(SEXP handle, SEXP x);

/* Calls one of the package's R functions that signal a classed error; it does not return. */
__attribute__((noreturn)) void pm_stop(const char *function, SEXP argument);
void pm_check(const pm_workspace *ws, pm_status status);

/* Zeroed memory of the context's. */
void *pm_scratch(pm_workspace *ws, double count, size_t size);
/* A new element of a list, after a check that there is memory for it. */
SEXP pm_add(pm_workspace *ws, SEXP list, int32_t index, SEXPTYPE type, double length);
/* The same, for a matrix of integers. */
int32_t *pm_add_matrix(pm_workspace *ws, SEXP list, int32_t index, int32_t rows, int32_t columns);
/* The element of a list with this name, or R_NilValue. */
SEXP pm_element(SEXP list, const char *name);
/* The place of a string in a list of names that ends with "". */
int32_t pm_choice(SEXP name, const char *const *names);
/* The seed that an integer vector stands for. */
uint64_t pm_seed_of(SEXP key);
SEXP pm_named_numbers(const char **names, const double *values);

/* The surveys of the blocks that R lists. */
pm_solved pm_read_solved(pm_workspace *ws, SEXP blocks);

/* Checks every field of an R graph, and points `out` into it. Returns its labels of columns. */
const int32_t *pm_read_graph(pm_workspace *ws, SEXP graph, pm_graph *out);
/* The same, but a listed assignment graph gets neither its edges' weights nor its index, which take
 * most of the time. */
const int32_t *pm_view_graph(pm_workspace *ws, SEXP graph, pm_graph *out);

#endif
