#include "exact/elimination_order.h"

#include "base/random.h"

enum { MOST_OPEN = 30, MOST_STATES = 1 << MOST_OPEN, UNSEEN = -1 };
/* The neighbours of each open vertex that may go next. */
enum { CANDIDATES = 6 };
/* The side that goes first, of candidates that close nothing or that leave as many states. */
typedef enum { FAVOUR_ROWS, FAVOUR_COLUMNS, FAVOUR_NEITHER, FAVOURS } favour;

typedef struct {
  const pm_assignment *a;
  pm_elimination_order plan;
  int32_t *left;   /* of each vertex: its edges to come */
  int32_t *next;   /* where its unseen neighbours begin */
  int32_t *unseen; /* its number of those */
  double *gain;    /* the log of the radices of the open vertices that wait for it alone */
  int32_t open[MOST_OPEN], opened, states;
  pm_random random;
  double work;
} search;

static int32_t radix_of(const search *s, int32_t v) { return s->a->takes[v] + 1; }

static void add_step(search *s, pm_act act, int32_t item, int32_t v) {
  const int32_t least = act == PM_CLOSE_VERTEX && pm_has_least(s->a, v) ? s->a->least[v] : 0;
  pm_elimination_step step = {.act = act,
                              .item = item,
                              .states = s->states,
                              .stride = 1,
                              .radix = radix_of(s, v),
                              .least = least,
                              .record = (int64_t)s->plan.shares};
  const int32_t top_radix = radix_of(s, s->open[s->opened - 1]);
  step.top = s->states / top_radix;
  for (int32_t k = 0; s->open[k] != v; k++) step.stride *= radix_of(s, s->open[k]);
  const int32_t lower = act == PM_OFFER_EDGE ? s->states - step.top : s->states;
  if (act != PM_OPEN_VERTEX) s->plan.shares += lower - (double)lower / step.radix * (least + 1);
  s->plan.widest = pm_max(s->plan.widest, s->states);
  s->plan.step[s->plan.steps++] = step;
}

static int32_t next_unseen(const search *s, int32_t v) {
  const pm_assignment *const a = s->a;
  while (s->left[pm_other_end(a, a->edge[s->next[v]], v)] != UNSEEN) s->next[v]++;
  return pm_other_end(a, a->edge[s->next[v]], v);
}

/* After the vertex has had its edges to those seen so far. */
static void review(search *s, int32_t v) {
  if (s->left[v] == 1) s->gain[next_unseen(s, v)] += log(radix_of(s, v));
  if (s->left[v] > 0) return;
  int32_t kept = 0;
  add_step(s, PM_CLOSE_VERTEX, v, v);
  for (int32_t k = 0; k < s->opened; k++)
    if (s->open[k] != v) s->open[kept++] = s->open[k];
  s->opened = kept;
  s->states /= radix_of(s, v);
}

static bool introduce(search *s, int32_t v) {
  const pm_assignment *const a = s->a;
  if ((double)s->states * radix_of(s, v) > MOST_STATES) return false;
  s->states *= radix_of(s, s->open[s->opened++] = v);
  s->left[v] = s->unseen[v];
  add_step(s, PM_OPEN_VERTEX, v, v);
  for (int32_t k = a->first[v]; k < a->first[v + 1]; k++) {
    const int32_t w = pm_other_end(a, a->edge[k], v);
    s->unseen[w]--;
    if (s->left[w] == UNSEEN) continue;
    add_step(s, PM_OFFER_EDGE, a->edge[k], w);
    s->left[w]--;
    review(s, w);
  }
  review(s, v);
  s->work += 100 + 40.0 * pm_edges_at(a, v);
  return true;
}

/* Lower is better: first the change in the log of the states, then being near to closing. By that
 * change alone, the side that takes fewer partners would be opened, however many it has. */
