#include "full/rooks.h"

#include <float.h>

/* A part's polynomial, or any other. */
typedef struct {
  mpz_ptr r;
  int32_t terms;
} series;

static int32_t all_terms(const pm_board *b) {
  int32_t terms = 1;
  for (int32_t k = 0; k < b->parts; k++) terms += pm_part_terms(b->part + k, INT32_MAX) - 1;
  return terms;
}

/* At least `least`, and enough for a count of `log_share` of all permutations of n. Since r_k is at
 * most cells^k / k!, the next term is below the count's last bit. */
static int32_t terms_for(const pm_board *b, int32_t n, double log_share, int32_t least) {
  const int32_t most = pm_min(all_terms(b), n + 1);
  int32_t terms = 1;
  for (double log_next = 0; terms < most; terms++) {
    log_next += log(b->cells / terms / (n - terms + 1));
    if (terms >= least && log_next < log_share + log(DBL_EPSILON)) break;
  }
  return terms;
}

/* The share is near exp(-cells / n), and less where a few lines have most of the cells. */
static double likely_log_share(const pm_board *b) { return -1.5 * b->cells / b->n - 5; }

static pm_status new_series(pm_context *ctx, const pm_board *b, int32_t terms, series *out) {
  out->terms = terms;
  return pm_new_rooks(ctx, terms, pm_rook_bits(b->cells, terms), &out->r);
}

static pm_status part_series(pm_context *ctx, const pm_board *b, const pm_part *part,
                             int32_t lacking, int32_t terms, series *out) {
  PM_TRY(new_series(ctx, b, pm_part_terms(part, terms), out));
  return pm_part_rooks(ctx, b, part, lacking, terms, out->r);
}

static double product_work(mpz_srcptr a, mpz_srcptr b) {
  return 10 + (double)mpz_size(a) * (double)mpz_size(b);
}

/* In place. Every series starts with 1. */
static void multiply(pm_context *ctx, series x, series by) {
  for (int32_t k = x.terms - 2; k >= 0; k--)
    for (int32_t t = 1; t < by.terms && k + t < x.terms && mpz_sgn(x.r + k) != 0; t++) {
      mpz_addmul(x.r + k + t, x.r + k, by.r + t);
      pm_tick(ctx, product_work(x.r + k, by.r + t));
    }
}

static void divide(pm_context *ctx, series x, series by) {
  for (int32_t k = 0; k < x.terms; k++)
    for (int32_t t = 1; t < by.terms && k + t < x.terms && mpz_sgn(x.r + k) != 0; t++) {
      mpz_submul(x.r + k + t, x.r + k, by.r + t);
      pm_tick(ctx, product_work(x.r + k, by.r + t));
    }
}

/* A rectangle that has several copies. */
typedef struct {
  series own;
  series rest; /* the last coefficients of the whole product over `own`, in a ring */
  int32_t copies;
} repeated;

/* The product R of the powers A^m has R' = sum of m A' (R / A), which gives each coefficient from
 * those before it. `out` is 0 on entry, and `sum` is spare. */
static void multiply_powers(pm_context *ctx, const repeated *list, int32_t count, series out,
                            mpz_ptr sum) {
  mpz_set_ui(out.r, 1);
  for (int32_t k = 0; k < out.terms && count > 0; k++) {
    for (const repeated *a = list; a < list + count && k > 0; a++) {
      mpz_set_ui(sum, 0);
      for (int32_t t = 1; t < a->own.terms && t <= k; t++) {
        mpz_mul_ui(sum + 1, a->own.r + t, (uint32_t)t);
        mpz_addmul(sum, sum + 1, a->rest.r + (k - t) % a->rest.terms);
        pm_tick(ctx, 2 * product_work(sum + 1, sum));
      }
      mpz_addmul_ui(out.r + k, sum, (uint32_t)a->copies);
    }
    if (k > 0) mpz_divexact_ui(out.r + k, out.r + k, (uint32_t)k);
    for (const repeated *a = list; a < list + count; a++) {
      mpz_ptr next = a->rest.r + k % a->rest.terms;
      mpz_set(next, out.r + k);
      for (int32_t t = 1; t < a->own.terms && t <= k; t++)
        mpz_submul(next, a->own.r + t, a->rest.r + (k - t) % a->rest.terms);
    }
  }
}

