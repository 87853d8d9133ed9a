#include "band/count.h"

#include <string.h>

#include "band/genfun.h"
#include "band/perron.h"
#include "band/samplers.h"

/* The transpose has the same count, and s >= t keeps the vectors' entries close in size. */
static pm_graph upright(const pm_graph *band) {
  const pm_graph g = pm_band_trim(band);
  return (pm_graph){.form = PM_BAND, .n = g.n, .s = pm_max(g.s, g.t), .t = pm_min(g.s, g.t)};
}

double pm_band_bits(const pm_graph *band) {
  const pm_graph g = upright(band);
  return g.n * log2(g.t + 1.0) + 1;
}

double pm_band_log_count_work(const pm_graph *band) {
  const pm_graph g = upright(band);
  if (pm_band_state_count(g.s, g.t) > PM_BAND_MAX_STATES) return INFINITY;
  return pm_band_move_count(g.s, g.t) * (5 + 1.5 * fmin(g.n, pm_band_settling_rows(g.s, g.t)));
}

static double stepping_work(const pm_graph *g) {
  return g->n * pm_band_move_count(g->s, g->t) * (4 + pm_band_bits(g) / 250);
}

static double jumping_work(const pm_graph *g) {
  const double order = pm_band_state_count(g->s, g->t), bits = pm_band_bits(g);
  if (order > 5000) return INFINITY;
  const double recurrence =
      1e5 + (2 + order / 60) * 4 * order * (order + pm_band_move_count(g->s, g->t));
  return recurrence + order * order * (pm_multiply_work(bits / 4) + bits * (1 + order / 200) / 20) +
         order * pm_multiply_work(bits / 2);
}

double pm_band_count_work(const pm_graph *band) {
  const pm_graph g = upright(band);
  if (pm_band_state_count(g.s, g.t) > PM_BAND_MAX_STATES) return INFINITY;
  /* Writing the number in decimal takes about as long as a few multiplications. */
  return fmin(stepping_work(&g), jumping_work(&g)) + 3 * pm_multiply_work(pm_band_bits(&g));
}

double pm_band_log_count_bytes(const pm_graph *band) {
  const pm_graph g = upright(band);
  return 4 * pm_band_move_count(g.s, g.t) + 16 * pm_band_state_count(g.s, g.t);
}

double pm_band_count_bytes(const pm_graph *band) {
  const pm_graph g = upright(band);
  return 4 * pm_band_move_count(g.s, g.t) +
         (2 * pm_band_state_count(g.s, g.t) + 12) * (pm_band_bits(&g) / 8 + 24);
}

pm_status pm_band_log_count(pm_context *ctx, const pm_graph *band, double *log_count) {
  const pm_graph g = upright(band);
  const uint64_t mark = pm_mark(ctx);
  pm_band_table table;
  double *vector;
  PM_TRY(pm_band_build(ctx, g.s, g.t, false, &table));
  PM_TRY(pm_band_completions(ctx, &table, g.n, &vector, log_count));
  pm_release(ctx, mark);
  return PM_OK;
}

/* The start has the most completions, so its size decides when all need another limb. */
static pm_status count_by_steps(pm_context *ctx, const pm_band_table *b, const pm_graph *g,
                                mpz_ptr count) {
  const int64_t room = (int64_t)(pm_band_bits(g) / GMP_NUMB_BITS) + 3;
  mp_limb_t *now, *then;
  mp_size_t size = 1;
  PM_NEW(ctx, now, (double)room * b->states);
  PM_NEW(ctx, then, (double)room * b->states);
  now[0] = 1;
  for (int32_t row = 0; row < g->n; row++) {
    if (now[size - 1] > GMP_NUMB_MAX / ((mp_limb_t)b->t + 1) - 1) size++;
    const int32_t *next = b->next;
    for (int32_t x = 0; x < b->states; x++) {
      mp_limb_t *const sum = then + x * room;
      const int32_t choices = pm_band_choices(b, x, INT64_MAX);
      memcpy(sum, now + *next++ * room, (size_t)size * sizeof *sum);
      for (int32_t j = 1; j < choices; j++) mpn_add_n(sum, sum, now + *next++ * room, size);
      pm_tick(ctx, choices * (5.0 + (double)size));
    }
    mp_limb_t *const newer = then;
    then = now;
    now = newer;
    ctx->progress = (row + 1.0) / g->n;
  }
  mpz_t view;
  mpz_set(count, mpz_roinit_n(view, now, size));
  return PM_OK;
}

