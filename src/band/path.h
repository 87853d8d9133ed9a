/* Matchings of a band as walks, without the table of states. */
#ifndef PM_BAND_PATH_H
#define PM_BAND_PATH_H

#include <stdint.h>

/* The column, less the row, of choice j (from 0) in a state. */
static inline int32_t pm_band_offset(const int32_t *state, int32_t t, int32_t j) {
  return j < t ? j - state[j] : t;
}

/* The choice that has this offset, or -1. */
int32_t pm_band_choice(const int32_t *state, int32_t t, int32_t offset);

/* T_j: entries before j rise by one, entry j leaves, and a 0 comes last. For j = t, all rise. */
void pm_band_step(int32_t *state, int32_t t, int32_t j);

#endif
