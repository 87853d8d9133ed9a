#include "estimate/sequential.h"

#include <string.h>

#include "base/wide.h"
#include "estimate/lookahead.h"
#include "graph/completion.h"
#include "graph/components.h"

typedef double refresh_real, refresh_value;
#define MAGNITUDE fabs
#include "estimate/refresh.h"

/* Where the fixed table would give the log weights a variance above WIDE_SPREAD, REFRESH rows are
 * refreshed for each row that chooses. */
enum { REFRESH = 16 };
static const double WIDE_SPREAD = 1;

typedef struct {
  const pm_block *block;
  pm_proposal proposal;
  pm_completion_plan plan;
  double *to_come, *message; /* look-ahead: where every draw starts */
  double *entry;             /* for a refresh: B, never 0 */
  int32_t *end_row;          /* for a refresh: each step's end of the rows in reach */
} sequential;

typedef struct {
  pm_completion check;
  int32_t *rows; /* those already served, then the rest */
  int32_t *choice, *asked, *component, *work;
  double *share, *sums, *to_come, *message, *is_free;
  int64_t credit;
} partial_matching;

static partial_matching start_partial(const sequential *s, pm_arena *arena) {
  const int32_t n = s->block->graph.n;
  const bool adaptive = s->proposal.order_rule >= PM_MOST_CHOICES;
  partial_matching d = {.check = pm_start_completion(&s->plan, arena)};
  d.rows = pm_carve(arena, n, sizeof *d.rows);
  d.choice = pm_carve(arena, n, sizeof *d.choice);
  d.asked = pm_carve(arena, n, sizeof *d.asked);
  d.component = pm_carve(arena, adaptive ? n : 0, sizeof *d.component);
  d.work = pm_carve(arena, adaptive ? INT64_C(4) * n : 0, sizeof *d.work);
  d.share = pm_carve(arena, n, sizeof *d.share);
  d.sums = pm_carve(arena, n, sizeof *d.sums);
  d.to_come = pm_carve(arena, n, sizeof *d.to_come);
  const int32_t messages = s->message == NULL ? 0 : s->proposal.table->graph.start[n];
  if (messages > 0) d.message = pm_carve(arena, messages, sizeof *d.message);
  d.is_free = pm_carve(arena, n, sizeof *d.is_free);
  if (arena->base == NULL) return d;
  for (int32_t j = 0; messages > 0 && j < n; j++) d.is_free[j] = 1;
  for (int32_t k = 0; k < n; k++) d.rows[k] = pm_label(s->proposal.order, k);
  if (s->to_come != NULL) memcpy(d.to_come, s->to_come, (size_t)n * sizeof *d.to_come);
  if (messages > 0) memcpy(d.message, s->message, (size_t)messages * sizeof *d.message);
  return d;
}

/* The place, from `step` on, of the first row with the most or the fewest choices. */
static int32_t extreme_row(const sequential *s, partial_matching *d, int32_t step,
                           pm_context *poll) {
  const pm_graph *const g = &s->block->graph;
  const int32_t sign = s->proposal.order_rule == PM_MOST_CHOICES ? 1 : -1;
  int32_t best = step, record = INT32_MIN;
  if (g->form == PM_SPARSE)
    pm_components(poll, g, d->check.row_of, d->check.gone, d->component, d->work);
  for (int32_t k = step; k < g->n; k++) {
    const int32_t row = d->rows[k];
    int32_t count = 0;
    if (g->form != PM_SPARSE) count = pm_list_choices(&d->check, row, d->choice);
    else
      for (int32_t e = g->start[row]; e < g->start[row + 1]; e++)
        count += d->component[g->column[e]] == d->component[d->check.column_of[row]];
    if (sign * count > record || (sign * count == record && row < d->rows[best])) {
      record = sign * count;
      best = k;
    }
    pm_tick(poll, 5.0 * pm_degree(g, row));
  }
  return best;
}

static int32_t next_row(const sequential *s, partial_matching *d, int32_t step, pm_random *random,
                        pm_context *poll) {
  if (s->proposal.order_rule == PM_FIXED_ORDER) return d->rows[step];
  const int32_t k = s->proposal.order_rule == PM_RANDOM_ORDER
                        ? step + pm_below(random, s->block->graph.n - step)
                        : extreme_row(s, d, step, poll);
  const int32_t row = d->rows[k];
  d->rows[k] = d->rows[step];
  return d->rows[step] = row;
}