/* c becomes c^2 x^shift modulo x^d + q_1 x^(d - 1) + ... + q_d. `wide` has 2d entries. */
static void square_modulo(pm_context *ctx, mpz_ptr c, int32_t d, mpz_srcptr q, int32_t shift,
                          mpz_ptr wide) {
  const double work = pm_multiply_work((double)mpz_sizeinbase(c, 2));
  for (int32_t k = 0; k < 2 * d; k++) mpz_set_ui(wide + k, 0);
  for (int32_t k = 0; k < 2 * d - 1; k++) {
    mpz_ptr sum = wide + k + shift;
    for (int32_t i = pm_max(0, k - d + 1); 2 * i < k; i++) {
      mpz_addmul(sum, c + i, c + k - i);
      pm_tick(ctx, work);
    }
    mpz_mul_2exp(sum, sum, 1);
    if (k % 2 == 0) mpz_addmul(sum, c + k / 2, c + k / 2);
  }
  for (int32_t k = 2 * d - 1; k >= d; k--) {
    for (int32_t i = 1; i <= d; i++) mpz_submul(wide + k - i, wide + k, q + i);
    pm_tick(ctx, d * (10 + (double)mpz_size(wide + k)));
  }
  for (int32_t k = 0; k < d; k++) mpz_swap(c + k, wide + k);
}

/* Fiduccia's method: if x^m = sum c_i x^i modulo the recurrence, a_(2m + r) is the sum of
 * c_i c_j a_(i + j + r). */
static pm_status count_by_jumps(pm_context *ctx, const pm_band_table *b, const pm_graph *g,
                                mpz_ptr count) {
  pm_rational f;
  mpz_ptr c, a, wide;
  PM_TRY(pm_band_genfun(ctx, b, false, &f));
  const int32_t d = f.z_size - 1, half = g->n / 2;
  PM_TRY(pm_reserve(ctx, (2.0 * d + 12) * (pm_band_bits(g) / 8 + 4.0 * d)));
  PM_TRY(pm_new_integers(ctx, d, &c));
  PM_TRY(pm_new_integers(ctx, INT64_C(2) * d, &a));
  PM_TRY(pm_new_integers(ctx, INT64_C(2) * d, &wide));
  for (int32_t k = 0; k < 2 * d; k++) {
    if (k < d) mpz_set(a + k, f.numerator + k);
    for (int32_t i = 1; i <= pm_min(k, d); i++) mpz_submul(a + k, f.denominator + i, a + k - i);
    pm_tick(ctx, 100.0 * d);
  }
  mpz_set_ui(c, 1);
  for (int32_t bit = pm_bit_length((uint64_t)half) - 1; bit >= 0; bit--) {
    ctx->progress = ldexp(0.5, -bit);
    square_modulo(ctx, c, d, f.denominator, (half >> bit) & 1, wide);
  }
  mpz_set_ui(count, 0);
  for (int32_t i = 0; i < d; i++) {
    mpz_set_ui(wide, 0);
    for (int32_t j = 0; j < d; j++) mpz_addmul(wide, c + j, a + i + j + g->n % 2);
    mpz_addmul(count, c + i, wide);
    pm_tick(ctx,
            pm_multiply_work((double)mpz_sizeinbase(wide, 2)) + 10.0 * d * (double)mpz_size(wide));
  }
  return PM_OK;
}

pm_status pm_band_count(pm_context *ctx, const pm_graph *band, mpz_ptr count) {
  const pm_graph g = upright(band);
  const uint64_t mark = pm_mark(ctx);
  pm_band_table table;
  PM_TRY(pm_band_build(ctx, g.s, g.t, false, &table));
  PM_TRY(stepping_work(&g) < jumping_work(&g) ? count_by_steps(ctx, &table, &g, count)
                                              : count_by_jumps(ctx, &table, &g, count));
  pm_release(ctx, mark);
  return PM_OK;
}
