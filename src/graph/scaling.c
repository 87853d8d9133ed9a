/* With the rows summing to 1, the logs v of the column factors minimise the convex function
 * sum_i log(sum_j w_ij exp(v_j)) - sum_j v_j. Sinkhorn's steps come first. Where they crawl (long
 * or nearly triangular graphs), Newton's take over, solved by conjugate gradients. */
#include "graph/scaling.h"

#include <math.h>
#include <string.h>

#include "base/conjugate.h"

typedef struct {
  pm_scaling *b;
  int32_t n;
  double *log_weight, power; /* the weights in force are exp(power * log_weight) */
  double *sum;               /* of each column of B */
  double *tree;              /* intervals: sums over aligned ranges, which need no subtraction */
  double *step, *miss, *direction, *image, *by_row, *saved;
  double damping; /* added to the diagonal in a Newton step */
  double pass_work, spent;
} solver;

/* Each row's sum is that of all columns, less those that it may not take. */
static void multiply_exclusion(const solver *s, const double *from, double *to) {
  const pm_scaling *const b = s->b;
  const pm_graph *const g = &b->graph;
  double *const before = s->tree, *const after = s->tree + s->n;
  before[0] = after[s->n - 1] = 0;
  for (int32_t j = 1, k = s->n - 1; j < s->n; j++, k--) {
    before[j] = before[j - 1] + b->column[j - 1] * from[j - 1];
    after[k - 1] = after[k] + b->column[k] * from[k];
  }
  for (int32_t i = 0; i < s->n; i++) {
    double sum = g->last[i] < g->first[i] ? b->column[0] * from[0] + after[0]
                                          : before[g->first[i]] + after[g->last[i]];
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      sum -= b->column[g->column[e]] * from[g->column[e]];
    to[i] = b->row[i] * sum;
  }
}

static void multiply_exclusion_transposed(const solver *s, const double *from, double *to) {
  const pm_scaling *const b = s->b;
  const pm_graph *const g = &b->graph;
  double *const in_group = memset(s->tree, 0, 2 * (size_t)s->n * sizeof *s->tree);
  double *const listed = in_group + s->n, total = 0;
  for (int32_t j = 0; j < s->n; j++) to[j] = 0;
  for (int32_t i = 0; i < s->n; i++) {
    const double term = b->row[i] * from[i];
    total += term;
    if (g->first[i] <= g->last[i]) in_group[g->first[i]] += term, to[g->last[i]] = 1;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) listed[g->column[e]] += term;
  }
  /* So far, `to` marks the last column of each group. */
  for (int32_t j = 0; j < s->n; j++) {
    if (j + 1 < s->n && to[j] == 0) in_group[j + 1] += in_group[j];
    to[j] = b->column[j] * (total - in_group[j] - listed[j]);
  }
}

/* to = B from */
static void multiply(const solver *s, const double *from, double *to) {
  const pm_scaling *const b = s->b;
  const pm_graph *const g = &b->graph;
  const int64_t n = s->n;
  if (b->entry != NULL) {
    for (int32_t i = 0; i < n; i++) {
      double sum = 0;
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
        sum += b->entry[e] * from[g->column[e]];
      to[i] = sum;
    }
    return;
  }
  if (g->form == PM_EXCLUSION) {
    multiply_exclusion(s, from, to);
    return;
  }
  for (int64_t j = 0; j < n; j++) s->tree[n + j] = b->column[j] * from[j];
  for (int64_t k = n - 1; k > 0; k--) s->tree[k] = s->tree[2 * k] + s->tree[2 * k + 1];
  for (int32_t i = 0; i < n; i++) {
    double sum = 0;
    for (int64_t l = n + pm_first(g, i), r = n + pm_last(g, i) + 1; l < r; l /= 2, r /= 2) {
      if (l & 1) sum += s->tree[l++];
      if (r & 1) sum += s->tree[--r];
    }
    to[i] = b->row[i] * sum;
  }
}