static pm_status board_series(pm_context *ctx, const pm_board *b, int32_t terms, series *out) {
  repeated *list;
  mpz_ptr spare;
  int32_t count = 0;
  PM_TRY(new_series(ctx, b, terms, out));
  const uint64_t mark = pm_mark(ctx);
  PM_NEW(ctx, list, b->rectangles / 2.0);
  PM_TRY(pm_new_integers(ctx, 2, &spare));
  for (const pm_part *part = b->part; part < b->part + b->rectangles; part += part->copies) {
    if (part->copies == 1) continue;
    repeated *const a = list + count++;
    a->copies = part->copies;
    PM_TRY(part_series(ctx, b, part, PM_NO_CLASS, terms, &a->own));
    a->rest.terms = a->own.terms;
    PM_TRY(pm_new_rooks(ctx, a->rest.terms, pm_rook_bits(b->cells, terms), &a->rest.r));
  }
  multiply_powers(ctx, list, count, *out, spare);
  for (const pm_part *part = b->part; part < b->part + b->parts; part += part->copies) {
    series own;
    pm_release(ctx, mark);
    if (part->copies > 1) continue;
    PM_TRY(part_series(ctx, b, part, PM_NO_CLASS, terms, &own));
    multiply(ctx, *out, own);
  }
  pm_release(ctx, mark);
  return PM_OK;
}

/* The sum of (-1)^k r_k (n - k)!, over the last of those factorials. */
static void alternate(pm_context *ctx, series x, int32_t n, mpz_ptr sum) {
  mpz_set(sum, x.r);
  for (int32_t k = 1; k < x.terms; k++, pm_tick(ctx, 2.0 * (double)mpz_size(sum))) {
    mpz_mul_ui(sum, sum, (uint32_t)(n - k + 1));
    (k % 2 == 0 ? mpz_add : mpz_sub)(sum, sum, x.r + k);
  }
}

/* n (n - 1) ... with this many factors. */
static pm_wide falling(int32_t n, int32_t factors) {
  pm_wide product = {1, 0};
  for (int32_t k = 0; k < factors; k++) product = pm_wide_mul(product, pm_widen(n - k));
  return product;
}

/* The terms to try next, given the share that `terms` of them gave; no more if they are enough. */
static int32_t terms_after(const pm_board *b, int32_t n, int32_t terms, pm_wide share) {
  const int32_t needed =
      terms_for(b, n, share.mantissa > 0 ? pm_wide_log(share) : -INFINITY, terms);
  return (int32_t)pm_min64(needed, INT64_C(2) * terms);
}

/* The count over n!. */
static pm_status find_share(pm_context *ctx, const pm_board *b, pm_wide *share) {
  const uint64_t mark = pm_mark(ctx);
  for (int32_t terms = 0, next = terms_for(b, b->n, likely_log_share(b), 1); next > terms;) {
    series x;
    mpz_ptr sum;
    PM_TRY(board_series(ctx, b, terms = next, &x));
    PM_TRY(pm_new_integers(ctx, 1, &sum));
    alternate(ctx, x, b->n, sum);
    *share = pm_wide_div(pm_integer_wide(sum), falling(b->n, terms - 1));
    next = terms_after(b, b->n, terms, *share);
    pm_release(ctx, mark);
  }
  return PM_OK;
}

pm_status pm_rooks_count(pm_context *ctx, const pm_board *b, pm_wide *count) {
  PM_TRY(find_share(ctx, b, count));
  *count = pm_wide_mul(*count, falling(b->n, b->n));
  return PM_OK;
}

pm_status pm_rooks_whole(pm_context *ctx, const pm_board *b, mpz_ptr count) {
  const uint64_t mark = pm_mark(ctx);
  series x;
  PM_TRY(board_series(ctx, b, all_terms(b), &x));
  PM_TRY(pm_reserve(ctx, b->n * log2(b->n)));
  alternate(ctx, x, b->n, count);
  mpz_fac_ui(x.r, (uint32_t)(b->n - x.terms + 1));
  mpz_mul(count, count, x.r);
  pm_release(ctx, mark);
  return PM_OK;
}