static double score(search *s, int32_t v, int32_t beside, favour side) {
  const double growth = (s->unseen[v] > 0 ? log(radix_of(s, v)) : 0) - s->gain[v];
  const bool slighted = side != FAVOUR_NEITHER && (v < s->a->rows) != (side == FAVOUR_ROWS);
  const int32_t waiting = pm_min(s->left[beside], 99) + pm_min(s->unseen[v], 99);
  const int32_t joined = pm_edges_at(s->a, v) - s->unseen[v];
  const double slight = s->unseen[v] > 0 && s->gain[v] == 0 ? MOST_OPEN : 1e-2;
  return growth + slight * slighted + 1e-5 * (waiting - 2 * joined + 2 * pm_uniform(&s->random));
}

static int32_t choose_next(search *s, favour side) {
  const pm_assignment *const a = s->a;
  int32_t best = -1;
  double least = INFINITY;
  for (int32_t at = 0; at < s->opened; at++) {
    const int32_t v = s->open[at];
    next_unseen(s, v);
    const int32_t end = pm_min(a->first[v + 1], s->next[v] + 4 * CANDIDATES);
    for (int32_t k = s->next[v], tried = 0; k < end && tried < CANDIDATES; k++) {
      const int32_t w = pm_other_end(a, a->edge[k], v);
      if (s->left[w] != UNSEEN) continue;
      const double own = score(s, w, v, side);
      if (own < least) least = own, best = w;
      tried++;
      s->work += 25;
    }
  }
  return best;
}

/* Returns the last vertex that it came to. The plan is whole unless some are left open. */
static int32_t try_order(pm_context *ctx, search *s, int32_t v, favour side, double most_shares) {
  for (int32_t w = 0; w < s->a->vertices; w++) {
    s->left[w] = UNSEEN;
    s->next[w] = s->a->first[w];
    s->unseen[w] = pm_edges_at(s->a, w);
    s->gain[w] = 0;
  }
  s->plan = (pm_elimination_order){.graph = s->a, .step = s->plan.step};
  s->opened = 0;
  s->states = 1;
  s->work += 5.0 * s->a->vertices;
  while (introduce(s, v) && s->opened > 0 && s->plan.shares < most_shares) {
    v = choose_next(s, side);
    pm_tick(ctx, 500 + 40.0 * pm_edges_at(s->a, v));
  }
  return v;
}

pm_status pm_find_elimination_order(pm_context *ctx, const pm_assignment *a, double effort,
                                    const pm_elimination_order **out) {
  const uint64_t start = pm_mark(ctx);
  search s = {.a = a, .random = pm_stream(0, 0)};
  pm_elimination_order *best;
  PM_NEW(ctx, best, 1);
  PM_NEW(ctx, best->step, a->edges + 2.0 * a->vertices);
  PM_NEW(ctx, s.plan.step, a->edges + 2.0 * a->vertices);
  int32_t **const arrays[] = {&s.left, &s.next, &s.unseen};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], a->vertices);
  PM_NEW(ctx, s.gain, a->vertices);
  best->shares = INFINITY;
  for (int32_t k = 0, v = 0; s.work < best->shares / 4; k++) {
    if (k >= 2 * FAVOURS && s.work > (best->steps > 0 ? effort : fmin(effort, 1e6))) break;
    const int32_t last = try_order(ctx, &s, v, (favour)(k % FAVOURS), best->shares);
    /* An order ends far from where it began, which is a good place to begin. */
    v = k % 2 == 0 ? last : pm_below(&s.random, a->vertices);
    if (s.opened > 0 || s.plan.steps == 0 || s.plan.shares >= best->shares) continue;
    const pm_elimination_order beaten = *best;
    *best = s.plan;
    s.plan = beaten;
  }
  void *const spent[] = {s.plan.step, s.left, s.next, s.unseen, s.gain};
  for (size_t k = 0; k < sizeof spent / sizeof *spent; k++) pm_free(ctx, spent[k]);
  *out = best->steps > 0 ? best : NULL;
  if (*out == NULL) pm_release(ctx, start);
  return PM_OK;
}
