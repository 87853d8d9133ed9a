/* The most arithmetic that one core can do without fused instructions: independent additions and
 * multiplications, in registers. */
#include <stdint.h>

#ifdef __AVX512F__
enum { WIDTH = 8 };
#else
enum { WIDTH = 4 };
#endif
enum { CHAINS = 7 };

typedef double reals __attribute__((vector_size(8 * WIDTH)));

void peak_arithmetic(const double *operations, double *result);

void peak_arithmetic(const double *operations, double *result) {
  const reals step = (reals){0} + (1 + 1 / *operations);
  reals sum[CHAINS], product[CHAINS];
#pragma GCC unroll 7
  for (int32_t k = 0; k < CHAINS; k++) sum[k] = product[k] = step + (double)k;
  for (int64_t left = (int64_t)*operations; left > 0; left -= INT64_C(2) * WIDTH * CHAINS) {
#pragma GCC unroll 7
    for (int32_t k = 0; k < CHAINS; k++) sum[k] += step, product[k] *= step;
  }
#pragma GCC unroll 7
  for (int32_t k = 0; k < CHAINS; k++)
    for (int32_t lane = 0; lane < WIDTH; lane++) *result += sum[k][lane] + product[k][lane];
}
