#include "exact/complex.h"

#include <float.h>

#include "base/chinese.h"
#include "dense/residues.h"
#include "dense/rounded.h"
#include "exact/elimination.h"
#include "exact/sweep.h"
#include "graph/dyadic.h"

pm_complex pm_complex_mul(pm_complex a, pm_complex b) {
  const pm_wide minus_im = {-a.im.mantissa, a.im.scale};
  return (pm_complex){pm_wide_add(pm_wide_mul(a.re, b.re), pm_wide_mul(minus_im, b.im)),
                      pm_wide_add(pm_wide_mul(a.re, b.im), pm_wide_mul(a.im, b.re))};
}

static const double *parts_of(const double *values, double code) {
  return values + 2 * (int64_t)code;
}

pm_complex pm_decode(const double *values, double code) {
  return (pm_complex){pm_widen(parts_of(values, code)[0]), pm_widen(parts_of(values, code)[1])};
}

pm_wide pm_complex_level(pm_complex *z) {
  const bool by_im = z->re.mantissa == 0 || (z->im.mantissa != 0 && z->im.scale > z->re.scale);
  const int64_t scale = by_im ? z->im.scale : z->re.scale;
  z->re = (pm_wide){pm_narrow((pm_wide){z->re.mantissa, z->re.scale - scale}), 0};
  z->im = (pm_wide){pm_narrow((pm_wide){z->im.mantissa, z->im.scale - scale}), 0};
  return (pm_wide){1, scale};
}

static pm_wide modulus_of(pm_complex z) {
  const pm_wide unit = pm_complex_level(&z);
  return pm_wide_mul(unit, pm_widen(hypot(z.re.mantissa, z.im.mantissa)));
}

/* A sweep's state, with what it would be without cancellation. */
typedef struct {
  pm_complex value;
  pm_wide absolute;
} rounded_state;

typedef struct {
  const pm_program *program;
  const rounded_state *rounded; /* the weight of each edge; or else */
  const uint64_t *residue;
  const pm_field *field;
} weights;

static rounded_state rounded_entry(const double *values, double code) {
  const pm_complex value = pm_decode(values, code);
  return (rounded_state){value, modulus_of(value)};
}

static rounded_state add_product(rounded_state sum, rounded_state a, rounded_state b) {
  const pm_complex term = pm_complex_mul(a.value, b.value);
  return (rounded_state){{pm_wide_add(sum.value.re, term.re), pm_wide_add(sum.value.im, term.im)},
                         pm_wide_add(sum.absolute, pm_wide_mul(a.absolute, b.absolute))};
}

static const rounded_state ROUNDED_ONE = {.value.re = {1, 0}, .absolute = {1, 0}};

static double relative_error(const rounded_state *total, double roundings) {
  return DBL_EPSILON * roundings *
         exp(pm_wide_log(total->absolute) - pm_wide_log(modulus_of(total->value)));
}

static pm_status add_rounded(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                             const void *from, void *to) {
  const weights *const w = self;
  (void)ctx;
  for (const pm_move *m = move; m < move + count; m++) {
    rounded_state own = w->rounded[w->program->classes[m->class_id].edge];
    const rounded_state *const before = (const rounded_state *)from + m->from;
    rounded_state *const sum = (rounded_state *)to + m->to;
    own.value.re.mantissa *= m->ways;
    own.value.im.mantissa *= m->ways;
    own.absolute.mantissa *= m->ways;
    *sum = add_product(*sum, *before, own);
  }
  return PM_OK;
}

static pm_status sweep_rounded(pm_context *ctx, const pm_program *p, const double *values,
                               pm_complex *out, double *error) {
  const int32_t edges = p->graph.start[p->graph.n];
  rounded_state *weight, *first;
  PM_NEW(ctx, weight, edges);
  for (int32_t e = 0; e < edges; e++) weight[e] = rounded_entry(values, p->graph.weight[e]);
  PM_NEW(ctx, first, 1);
  *first = ROUNDED_ONE;
  weights w = {.program = p, .rounded = weight};
  void *state = first;
  PM_TRY(pm_sweep(ctx, p, &(pm_visitor){&w, sizeof *first, NULL, add_rounded}, &state));
  const rounded_state *const last = state;
  *out = last->value;
  *error = relative_error(last, edges + 3.0 * p->graph.n);
  return PM_OK;
}

static pm_status add_residues(pm_context *ctx, void *self, const pm_move *move, int32_t count,
                              const void *from, void *to) {
  const weights *const w = self;
  const pm_field *const f = w->field;
  uint64_t *const sum = to;
  (void)ctx;
  for (const pm_move *m = move; m < move + count; m++) {
    uint64_t term = pm_mod_mul(f, ((const uint64_t *)from)[m->from],
                               w->residue[w->program->classes[m->class_id].edge]);
    if (m->ways > 1) term = pm_mod_mul(f, term, pm_mod_in(f, (uint64_t)m->ways));
    sum[m->to] = pm_mod_add(f, sum[m->to], term);
  }
  return PM_OK;
}