/* to = B' from */
static void multiply_transposed(const solver *s, const double *from, double *to) {
  const pm_scaling *const b = s->b;
  const pm_graph *const g = &b->graph;
  const int64_t n = s->n;
  if (b->entry != NULL) {
    memset(to, 0, (size_t)n * sizeof *to);
    for (int32_t i = 0; i < n; i++)
      for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
        to[g->column[e]] += b->entry[e] * from[i];
    return;
  }
  if (g->form == PM_EXCLUSION) {
    multiply_exclusion_transposed(s, from, to);
    return;
  }
  memset(s->tree, 0, 2 * (size_t)n * sizeof *s->tree);
  for (int32_t i = 0; i < n; i++)
    for (int64_t l = n + pm_first(g, i), r = n + pm_last(g, i) + 1; l < r; l /= 2, r /= 2) {
      if (l & 1) s->tree[l++] += b->row[i] * from[i];
      if (r & 1) s->tree[--r] += b->row[i] * from[i];
    }
  for (int64_t k = 2; k < 2 * n; k++) s->tree[k] += s->tree[k / 2];
  for (int64_t j = 0; j < n; j++) to[j] = b->column[j] * s->tree[n + j];
}

static void normalise_sparse_rows(const solver *s) {
  const pm_scaling *const b = s->b;
  const pm_graph *const g = &b->graph;
  for (int32_t i = 0; i < s->n; i++) {
    double most = -INFINITY, sum = 0;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) {
      b->entry[e] =
          b->log_column[g->column[e]] + (s->log_weight == NULL ? 0 : s->power * s->log_weight[e]);
      if (b->entry[e] > most) most = b->entry[e];
    }
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      sum += b->entry[e] = b->entry[e] < most - 600 ? 0 : exp(b->entry[e] - most);
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++) b->entry[e] /= sum;
    b->log_row[i] = -most - log(sum);
  }
}

static void normalise_implicit_rows(const solver *s) {
  const pm_scaling *const b = s->b;
  for (int32_t k = 0; k < s->n; k++) {
    b->log_column[k] = fmax(-300, fmin(300, b->log_column[k]));
    b->column[k] = exp(b->log_column[k]);
    b->row[k] = 1;
  }
  multiply(s, s->by_row, s->sum);
  for (int32_t i = 0; i < s->n; i++) b->log_row[i] = log(b->row[i] = 1 / s->sum[i]);
}

/* Builds B from v, and returns the function's value. */
static double evaluate(pm_context *ctx, solver *s) {
  pm_scaling *const b = s->b;
  double value = 0;
  for (int32_t i = 0; i < s->n; i++) s->by_row[i] = 1;
  if (b->entry != NULL) normalise_sparse_rows(s);
  else normalise_implicit_rows(s);
  multiply_transposed(s, s->by_row, s->sum);
  b->residual = 0;
  for (int32_t k = 0; k < s->n; k++) {
    value -= b->log_row[k] + b->log_column[k];
    b->residual += fabs(s->sum[k] - 1);
  }
  s->spent += 6 * s->pass_work;
  pm_tick(ctx, 6 * s->pass_work);
  return value;
}

static void sinkhorn_steps(pm_context *ctx, solver *s, int32_t count) {
  for (int32_t j = 0; j < s->n; j++) s->step[j] = 1 / (s->sum[j] + 1e-10);
  for (int32_t done = 1; done < count; done++) {
    multiply(s, s->step, s->by_row);
    for (int32_t i = 0; i < s->n; i++) s->by_row[i] = 1 / s->by_row[i];
    multiply_transposed(s, s->by_row, s->step);
    for (int32_t j = 0; j < s->n; j++) s->step[j] = 1 / (s->step[j] + 1e-30);
    pm_tick(ctx, s->pass_work);
  }
  for (int32_t j = 0; j < s->n; j++) s->b->log_column[j] += log(s->step[j]);
  s->spent += count * s->pass_work;
}

/* to = (diag(sum + damping) - B'B) from */
static void multiply_by_hessian(const void *self, const double *from, double *to) {
  const solver *const s = self;
  multiply(s, from, s->by_row);
  multiply_transposed(s, s->by_row, to);
  for (int32_t j = 0; j < s->n; j++) to[j] = (s->sum[j] + s->damping) * from[j] - to[j];
}

static void newton_step(pm_context *ctx, solver *s, double damping, double limit) {
  const pm_linear_system hessian = {.self = s,
                                    .n = s->n,
                                    .multiply = multiply_by_hessian,
                                    .work = s->pass_work,
                                    .direction = s->direction,
                                    .image = s->image};
  s->damping = damping;
  for (int32_t j = 0; j < s->n; j++) s->miss[j] = 1 - s->sum[j];
  s->spent += pm_solve_roughly(ctx, &hessian, limit - s->spent, s->miss, s->step);
}