static void share_out(const sequential *s, const partial_matching *d, int32_t row, int32_t count) {
  const pm_graph *const g = &s->block->graph;
  const pm_proposal *const p = &s->proposal;
  if (p->rule == PM_LOOK_AHEAD)
    for (int32_t k = 0, degree = pm_degree(g, row); k < degree; k++)
      d->to_come[pm_column(g, row, k)] -= d->message == NULL
                                              ? pm_scaled(p->table, row, k)
                                              : d->message[p->table->graph.start[row] + k];
  if (p->rule == PM_EVEN || count == 1) {
    for (int32_t c = 0; c < count; c++) d->share[c] = 1;
  } else if (p->rule == PM_BY_HOST) {
    for (int32_t c = 0; c < count; c++)
      d->asked[c] = pm_label(s->block->column, pm_column(g, row, d->choice[c]));
    p->oracle.ask(p->oracle.host, pm_label(s->block->row, row), d->asked, count, d->share);
  } else {
    for (int32_t c = 0; c < count; c++) d->share[c] = pm_scaled(p->table, row, d->choice[c]);
    /* The floor is where the subtraction above has no digits left. */
    for (int32_t c = 0; p->rule == PM_LOOK_AHEAD && c < count; c++)
      d->share[c] /= fabs(d->to_come[pm_column(g, row, d->choice[c])]) + 1e-13;
  }
}

static void refresh(const sequential *s, const partial_matching *d, int32_t row, pm_context *poll) {
  const pm_graph *const g = &s->proposal.table->graph;
  const int32_t first = g->start[row], degree = pm_degree(g, row);
  refresh_row(degree, g->column + first, s->entry + first, pm_cavity(g), d->is_free,
              d->message + first, d->to_come, d->share);
  pm_tick(poll, 5.0 * degree);
}

/* One pass over the rows, which draws from `random` or else follows `given`. Returns the log
 * weight. */
static double pass(const sequential *s, partial_matching *d, pm_random *random,
                   const int32_t *given, pm_context *poll) {
  const pm_graph *const g = &s->block->graph;
  pm_wide weight = {1, 0};
  for (int32_t step = 0; step < g->n; step++) {
    if (d->message != NULL && pm_refresh_due(REFRESH, s->end_row[step] - step, &d->credit))
      for (int32_t k = step; k < s->end_row[step]; k++) refresh(s, d, d->rows[k], poll);
    const int32_t row = next_row(s, d, step, random, poll),
                  count = pm_list_choices(&d->check, row, d->choice);
    double total = 0;
    int32_t c = 0;
    share_out(s, d, row, count);
    for (int32_t k = 0; k < count; k++) d->sums[k] = total += d->share[k];
    if (given == NULL) c = pm_pick(random, d->sums, count);
    else
      while (pm_column(g, row, d->choice[c]) != given[row]) c++;
    weight = pm_wide_div(pm_wide_mul(weight, pm_widen(total)), pm_widen(d->share[c]));
    if (g->weight != NULL)
      weight = pm_wide_mul(weight, pm_widen(g->weight[g->start[row] + d->choice[c]]));
    const int32_t column = pm_column(g, row, d->choice[c]);
    pm_take(&d->check, row, column);
    d->is_free[column] = 0;
    pm_tick(poll, 40 + (10.0 + d->check.size) * pm_degree(g, row));
  }
  return pm_wide_log(weight);
}

static void draw(const void *self, const pm_batch *batch) {
  const sequential *const s = self;
  for (int32_t lane = 0; lane < batch->count; lane++) {
    partial_matching d = start_partial(s, PM_ARENA(batch->scratch));
    batch->log_weight[lane] += pass(s, &d, batch->random + lane, NULL, batch->poll);
    for (int32_t i = 0; i < s->block->graph.n; i++) pm_place(batch, lane, i, d.check.column_of[i]);
  }
}

static double weigh(const void *self, const int32_t *matching, void *scratch, pm_context *poll) {
  partial_matching d = start_partial(self, PM_ARENA(scratch));
  pm_random unused = {0};
  return pass(self, &d, &unused, matching, poll);
}

