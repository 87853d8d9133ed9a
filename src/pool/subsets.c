#include "pool/subsets.h"

#include "base/vector.h"
#include "graph/dyadic.h"

enum { MOST = PM_MOST_IN_SUBSETS };
/* Plain doubles will do if no product of weights can be further than exp() of this from 1. */
static const double PLAIN_RANGE = 600;

typedef enum { PLAIN, WIDE, MODULAR } mode;

typedef union {
  double plain;
  pm_wide wide;
  uint64_t residue;
} number;

typedef struct {
  int32_t n, step; /* only every step-th layer is used */
  mode mode;
  const pm_field *field;
  int64_t choose[MOST + 1][MOST + 1];
  number weight[MOST][MOST]; /* [t][j] for j < t; [t][t] is the weight alone */
  void *layer[MOST + 1];
  /* For edge probabilities: the derivatives of the total by the layers, and by the weights. */
  void *slope[MOST + 1];
  pm_wide by_weight[MOST][MOST];
} table;

/* One sum: some sets of layer `to`, from those of layer `from`, for the last person `last`. */
typedef struct {
  int32_t to, from, last;
} pass;

static int32_t width_of(int32_t n, int32_t k) { return (n + k) / 2; }

pm_subsets_size pm_size_pool_subsets(const pm_pool *pool) {
  const pm_assignment *const a = &pool->people;
  pm_subsets_size size = {0};
  double range = 0;
  for (int32_t k = a->vertices; k >= 0; k -= pm_has_optional(a) ? 1 : 2) {
    double sets = 1;
    for (int32_t i = 0; i < k; i++) sets = sets * (width_of(a->vertices, k) - i) / (i + 1);
    size.sets += sets, size.steps += k * sets, size.widest = fmax(size.widest, sets);
  }
  for (int32_t v = 0; v < a->vertices; v++) {
    double own = pm_is_optional(a, v) ? fabs(pm_wide_log(a->alone[v])) : 0;
    for (int32_t k = a->first[v]; a->weight != NULL && k < a->first[v + 1]; k++)
      own = fmax(own, fabs(pm_wide_log(a->weight[a->edge[k]])) / 2);
    range += own;
  }
  size.wide = range > PLAIN_RANGE;
  return size;
}

static number as_number(const table *t, pm_wide x) {
  if (t->mode == WIDE) return (number){.wide = x};
  if (t->mode == PLAIN) return (number){.plain = pm_narrow(x)};
  return (number){.residue = pm_dyadic_residue(t->field, pm_narrow(x))};
}

/* These two are not for residues. */
static pm_wide value_at(const table *t, const void *array, int64_t k) {
  return t->mode == WIDE ? ((const pm_wide *)array)[k] : pm_widen(((const double *)array)[k]);
}

static pm_wide weight_of(const table *t, int32_t last, int32_t j) {
  return value_at(t, &t->weight[last][j], 0);
}

/* out[to + k] += weight * in[from + k] */
PM_KERNEL void add_run(const table *t, void *out, int64_t to, const void *in, int64_t from,
                       int64_t count, const number *weight, const mode m) {
  if (m == PLAIN) {
    double *restrict const x = (double *)out + to;
    const double *restrict const y = (const double *)in + from, w = weight->plain;
    int64_t k = 0;
    for (; k + 4 <= count; k += 4) *(pm_doubles *)(x + k) += w * *(const pm_doubles *)(y + k);
    for (; k < count; k++) x[k] += w * y[k];
  } else if (m == WIDE) {
    pm_wide *const x = (pm_wide *)out + to;
    for (int64_t k = 0; k < count && weight->wide.mantissa != 0; k++)
      x[k] = pm_wide_add(x[k], pm_wide_mul(weight->wide, ((const pm_wide *)in)[from + k]));
  } else {
    uint64_t *const x = (uint64_t *)out + to;
    const pm_field f = *t->field;
    for (int64_t k = 0; k < count && weight->residue != 0; k++)
      x[k] =
          pm_mod_add(&f, x[k], pm_mod_mul(&f, weight->residue, ((const uint64_t *)in)[from + k]));
  }
}

