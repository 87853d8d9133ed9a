#include "band/rational.h"

#include <string.h>

#include "base/random.h"
#include "base/threads.h"

typedef struct {
  const pm_series *source;
  pm_field field;
  int32_t terms, z_size, y_size;
  uint64_t first_y;  /* the points are first_y, first_y + 1, ... */
  uint64_t *residue; /* [numerator, denominator][z][y] */
  int32_t *length;   /* of the recurrence at each point */
  uint64_t *scratch; /* `words` for each worker */
  int64_t words;
} search;

static uint64_t convolve_at(const pm_field *f, const uint64_t *q, int32_t degree,
                            const uint64_t *series, int32_t k) {
  uint64_t sum = 0;
  for (int32_t i = 0; i <= pm_min(degree, k); i++)
    sum = pm_mod_add(f, sum, pm_mod_mul(f, q[i], series[k - i]));
  return sum;
}

/* Returns the length of the shortest recurrence, and leaves it in q. `q` has 3 * terms words. */
static int32_t berlekamp_massey(const pm_field *f, const uint64_t *series, int32_t terms,
                                uint64_t *q, pm_context *poll) {
  uint64_t *older = q + terms, *spare = older + terms, older_inverse = f->one;
  int32_t length = 0, older_length = 0, shift = 1;
  memset(q, 0, (size_t)terms * sizeof *q);
  q[0] = older[0] = f->one;
  for (int32_t k = 0; k < terms - 1; k++, shift++) {
    const uint64_t miss = convolve_at(f, q, length, series, k);
    pm_tick(poll, 4.0 * length);
    if (miss == 0) continue;
    const bool grows = 2 * length <= k;
    const uint64_t factor = pm_mod_mul(f, miss, older_inverse);
    if (grows) memcpy(spare, q, ((size_t)length + 1) * sizeof *q);
    for (int32_t i = 0; i <= older_length; i++)
      q[i + shift] = pm_mod_sub(f, q[i + shift], pm_mod_mul(f, factor, older[i]));
    if (!grows) continue;
    uint64_t *const saved = spare;
    spare = older;
    older = saved;
    older_length = length;
    older_inverse = pm_mod_invert(f, miss);
    length = k + 1 - length;
    shift = 0;
  }
  return length;
}

static void solve_point(void *data, int64_t point, int32_t worker, pm_context *poll) {
  const search *const s = data;
  const pm_field f = s->field;
  uint64_t *const series = s->scratch + worker * s->words;
  uint64_t *const q = series + s->terms;
  s->source->fill(s->source->self, &f, pm_mod_in(&f, s->first_y + (uint64_t)point), s->terms,
                  series, q, poll);
  const int32_t length = s->length[point] = berlekamp_massey(&f, series, s->terms, q, poll);
  for (int32_t k = 0; k < s->z_size; k++) {
    s->residue[(int64_t)k * s->y_size + point] =
        k < length ? convolve_at(&f, q, length, series, k) : 0;
    s->residue[(int64_t)(s->z_size + k) * s->y_size + point] = q[k];
  }
}

/* Values at the points become coefficients, by Newton's divided differences. */
static void interpolate(pm_context *ctx, const search *s) {
  const pm_field f = s->field;
  const int32_t size = s->y_size;
  uint64_t *const inverse = s->scratch;
  for (int32_t k = 1; k < size; k++) inverse[k] = pm_mod_invert(&f, pm_mod_in(&f, (uint64_t)k));
  for (int64_t z = 0; z < INT64_C(2) * s->z_size; z++) {
    uint64_t *const c = s->residue + z * size;
    for (int32_t k = 1; k < size; k++)
      for (int32_t j = size - 1; j >= k; j--)
        c[j] = pm_mod_mul(&f, pm_mod_sub(&f, c[j], c[j - 1]), inverse[k]);
    for (int32_t k = size - 2; k >= 0; k--) {
      const uint64_t y = pm_mod_in(&f, s->first_y + (uint64_t)k);
      for (int32_t j = k; j < size - 1; j++)
        c[j] = pm_mod_sub(&f, c[j], pm_mod_mul(&f, y, c[j + 1]));
    }
    pm_tick(ctx, 2.0 * size * size);
  }
}

/* Does Q times the series give P, at this prime's first point? */
static bool verified(pm_context *ctx, const search *s, mpz_srcptr coefficient) {
  const pm_field f = s->field;
  const uint64_t y = pm_mod_in(&f, s->first_y);
  uint64_t *const series = s->scratch;
  uint64_t *const p = series + s->terms;
  uint64_t *const q = p + s->z_size;
  s->source->fill(s->source->self, &f, y, s->terms, series, p, ctx);
  for (int64_t z = 0; z < INT64_C(2) * s->z_size; z++) {
    p[z] = 0;
    for (int32_t j = s->y_size - 1; j >= 0; j--)
      p[z] = pm_mod_add(&f, pm_mod_mul(&f, p[z], y),
                        pm_mod_integer(&f, coefficient + z * s->y_size + j));
  }
  for (int32_t k = 0; k < s->terms; k++)
    if (convolve_at(&f, q, s->z_size - 1, series, k) != (k < s->z_size ? p[k] : 0)) return false;
  return q[0] == f.one;
}

pm_status pm_find_rational(pm_context *ctx, const pm_series *series, pm_rational *out) {
  search s = {.source = series,
              .terms = 2 * series->order + 16,
              .z_size = series->order + 1,
              .y_size = series->y_degree + 1};
  const int64_t half = (int64_t)s.z_size * s.y_size;
  mpz_ptr value, modulus;
  PM_TRY(pm_new_integers(ctx, 2 * half, &value));
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(pm_new_integers(ctx, 1, &modulus));
  s.words = INT64_C(4) * s.terms + series->scratch + s.y_size;
  PM_NEW(ctx, s.residue, 2 * half);
  PM_NEW(ctx, s.length, s.y_size);
  PM_NEW(ctx, s.scratch, s.words * ctx->threads);
  s.field.p = UINT64_C(1) << 61;
  int32_t length = -1;
  double seconds = 0;
  for (int32_t primes = 0;; primes++) {
    if (primes > 1000) return PM_INACCURATE;
    s.field = pm_next_field(s.field.p);
    s.first_y = series->y_degree == 0 ? 1 : pm_mix(s.field.p) >> 4;
    if (length >= 0 && verified(ctx, &s, value)) break;
    pm_run_tasks(ctx, ctx->threads, s.y_size, solve_point, &s, &seconds);
    /* A prime or a point is unlucky if a factor cancels there, which shortens the recurrence. */
    bool lucky = s.length[0] >= length;
    for (int32_t k = 1; k < s.y_size; k++) lucky = lucky && s.length[k] == s.length[0];
    if (!lucky) continue;
    if (s.length[0] > length) {
      length = s.length[0];
      mpz_set_ui(modulus, 1);
      for (int64_t k = 0; k < 2 * half; k++) mpz_set_ui(value + k, 0);
    }
    interpolate(ctx, &s);
    PM_TRY(pm_reserve(ctx, 2.0 * (double)half * (40 + 8.0 * primes)));
    pm_chinese_step(&s.field, s.residue, 2 * half, value, modulus);
  }
  pm_release(ctx, mark);
  *out = (pm_rational){
      .z_size = length + 1, .y_size = s.y_size, .numerator = value, .denominator = value + half};
  return PM_OK;
}
