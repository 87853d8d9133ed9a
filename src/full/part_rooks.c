/* A sweep opens the part's classes in turn, puts rooks on the rectangles between open ones, and
 * closes each after its last. A state is the number of rooks in each open class, as the digits of
 * one number, and has a polynomial. */
#include "full/part_rooks.h"

typedef enum { OPEN, PLACE, CLOSE } action;

typedef struct {
  int32_t class_id, stride, radix;
  int32_t lines; /* that can take a rook */
} digit;

typedef struct {
  action action;
  int32_t states; /* while its digits are open */
  digit first, second;
  mpz_ptr unused; /* kept at a closing: each state's polynomial, times the lines without a rook */
} operation;

typedef struct {
  operation *list;
  int32_t count, terms;
  mpz_ptr value, ways;
  double bits;
} sweep;

double pm_rook_bits(double cells, int32_t terms) { return terms * log2(2 + 3 * cells / terms); }

pm_status pm_new_rooks(pm_context *ctx, int64_t count, double bits, mpz_ptr *out) {
  PM_TRY(pm_reserve(ctx, (double)count * (48 + bits / 8)));
  return pm_new_integers(ctx, count, out);
}

/* choose(rows, k) choose(columns, k) k!, from that for k - 1. */
static void next_ways(mpz_ptr to, mpz_srcptr from, int32_t rows, int32_t columns, int32_t k) {
  mpz_mul_ui(to, from, (uint32_t)pm_max(0, rows - k + 1));
  mpz_divexact_ui(to, to, (uint32_t)k);
  mpz_mul_ui(to, to, (uint32_t)pm_max(0, columns - k + 1));
}

/* k of m cells, no two of them neighbours: choose(m + 1 - k, k) in a path, and in a cycle
 * choose(m - k, k) m / (m - k). */
static void next_in_chain(mpz_ptr to, mpz_srcptr from, const pm_part *part, int32_t k) {
  const int32_t cells = (int32_t)part->cells, cycle = cells == part->classes;
  mpz_mul_ui(to, from, (uint32_t)pm_max(0, cells - 2 * k + 2));
  mpz_mul_ui(to, to, (uint32_t)pm_max(0, cells - 2 * k + (cycle ? 1 : 3)));
  mpz_divexact_ui(to, to, (uint32_t)k);
  mpz_divexact_ui(to, to, (uint32_t)(cells - k + (cycle ? 0 : 2)));
}

/* Lists the closings of the open classes that wait for no neighbour, and returns those left. */
static int32_t list_closings(sweep *s, digit *open, int32_t *waiting, int32_t opened,
                             int32_t *states) {
  int32_t kept = 0;
  for (int32_t at = 0, stride = 1; at < opened; at++) {
    open[at].stride = stride;
    if (waiting[at] == 0) {
      s->list[s->count++] = (operation){.action = CLOSE, .states = *states, .first = open[at]};
      *states /= open[at].radix;
    } else {
      stride *= open[at].radix;
      waiting[kept] = waiting[at];
      open[kept++] = open[at];
    }
  }
  return kept;
}

static pm_status start_sweep(pm_context *ctx, const pm_board *b, const pm_part *part,
                             int32_t lacking, int32_t terms, sweep *s) {
  const int32_t *const order = b->order + part->first;
  digit open[PM_BOARD_WIDTH];
  int32_t waiting[PM_BOARD_WIDTH], opened = 0, states = 1, count = 0;
  double size = 0;
  *s = (sweep){.terms = pm_part_terms(part, terms)};
  s->bits = pm_rook_bits(part->cells, s->terms);
  for (int32_t k = 0; k < part->classes; k++, size += 2 + count / 2.0)
    pm_neighbours(b, order[k], &count);
  PM_NEW(ctx, s->list, size);
  for (int32_t k = 0; k < part->classes; k++, pm_tick(ctx, 100.0 + count * opened)) {
    const int32_t v = order[k], *const neighbour = pm_neighbours(b, v, &count);
    const digit own = open[opened] =
        (digit){v, states, b->size[v] + 1, b->size[v] - (v == lacking)};
    s->list[s->count++] = (operation){.action = OPEN, .states = states *= own.radix, .first = own};
    waiting[opened] = count;
    for (int32_t at = 0; at < opened; at++)
      for (const int32_t *w = neighbour; w < neighbour + count; w++) {
        if (*w != open[at].class_id) continue;
        s->list[s->count++] = (operation){PLACE, states, own, open[at], NULL};
        waiting[at]--, waiting[opened]--;
      }
    opened = list_closings(s, open, waiting, opened + 1, &states);
  }
  PM_TRY(pm_new_integers(ctx, 1, &s->ways));
  return pm_new_rooks(ctx, (int64_t)part->states * s->terms, s->bits, &s->value);
}

static mpz_ptr polynomial(const sweep *s, mpz_ptr of_all, int32_t state) {
  return of_all + (int64_t)state * s->terms;
}

static int32_t free_lines(digit d, int32_t state) { return d.lines - state / d.stride % d.radix; }

static int32_t without_digit(digit d, int32_t state) {
  return state % d.stride + state / (d.stride * d.radix) * d.stride;
}

