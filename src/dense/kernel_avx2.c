/* Glynn's kernel for AVX2. */
#include "base/vector.h"
#include "dense/glynn.h"

#ifdef PM_X86
#include <immintrin.h>

#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#define FUSED _mm256_fmadd_pd
#include "dense/kernel.h"

pm_kernel pm_kernel_avx2(void) { return THIS_KERNEL; }
#else
pm_kernel pm_kernel_avx2(void) { return pm_kernel_portable(); }
#endif
