/* Nearly full pools, by inclusion and exclusion over their barred pairs (Godsil, Combinatorica
 * 1981). Everybody must have the same weight alone, a.
 *
 * Let I(m) be the total weight of the pairings of m people with no bars. The last of them stays
 * alone or takes one of the others, so I(m) = a I(m - 1) + (m - 1) I(m - 2); for a = 0 that is
 * (m - 1)!!. With m_k from pool/barred_polynomial.h, m_k I(n - 2k) counts each pairing once for
 * every k barred pairs that it uses. So the total is the sum of (-1)^k m_k I(n - 2k).
 *
 * The partial sums lie above and below the total in turn (Bonferroni's inequalities). A rounded
 * count therefore stops where a term is negligible, which takes a few terms for each barred pair
 * that a pairing without bars would use, however many people there are. The sum is in GMP's floats,
 * with as many bits as cancel. */
#include "pool/barred_polynomial.h"
#include "pool/classes.h"
#include "routes/table.h"

/* The terms and the bits of a first try: in any case, and for each barred pair that a pairing
 * would use. */
static const double LEAST_TERMS = 30, TERMS_A_PAIR = 5, LEAST_BITS = 192, BITS_A_PAIR = 6;
/* A rounded count is good to this many bits; and a sum may lose this many to its own rounding. */
enum { GOOD_BITS = 56, LOST_BITS = 48 };
/* Past this, one multiplication would outlast a poll. */
static const double MOST_BITS = 4e7;

typedef struct {
  const pm_barred *barred;
  pm_classes classes;
  int32_t n;
  double alone;
} nearly_full;

typedef struct {
  double degree, bits;
} precision;

/* Enough to round nothing, if the weight alone is whole. */
static precision full_precision(const nearly_full *f) {
  return (precision){floor(f->n / 2.0),
                     LEAST_BITS + f->barred->bits + f->n * log2(f->alone + sqrt(f->n))};
}

static precision first_precision(const nearly_full *f) {
  const double used = f->barred->pairs / f->n;
  return (precision){fmin(floor(f->n / 2.0), ceil(LEAST_TERMS + TERMS_A_PAIR * used)),
                     LEAST_BITS + BITS_A_PAIR * used};
}

static pm_status find(pm_context *ctx, const pm_block *block, pm_demand demand, pm_cost to_beat,
                      const void **self) {
  const pm_pool *const pool = block->graph.pool;
  nearly_full found = {.n = pm_people(pool), .alone = pm_narrow(pool->people.alone[0])}, *f;
  (void)demand, (void)to_beat;
  if (pool->bars == NULL || !pm_has_one_alone_weight(pool)) return PM_OK;
  PM_TRY(pm_find_barred(ctx, pool, &found.barred));
  if (found.barred == NULL) return PM_OK;
  PM_TRY(pm_find_classes(ctx, pool, &found.classes));
  PM_NEW(ctx, f, 1);
  *f = found;
  *self = f;
  return PM_OK;
}

static pm_cost cost(const void *self, pm_goal goal) {
  const nearly_full *const f = self;
  const precision p = goal == PM_FOR_DIGITS ? full_precision(f) : first_precision(f);
  const int32_t degree = (int32_t)p.degree;
  const double bits = GMP_NUMB_BITS * (p.degree + 1) * pm_coefficient_words(f->barred, degree);
  pm_cost out = {.possible = bits <= MOST_BITS};
  if (goal == PM_FOR_DIGITS && (f->alone != floor(f->alone) || f->barred->pool->people.from_logs))
    return PM_IMPOSSIBLE;
  pm_barred_cost(f->barred, degree, &out.work, &out.bytes);
  out.work += f->n * (100 + p.bits / 16) + p.degree * pm_multiply_work(p.bits);
  if (goal != PM_FOR_EDGES) return out;
  out.work *= pm_counts_by_class(f->classes);
  out.bytes += 16 * pm_counts_by_class(f->classes);
  return out;
}

/* The numbers of one sum. */
enum { SUM, LARGEST, LAST, TERM, ALONE, NOW, BEFORE, NUMBERS };

