/* Glynn's kernel for AVX-512. */
#include "base/vector.h"
#include "dense/glynn.h"

#ifdef PM_X86
#include <immintrin.h>

#define WIDTH 8
#define TARGET __attribute__((target("avx512f")))
#define FUSED _mm512_fmadd_pd
#include "dense/kernel.h"

pm_kernel pm_kernel_avx512(void) { return THIS_KERNEL; }
#else
pm_kernel pm_kernel_avx512(void) { return pm_kernel_portable(); }
#endif