/* The two rings in which an elimination runs: rounded, and modulo a prime. */
typedef struct {
  const double *values;
  rounded_state rounded; /* the weight in force; or else */
  uint64_t residue;
  const pm_field *field;
  uint64_t root; /* which stands for i */
} ring_state;

static void set_rounded(void *self, double code) {
  ring_state *const r = self;
  r->rounded = rounded_entry(r->values, code);
}

static void multiply_add_rounded(const void *self, const void *a, const void *b, void *out) {
  *(rounded_state *)out = add_product(*(const rounded_state *)b, *(const rounded_state *)a,
                                      ((const ring_state *)self)->rounded);
}

static uint64_t residue_of(const pm_field *f, uint64_t root, const double *z) {
  return pm_mod_add(f, pm_dyadic_residue(f, z[0]), pm_mod_mul(f, root, pm_dyadic_residue(f, z[1])));
}

static void set_residue(void *self, double code) {
  ring_state *const r = self;
  r->residue = residue_of(r->field, r->root, parts_of(r->values, code));
}

static void multiply_add_residues(const void *self, const void *a, const void *b, void *out) {
  const ring_state *const r = self;
  *(uint64_t *)out = pm_mod_add(r->field, pm_mod_mul(r->field, r->residue, *(const uint64_t *)a),
                                *(const uint64_t *)b);
}

static pm_status eliminate_rounded(pm_context *ctx, const pm_elimination_order *s,
                                   const double *values, pm_complex *out, double *error) {
  ring_state state = {.values = values};
  const pm_ring ring = {&state, sizeof(rounded_state), set_rounded, multiply_add_rounded};
  rounded_state total = ROUNDED_ONE;
  PM_TRY(pm_elimination_in_ring(ctx, s, &ring, &total));
  *out = total.value;
  *error = relative_error(&total, s->graph->edges + 3.0 * s->graph->vertices);
  return PM_OK;
}

/* The graph whose permanent is wanted, with its sweep or its elimination; or neither, for the dense
 * kernel. For an elimination, the graph lists the codes of the rows, which all must be served. */
typedef struct {
  const pm_graph *graph;
  const pm_program *program;
  const pm_elimination_order *order;
  const double *values;
  int64_t shift; /* each part of the permanent is a whole number times 2^shift */
} problem;

