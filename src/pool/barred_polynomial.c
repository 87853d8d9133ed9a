#include "pool/barred_polynomial.h"

#include <string.h>

#include "base/sets.h"
#include "exact/elimination.h"

/* The search for a part's order may take this much work. A part with a larger team is too wide. */
static const double ORDER_EFFORT = 1e6;
enum { WIDEST_TEAM = 24 };

/* The codes of a part's weights. */
enum { ABSENT_PAIR, BARRED_PAIR, UNPAIRED };

struct pm_barred_part {
  pm_assignment graph;
  pm_wide *code; /* of each edge */
  const pm_elimination_order *order;
  double bits; /* as in pm_barred */
};

static int32_t barred_degree(const pm_bars *bars, int32_t v) {
  return pm_team_size(bars, bars->team[v]) - 1 + pm_bars_listed(bars, v);
}

/* Two matchings together give each person one neighbour or none, and no two pairs of matchings give
 * the same. So the square of their number is at most the product of (degree + 1). */
static double person_bits(const pm_bars *bars, int32_t v) {
  return log2(barred_degree(bars, v) + 1.0) / 2;
}

static pm_status make_part(pm_context *ctx, const pm_barred *b, const int32_t *member, int32_t size,
                           pm_barred_part *part) {
  const pm_bars *const bars = b->pool->bars;
  pm_pair_list pairs = {0};
  pm_wide *alone;
  double ends = 0;
  for (int32_t k = 0; k < size; k++) {
    if (pm_team_size(bars, bars->team[member[k]]) > WIDEST_TEAM) return PM_OK;
    b->number[member[k]] = k;
    ends += barred_degree(bars, member[k]);
    part->bits += person_bits(bars, member[k]);
  }
  PM_NEW(ctx, pairs.low, ends / 2);
  PM_NEW(ctx, pairs.high, ends / 2);
  PM_NEW(ctx, part->code, ends / 2);
  PM_NEW(ctx, alone, size);
  for (int32_t k = 0; k < size; k++) {
    const int32_t v = member[k], team = bars->team[v], mates = pm_team_size(bars, team);
    alone[k] = pm_widen(UNPAIRED);
    for (int32_t at = 0; at < mates + pm_bars_listed(bars, v); at++, pm_tick(ctx, 5)) {
      const int32_t w = at < mates ? bars->member[bars->start[team] + at]
                                   : bars->barred[bars->first[v] + at - mates];
      if (w > v) pairs.low[pairs.count] = k, pairs.high[pairs.count++] = b->number[w];
    }
  }
  part->graph = (pm_assignment){.vertices = size, .weight = part->code, .alone = alone};
  PM_TRY(pm_index_people(ctx, pairs, &part->graph));
  return pm_find_elimination_order(ctx, &part->graph, ORDER_EFFORT, &part->order);
}

/* Sets part_of, and counts the parts and the teams that are in none. */
static pm_status number_parts(pm_context *ctx, pm_barred *b) {
  const pm_bars *const bars = b->pool->bars;
  const int32_t n = pm_people(b->pool);
  int32_t *parent, *part; /* of each team; parts count from 1 */
  PM_TRY(pm_identity(ctx, bars->teams, &parent));
  PM_NEW(ctx, part, bars->teams);
  for (int32_t v = 0; v < n; v++)
    for (int32_t k = bars->first[v]; k < bars->first[v + 1]; k++, pm_tick(ctx, 10))
      pm_join_sets(parent, bars->team[v], bars->team[bars->barred[k]]);
  for (int32_t v = 0; v < n; v++)
    if (pm_bars_listed(bars, v) > 0 && part[pm_set_of(parent, bars->team[v])] == 0)
      part[pm_set_of(parent, bars->team[v])] = ++b->parts;
  for (int32_t v = 0; v < n; v++, pm_tick(ctx, 30)) {
    b->part_of[v] = part[pm_set_of(parent, bars->team[v])] - 1;
    b->pairs += barred_degree(bars, v) / 2.0;
    b->bits += person_bits(bars, v);
  }
  for (int32_t t = 0; t < bars->teams; t++) {
    if (part[pm_set_of(parent, t)] > 0) continue;
    b->teams_of_size[pm_team_size(bars, t)]++;
    b->largest = pm_max(b->largest, pm_team_size(bars, t));
  }
  pm_free(ctx, parent);
  pm_free(ctx, part);
  return PM_OK;
}

