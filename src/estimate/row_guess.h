/* The part of a beam's guess of a state's completions that looks at the rows to come. It is a
 * heuristic of our own, with B and R as in estimate/lookahead.h.
 *
 * A later row k has a load: the sum of B[k, j] / R[j] over its free columns. It is 1 on average,
 * and a state that divides its free columns unevenly among the rows has few completions. So the
 * guess has the product of the loads, to the power 3/2; the extra half stands in for the rows
 * further on. The guess is 0 only when a row has no column left, and each load is divided out again
 * before it changes, so the estimate stays unbiased.
 *
 * A row changes only the loads of the rows that share a column with it, so a state costs the edges
 * of those rows. Where they are many, the guess is left out. */
#ifndef PM_ROW_GUESS_H
#define PM_ROW_GUESS_H

#include "exact/layer.h"

/* coefficient * (size - used), for one class of columns */
typedef struct {
  pm_key_field used;
  double coefficient, size;
} pm_load_term;

typedef struct {
  int32_t first, end; /* its terms */
  double constant;
} pm_load;

typedef struct {
  int32_t words, terms;
  int32_t *first_load; /* [row][before, after]: the loads that it changes; NULL if not worth it */
  pm_load *load;
  pm_load_term *term;
} pm_row_guess;

/* For each class: the log of its entry, and of its column sum from its own row on. */
pm_status pm_plan_row_guess(pm_context *ctx, const pm_program *p, const double *log_entry,
                            const double *log_sum, pm_row_guess *out);

/* Takes the loads that a row will change out of the weights of the states before it, or puts them
 * into those of the states after it. A state that strands a row gets weight 0. */
void pm_apply_loads(const pm_row_guess *guess, int32_t row, bool after, const pm_layer *layer,
                    double *weight);

#endif
