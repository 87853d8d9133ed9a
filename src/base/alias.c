#include "base/alias.h"

/* The light entries are stacked from the bottom, and the heavy ones from the top. */
double pm_fill_alias(const double *weight, int32_t count, int32_t *stack, pm_alias *out) {
  int32_t light = 0, heavy = count;
  double sum = 0;
  for (int32_t k = 0; k < count; k++) sum += weight[k];
  for (int32_t k = 0; k < count; k++) {
    out[k] = (pm_alias){sum > 0 ? weight[k] / sum * count : 1, k};
    stack[out[k].keep < 1 ? light++ : --heavy] = k;
  }
  while (light > 0 && heavy < count) {
    pm_alias *const small = out + stack[--light], *const large = out + stack[heavy];
    small->other = stack[heavy];
    if ((large->keep -= 1 - small->keep) < 1) stack[light++] = stack[heavy++];
  }
  return sum;
}