pm_status pm_find_barred(pm_context *ctx, const pm_pool *pool, const pm_barred **out) {
  const int32_t n = pm_people(pool);
  const uint64_t mark = pm_mark(ctx);
  pm_barred *b;
  int32_t *member, count = 0;
  PM_NEW(ctx, b, 1);
  b->pool = pool;
  PM_NEW(ctx, b->part_of, n);
  PM_NEW(ctx, b->number, n);
  PM_NEW(ctx, b->teams_of_size, n + 1.0);
  PM_NEW(ctx, member, n);
  PM_TRY(number_parts(ctx, b));
  PM_NEW(ctx, b->part, b->parts);
  for (int32_t v = 0; v < n; v++)
    if (b->part_of[v] >= 0) member[count++] = v;
  PM_TRY(pm_sort_by(ctx, member, count, b->part_of, b->parts));
  *out = b;
  for (int32_t k = 0, from = 0, to = 0; k < b->parts && *out != NULL; k++, from = to) {
    while (to < count && b->part_of[member[to]] == k) to++;
    PM_TRY(make_part(ctx, b, member + from, to - from, b->part + k));
    if (b->part[k].order == NULL) *out = NULL;
  }
  if (*out == NULL) pm_release(ctx, mark);
  return PM_OK;
}

/* m_k is also at most pairs^k / k!, which grows until k reaches the pairs. */
static int32_t words_for(double bits, double pairs, int32_t degree) {
  const double k = fmin(degree, pairs);
  return 1 + (int32_t)((fmin(bits, (k * log(pairs + 1) - lgamma(k + 1)) / PM_LOG2) + 1) /
                       GMP_NUMB_BITS);
}

int32_t pm_coefficient_words(const pm_barred *b, int32_t degree) {
  return words_for(b->bits, b->pairs, degree);
}

/* A part's polynomial as the number of exact/elimination.h. */
typedef struct {
  int32_t words, terms; /* of a coefficient, and in all */
  int32_t code;         /* of the weight in hand */
  mp_limb_t *shifted;
  pm_context *ctx;
} polynomials;

static polynomials polynomials_of(const pm_barred_part *part, int32_t degree) {
  degree = pm_min(degree, part->graph.vertices / 2);
  return (polynomials){words_for(part->bits, part->graph.edges, degree), .terms = degree + 1};
}

void pm_barred_cost(const pm_barred *b, int32_t degree, double *work, double *bytes) {
  const double words = pm_coefficient_words(b, degree) * (degree + 1.0);
  const double product = pm_multiply_work(GMP_NUMB_BITS * words);
  *work = product;
  *bytes = 0;
  for (int32_t size = 2; size <= b->largest; size++)
    if (b->teams_of_size[size] > 0) *work += 2 * product * log2(1 + b->teams_of_size[size]);
  for (const pm_barred_part *part = b->part; part < b->part + b->parts; part++) {
    const polynomials p = polynomials_of(part, degree);
    *work += (part->order->shares + part->order->steps) * (10.0 + p.words * (double)p.terms) +
             fmin(product, words * words * p.terms / (degree + 1));
    *bytes = fmax(*bytes, 8.0 * p.words * p.terms * (part->order->widest + 2.0));
  }
  *bytes += 8 * 16 * words; /* with what GMP takes for a product */
}

static void set_code(void *self, double code) { ((polynomials *)self)->code = (int32_t)code; }

static void multiply_add(const void *self, const void *a, const void *b, void *out) {
  const polynomials *const p = self;
  const size_t all = (size_t)p->words * (size_t)p->terms;
  const size_t shift = p->code == UNPAIRED ? 0 : p->code == BARRED_PAIR ? (size_t)p->words : all;
  memset(p->shifted, 0, shift * sizeof *p->shifted);
  memcpy(p->shifted + shift, a, (all - shift) * sizeof *p->shifted);
  mpn_add_n(out, p->shifted, b, (mp_size_t)all);
  pm_tick(p->ctx, (double)all);
}

/* A product of polynomials in the making. */
typedef struct {
  int32_t words, degree;
  mpz_ptr product, factor, term;
} multiplier;

static void multiply(pm_context *ctx, const multiplier *m, mpz_ptr own, mpz_srcptr other) {
  mpz_mul(own, own, other);
  mpz_fdiv_r_2exp(own, own, (mp_bitcnt_t)GMP_NUMB_BITS * (mp_bitcnt_t)m->words * (m->degree + 1U));
  pm_tick(ctx, pm_multiply_work((double)mpz_sizeinbase(own, 2)));
}

static mp_limb_t *blank_factor(const multiplier *m, int32_t terms) {
  const mp_size_t size = (mp_size_t)m->words * terms;
  return memset(mpz_limbs_write(m->factor, size), 0, (size_t)size * sizeof(mp_limb_t));
}

