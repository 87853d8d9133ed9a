/* GMP numbers that the context owns. */
#ifndef PM_BIGINT_H
#define PM_BIGINT_H

#include <gmp.h>

#include "base/context.h"
#include "base/wide.h"

/* Arrays of zeros. GMP aborts when memory runs out, so pm_reserve() their digits first. */
pm_status pm_new_integers(pm_context *ctx, int64_t count, mpz_ptr *out);
pm_status pm_new_floats(pm_context *ctx, int64_t count, int64_t bits, mpf_ptr *out);

/* `long` may have 32 bits, so 64-bit words go in and out through these. */
void pm_integer_set(mpz_ptr integer, uint64_t word);
uint64_t pm_integer_word(mpz_srcptr integer);
pm_wide pm_integer_wide(mpz_srcptr integer);

/* Multiplies in pairs, in near-linear time. The product replaces factor[0]; count >= 1. */
void pm_integer_product(pm_context *ctx, mpz_ptr factor, int64_t count);

/* In decimal; the context owns the text. */
pm_status pm_integer_text(pm_context *ctx, mpz_srcptr integer, char **text);

/* The work of multiplying two numbers of this size. */
double pm_multiply_work(double bits);

#endif