/* Stops at `goal`, or at a residual too small to harm a proposal once it has had some work. */
static void solve(pm_context *ctx, solver *s, double goal, double limit) {
  pm_scaling *const b = s->b;
  double damping = 1e-3;
  evaluate(ctx, s);
  for (int32_t round = 0; round < 200 && s->spent < limit; round++) {
    if (b->residual < (s->spent < 2e6 ? goal : fmax(goal, 1e-2))) return;
    const double before = b->residual;
    sinkhorn_steps(ctx, s, 6);
    const double value = evaluate(ctx, s), residual = b->residual;
    if (residual < 0.3 * before || residual < goal) continue;
    newton_step(ctx, s, damping * fmin(1, residual / s->n), limit);
    memcpy(s->saved, b->log_column, (size_t)s->n * sizeof *s->saved);
    for (int32_t cuts = 0; cuts <= 8; cuts++) {
      const double share = cuts == 8 ? 0 : ldexp(1, -2 * cuts);
      for (int32_t j = 0; j < s->n; j++) b->log_column[j] = s->saved[j] + share * s->step[j];
      const bool better = evaluate(ctx, s) < value || b->residual < fmin(1e-3, residual);
      damping = fmax(1e-6, fmin(1, better ? damping / 4 : damping * 8));
      if (better) break;
    }
  }
}

/* Starts the columns level, and returns the range of the logs that is left after that. */
static pm_status take_logs(pm_context *ctx, solver *s, double *log_range) {
  const pm_graph *const g = &s->b->graph;
  double *const top = s->b->log_column;
  double *const row_top = s->by_row;
  PM_NEW(ctx, s->log_weight, g->start[s->n]);
  for (int32_t k = 0; k < s->n; k++) top[k] = row_top[k] = -INFINITY;
  for (int32_t i = 0; i < s->n; i++) {
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      row_top[i] = fmax(row_top[i], s->log_weight[e] = log(fabs(g->weight[e])));
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      top[g->column[e]] = fmax(top[g->column[e]], s->log_weight[e] - row_top[i]);
    pm_tick(ctx, 20.0 * pm_degree(g, i));
  }
  for (int32_t i = 0; i < s->n; i++)
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      *log_range = fmax(*log_range, row_top[i] + top[g->column[e]] - s->log_weight[e]);
  for (int32_t j = 0; j < s->n; j++) top[j] = -top[j];
  return PM_OK;
}

pm_status pm_scale(pm_context *ctx, const pm_graph *g, pm_scaling *out) {
  return pm_scale_within(ctx, g, INFINITY, NULL, out);
}

pm_status pm_scale_within(pm_context *ctx, const pm_graph *g, double work, const double *start,
                          pm_scaling *out) {
  const double n = g->n, edges = pm_edge_count(g);
  const bool implicit = g->form != PM_SPARSE && edges > fmin(0x1p25, fmax(0x1p20, n * n / 16));
  solver s = {.b = out, .n = g->n, .pass_work = implicit ? 8 * n * log2(n) : 2 * edges + 8 * n};
  *out = (pm_scaling){.graph = *g};
  PM_NEW(ctx, out->log_row, n);
  PM_NEW(ctx, out->log_column, n);
  if (implicit) {
    PM_NEW(ctx, out->row, n);
    PM_NEW(ctx, out->column, n);
  } else {
    PM_TRY(pm_as_sparse(ctx, g, &out->graph));
    PM_NEW(ctx, out->entry, edges);
  }
  const uint64_t mark = pm_mark(ctx);
  double **const arrays[] = {&s.sum, &s.step, &s.miss, &s.direction, &s.image, &s.by_row, &s.saved};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], n);
  if (implicit) PM_NEW(ctx, s.tree, 2 * n);
  double log_range = 0;
  if (g->weight != NULL) PM_TRY(take_logs(ctx, &s, &log_range));
  /* Weights of very different sizes are brought in by squaring, each solution starting the next. */
  const double limit = fmin(work, 3e9 + 1000 * s.pass_work);
  const bool staged = log_range > 16 && start == NULL && limit > 200 * s.pass_work;
  const int32_t stages = staged ? (int32_t)ceil(log2(log_range / 16)) : 0;
  for (int32_t j = 0; start != NULL && j < s.n; j++)
    if (isfinite(start[j])) out->log_column[j] = start[j];
  for (int32_t stage = stages; stage >= 0; stage--) {
    s.power = ldexp(1, -stage);
    for (int32_t j = 0; j < s.n; j++) out->log_column[j] *= stage == stages ? s.power : 2;
    solve(ctx, &s, stage > 0 ? 0.1 : 1e-10, limit * (stages - stage + 1) / (stages + 1));
  }
  pm_release(ctx, mark);
  return PM_OK;
}
