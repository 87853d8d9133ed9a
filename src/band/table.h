/* The states and moves of a band.
 *
 * A state is s >= n_1 >= ... >= n_t >= 0: at row i the free columns in reach are i + k - 1 - n_k
 * and i + t. States are numbered in lexicographic order, so the start is 0 and the forced states
 * (n_1 = s) come last. Matchings of size n are the closed walks of length n from the start. */
#ifndef PM_BAND_TABLE_H
#define PM_BAND_TABLE_H

#include "base/bits.h"
#include "base/context.h"

enum { PM_BAND_MAX_STATES = 2704156 }; /* choose(24, 12) */

typedef struct {
  int32_t s, t, states, unforced;
  int32_t *next;   /* for each move, the state that it leads to */
  int32_t *offset; /* for each move, its column minus its row; NULL unless asked for */
} pm_band_table;

/* choose(s + t, t), or infinity past the range of a double. */
double pm_band_state_count(int32_t s, int32_t t);
double pm_band_move_count(int32_t s, int32_t t);
pm_status pm_band_build(pm_context *ctx, int32_t s, int32_t t, bool offsets, pm_band_table *out);

/* Steps to the next state, and returns the place that rose. `support` counts non-zero entries. */
int32_t pm_band_next_state(int32_t *state, int32_t t, int32_t *support);

static inline int32_t pm_band_first_move(const pm_band_table *b, int32_t x) {
  return x + pm_min(x, b->unforced) * b->t;
}

/* The number of choices in state x with `rows` rows left. */
static inline int32_t pm_band_choices(const pm_band_table *b, int32_t x, int64_t rows) {
  return x < b->unforced ? (int32_t)pm_min64(b->t + 1, rows) : 1;
}

#endif
