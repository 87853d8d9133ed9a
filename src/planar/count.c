/* The total of a planar block: rounded, and in whole numbers. */
#include <float.h>

#include "base/chinese.h"
#include "graph/dyadic.h"
#include "planar/floats.h"
#include "planar/plane.h"
#include "planar/star_triangle.h"

enum { SLICE = 1024, LONG_BITS = 128 };

/* A bound on what one move adds to the relative error of a count, in roundings. Every term of the
 * total has one weight from each crossing, and all terms are positive, so a weight's relative error
 * passes to the total at most once. The star-triangle move is the worst:
 *
 * - Each of its three new crossings has at most 12 roundings in a weight, which makes 36. The
 *   divisor has 21, but all roundings are downward, so those pull the other way and do not add.
 * - Each new crossing misses the free-fermion condition by at most 3 roundings, and a later move
 *   magnifies that at most 4 times, which makes another 36.
 *
 * The sum, 72, bounds the error of the logarithm, and the rest covers the terms of second order.
 * vignette("derivations") has the proof, and must be revised if a formula changes. */
static const double ROUNDINGS_A_MOVE = 80;
static const double SHORT_WORK = 180, LONG_WORK = 1800; /* of a move */
/* The most moves that are likely, over their estimate. */
static const double SPARE = 1.25;

static double short_error(double moves) { return ROUNDINGS_A_MOVE * PM_SHORT_ROUNDING * moves; }

double pm_plane_count_work(const pm_plane *p, double accuracy) {
  return p->moves * (short_error(SPARE * p->moves) <= accuracy ? SHORT_WORK : LONG_WORK);
}

typedef struct {
  pm_short *value;
  int32_t used;
} registers;

/* It is called through a pointer, so a build for debugging could not be made to inline it. */
static inline term run_step(void *self, bool sum, term a, term b) {
  registers *const r = self;
  r->value[r->used] =
      sum ? pm_short_sum(r->value[a], r->value[b]) : pm_short_product(r->value[a], r->value[b]);
  return (term)r->used++;
}

/* The same as pm_play(), but compiled from the formulas instead of read from their program. */
static void short_star_triangle(const pm_ledger *l, const pm_plane_move *move) {
  pm_short *const weight = (pm_short *)l->weight;
  pm_short *const divisor = (pm_short *)l->registers + PM_DIVISOR;
  pm_short value[2 * PM_REGISTERS];
  term result[PM_DIVISOR + 1];
#pragma GCC unroll 18
  for (int32_t k = 0; k < PM_DIVISOR; k++)
    value[k] = weight[pm_state_at(move->port[k / PM_STATES], k % PM_STATES)];
  value[PM_DIVISOR] = *divisor;
  write_star_triangle((writer){&(registers){value, PM_FIRST_RESULT}, run_step, result});
#pragma GCC unroll 18
  for (int32_t k = 0; k < PM_DIVISOR; k++)
    weight[pm_state_at(move->port[k / PM_STATES], k % PM_STATES)] = value[result[k]];
  *divisor = value[result[PM_DIVISOR]];
}

/* The moves are played as they come, so memory does not grow with their number. */
PM_KERNEL pm_status play_all(pm_context *ctx, const pm_plane *p, const pm_network *net,
                             const pm_arithmetic a, pm_ledger *l, double *moves) {
  pm_reduction r;
  pm_plane_move move[SLICE];
  PM_TRY(pm_open_ledger(ctx, net, a.size, l));
  PM_TRY(pm_start_reduction(ctx, net, &r));
  pm_set_weights(ctx, l, (const pm_arithmetic[]){a});
  *moves = net->factors; /* each was multiplied in, with rounding */
  for (int32_t made = 0; r.left > 0; *moves += made) {
    PM_TRY(pm_make_moves(ctx, &r, move, SLICE, &made));
    for (int32_t k = 0; k < made; k++)
      if (a.times == pm_short_times && move[k].kind == PM_STAR_TRIANGLE)
        short_star_triangle(l, move + k);
      else pm_play(l, move + k, a);
    ctx->progress = fmin(*moves / p->moves, 1);
    pm_tick(ctx, 10.0 * made * (double)a.size);
  }
  return PM_OK;
}

static pm_status short_count(pm_context *ctx, const pm_plane *p, const pm_network *net,
                             pm_wide *count, double *error) {
  pm_ledger l;
  double moves = 0;
  PM_TRY(play_all(ctx, p, net, pm_short_arithmetic(), &l, &moves));
  *count = pm_short_ratio(*(const pm_short *)pm_closing_total(&l, sizeof(pm_short)),
                          *(pm_short *)pm_entry_of(l.registers, PM_DIVISOR, sizeof(pm_short)));
  *error = short_error(moves) + 2 * DBL_EPSILON;
  return PM_OK;
}