static pm_status prepare_refresh(pm_context *ctx, sequential *s) {
  const pm_scaling *const b = s->proposal.table;
  const pm_graph *const g = &b->graph;
  PM_NEW(ctx, s->message, g->start[g->n]);
  PM_NEW(ctx, s->entry, g->start[g->n]);
  PM_NEW(ctx, s->end_row, g->n);
  partial_matching empty = {.to_come = s->to_come, .message = s->message};
  PM_NEW(ctx, empty.share, g->n);
  PM_NEW(ctx, empty.is_free, g->n);
  for (int32_t i = 0; i < g->n; i++) {
    empty.is_free[i] = 1;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      s->message[e] = s->entry[e] = pm_scaled(b, i, e - g->start[i]);
  }
  for (int32_t pass = 0; pass < PM_FIRST_PASSES; pass++)
    for (int32_t i = 0; i < g->n; i++) refresh(s, &empty, i, ctx);
  for (int32_t k = 0; k < g->n; k++) s->end_row[k] = g->n;
  if (s->proposal.order_rule != PM_FIXED_ORDER) return PM_OK;
  return pm_rows_in_reach(ctx, g, s->proposal.order, s->end_row);
}

/* Messages are refreshed only where the fixed table would give very uneven weights. */
static pm_status prepare_look_ahead(pm_context *ctx, sequential *s) {
  const pm_scaling *const b = s->proposal.table;
  double spread = 0;
  PM_NEW(ctx, s->to_come, b->graph.n);
  for (int32_t i = 0; i < b->graph.n; i++) {
    for (int32_t k = 0; k < pm_degree(&b->graph, i); k++)
      s->to_come[pm_column(&b->graph, i, k)] += pm_scaled(b, i, k);
    pm_tick(ctx, 3.0 * pm_degree(&b->graph, i));
  }
  if (b->entry == NULL) return PM_OK;
  PM_TRY(pm_order_spread(ctx, b, s->proposal.order, &spread));
  return spread > WIDE_SPREAD ? prepare_refresh(ctx, s) : PM_OK;
}

pm_status pm_sequential(pm_context *ctx, const pm_block *block, const pm_proposal *proposal,
                        pm_sampler *out) {
  const pm_graph *const g = &block->graph;
  const double n = g->n, edges = pm_edge_count(g);
  sequential *s;
  pm_arena arena = {0};
  PM_NEW(ctx, s, 1);
  *s = (sequential){.block = block, .proposal = *proposal};
  PM_TRY(pm_plan_completion(ctx, g, &s->plan));
  if (proposal->rule == PM_LOOK_AHEAD) PM_TRY(prepare_look_ahead(ctx, s));
  start_partial(s, &arena);
  double work = 120 * n + 8 * edges;
  if (g->form == PM_SPARSE) work += 4 * edges * sqrt(fmin(n, 1e4));
  if (s->message != NULL) work += 4 * REFRESH * edges;
  if (proposal->order_rule >= PM_MOST_CHOICES) work += 3 * n * edges;
  if (proposal->rule == PM_BY_HOST) work += 2e4 * n;
  *out = (pm_sampler){.self = s,
                      .draw = draw,
                      .weigh = weigh,
                      .work = work,
                      .scratch = arena.used,
                      .calls_host = proposal->rule == PM_BY_HOST,
                      .lanes = 1};
  return PM_OK;
}

pm_status pm_cut_table(pm_context *ctx, const pm_block *block, const pm_graph *matrix,
                       pm_scaling *out) {
  const pm_graph *const g = &out->graph;
  *out = (pm_scaling){0};
  PM_TRY(pm_as_sparse(ctx, &block->graph, &out->graph));
  PM_NEW(ctx, out->entry, g->start[g->n]);
  for (int32_t i = 0; i < g->n; i++) {
    double most = 0;
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      most = fmax(most, out->entry[e] = pm_entry(matrix, pm_label(block->row, i),
                                                 pm_label(block->column, g->column[e])));
    for (int32_t e = g->start[i]; e < g->start[i + 1]; e++)
      if (out->entry[e] > 0) out->entry[e] = fmax(out->entry[e] / most, 1e-300);
    pm_tick(ctx, 30.0 * pm_degree(g, i));
  }
  return PM_OK;
}
