#include "band/path.h"

int32_t pm_band_choice(const int32_t *state, int32_t t, int32_t offset) {
  for (int32_t j = 0; j <= t; j++)
    if (pm_band_offset(state, t, j) == offset) return j;
  return -1;
}

void pm_band_step(int32_t *state, int32_t t, int32_t j) {
  for (int32_t k = 0; k < j; k++) state[k]++;
  for (int32_t k = j; k < t; k++) state[k] = k + 1 < t ? state[k + 1] : 0;
}