static pm_status add_terms(pm_context *ctx, const nearly_full *f, const int32_t absent[2],
                           precision p, mpf_ptr *out) {
  const int32_t n = f->n - (absent[0] != PM_ALONE) - (absent[1] != PM_ALONE);
  const int32_t degree = (int32_t)p.degree, words = pm_coefficient_words(f->barred, degree);
  mpz_ptr polynomial;
  mpz_t view;
  PM_TRY(pm_new_integers(ctx, 1, &polynomial));
  PM_TRY(pm_barred_polynomial(ctx, f->barred, absent, degree, polynomial));
  PM_TRY(pm_new_floats(ctx, NUMBERS, (int64_t)p.bits, out));
  mpf_ptr x = *out;
  mpf_set_d(x + ALONE, f->alone);
  mpf_set_ui(x + NOW, 1);
  for (int32_t m = 0; m <= n; m++, pm_tick(ctx, 100 + p.bits / 16)) {
    const int32_t k = (n - m) / 2;
    if ((n - m) % 2 == 0 && k <= degree) {
      mpf_set_z(x + TERM, pm_coefficient(polynomial, words, k, view));
      mpf_mul(x + TERM, x + TERM, x + NOW);
      (k % 2 == 0 ? mpf_add : mpf_sub)(x + SUM, x + SUM, x + TERM);
      if (mpf_cmp(x + TERM, x + LARGEST) > 0) mpf_set(x + LARGEST, x + TERM);
      if (k == degree && degree < n / 2) mpf_set(x + LAST, x + TERM);
      pm_tick(ctx, pm_multiply_work(p.bits));
    }
    mpf_mul_ui(x + BEFORE, x + BEFORE, (uint32_t)m);
    mpf_mul(x + TERM, x + NOW, x + ALONE);
    mpf_add(x + BEFORE, x + BEFORE, x + TERM);
    mpf_swap(x + BEFORE, x + NOW);
  }
  return PM_OK;
}

static bool is_close(mpf_ptr x, precision p) {
  mpf_div_2exp(x + TERM, x + LARGEST, (mp_bitcnt_t)p.bits - LOST_BITS);
  mpf_add(x + TERM, x + TERM, x + LAST);
  mpf_mul_2exp(x + TERM, x + TERM, GOOD_BITS);
  return mpf_cmp(x + TERM, x + SUM) <= 0;
}

/* The sum can be 0 only if nobody may stay alone, and is then found without rounding. */
static pm_status count_without(pm_context *ctx, const void *self, int32_t v, int32_t w,
                               pm_wide *total) {
  const nearly_full *const f = self;
  const precision full = full_precision(f);
  const uint64_t mark = pm_mark(ctx);
  mpf_ptr x;
  long exponent = 0;
  for (precision p = first_precision(f);;
       p = (precision){fmin(2 * p.degree, full.degree), 2 * p.bits}) {
    pm_release(ctx, mark);
    PM_TRY(add_terms(ctx, f, (int32_t[]){v, w}, p, &x));
    if (is_close(x, p) || (f->alone == 0 && p.degree == full.degree && p.bits >= full.bits)) break;
  }
  const double mantissa = mpf_get_d_2exp(&exponent, x + SUM);
  *total = pm_wide_mul(pm_widen(mantissa), pm_wide_power_of_two(exponent));
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status count(pm_context *ctx, const void *self, pm_wide *out, double *error) {
  (void)error;
  return count_without(ctx, self, PM_ALONE, PM_ALONE, out);
}

static pm_status digits(pm_context *ctx, const void *self, mpz_ptr out, int64_t *shift) {
  const uint64_t mark = pm_mark(ctx);
  mpf_ptr x;
  (void)shift;
  PM_TRY(add_terms(ctx, self, (int32_t[]){PM_ALONE, PM_ALONE}, full_precision(self), &x));
  mpz_set_f(out, x + SUM);
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status edges(pm_context *ctx, const void *self, double *probability) {
  const nearly_full *const f = self;
  return pm_edges_by_class(ctx, f->barred->pool, f->classes, count_without, f, probability);
}

const pm_route pm_pool_full_route = {.name = "pool_full",
                                     .find = find,
                                     .cost = cost,
                                     .count = count,
                                     .digits = digits,
                                     .edges = edges,
                                     .forms = 1 << PM_POOL};