/* The terms in which the last person takes `j`, or their derivatives if it is `backward`. */
PM_KERNEL void take_run(table *t, pass p, int64_t to, int64_t from, int64_t count, int32_t j,
                        const mode m, const bool backward) {
  const number *const weight = &t->weight[p.last][j];
  if (!backward) {
    add_run(t, t->layer[p.to], to, t->layer[p.from], from, count, weight, m);
    return;
  }
  add_run(t, t->slope[p.from], from, t->slope[p.to], to, count, weight, m);
  pm_wide sum = t->by_weight[p.last][j];
  double plain = 0;
  for (int64_t k = 0; m == PLAIN && k < count; k++)
    plain +=
        ((const double *)t->slope[p.to])[to + k] * ((const double *)t->layer[p.from])[from + k];
  for (int64_t k = 0; m == WIDE && k < count; k++)
    sum = pm_wide_add(sum, pm_wide_mul(value_at(t, t->slope[p.to], to + k),
                                       value_at(t, t->layer[p.from], from + k)));
  t->by_weight[p.last][j] = m == PLAIN ? pm_wide_add(sum, pm_widen(plain)) : sum;
}

/* Goes through the sets of `size` people before the last one. At depth q the highest people have
 * been fixed, and the q lowest are still open; `next` is the highest of those. */
PM_KERNEL void take_partners(pm_context *ctx, table *t, pass p, int32_t size, const mode m,
                             const bool backward) {
  struct {
    int64_t to, from;
    int32_t next, end;
  } at[MOST + 1];
  double work = 0;
  at[size].to = t->choose[p.last][p.to], at[size].from = 0;
  at[size].next = size - 1, at[size].end = p.last;
  for (int32_t q = size; q <= size;) {
    const int32_t j = at[q].next++;
    if (j >= at[q].end) {
      q++;
      if (work > 1e6) pm_tick(ctx, work), work = 0;
      continue;
    }
    const int64_t to = at[q].to + t->choose[j][q], from = at[q].from, count = t->choose[j][q - 1];
    take_run(t, p, to, from, count, j, m, backward);
    work += 3 + (double)count * (m == PLAIN ? 0.5 : 3);
    if (q == 1) continue;
    q--;
    at[q].to = to, at[q].from = from + count, at[q].next = q - 1, at[q].end = j;
  }
  pm_tick(ctx, work);
}

PM_KERNEL void pass_layer(pm_context *ctx, table *t, int32_t k, const mode m, const bool backward) {
  for (int32_t last = k - 1; last < width_of(t->n, k); last++) {
    if (t->step == 1)
      take_run(t, (pass){k, k - 1, last}, t->choose[last][k], 0, t->choose[last][k - 1], last, m,
               backward);
    if (k > 1) take_partners(ctx, t, (pass){k, k - 2, last}, k - 1, m, backward);
  }
}

/* A layer of zeros or, if it is a single set, of this value. */
static pm_status new_layer(pm_context *ctx, const table *t, int32_t k, double value, void **out) {
  const size_t size = t->mode == WIDE ? sizeof(pm_wide) : sizeof(double);
  const int64_t sets = t->choose[width_of(t->n, k)][k];
  *out = pm_alloc(ctx, (double)sets, size);
  if (*out == NULL) return PM_NO_MEMORY;
  pm_ask_for_large_pages(*out, (size_t)sets * size);
  if (value == 0) return PM_OK;
  const number first = as_number(t, pm_widen(value));
  if (t->mode == WIDE) *(pm_wide *)*out = first.wide;
  else if (t->mode == PLAIN) *(double *)*out = first.plain;
  else *(uint64_t *)*out = first.residue;
  return PM_OK;
}

/* The numbers are residues if there is a `field`. Unless all layers are to be kept, only the last
 * is sure to be left. */
static pm_status fill_table(pm_context *ctx, const pm_pool *pool, const pm_field *field, bool keep,
                            table **out) {
  const pm_assignment *const a = &pool->people;
  table *t;
  PM_NEW(ctx, t, 1);
  *out = t;
  t->n = a->vertices, t->step = pm_has_optional(a) ? 1 : 2, t->field = field;
  t->mode = field != NULL ? MODULAR : pm_size_pool_subsets(pool).wide ? WIDE : PLAIN;
  for (int32_t m = 0; m <= t->n; m++)
    for (int32_t k = 0; k <= m; k++)
      t->choose[m][k] = k == 0 ? 1 : t->choose[m - 1][k - 1] + t->choose[m - 1][k];
  for (int32_t v = 0; v < t->n; v++) t->weight[v][v] = as_number(t, a->alone[v]);
  for (int32_t e = 0; e < a->edges; e++)
    t->weight[a->column[e]][a->row[e]] = as_number(t, pm_edge_weight(a, e));
  PM_TRY(new_layer(ctx, t, 0, 1, t->layer));
  for (int32_t k = t->step; k <= t->n; k += t->step) {
    PM_TRY(new_layer(ctx, t, k, 0, t->layer + k));
    ctx->progress = (double)k / t->n;
    if (t->mode == PLAIN) pass_layer(ctx, t, k, PLAIN, false);
    else if (t->mode == WIDE) pass_layer(ctx, t, k, WIDE, false);
    else pass_layer(ctx, t, k, MODULAR, false);
    if (!keep && k > 1) pm_free(ctx, t->layer[k - 2]);
  }
  return PM_OK;
}

