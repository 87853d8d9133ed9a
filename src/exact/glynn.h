/* Glynn's formula (2010): the permanent is the mean, over signs d of the rows with the last one
 * fixed, of prod_i d_i * prod_j (sum_i d_i a_ij).
 *
 * A column's sum is put together from three parts: a table for the low rows, whose patterns fill
 * the vector lanes; a table for the middle rows; and the top rows, summed afresh. Unlike a running
 * sum in Gray-code order, this costs one addition a term and never drifts. */
#ifndef PM_GLYNN_H
#define PM_GLYNN_H

#include "base/context.h"

enum { PM_DENSE_MIN = 12, PM_DENSE_MAX = 40, PM_LOW_ROWS = 7, PM_PATTERNS = 1 << PM_LOW_ROWS };

/* Sums over terms. `sum` + `rest` is the total, carried to twice the precision. */
typedef struct {
  double sum, rest, absolute, squares;
} pm_terms;

typedef struct {
  int32_t n, middle_rows;
  int64_t tasks, runs; /* a run is one pattern of the middle and top rows; a task has `runs` */
  const double *entry; /* [row][column] */
  double *low;         /* [column][pattern], and the patterns' signs as one column more */
  double *middle;      /* [pattern][column] */
  bool avx2;
} pm_glynn;

pm_status pm_glynn_tables(pm_context *ctx, const double *entry, int32_t n, pm_glynn *out);

/* Calls `visit` for each run of a task, with the sums of the middle and top rows and their sign. */
typedef void (*pm_run_visitor)(void *self, const pm_glynn *g, const double *high, double sign);
void pm_glynn_task(const pm_glynn *g, int64_t task, pm_run_visitor visit, void *self,
                   pm_context *poll);

/* For each low pattern, its sign times the product over columns from, ..., to - 1. */
void pm_glynn_products(const pm_glynn *g, const double *high, int32_t from, int32_t to,
                       double *product);

/* All 2^(n - 1) terms in floating point; the same bits on any number of threads. */
pm_status pm_glynn_sum(pm_context *ctx, const pm_glynn *g, pm_terms *out);

#endif