/* The permanent in a field where `root` stands for i. */
static pm_status find_residue(pm_context *ctx, const problem *p, const pm_field *f, uint64_t root,
                              uint64_t *out) {
  if (p->order != NULL) {
    ring_state state = {.values = p->values, .field = f, .root = root};
    *out = f->one;
    return pm_elimination_in_ring(
        ctx, p->order, &(pm_ring){&state, sizeof *out, set_residue, multiply_add_residues}, out);
  }
  const uint64_t mark = pm_mark(ctx);
  const pm_graph *const g = p->graph;
  uint64_t *residue, *first;
  PM_NEW(ctx, residue, g->start[g->n]);
  for (int32_t e = 0; e < g->start[g->n]; e++, pm_tick(ctx, 200))
    residue[e] = residue_of(f, root, parts_of(p->values, g->weight[e]));
  if (p->program == NULL) {
    pm_square a = {.n = g->n, .parts = 1};
    PM_NEW(ctx, a.entry, pm_square_size(&a));
    for (int32_t i = 0; i < g->n; i++)
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
        a.entry[i * g->n + g->column[e]] = (double)pm_mod_out(f, residue[e]);
    PM_TRY(pm_dense_residues(ctx, &a, f, 1, out));
  } else {
    weights w = {.program = p->program, .residue = residue, .field = f};
    PM_NEW(ctx, first, 1);
    *first = f->one;
    void *state = first;
    PM_TRY(pm_sweep(ctx, p->program, &(pm_visitor){&w, sizeof *first, NULL, add_residues}, &state));
    *out = *(const uint64_t *)state;
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* Each part of the permanent is a whole number times 2^shift. Returns a bound on its bits. */
static double permanent_bits(const problem *p, int64_t *shift) {
  const pm_graph *const g = p->graph;
  double bits = 1; /* to spare, for rounding */
  for (int32_t i = 0; i < g->n; i++) {
    pm_wide sum = {0, 0};
    int32_t lowest = INT32_MAX;
    for (int64_t k = 2 * (int64_t)g->start[i]; k < 2 * (int64_t)g->start[i + 1]; k++) {
      const double x = parts_of(p->values, g->weight[k / 2])[k % 2];
      sum = pm_wide_add(sum, pm_widen(fabs(x)));
      if (x != 0) lowest = pm_min(lowest, pm_lowest_bit(x));
    }
    bits += pm_wide_log(sum) / PM_LOG2 - lowest;
    *shift += lowest;
  }
  return bits;
}

/* A square root of -1, modulo a prime that is 1 modulo 4. */
static uint64_t root_of_minus_one(const pm_field *f) {
  for (uint64_t base = 2;; base++) {
    const uint64_t root = pm_mod_power(f, pm_mod_in(f, base), (f->p - 1) / 4);
    if (pm_mod_mul(f, root, root) == f->p - f->one) return root;
  }
}

/* The two square roots of -1 give re + i im and re - i im. A prime without them is skipped. */
static pm_status find_parts(pm_context *ctx, void *self, pm_prime_pass *pass) {
  const problem *const p = self;
  const pm_field *const f = pass->field;
  if (f->p % 4 != 1) {
    pass->outcome = PM_SKIP_PRIMES;
    return PM_OK;
  }
  const uint64_t root = root_of_minus_one(f), unit = pm_mod_power_of_two(f, -p->shift - 1);
  uint64_t plus = 0, minus = 0;
  PM_TRY(find_residue(ctx, p, f, root, &plus));
  PM_TRY(find_residue(ctx, p, f, f->p - root, &minus));
  pass->residue[0] = pm_mod_mul(f, unit, pm_mod_add(f, plus, minus));
  pass->residue[1] = pm_mod_mul(f, unit, pm_mod_mul(f, root, pm_mod_sub(f, minus, plus)));
  return PM_OK;
}

/* Does nothing past PM_RESCUE_WORK. */
static pm_status count_exactly(pm_context *ctx, problem *p, pm_complex *out, double *error) {
  const pm_graph *const g = p->graph;
  const bool dense = p->program == NULL && p->order == NULL;
  const int32_t prime_bits = dense ? PM_ENTRY_BITS : PM_PRIME_BITS;
  const double bits = permanent_bits(p, &p->shift);
  const double pass = dense                ? ldexp(2.0 * g->n, g->n - 1)
                      : p->program != NULL ? 15 * p->program->moves
                                           : 4 * p->order->shares;
  if (2 * ceil(bits / prime_bits) * (pass + 200.0 * g->start[g->n]) > PM_RESCUE_WORK) return PM_OK;
  const pm_chinese_problem parts = {.self = p,
                                    .find_residues = find_parts,
                                    .values = 2,
                                    .bits = bits,
                                    .prime_bits = prime_bits,
                                    .primes = 1};
  mpz_ptr whole;
  PM_TRY(pm_new_integers(ctx, 2, &whole));
  PM_TRY(pm_chinese_remainder(ctx, &parts, whole));
  out->re = pm_wide_mul(pm_integer_wide(whole), pm_wide_power_of_two(p->shift));
  out->im = pm_wide_mul(pm_integer_wide(whole + 1), pm_wide_power_of_two(p->shift));
  *error = 0;
  return PM_OK;
}

pm_status pm_complex_elimination(pm_context *ctx, const pm_elimination_order *s,
                                 const double *values, pm_complex *out, double *error) {
  const pm_assignment *const a = s->graph;
  double *code;
  PM_TRY(eliminate_rounded(ctx, s, values, out, error));
  if (*error <= PM_ACCURACY) return PM_OK;
  PM_NEW(ctx, code, a->edges);
  for (int32_t e = 0; e < a->edges; e++) code[e] = pm_narrow(a->weight[e]);
  const pm_graph rows = {.form = PM_SPARSE, .n = a->rows, .start = a->start, .weight = code};
  return count_exactly(ctx, &(problem){.graph = &rows, .order = s, .values = values}, out, error);
}

pm_status pm_complex_dense(pm_context *ctx, const pm_graph *g, const double *values,
                           pm_complex *out, double *error) {
  pm_wide parts[2];
  PM_TRY(pm_dense_count(ctx, g, values, parts, error));
  *out = (pm_complex){parts[0], parts[1]};
  if (*error <= PM_ACCURACY) return PM_OK;
  return count_exactly(ctx, &(problem){.graph = g, .values = values}, out, error);
}

pm_status pm_complex_sweep(pm_context *ctx, const pm_program *p, const double *values,
                           pm_complex *out, double *error) {
  PM_TRY(sweep_rounded(ctx, p, values, out, error));
  if (*error <= PM_ACCURACY) return PM_OK;
  return count_exactly(ctx, &(problem){.graph = &p->graph, .program = p, .values = values}, out,
                       error);
}
