/* A walk on a band's states that takes several rows with one random number and no branch: Walker's
 * alias method, over all the paths of that many rows from each state. */
#ifndef PM_BAND_STRIDES_H
#define PM_BAND_STRIDES_H

#include "band/table.h"
#include "base/sampler.h"

typedef struct {
  uint64_t threshold; /* below it the cell's own path is taken, else `other` */
  int32_t other;
} pm_alias_cell;

typedef struct {
  int32_t rows, width; /* of a path; and the paths from a state, (t + 1)^rows */
  /* For each path, numbered state * width + its choices as digits: */
  pm_alias_cell *cell;
  int32_t *next, *unforced;
  int32_t *offset; /* [path][row] */
} pm_strides;

/* The rows of a stride whose tables stay in cache; 0 if even one is too many. */
int32_t pm_stride_rows(int32_t s, int32_t t);
double pm_stride_bytes(int32_t s, int32_t t);

/* Each move is in proportion to `guide` at the state that it leads to. */
pm_status pm_plan_strides(pm_context *ctx, const pm_band_table *b, const double *guide,
                          pm_strides *out);

/* Moves every draw on from `row` by one stride, and adds up its unforced rows. */
void pm_stride(const pm_strides *strides, const pm_batch *batch, int32_t row, int32_t *state,
               int32_t *unforced);

#endif