static pm_status long_count(pm_context *ctx, const pm_plane *p, const pm_network *net,
                            pm_wide *count, double *error) {
  pm_long_format format;
  pm_arithmetic a;
  pm_ledger l;
  double moves = 0;
  PM_TRY(pm_long_arithmetic(ctx, LONG_BITS, &format, &a));
  PM_TRY(play_all(ctx, p, net, a, &l, &moves));
  *count = pm_long_ratio(&format, pm_closing_total(&l, a.size),
                         pm_entry_of(l.registers, PM_DIVISOR, a.size));
  *error = ldexp(2 * ROUNDINGS_A_MOVE * moves, -LONG_BITS) + 4 * DBL_EPSILON;
  return PM_OK;
}

pm_status pm_plane_count(pm_context *ctx, const pm_plane *p, double accuracy, pm_wide *count,
                         double *error) {
  const uint64_t mark = pm_mark(ctx);
  pm_network net;
  *error = INFINITY;
  PM_TRY(pm_make_network(ctx, &p->graph, &p->embedding, &net));
  if (short_error(SPARE * p->moves) <= accuracy) PM_TRY(short_count(ctx, p, &net, count, error));
  if (*error > accuracy) PM_TRY(long_count(ctx, p, &net, count, error));
  pm_release(ctx, mark);
  return PM_OK;
}

/* A residue modulo a prime, times a power of the infinitesimal that wraps around. */
typedef struct {
  uint64_t value, order;
} residue;

static void residue_set(void *self, void *to, double weight) {
  *(residue *)to = (residue){pm_dyadic_residue(self, weight == 0 ? 1 : weight), weight == 0};
}

static inline void residue_times(void *self, void *to, const void *a, const void *b) {
  const residue *const x = a, *const y = b;
  *(residue *)to = (residue){pm_mod_mul(self, x->value, y->value), x->order + y->order};
}

static inline void residue_plus(void *self, void *to, const void *a, const void *b) {
  const residue *const x = a, *const y = b;
  const int64_t gap = (int64_t)(x->order - y->order);
  *(residue *)to = (residue){pm_mod_add(self, gap > 0 ? 0 : x->value, gap < 0 ? 0 : y->value),
                             gap > 0 ? y->order : x->order};
}

/* The same moves are played once for each prime. */
typedef struct {
  pm_ledger ledger;
  pm_plane_move *move;
  int64_t moves, shift;
} replay;

/* The permanent over 2^shift. A prime that divides the divisor is of no use. */
static pm_status find_residue(pm_context *ctx, void *self, pm_prime_pass *pass) {
  const replay *const r = self;
  const pm_ledger *const l = &r->ledger;
  pm_field f = *pass->field;
  const pm_arithmetic a = {&f, sizeof(residue), residue_set, residue_times, residue_plus};
  pm_set_weights(ctx, l, (const pm_arithmetic[]){a});
  for (const pm_plane_move *m = r->move, *const end = m + r->moves; m < end; m++) {
    pm_play(l, m, a);
    pm_tick(ctx, SHORT_WORK);
  }
  const residue *const total = pm_closing_total(l, a.size);
  const residue *const divisor = pm_entry_of(l->registers, PM_DIVISOR, a.size);
  *pass->residue = pm_mod_mul(&f, pm_mod_mul(&f, total->value, pm_mod_invert(&f, divisor->value)),
                              pm_mod_power_of_two(&f, -r->shift));
  if (divisor->value == 0) pass->outcome = PM_SKIP_PRIMES;
  return PM_OK;
}

pm_status pm_plane_whole(pm_context *ctx, const pm_plane *p, mpz_ptr count, int64_t *shift) {
  const uint64_t mark = pm_mark(ctx);
  pm_network net;
  replay r = {0};
  pm_wide rounded;
  double error = 0;
  PM_TRY(pm_make_network(ctx, &p->graph, &p->embedding, &net));
  PM_TRY(short_count(ctx, p, &net, &rounded, &error));
  for (int32_t i = 0; i < p->graph.n; i++) r.shift += pm_row_shift(&p->graph, i);
  *shift = r.shift;
  PM_TRY(pm_all_moves(ctx, &net, &r.move, &r.moves));
  PM_TRY(pm_open_ledger(ctx, &net, sizeof(residue), &r.ledger));
  /* The rounded count gives the number of bits, and one more covers its error. */
  const pm_chinese_problem problem = {.self = &r,
                                      .find_residues = find_residue,
                                      .values = 1,
                                      .bits = pm_wide_log(rounded) / PM_LOG2 - (double)r.shift + 1,
                                      .prime_bits = PM_PRIME_BITS,
                                      .primes = 1};
  PM_TRY(pm_chinese_remainder(ctx, &problem, count));
  pm_release(ctx, mark);
  return PM_OK;
}
