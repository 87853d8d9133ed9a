/* Products with the window matrix, whose row i has 1 from column first[i] to last[i], and with its
 * transpose. Differences of running sums would lose a window that holds little of the total, so
 * nothing is subtracted here.
 *
 * The method is the sparse table of range queries, with disjoint ranges. At level k the columns are
 * cut into runs of 2^k. A window of over 2^k columns and at most 2^(k + 1) is the end of one such
 * run, perhaps a whole run, and the start of another. So it is the sum of three entries of a table
 * that holds each run's running sums from both ends. Only runs that some window uses are kept. A
 * product takes O(n) for windows of like lengths, and O(n log n) at worst. */
#ifndef PM_WINDOW_SUMS_H
#define PM_WINDOW_SUMS_H

#include "base/context.h"

typedef struct {
  int32_t from, count; /* its columns */
  int32_t at;          /* in the table: `count` sums from its start, and then as many to its end */
} pm_column_run;

typedef struct {
  int32_t n, runs;
  int32_t size; /* of a table, whose entry 0 stands for no columns */
  const pm_column_run *run;
  const int32_t *entry; /* three for each window */
} pm_window_matrix;

/* The windows are numbered from `offset`. */
pm_status pm_make_window_matrix(pm_context *ctx, int32_t n, const int32_t *first,
                                const int32_t *last, int32_t offset, pm_window_matrix *out);

/* For each window, the sum of `by_column` over its columns. `table` is scratch, and `out` may be
 * the input. */
void pm_sum_by_window(const pm_window_matrix *m, const double *by_column, double *table,
                      double *out);
/* For each column, the sum of `by_row` over the windows that hold it. */
void pm_sum_by_column(const pm_window_matrix *m, const double *by_row, double *table, double *out);

#endif
