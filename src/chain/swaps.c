#include "chain/swaps.h"

#include "graph/matching.h"

/* In narrower windows, longer cycles matter. */
static const double LEAST_MEAN_WIDTH = 32;

typedef struct {
  int32_t first;
  uint32_t width;
} window;

typedef struct {
  int32_t n;
  window *window;
  pm_origin start;
} tables;

bool pm_allows_swaps(const pm_graph *g) { return g->form == PM_INTERVAL || g->form == PM_BAND; }

bool pm_suits_swaps(const pm_graph *g) {
  return g->form == PM_INTERVAL && pm_edge_count(g) >= LEAST_MEAN_WIDTH * g->n;
}

/* The state is each column's row, so a random column gives a random row. */
static void swap_often(pm_walker *w, int32_t count, pm_context *poll) {
  const window *const windows = ((const tables *)w->chain->self)->window;
  const int32_t n = w->chain->n;
  int32_t *const owner = w->state;
  pm_random random = w->random;
  w->steps += count;
  while (count > 0) {
    for (int32_t left = pm_min(count, 4096); left > 0; left--, count--) {
      const int32_t from = pm_below(&random, n), row = owner[from];
      const int32_t to = windows[row].first + pm_below(&random, (int32_t)windows[row].width);
      const int32_t other = owner[to];
      const bool fits = (uint32_t)(from - windows[other].first) < windows[other].width;
      const int32_t change = (row ^ other) & -(int32_t)fits;
      owner[from] = row ^ change;
      owner[to] = other ^ change;
    }
    pm_tick(poll, 2e4);
  }
  w->random = random;
}

static void load(pm_walker *w, pm_origin origin, pm_context *poll) {
  int32_t *const owner = w->state;
  for (int32_t i = 0; i < w->chain->n; i++) owner[pm_label(origin.column_of, i)] = i;
  pm_tick(poll, 2.0 * w->chain->n);
}

static void start(pm_walker *w, pm_context *poll) {
  load(w, ((const tables *)w->chain->self)->start, poll);
}

static void count_unlike(const void *self, void *first, void *second, int32_t *count) {
  const int32_t *const a = first, *const b = second;
  for (int32_t j = 0, n = ((const tables *)self)->n; j < n; j++) count[j] += a[j] != b[j];
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const int32_t *const owner = state, n = ((const tables *)self)->n;
  for (int32_t j = 0; j < n; j++) out[j] = (pm_pair){owner[j], j};
  return n;
}

pm_status pm_swap_chain(pm_context *ctx, const pm_graph *g, pm_chain *out) {
  pm_matching matching = {0};
  tables *t;
  if (g->form != PM_BAND) PM_TRY(pm_match(ctx, g, &matching)); /* a band has its diagonal */
  PM_NEW(ctx, t, 1);
  *t = (tables){.n = g->n, .start = {.column_of = matching.column_of}};
  PM_NEW(ctx, t->window, g->n);
  for (int32_t i = 0; i < g->n; i++)
    t->window[i] = (window){pm_first(g, i), (uint32_t)pm_degree(g, i)};
  *out = (pm_chain){.self = t,
                    .n = g->n,
                    .watched = g->n,
                    .most_long_worms = INT32_MAX,
                    .state_bytes = (size_t)g->n * sizeof(int32_t),
                    .step_work = 6 + fmin(g->n / 2e4, 30),
                    .start = start,
                    .load = load,
                    .long_worms = swap_often,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
  return PM_OK;
}
