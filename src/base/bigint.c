#include "base/bigint.h"

#include <string.h>

static void clear_integers(void *memory, size_t bytes) {
  for (size_t k = 0; k < bytes / sizeof(mpz_t); k++) mpz_clear((mpz_ptr)memory + k);
}

static void clear_floats(void *memory, size_t bytes) {
  for (size_t k = 0; k < bytes / sizeof(mpf_t); k++) mpf_clear((mpf_ptr)memory + k);
}

pm_status pm_new_integers(pm_context *ctx, int64_t count, mpz_ptr *out) {
  PM_NEW(ctx, *out, count);
  for (int64_t k = 0; k < count; k++) mpz_init(*out + k);
  pm_on_free(*out, clear_integers);
  return PM_OK;
}

pm_status pm_new_floats(pm_context *ctx, int64_t count, int64_t bits, mpf_ptr *out) {
  PM_TRY(pm_reserve(ctx, (double)count * ((double)bits / 8 + 64)));
  PM_NEW(ctx, *out, count);
  for (int64_t k = 0; k < count; k++) mpf_init2(*out + k, (mp_bitcnt_t)bits);
  pm_on_free(*out, clear_floats);
  return PM_OK;
}

void pm_integer_set(mpz_ptr integer, uint64_t word) {
  mpz_import(integer, 1, 1, sizeof word, 0, 0, &word);
}

uint64_t pm_integer_word(mpz_srcptr integer) {
  uint64_t word = 0;
  mpz_export(&word, NULL, 1, sizeof word, 0, 0, integer);
  return word;
}

pm_wide pm_integer_wide(mpz_srcptr integer) {
  long exponent = 0;
  double mantissa = mpz_get_d_2exp(&exponent, integer);
  /* GMP truncates. The sign is set aside because mpz_tstbit() reads two's complement. */
  mpz_t view;
  mpz_srcptr size = mpz_roinit_n(view, mpz_limbs_read(integer), (mp_size_t)mpz_size(integer));
  if (exponent > 53 && mpz_tstbit(size, (mp_bitcnt_t)(exponent - 54)) &&
      (mpz_scan1(size, 0) < (mp_bitcnt_t)(exponent - 54) ||
       mpz_tstbit(size, (mp_bitcnt_t)(exponent - 53))))
    mantissa += copysign(0x1p-53, mantissa);
  return pm_wide_tidy((pm_wide){ldexp(mantissa, (int)(exponent % 256)), exponent / 256});
}

void pm_integer_product(pm_context *ctx, mpz_ptr factor, int64_t count) {
  for (int64_t gap = 1; gap < count; gap *= 2)
    for (int64_t k = 0; k + gap < count; k += 2 * gap) {
      pm_tick(ctx, pm_multiply_work((double)mpz_sizeinbase(factor + k, 2)));
      mpz_mul(factor + k, factor + k, factor + k + gap);
      mpz_set_ui(factor + k + gap, 0);
      mpz_realloc2(factor + k + gap, 1);
    }
}

/* GMP's conversion cannot be interrupted, so a long number is first cut into 2^levels pieces. */
pm_status pm_integer_text(pm_context *ctx, mpz_srcptr integer, char **text) {
  size_t length = mpz_sizeinbase(integer, 10), pieces = 1;
  for (; length > 1000000; pieces *= 2) length = (length + 1) / 2;
  PM_NEW(ctx, *text, length * pieces + 4);
  PM_TRY(pm_reserve(ctx, 6.0 * (double)(length * pieces)));
  mpz_ptr piece;
  PM_TRY(pm_new_integers(ctx, (int64_t)pieces + 1, &piece));
  mpz_set(piece, integer);
  for (size_t gap = pieces / 2; gap > 0; gap /= 2) {
    mpz_ui_pow_ui(piece + pieces, 10, length * gap);
    for (size_t k = 0; k < pieces; k += 2 * gap) {
      pm_poll(ctx);
      mpz_tdiv_qr(piece + k, piece + k + gap, piece + k, piece + pieces);
    }
  }
  char *end = *text;
  for (size_t k = 0; k < pieces; k++) {
    if (k > 0) mpz_abs(piece + k, piece + k);
    const size_t size = strlen(mpz_get_str(end, 10, piece + k)),
                 padding = k == 0 ? 0 : length - size;
    memmove(end + padding, end, size + 1);
    memset(end, '0', padding);
    end += padding + size;
    pm_tick(ctx, 50.0 * (double)size);
  }
  pm_free(ctx, piece);
  return PM_OK;
}

double pm_multiply_work(double bits) {
  const double limbs = bits / 64 + 1;
  return 20 + limbs * fmin(limbs, 20 * log2(limbs + 1));
}