/* An edge's minor is the count without its row and column. Losing a line changes the polynomial of
 * its part alone, so one weighting for each type of row serves every type of column. */
typedef struct {
  const pm_board *board;
  pm_types types;
  series all, weight; /* weight k is (-1)^k (n - 1 - k)!, over the last of those factorials */
  series *ratio;      /* for each type of column: its part without one, over the whole part */
  mpz_ptr minor;      /* for each class */
  double *table;
} minors;

/* Turns weights for a product with `by` into weights for the other factor; in place. */
static void weigh_through(pm_context *ctx, series weight, series by) {
  for (int32_t k = 0; k < weight.terms; k++)
    for (int32_t t = 1; t < by.terms && k + t < weight.terms; t++) {
      mpz_addmul(weight.r + k, by.r + t, weight.r + k + t);
      pm_tick(ctx, product_work(by.r + t, weight.r + k + t));
    }
}

static pm_status copy_series(pm_context *ctx, const minors *m, series from, series *out) {
  out->terms = m->all.terms;
  PM_TRY(pm_new_rooks(ctx, out->terms, 3 * out->terms * log2(m->board->n), &out->r));
  for (int32_t k = 0; k < from.terms; k++) mpz_set(out->r + k, from.r + k);
  return PM_OK;
}

static pm_status find_ratios(pm_context *ctx, minors *m) {
  const pm_board *const b = m->board;
  PM_NEW(ctx, m->ratio, m->types.all);
  for (int32_t type = m->types.rows; type < m->types.all && b->parts > 1; type++) {
    const pm_part *const part = b->part + b->part_of[m->types.model[type]];
    series own;
    PM_TRY(copy_series(ctx, m, (series){0}, m->ratio + type));
    const uint64_t mark = pm_mark(ctx);
    PM_TRY(pm_part_rooks(ctx, b, part, m->types.model[type], m->all.terms, m->ratio[type].r));
    PM_TRY(part_series(ctx, b, part, PM_NO_CLASS, m->all.terms, &own));
    divide(ctx, m->ratio[type], own);
    pm_release(ctx, mark);
  }
  return PM_OK;
}

