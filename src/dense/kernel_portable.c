/* Glynn's kernel for any processor. */
#define WIDTH 2
#define TARGET
#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
#define FUSED(a, b, c) \
  ((reals){__builtin_fma((a)[0], (b)[0], (c)[0]), __builtin_fma((a)[1], (b)[1], (c)[1])})
#endif
#include "dense/kernel.h"

pm_kernel pm_kernel_portable(void) { return THIS_KERNEL; }