static pm_wide total_of(const table *t) { return value_at(t, t->layer[t->n], 0); }

pm_status pm_pool_subsets_count(pm_context *ctx, const pm_pool *pool, pm_wide *count) {
  const uint64_t mark = pm_mark(ctx);
  table *t;
  PM_TRY(fill_table(ctx, pool, NULL, false, &t));
  *count = total_of(t);
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_pool_subsets_residue(pm_context *ctx, const pm_pool *pool, const pm_field *f,
                                  uint64_t *residue) {
  const uint64_t mark = pm_mark(ctx);
  table *t;
  PM_TRY(fill_table(ctx, pool, f, false, &t));
  *residue = *(const uint64_t *)t->layer[t->n];
  pm_release(ctx, mark);
  return PM_OK;
}

static double chance_of(const table *t, int32_t last, int32_t j) {
  const pm_wide own = pm_wide_mul(weight_of(t, last, j), t->by_weight[last][j]);
  return fmin(pm_narrow(pm_wide_div(own, total_of(t))), 1);
}

pm_status pm_pool_subsets_edges(pm_context *ctx, const pm_pool *pool, double *chance) {
  const pm_assignment *const a = &pool->people;
  const uint64_t mark = pm_mark(ctx);
  table *t;
  PM_TRY(fill_table(ctx, pool, NULL, true, &t));
  PM_TRY(new_layer(ctx, t, t->n, 1, t->slope + t->n));
  for (int32_t k = t->n; k > 0; k -= t->step) {
    for (int32_t below = k - t->step; below >= pm_max(k - 2, 0); below--)
      if (t->slope[below] == NULL) PM_TRY(new_layer(ctx, t, below, 0, t->slope + below));
    if (t->mode == PLAIN) pass_layer(ctx, t, k, PLAIN, true);
    else pass_layer(ctx, t, k, WIDE, true);
    pm_free(ctx, t->slope[k]);
  }
  for (int32_t e = 0; e < a->edges; e++) chance[e] = chance_of(t, a->column[e], a->row[e]);
  for (int32_t v = 0; v < t->n; v++) chance[a->edges + v] = chance_of(t, v, v);
  pm_release(ctx, mark);
  return PM_OK;
}

/* The place in `left`, of `size` people, of the last one's partner; or the last's own. */
static int32_t choose_partner(const table *t, const int32_t *left, int32_t size,
                              pm_random *random) {
  const int32_t last = left[size - 1];
  double cumulative[MOST] = {0}, sum = 0;
  int64_t below = 0, above = 0, rank = 0; /* a set's rank is the sum of choose[person][place] */
  for (int32_t k = 0; k < size; k++) rank += t->choose[left[k]][k + 1];
  for (int32_t k = 1; k < size - 1; k++) above += t->choose[left[k]][k];
  const pm_wide whole = value_at(t, t->layer[size], rank);
  const int32_t options = t->step == 1 ? size : size - 1;
  for (int32_t k = 0; k < options; k++) {
    const pm_wide rest = value_at(t, t->layer[k < size - 1 ? size - 2 : size - 1], below + above);
    cumulative[k] = sum +=
        pm_narrow(pm_wide_div(pm_wide_mul(weight_of(t, last, left[k]), rest), whole));
    below += t->choose[left[k]][k + 1];
    if (k < size - 2) above -= t->choose[left[k + 1]][k + 1];
  }
  return pm_pick(random, cumulative, options);
}

static void draw(const void *self, const pm_batch *batch) {
  const table *const t = self;
  for (int32_t lane = 0; batch->matching != NULL && lane < batch->count; lane++) {
    int32_t left[MOST] = {0}, size = t->n;
    for (int32_t v = 0; v < size; v++) left[v] = v;
    while (size > 0) {
      const int32_t place = choose_partner(t, left, size, batch->random + lane);
      if (place == --size) continue;
      pm_place(batch, lane, left[place], left[size--]);
      for (int32_t k = place; k < size; k++) left[k] = left[k + 1];
    }
  }
}

pm_status pm_pool_subsets_sampler(pm_context *ctx, const pm_pool *pool, pm_sampler *out) {
  table *t;
  PM_TRY(fill_table(ctx, pool, NULL, true, &t));
  *out = (pm_sampler){.self = t,
                      .draw = draw,
                      .log_factor = pm_wide_log(total_of(t)),
                      .work = 5.0 * t->n * t->n,
                      .constant = true,
                      .lanes = 1};
  return PM_OK;
}
