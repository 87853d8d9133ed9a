/* Glynn's formula (2010): the permanent is the mean, over signs d of the rows with the last one
 * fixed, of prod_i d_i * prod_j (sum_i d_i a_ij).
 *
 * A column's sum is put together from three parts: a table for the low rows, whose patterns fill
 * the vector lanes; a table for the middle rows; and the top rows, summed afresh. Unlike a running
 * sum in Gray-code order, this costs one addition a term and never drifts. A sheet is all the
 * terms that share their top rows' signs. */
#ifndef PM_GLYNN_H
#define PM_GLYNN_H

#include "dense/square.h"

enum {
  PM_LOW_ROWS = 7,
  PM_PATTERNS = 1 << (PM_LOW_ROWS - 1), /* in the table; the others are their opposites */
  PM_TERM_LANES = 8,                    /* on every processor, so that all give the same bits */
  PM_MOST_SUMS = 2 * PM_DENSE_MAX,      /* a multiple of the lanes */
  PM_LIMB_BITS = 50,
  PM_MOST_LIMBS = 18 /* more would leave a double's range */
};

/* Columns in groups: group k has edge[k], ..., edge[k + 1] - 1. */
typedef struct {
  int32_t count, edge[PM_DENSE_MAX + 1];
} pm_column_groups;

typedef struct {
  pm_square matrix;
  int32_t sums, stride; /* the parts of a row; and with room to fill whole vectors */
  int32_t middle_rows;
  int64_t tasks, sheets; /* each task has `sheets` */
  double *low;           /* [sum][pattern] */
  double *middle;        /* [pattern][sum] */
  pm_column_groups groups;
} pm_glynn;

/* A set bit of a pattern is a minus sign. */
static inline double pm_pattern_sign(int64_t pattern) {
  return __builtin_parityll((uint64_t)pattern) ? -1 : 1;
}

pm_status pm_glynn_tables(pm_context *ctx, const pm_square *a, pm_glynn *out);

/* Calls `visit` for each sheet of a task, with the sums of its top rows and their sign. */
typedef void (*pm_sheet_visitor)(void *self, const pm_glynn *g, const double *top, double sign);
void pm_glynn_task(const pm_glynn *g, int64_t task, pm_sheet_visitor visit, void *self,
                   pm_context *poll);

/* Groups whose products stay below `bound`. False if a single column's sum may reach it. */
bool pm_group_columns(const pm_square *a, double bound, pm_column_groups *out);

/* A sheet's terms by lane, without the sign of the lane's own pattern. `sum` + `rest` is carried to
 * twice the precision. */
typedef struct {
  double sum[2][PM_TERM_LANES], rest[2][PM_TERM_LANES];
  double absolute[PM_TERM_LANES], squares[PM_TERM_LANES];
} pm_lane_terms;

/* dense/kernel.h, as compiled for one kind of processor. */
typedef struct {
  void (*rounded)(const pm_glynn *g, const double *top, pm_lane_terms *out);
  /* For real, whole entries whose groups' products stay below half a limb: adds the exact terms to
   * limbs that are not normalised. NULL without a fused multiply and add. */
  void (*whole)(const pm_glynn *g, const double *top, int64_t limb[][PM_TERM_LANES]);
} pm_kernel;

pm_kernel pm_kernel_portable(void);
pm_kernel pm_kernel_avx2(void);
pm_kernel pm_kernel_avx512(void);
pm_kernel pm_best_kernel(const pm_context *ctx);

#endif