/* In place: each state is read before it is written. `backward` is the transpose. */
static void place_rooks(pm_context *ctx, const sweep *s, const operation *op, bool backward) {
  for (int32_t at = 0; at < op->states; at++, pm_tick(ctx, 10)) {
    const int32_t state = backward ? at : op->states - 1 - at;
    const int32_t rows = free_lines(op->first, state), columns = free_lines(op->second, state);
    mpz_ptr own = polynomial(s, s->value, state);
    mpz_set_ui(s->ways, 1);
    for (int32_t t = 1; t <= pm_min(rows, columns) && t < s->terms; t++) {
      mpz_ptr more =
          polynomial(s, s->value, state + t * (op->first.stride + op->second.stride)) + t;
      next_ways(s->ways, s->ways, rows, columns, t);
      for (int32_t k = 0; k + t < s->terms; k++)
        if (backward) mpz_addmul(own + k, s->ways, more + k);
        else if (mpz_sgn(own + k) != 0) mpz_addmul(more + k, s->ways, own + k);
      pm_tick(ctx, s->terms * (10 + s->bits / 64));
    }
  }
}

/* States that are not in use hold zeros. */
static void close_class(pm_context *ctx, const sweep *s, const operation *op) {
  for (int32_t state = 0; state < op->states; state++, pm_tick(ctx, s->terms * 20.0)) {
    const int32_t rest = without_digit(op->first, state), lines = free_lines(op->first, state);
    mpz_ptr from = polynomial(s, s->value, state), to = polynomial(s, s->value, rest);
    for (int32_t k = 0; k < s->terms; k++) {
      if (mpz_sgn(from + k) == 0) continue;
      if (op->unused != NULL)
        mpz_addmul_ui(polynomial(s, op->unused, rest) + k, from + k, (uint32_t)lines);
      if (rest == state) continue;
      mpz_add(to + k, to + k, from + k);
      mpz_set_ui(from + k, 0);
    }
  }
}

static void sweep_forward(pm_context *ctx, const sweep *s) {
  mpz_set_ui(s->value, 1);
  for (const operation *op = s->list; op < s->list + s->count; op++)
    if (op->action == PLACE) place_rooks(ctx, s, op, false);
    else if (op->action == CLOSE) close_class(ctx, s, op);
}

pm_status pm_part_rooks(pm_context *ctx, const pm_board *b, const pm_part *part, int32_t lacking,
                        int32_t terms, mpz_ptr out) {
  const bool whole = lacking == PM_NO_CLASS, of_rows = !whole && lacking < b->row_classes;
  terms = pm_part_terms(part, terms);
  if (part->shape == PM_RECTANGLE || (part->shape == PM_CHAIN_OF_CELLS && whole)) {
    mpz_set_ui(out, 1);
    for (int32_t k = 1; k < terms; k++, pm_tick(ctx, 50.0 + k))
      if (part->shape == PM_CHAIN_OF_CELLS) next_in_chain(out + k, out + k - 1, part, k);
      else
        next_ways(out + k, out + k - 1, part->rows - of_rows, part->columns - !(whole || of_rows),
                  k);
    return PM_OK;
  }
  const uint64_t mark = pm_mark(ctx);
  sweep s;
  PM_TRY(start_sweep(ctx, b, part, lacking, terms, &s));
  sweep_forward(ctx, &s);
  for (int32_t k = 0; k < terms; k++) mpz_swap(out + k, s.value + k);
  pm_release(ctx, mark);
  return PM_OK;
}

/* The values are now what each state's coefficients are worth at the end. */
static void reopen_class(pm_context *ctx, const sweep *s, const operation *op, mpz_ptr minor) {
  if (op->unused != NULL) {
    mpz_ptr sum = minor + op->first.class_id;
    mpz_set_ui(sum, 0);
    for (int64_t k = 0; k < (int64_t)(op->states / op->first.radix) * s->terms; k++)
      mpz_addmul(sum, op->unused + k, s->value + k);
    mpz_divexact_ui(sum, sum, (uint32_t)op->first.lines);
  }
  for (int32_t state = op->states - 1; state >= 0; state--, pm_tick(ctx, s->terms * 30.0))
    for (int32_t k = 0; k < s->terms; k++)
      mpz_set(polynomial(s, s->value, state) + k,
              polynomial(s, s->value, without_digit(op->first, state)) + k);
}

pm_status pm_part_minors(pm_context *ctx, const pm_board *b, const pm_part *part, int32_t lacking,
                         int32_t terms, mpz_srcptr weight, mpz_ptr minor) {
  const uint64_t mark = pm_mark(ctx);
  sweep s;
  int64_t kept = 0;
  mpz_ptr store;
  PM_TRY(start_sweep(ctx, b, part, lacking, terms, &s));
  for (const operation *op = s.list; op < s.list + s.count; op++)
    if (op->action == CLOSE && op->first.class_id >= b->row_classes)
      kept += op->states / op->first.radix;
  PM_TRY(pm_reserve(ctx, (double)(kept + part->states) * s.terms *
                             (48 + (s.bits + (double)mpz_sizeinbase(weight, 2)) / 8)));
  PM_TRY(pm_new_integers(ctx, kept * s.terms, &store));
  for (operation *op = s.list; op < s.list + s.count; op++)
    if (op->action == CLOSE && op->first.class_id >= b->row_classes)
      store = polynomial(&s, op->unused = store, op->states / op->first.radix);
  sweep_forward(ctx, &s);
  for (int32_t k = 0; k < s.terms; k++) mpz_set(s.value + k, weight + k);
  for (int32_t k = s.count - 1; k >= 0; k--)
    if (s.list[k].action == PLACE) place_rooks(ctx, &s, s.list + k, true);
    else if (s.list[k].action == CLOSE) reopen_class(ctx, &s, s.list + k, minor);
  pm_release(ctx, mark);
  return PM_OK;
}