/* Fills a row of the table with each minor times `unit`. */
static pm_status find_minors(pm_context *ctx, const minors *m, int32_t type, pm_wide unit) {
  const pm_board *const b = m->board;
  const int32_t v = m->types.model[type], columns = m->types.all - m->types.rows;
  const pm_part *const part = b->part + b->part_of[v];
  const uint64_t mark = pm_mark(ctx);
  series own, rest, weight;
  PM_TRY(part_series(ctx, b, part, PM_NO_CLASS, m->all.terms, &own));
  PM_TRY(copy_series(ctx, m, m->all, &rest));
  PM_TRY(copy_series(ctx, m, m->weight, &weight));
  divide(ctx, rest, own);
  weigh_through(ctx, weight, rest);
  const bool swept = part->shape != PM_RECTANGLE;
  if (swept) PM_TRY(pm_part_minors(ctx, b, part, v, m->all.terms, weight.r, m->minor));
  if (b->parts > 1) {
    PM_TRY(pm_part_rooks(ctx, b, part, v, m->all.terms, own.r));
    weigh_through(ctx, weight, own);
  }
  for (int32_t other = m->types.rows; other < m->types.all; other++) {
    mpz_ptr minor = m->minor + m->types.model[other];
    if (!swept || b->part_of[m->types.model[other]] != b->part_of[v]) {
      mpz_set_ui(minor, 0);
      for (int32_t k = 0; k < weight.terms; k++)
        mpz_addmul(minor, weight.r + k, m->ratio[other].r + k);
      pm_tick(ctx, weight.terms * product_work(minor, minor) / 4);
    }
    m->table[(int64_t)type * columns + other - m->types.rows] =
        pm_narrow(pm_wide_mul(pm_integer_wide(minor), unit));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

static pm_status fill_table(pm_context *ctx, minors *m, int32_t terms, pm_wide share) {
  const pm_board *const b = m->board;
  const uint64_t mark = pm_mark(ctx);
  PM_TRY(board_series(ctx, b, terms, &m->all));
  PM_TRY(copy_series(ctx, m, (series){0}, &m->weight));
  PM_TRY(pm_new_integers(ctx, b->classes, &m->minor));
  mpz_set_si(m->weight.r + terms - 1, terms % 2 == 1 ? 1 : -1);
  for (int32_t k = terms - 2; k >= 0; k--)
    mpz_mul_si(m->weight.r + k, m->weight.r + k + 1, -(b->n - 1 - k));
  PM_TRY(find_ratios(ctx, m));
  const pm_wide unit = pm_wide_div(pm_widen(1), pm_wide_mul(share, falling(b->n, terms)));
  for (int32_t type = 0; type < m->types.rows; type++) {
    ctx->progress = (double)type / m->types.rows;
    PM_TRY(find_minors(ctx, m, type, unit));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

pm_status pm_rooks_edges(pm_context *ctx, const pm_board *b, const pm_graph *sparse,
                         double *probability) {
  const uint64_t mark = pm_mark(ctx);
  minors m = {.board = b};
  pm_wide share = {1, 0};
  PM_TRY(find_share(ctx, b, &share));
  PM_TRY(pm_find_types(ctx, b, &m.types));
  PM_NEW(ctx, m.table, (double)m.types.rows * (m.types.all - m.types.rows));
  for (int32_t terms = 0, next = terms_for(b, b->n - 1, pm_wide_log(share) - 5, 1); next > terms;) {
    double least = 1;
    PM_TRY(fill_table(ctx, &m, terms = next, share));
    pm_types_to_edges(ctx, b, &m.types, m.table, sparse, probability);
    for (int32_t e = 0; e < sparse->start[b->n]; e++) least = fmin(least, probability[e]);
    next = terms_after(b, b->n - 1, terms, pm_wide_mul(share, pm_widen(least * b->n)));
  }
  pm_release(ctx, mark);
  return PM_OK;
}

void pm_rooks_cost(const pm_board *b, bool digits, bool edges, double *work, double *bytes) {
  const int32_t terms = digits ? all_terms(b) : terms_for(b, b->n, likely_log_share(b), 1);
  const double bits = b->n * log2(b->n), weight_limbs = terms * log2(b->n) / 128;
  const double limbs = 1 + pm_rook_bits(b->cells, terms) / 128; /* on average */
  const double long_product = terms * (10 + limbs * weight_limbs);
  double rows = 0, columns = 0, most_bytes = 0;
  *work = 1e4 + 5.0 * b->n + 2 * terms * (10 + weight_limbs) + digits * pm_multiply_work(bits);
  for (const pm_part *part = b->part; part < b->part + b->parts; part += part->copies) {
    const double own = pm_part_terms(part, terms);
    const double own_limbs = 1 + pm_rook_bits(part->cells, (int32_t)own) / 128;
    const double product = terms * own * (10 + limbs * own_limbs) / 2;
    const bool swept = part->shape == PM_OTHER_SHAPE || (edges && part->shape != PM_RECTANGLE);
    const double sweep = 500 + own * (10 + own_limbs) * (swept ? part->steps / 2 : 10);
    const double row_types = swept ? fmin(part->rows, part->classes) : 1;
    const double column_types = swept ? fmin(part->columns, part->classes) : 1;
    *work += sweep + product * (part->copies > 1 ? 4 : part != b->part);
    if (edges)
      *work += row_types * (6 * sweep + 3 * product) + column_types * (2 * sweep + product);
    rows += row_types;
    columns += column_types;
    const double kept = !swept ? 2 : edges ? part->steps / 2 : part->states;
    most_bytes = fmax(most_bytes, kept * own * (48 + 16 * (edges ? weight_limbs : own_limbs)));
  }
  *bytes = most_bytes + 3 * terms * (48 + 16 * limbs);
  if (!edges) return;
  *work += rows * (terms / 2.0 + columns) * long_product + 10.0 * b->n * b->n;
  *bytes += columns * (8 * rows + terms * (48 + 16 * weight_limbs));
}
