/* Edge probabilities of a planar block, by reverse-mode differentiation of the straight-line
 * programs (Baur and Strassen, Theoretical Computer Science 1983).
 *
 * An edge's probability is the derivative of the log permanent by its log weight. A number's
 * adjoint is the derivative of the log permanent by the log of that number. One pass back through
 * the moves finds all adjoints: a product hands its adjoint to both factors, and a sum divides its
 * adjoint between its terms by their shares. That costs a few times as much as a count with the
 * same precision, and the memory for the share of every sum.
 *
 * The divisor's adjoint is negative, so small probabilities are differences of larger numbers.
 * Adjoints are in fixed point, whose sums are exact, and the pass is made again with more bits
 * until two passes show that even the smallest probability is right. */
#include "planar/floats.h"
#include "planar/plane.h"

/* Bits after the point, in each pass. The last resolve the smallest double. */
static const int32_t PRECISIONS[] = {64, 128, 192, 320, 576, 1216};
/* A probability must be this many bits above its likely error: 30 for 1e-9, and 20 to spare. */
enum { MARGIN = 50, SMALLEST_DOUBLE = -1074 };

typedef struct {
  pm_network net;
  pm_plane_move *move;
  int64_t moves;
} problem;

/* Adjoints are in two's complement, and have the form of a share. */
typedef struct {
  mp_size_t limbs;
  mp_limb_t *adjoint, *registers, *product;
  const mp_limb_t *shares; /* the end of those that are yet to be used */
} pass;

static void add_adjoint(const pass *p, mp_limb_t *to, const mp_limb_t *adjoint) {
  mpn_add_n(to, to, adjoint, p->limbs);
}

static void undo_step(pass *p, pm_instruction step, mp_limb_t *adjoint) {
  const mp_size_t limbs = p->limbs;
  const mp_limb_t *second = adjoint;
  if (step.sum) {
    p->shares -= limbs;
    mpn_mul_n(p->product, adjoint, p->shares, limbs);
    if (adjoint[limbs - 1] >> (GMP_NUMB_BITS - 1))
      mpn_sub_n(p->product + limbs, p->product + limbs, p->shares, limbs);
    second = p->product + limbs - 1;
    mpn_sub_n(adjoint, adjoint, second, limbs);
  }
  add_adjoint(p, p->registers + step.a * limbs, adjoint);
  add_adjoint(p, p->registers + step.b * limbs, second);
}

static void undo_move(pass *p, const pm_straight_line *r, const pm_plane_move *move) {
  const mp_size_t limbs = p->limbs;
  mp_limb_t *const reg = p->registers;
  mpn_zero(reg, (PM_FIRST_RESULT + r->steps) * limbs);
  reg[(r->result[PM_DIVISOR] + 1) * limbs - 1]--;
  if (move->kind == PM_CLOSE) reg[(r->result[PM_OUT] + 1) * limbs - 1]++;
  for (int32_t k = 0; k < r->written * PM_STATES; k++)
    add_adjoint(p, reg + r->result[k] * limbs,
                p->adjoint + pm_state_at(move->port[k / PM_STATES], k % PM_STATES) * limbs);
  for (int32_t k = r->steps - 1; k >= 0; k--)
    undo_step(p, r->step[k], reg + (PM_FIRST_RESULT + k) * limbs);
  for (int32_t k = 0; k < r->read * PM_STATES; k++)
    mpn_copyi(p->adjoint + pm_state_at(move->port[k / PM_STATES], k % PM_STATES) * limbs,
              reg + k * limbs, limbs);
}

/* Each edge's probability, times 2^bits. */
static void read_adjoints(pm_context *ctx, const pm_network *net, const pass *p, mpz_ptr found) {
  mp_limb_t *const sum = p->product;
  for (int32_t e = 0; e < net->graph->start[net->graph->n]; e++, pm_tick(ctx, 100)) {
    mpz_t view;
    mpn_zero(sum, p->limbs);
    for (int32_t state = 0; state < PM_STATES; state++)
      if (net->factor[e].states >> state & 1)
        add_adjoint(p, sum,
                    p->adjoint + pm_state_at(4 * net->factor[e].crossing, state) * p->limbs);
    const bool negative = sum[p->limbs - 1] >> (GMP_NUMB_BITS - 1);
    if (negative) mpn_neg(sum, sum, p->limbs);
    mpz_set(found + e, mpz_roinit_n(view, sum, negative ? -p->limbs : p->limbs));
  }
}

