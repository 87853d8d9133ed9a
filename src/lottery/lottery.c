#include "lottery/lottery.h"

#include <math.h>

#include "base/sort.h"
#include "base/threads.h"

enum { NEVER = -1, ALWAYS = -2 }; /* the marks of pairs that need no edge */
enum { MOST_EDGES = 1 << 29 };
enum { LAST_DIGITS = 16 };       /* a share this close to 0 or 1 differs from it by rounding */
enum { ENTRIES_A_TASK = 20000 }; /* so that a task takes about a millisecond */
/* The tolerance is lowered if need be, so that at most this share of the draws is made again. */
static const double MOST_REDRAWN = 0.25;

static int64_t share_of(double chance) {
  const int64_t share = (int64_t)(chance * (double)PM_WHOLE_SHARE + 0.5);
  return share <= LAST_DIGITS ? 0 : share >= PM_WHOLE_SHARE - LAST_DIGITS ? PM_WHOLE_SHARE : share;
}

/* The rows are followed by the slack row, the columns and the slack column. */
typedef struct {
  pm_lottery *lottery;
  int64_t *lack; /* of each vertex: what its shares so far lack of a whole number */
  int64_t tolerance;
} builder;

static int32_t add_edge(const builder *b, int32_t row, int32_t column, int64_t share) {
  pm_shares *const s = &b->lottery->shares;
  s->row[s->edges] = row, s->column[s->edges] = column, s->share[s->edges] = share;
  b->lack[row] = (b->lack[row] + PM_WHOLE_SHARE - share) % PM_WHOLE_SHARE;
  b->lack[column] = (b->lack[column] + PM_WHOLE_SHARE - share) % PM_WHOLE_SHARE;
  return s->edges++;
}

static void add_slack(const builder *b, int32_t row, int32_t column, int64_t share) {
  if (share == 0) return;
  const int32_t e = add_edge(b, row, column, share);
  if (pm_min64(share, PM_WHOLE_SHARE - share) <= b->tolerance)
    b->lottery->bound[b->lottery->bound_count++] = e;
}

/* `open` lists the `count` pairs that need an edge, by row. */
static pm_status add_edges(pm_context *ctx, const pm_chances *c, const int32_t *open, int32_t count,
                           pm_lottery *l) {
  pm_shares *const s = &l->shares;
  const int32_t slack_row = c->rows, slack_column = s->vertices - 1;
  const double totals = fmin(s->vertices, 2.0 * count + 1);
  const double tolerance = fmin(c->tolerance, MOST_REDRAWN / totals);
  builder b = {.lottery = l, .tolerance = (int64_t)(tolerance * (double)PM_WHOLE_SHARE)};
  PM_NEW(ctx, s->row, count + totals);
  PM_NEW(ctx, s->column, count + totals);
  PM_NEW(ctx, s->share, count + totals);
  PM_NEW(ctx, l->bound, totals);
  PM_NEW(ctx, b.lack, s->vertices);
  for (int32_t k = 0; k < count; k++, pm_tick(ctx, 20)) {
    const int32_t pair = open[k], i = c->row[pair];
    l->edge[pair] = add_edge(&b, i, slack_row + 1 + c->column[pair], share_of(c->chance[pair]));
    if (k == count - 1 || c->row[open[k + 1]] != i) add_slack(&b, i, slack_column, b.lack[i]);
  }
  for (int32_t v = slack_row + 1; v <= slack_column; v++) add_slack(&b, slack_row, v, b.lack[v]);
  pm_free(ctx, b.lack);
  return pm_index_shares(ctx, s);
}

pm_status pm_new_lottery(pm_context *ctx, const pm_chances *c, pm_lottery *out) {
  if ((double)c->pairs + c->rows + c->columns > MOST_EDGES) return PM_TOO_LARGE;
  *out = (pm_lottery){.pairs = c->pairs, .shares.vertices = c->rows + c->columns + 2};
  int32_t *open, count = 0;
  int64_t fraction = 0; /* of the total of the shares */
  PM_NEW(ctx, out->edge, c->pairs);
  PM_NEW(ctx, open, c->pairs);
  for (int32_t k = 0; k < c->pairs; k++, pm_tick(ctx, 5)) {
    const int64_t share = share_of(c->chance[k]);
    if (pm_is_open_share(share)) open[count++] = k;
    else out->edge[k] = share == 0 ? NEVER : ALWAYS;
    out->most_pairs += fraction + share >= PM_WHOLE_SHARE;
    fraction = (fraction + share) % PM_WHOLE_SHARE;
  }
  out->most_pairs += fraction > 0;
  PM_TRY(pm_sort_by(ctx, open, count, c->row, c->rows));
  PM_TRY(add_edges(ctx, c, open, count, out));
  pm_free(ctx, open);
  return PM_OK;
}

static bool keeps_whole_totals(const pm_lottery *l, const int64_t *rounded) {
  for (int32_t k = 0; k < l->bound_count; k++) {
    const int32_t e = l->bound[k];
    if ((rounded[e] != 0) != (l->shares.share[e] > PM_WHOLE_SHARE / 2)) return false;
  }
  return true;
}

typedef struct {
  const pm_lottery *lottery;
  pm_rounding *rounding; /* of each thread */
  uint64_t key;
  int64_t draws, draws_a_task;
  int32_t *out;
} job;

static void draw_some(void *data, int64_t task, int32_t worker, pm_context *poll) {
  const job *const j = data;
  const pm_lottery *const l = j->lottery;
  const pm_rounding *const r = j->rounding + worker;
  const int64_t end = pm_min64(j->draws, (task + 1) * j->draws_a_task);
  for (int64_t draw = task * j->draws_a_task; draw < end; draw++) {
    pm_random random = pm_stream(j->key, (uint64_t)draw);
    do pm_round_shares(poll, &l->shares, r, &random);
    while (!keeps_whole_totals(l, r->share));
    int32_t *const out = j->out + draw * l->most_pairs, count = 0;
    for (int32_t k = 0; k < l->pairs; k++)
      if (l->edge[k] < 0 ? l->edge[k] == ALWAYS : r->share[l->edge[k]] != 0) out[count++] = k + 1;
    if (count < l->most_pairs) out[count] = 0;
  }
}

pm_status pm_draw_lottery(pm_context *ctx, const pm_lottery *l, uint64_t key, int32_t draws,
                          int32_t *out) {
  job j = {.lottery = l, .key = key, .draws = draws};
  j.out = out;
  j.draws_a_task = 1 + ENTRIES_A_TASK / (l->pairs + l->shares.vertices);
  const int64_t tasks = (draws + j.draws_a_task - 1) / j.draws_a_task;
  const int32_t threads = (int32_t)pm_min64(ctx->threads, tasks);
  PM_NEW(ctx, j.rounding, threads);
  for (int32_t k = 0; k < threads; k++) PM_TRY(pm_new_rounding(ctx, &l->shares, j.rounding + k));
  pm_run_tasks(ctx, threads, tasks, draw_some, &j, &(double){0});
  return PM_OK;
}