static void multiply_by_teams(pm_context *ctx, const multiplier *m, int32_t size, int32_t count) {
  const int32_t terms = pm_min(m->degree, size / 2) + 1;
  mp_limb_t *const word = blank_factor(m, terms);
  mpz_set_ui(m->term, 1);
  for (int32_t k = 0; k < terms; k++, pm_tick(ctx, 50.0 + 3.0 * m->words)) {
    memcpy(word + (int64_t)k * m->words, mpz_limbs_read(m->term), mpz_size(m->term) * sizeof *word);
    mpz_mul_ui(m->term, m->term, (uint32_t)(size - 2 * k));
    mpz_mul_ui(m->term, m->term, (uint32_t)pm_max(size - 2 * k - 1, 0));
    mpz_divexact_ui(m->term, m->term, 2UL * (uint32_t)(k + 1));
  }
  mpz_limbs_finish(m->factor, (mp_size_t)m->words * terms);
  for (; count > 0; count /= 2) {
    if (count % 2 == 1) multiply(ctx, m, m->product, m->factor);
    if (count > 1) multiply(ctx, m, m->factor, m->factor);
  }
}

/* `absent` has numbers within the part. */
static pm_status multiply_by_part(pm_context *ctx, const multiplier *m, const pm_barred_part *part,
                                  const int32_t absent[2]) {
  const pm_assignment *const g = &part->graph;
  polynomials p = polynomials_of(part, m->degree);
  const size_t all = (size_t)p.words * (size_t)p.terms;
  mp_limb_t *total;
  PM_NEW(ctx, total, 2 * all);
  p.shifted = total + all, p.ctx = ctx;
  for (int32_t e = 0; e < g->edges; e++) {
    const bool lost = g->row[e] == absent[0] || g->row[e] == absent[1] ||
                      g->column[e] == absent[0] || g->column[e] == absent[1];
    part->code[e] = pm_widen(lost ? ABSENT_PAIR : BARRED_PAIR);
  }
  total[0] = 1;
  const pm_ring ring = {&p, all * sizeof *total, set_code, multiply_add};
  PM_TRY(pm_elimination_in_ring(ctx, part->order, &ring, total));
  mp_limb_t *const word = blank_factor(m, p.terms);
  for (int64_t k = 0; k < p.terms; k++)
    memcpy(word + k * m->words, total + k * p.words,
           (size_t)pm_min(p.words, m->words) * sizeof *word);
  mpz_limbs_finish(m->factor, (mp_size_t)m->words * p.terms);
  multiply(ctx, m, m->product, m->factor);
  pm_free(ctx, total);
  return PM_OK;
}

pm_status pm_barred_polynomial(pm_context *ctx, const pm_barred *b, const int32_t absent[2],
                               int32_t degree, mpz_ptr out) {
  const pm_bars *const bars = b->pool->bars;
  const uint64_t mark = pm_mark(ctx);
  int32_t part[2] = {-1, -1}, shrunk[2] = {0}; /* the size of an absent person's plain team */
  double work = 0, bytes = 0;
  mpz_ptr spare;
  pm_barred_cost(b, degree, &work, &bytes);
  PM_TRY(pm_reserve(ctx, bytes));
  PM_TRY(pm_new_integers(ctx, 2, &spare));
  const multiplier m = {pm_coefficient_words(b, degree), degree, out, spare, spare + 1};
  for (int32_t k = 0; k < 2; k++) {
    if (absent[k] == PM_ALONE) continue;
    part[k] = b->part_of[absent[k]];
    if (part[k] < 0) shrunk[k] = pm_team_size(bars, bars->team[absent[k]]);
  }
  mpz_set_ui(out, 1);
  for (int32_t size = 2; size <= b->largest; size++) {
    int32_t count = b->teams_of_size[size];
    for (int32_t k = 0; k < 2; k++) count += (shrunk[k] == size + 1) - (shrunk[k] == size);
    if (count > 0) multiply_by_teams(ctx, &m, size, count);
  }
  for (int32_t k = 0; k < b->parts; k++) {
    const int32_t own[2] = {part[0] == k ? b->number[absent[0]] : PM_ALONE,
                            part[1] == k ? b->number[absent[1]] : PM_ALONE};
    PM_TRY(multiply_by_part(ctx, &m, b->part + k, own));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

mpz_srcptr pm_coefficient(mpz_srcptr polynomial, int32_t words, int32_t k, mpz_ptr view) {
  const int64_t size = (int64_t)mpz_size(polynomial), from = (int64_t)k * words;
  return mpz_roinit_n(view, mpz_limbs_read(polynomial) + (from < size ? from : 0),
                      from < size ? (mp_size_t)pm_min64(words, size - from) : 0);
}