static pm_status run_pass(pm_context *ctx, const problem *q, int32_t bits, mpz_ptr found) {
  const uint64_t mark = pm_mark(ctx);
  pm_long_format format;
  pm_arithmetic a;
  pm_ledger l;
  double sums = 0;
  PM_TRY(pm_long_arithmetic(ctx, bits, &format, &a));
  PM_TRY(pm_open_ledger(ctx, &q->net, a.size, &l));
  pass p = {.limbs = format.limbs, .product = format.scratch};
  const double limbs = (double)p.limbs, work = 500 + 50 * limbs * limbs;
  for (int64_t k = 0; k < q->moves; k++) sums += l.program[q->move[k].kind].sums;
  PM_NEW(ctx, format.shares, sums * limbs);
  PM_NEW(ctx, p.adjoint, limbs * PM_STATES * q->net.crossings);
  PM_NEW(ctx, p.registers, limbs * PM_REGISTERS);
  PM_TRY(pm_reserve(ctx, (32 + bits / 4.0) * q->net.factors));
  pm_set_weights(ctx, &l, &a);
  for (int64_t k = 0; k < q->moves; k++, pm_tick(ctx, work)) {
    pm_play(&l, q->move + k, a);
    ctx->progress = (double)k / (double)q->moves;
  }
  p.shares = format.shares;
  for (int64_t k = q->moves - 1; k >= 0; k--, pm_tick(ctx, work / 2))
    undo_move(&p, l.program + q->move[k].kind, q->move + k);
  read_adjoints(ctx, &q->net, &p, found);
  pm_release(ctx, mark);
  return PM_OK;
}

/* The coarse pass's error, in its last places, is taken as that of the fine one in its own. */
static bool is_resolved(mpz_ptr coarse, mpz_srcptr fine, int32_t edges, const int32_t bits[2]) {
  int64_t error = 0, smallest = INT64_MAX;
  for (int32_t e = 0; e < edges; e++) {
    mpz_mul_2exp(coarse + e, coarse + e, (mp_bitcnt_t)(bits[1] - bits[0]));
    mpz_sub(coarse + e, coarse + e, fine + e);
    const int64_t places = (int64_t)mpz_sizeinbase(coarse + e, 2) - (bits[1] - bits[0]);
    if (places > error) error = places;
    smallest = pm_min64(smallest, mpz_sgn(fine + e) > 0 ? (int64_t)mpz_sizeinbase(fine + e, 2) : 0);
  }
  /* If the coarse pass has no good bits, it says nothing of the fine one. */
  return error + 10 < bits[0] &&
         (double)(error + MARGIN) < fmax((double)smallest, bits[1] + SMALLEST_DOUBLE);
}

pm_status pm_plane_edges(pm_context *ctx, const pm_plane *p, double *probability) {
  const uint64_t mark = pm_mark(ctx);
  const int32_t edges = p->graph.start[p->graph.n];
  problem q;
  mpz_ptr found[2];
  PM_TRY(pm_make_network(ctx, &p->graph, &p->embedding, &q.net));
  PM_TRY(pm_all_moves(ctx, &q.net, &q.move, &q.moves));
  PM_TRY(pm_new_integers(ctx, edges, found));
  PM_TRY(pm_new_integers(ctx, edges, found + 1));
  for (size_t k = 0; k < sizeof PRECISIONS / sizeof *PRECISIONS; k++) {
    mpz_ptr fine = found[k % 2];
    PM_TRY(run_pass(ctx, &q, PRECISIONS[k], fine));
    if (k == 0 || !is_resolved(found[1 - k % 2], fine, edges, PRECISIONS + k - 1)) continue;
    const pm_wide unit = pm_wide_power_of_two(-PRECISIONS[k]);
    for (int32_t e = 0; e < edges; e++)
      probability[e] = fmax(0, fmin(1, pm_narrow(pm_wide_mul(pm_integer_wide(fine + e), unit))));
    pm_release(ctx, mark);
    return PM_OK;
  }
  return PM_INACCURATE;
}
