/* Vector code. A kernel is written once with the compiler's vector types, and compiled for any CPU
 * and for wider vectors. No rounded result fuses a multiply with an add, so all give the same bits.
 */
#ifndef PM_VECTOR_H
#define PM_VECTOR_H

#include "base/context.h"

typedef double pm_doubles __attribute__((vector_size(32), aligned(8), may_alias));
typedef float pm_floats __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint32_t pm_words __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t pm_ints __attribute__((vector_size(32), aligned(4), may_alias));

#define PM_KERNEL static inline __attribute__((always_inline))

/* MinGW does not align the stack for AVX. */
#if defined(__x86_64__) && !defined(__MINGW32__) && !defined(PM_NO_VECTOR)
#define PM_X86
#define PM_AVX2 static __attribute__((target("avx2")))
#define PM_SUPPORTS(feature) __builtin_cpu_supports(feature)
#else
#define PM_AVX2 static
#define PM_SUPPORTS(feature) false
#endif

static inline bool pm_use_avx2(const pm_context *ctx) {
  return ctx->vector_bits >= 256 && PM_SUPPORTS("avx2") && PM_SUPPORTS("fma");
}

static inline bool pm_use_avx512(const pm_context *ctx) {
  return ctx->vector_bits >= 512 && PM_SUPPORTS("avx512f");
}

/* The first address on a cache line; allocate 64 bytes more for it. */
static inline void *pm_align(void *memory) {
  return (char *)memory + (64 - (uintptr_t)memory % 64) % 64;
}

#endif
