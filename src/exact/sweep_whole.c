/* A state's value is an array of limbs. With negative weights it is two, which hold the positive
 * and the negative terms, so that all arithmetic is unsigned. */
#include "exact/sweep_whole.h"

#include "exact/sweep.h"
#include "graph/dyadic.h"

typedef struct {
  const pm_program *program;
  int32_t parts, first_class;
  mp_size_t from_size, to_size; /* limbs in a part, before and after the row */
  mpz_ptr weight, factor;       /* for each class of the row; and times a move's ways */
  int64_t shift;
} adder;

static pm_status begin_row(pm_context *ctx, pm_visitor *visitor, int32_t row, int32_t states,
                           const void *values) {
  adder *const a = visitor->self;
  const pm_program *const p = a->program;
  const int32_t shift = pm_row_shift(&p->graph, row);
  mp_size_t top = a->from_size = a->to_size;
  mp_limb_t high = 0;
  while (high == 0 && top-- > 0)
    for (int64_t k = 0; k < (int64_t)states * a->parts; k++)
      high |= ((const mp_limb_t *)values)[k * a->from_size + top];
  /* No sum can pass that of all old values times the row's. */
  const double bits = (double)top * GMP_NUMB_BITS + pm_bit_length(high) + log2(2.0 * states) +
                      pm_row_bits(&p->graph, row);
  a->to_size = (mp_size_t)(bits / GMP_NUMB_BITS) + 1;
  visitor->width = (size_t)a->to_size * (size_t)a->parts * sizeof(mp_limb_t);
  a->shift += shift;
  a->first_class = p->first_class[row];
  for (int32_t c = a->first_class; c < p->first_class[row + 1]; c++)
    pm_dyadic_integer(a->weight + (c - a->first_class), pm_weight(&p->graph, p->classes[c].edge),
                      shift);
  pm_tick(ctx, 5.0 * states);
  return PM_OK;
}

/* sum += term * factor; the result is known to fit. */
static inline void add_multiple(mp_limb_t *sum, mp_size_t size, const mp_limb_t *term,
                                mp_size_t length, mp_limb_t factor) {
  if (length > size) length = size;
  const mp_limb_t carry = mpn_addmul_1(sum, term, length, factor);
  if (carry != 0 && length < size) mpn_add_1(sum + length, sum + length, size - length, carry);
}

static pm_status add_moves(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                           const void *from, void *to) {
  const adder *const a = self;
  if (a->program->graph.weight == NULL && a->from_size == 1 && a->to_size == 1) {
    for (const pm_move *m = move; m < move + count; m++)
      ((mp_limb_t *)to)[m->to] += ((const mp_limb_t *)from)[m->from] * (mp_limb_t)m->ways;
    return PM_OK;
  }
  for (const pm_move *m = move; m < move + count; m++) {
    const mp_limb_t *const term =
        (const mp_limb_t *)from + (int64_t)m->from * a->parts * a->from_size;
    mp_limb_t *const sum = (mp_limb_t *)to + (int64_t)m->to * a->parts * a->to_size;
    if (a->program->graph.weight == NULL) {
      add_multiple(sum, a->to_size, term, a->from_size, (mp_limb_t)m->ways);
      continue;
    }
    mpz_mul_ui(a->factor, a->weight + (m->class_id - a->first_class), (uint32_t)m->ways);
    for (int32_t part = 0; part < a->parts; part++) {
      mp_limb_t *const own = sum + (part ^ (mpz_sgn(a->factor) < 0)) * a->to_size;
      for (mp_size_t k = 0; k < (mp_size_t)mpz_size(a->factor); k++)
        if (mpz_getlimbn(a->factor, k) != 0)
          add_multiple(own + k, a->to_size - k, term + part * a->from_size, a->from_size,
                       mpz_getlimbn(a->factor, k));
    }
    pm_tick(ctx, 20.0 + (double)a->to_size);
  }
  return PM_OK;
}

pm_status pm_sweep_whole(pm_context *ctx, const pm_program *p, mpz_ptr count, int64_t *shift) {
  const uint64_t mark = pm_mark(ctx);
  adder a = {.program = p, .parts = 1, .to_size = 1};
  pm_visitor visitor = {.self = &a, .begin = begin_row, .apply = add_moves};
  mp_limb_t *start;
  for (int32_t e = 0; e < p->graph.start[p->graph.n]; e++)
    if (pm_weight(&p->graph, e) < 0) a.parts = 2;
  PM_TRY(pm_new_integers(ctx, p->most_classes + 1, &a.weight));
  a.factor = a.weight + p->most_classes;
  PM_NEW(ctx, start, 2);
  start[0] = 1;
  void *value = start;
  PM_TRY(pm_sweep(ctx, p, &visitor, &value));
  PM_TRY(pm_reserve(ctx, 2.0 * (double)visitor.width));
  mpz_t view;
  mpz_set(count, mpz_roinit_n(view, value, a.to_size));
  if (a.parts == 2)
    mpz_sub(count, count, mpz_roinit_n(view, (mp_limb_t *)value + a.to_size, a.to_size));
  *shift = a.shift;
  pm_release(ctx, mark);
  return PM_OK;
}
