#include "band/rational.h"

#include <string.h>

#include "base/chinese.h"
#include "base/random.h"
#include "base/threads.h"

/* A search that has not settled after this many primes is given up. */
enum { MOST_PRIMES = 1000 };

typedef struct {
  const pm_series *source;
  pm_field field;
  int32_t terms, z_size, y_size;
  uint64_t first_y;  /* the points are first_y, first_y + 1, ... */
  uint64_t *residue; /* [numerator, denominator][z][y] */
  int32_t *length;   /* of the recurrence at each point */
  uint64_t *scratch; /* `words` for each worker */
  int64_t words;
  mpz_srcptr coefficient; /* what the primes so far give, in the order of `residue` */
  int32_t longest;        /* the length of the recurrence at those primes, or -1 before the first */
  int32_t primes;         /* how many have been tried */
  double seconds;         /* kept for pm_run_tasks() */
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
static bool verified(pm_context *ctx, const search *s) {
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
                        pm_mod_integer(&f, s->coefficient + z * s->y_size + j));
  }
  for (int32_t k = 0; k < s->terms; k++)
    if (convolve_at(&f, q, s->z_size - 1, series, k) != (k < s->z_size ? p[k] : 0)) return false;
  return q[0] == f.one;
}

static pm_status find_residues(pm_context *ctx, void *self, pm_prime_pass *pass) {
  search *const s = self;
  if (s->primes++ > MOST_PRIMES) return PM_INACCURATE;
  s->field = *pass->field;
  s->residue = pass->residue;
  s->first_y = s->source->y_degree == 0 ? 1 : pm_mix(s->field.p) >> 4;
  if (s->longest >= 0 && verified(ctx, s)) {
    pass->outcome = PM_VALUES_FOUND;
    return PM_OK;
  }
  pm_run_tasks(ctx, ctx->threads, s->y_size, solve_point, s, &s->seconds);
  /* A prime or a point is unlucky if a factor cancels there, which shortens the recurrence. So a
   * longer recurrence shows that all earlier primes were unlucky. */
  bool lucky = s->length[0] >= s->longest;
  for (int32_t k = 1; k < s->y_size; k++) lucky = lucky && s->length[k] == s->length[0];
  if (!lucky) {
    pass->outcome = PM_SKIP_PRIMES;
    return PM_OK;
  }
  if (s->length[0] > s->longest) pass->outcome = PM_START_AGAIN;
  s->longest = s->length[0];
  interpolate(ctx, s);
  return PM_OK;
}

pm_status pm_find_rational(pm_context *ctx, const pm_series *series, pm_rational *out) {
  search s = {.source = series,
              .terms = 2 * series->order + 16,
              .z_size = series->order + 1,
              .y_size = series->y_degree + 1,
              .longest = -1};
  const int64_t half = (int64_t)s.z_size * s.y_size;
  mpz_ptr value;
  PM_TRY(pm_new_integers(ctx, 2 * half, &value));
  const uint64_t mark = pm_mark(ctx);
  s.coefficient = value;
  s.words = INT64_C(4) * s.terms + series->scratch + s.y_size;
  PM_NEW(ctx, s.length, s.y_size);
  PM_NEW(ctx, s.scratch, s.words * ctx->threads);
  const pm_chinese_problem problem = {.self = &s,
                                      .find_residues = find_residues,
                                      .values = 2 * half,
                                      .bits = INFINITY,
                                      .prime_bits = PM_PRIME_BITS,
                                      .primes = 1};
  PM_TRY(pm_chinese_remainder(ctx, &problem, value));
  pm_release(ctx, mark);
  *out = (pm_rational){
      .z_size = s.longest + 1, .y_size = s.y_size, .numerator = value, .denominator = value + half};
  return PM_OK;
}
