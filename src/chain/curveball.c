#include "chain/curveball.h"

#include <string.h>

/* The lines are the vertices of the smaller side, and a state has a bit for each of their cells. */
typedef struct {
  const pm_assignment *a;
  const pm_table *implicit; /* NULL if the edges are listed */
  int32_t lines, words;
} table;

bool pm_allows_curveball(const pm_graph *g) {
  const pm_assignment *const a = g->assignment;
  return a != NULL && g->form != PM_LOOPS && a->weight == NULL &&
         pm_edge_count(g) == (double)a->rows * (a->vertices - a->rows) && !pm_has_optional(a);
}

static uint64_t *line_of(const table *t, void *state, int32_t line) {
  return (uint64_t *)state + (int64_t)line * t->words;
}

/* Returns the number of cells pooled. One line gets them all, and hands back the smaller share. */
static int32_t trade(uint64_t *a, uint64_t *b, int32_t words, int32_t *cell, pm_random *random) {
  int32_t pool = 0, owed = 0;
  for (int32_t k = 0; k < words; k++)
    for (uint64_t rest = a[k] ^ b[k]; rest != 0; rest &= rest - 1) {
      const int32_t bit = __builtin_ctzll(rest);
      cell[pool++] = 64 * k + bit;
      owed += (int32_t)(a[k] >> bit & 1);
    }
  uint64_t *const few = 2 * owed < pool ? a : b, *const many = 2 * owed < pool ? b : a;
  for (int32_t k = 0; k < words; k++) {
    const uint64_t both = a[k] & b[k];
    many[k] = a[k] | b[k];
    few[k] = both;
  }
  for (int32_t left = pool, kept = pm_max(owed, pool - owed); left > kept;) {
    int32_t *const picked = cell + pm_below(random, left);
    const uint32_t at = (uint32_t)*picked;
    few[at / 64] ^= UINT64_C(1) << at % 64;
    many[at / 64] ^= UINT64_C(1) << at % 64;
    *picked = cell[--left];
  }
  return pool;
}

static void trade_often(pm_walker *w, int32_t count, pm_context *poll) {
  const table *const t = w->chain->self;
  pm_random random = w->random;
  for (; count > 0; count--) {
    const int32_t a = pm_below(&random, t->lines), b = pm_below(&random, t->lines - 1);
    const int32_t steps =
        t->words + trade(line_of(t, w->state, a), line_of(t, w->state, b + (b >= a)), t->words,
                         w->scratch, &random);
    w->steps += steps;
    pm_tick(poll, 3.0 * steps);
  }
  w->random = random;
}

static void add_pair(const table *t, void *state, int32_t row, int32_t column) {
  const bool by_row = t->lines == t->a->rows;
  const uint32_t cell = (uint32_t)(by_row ? column : row);
  line_of(t, state, by_row ? row : column)[cell / 64] |= UINT64_C(1) << cell % 64;
}

static void load(pm_walker *w, pm_origin origin, pm_context *poll) {
  const table *const t = w->chain->self;
  const pm_assignment *const a = t->a;
  memset(w->state, 0, w->chain->state_bytes);
  for (int32_t e = 0; e < a->edges; e++, pm_tick(poll, 2))
    if (origin.used[e]) add_pair(t, w->state, a->row[e], a->column[e]);
  for (int32_t i = 0; t->implicit != NULL && i < a->rows; i++)
    for (int32_t s = t->implicit->slot[i]; s < t->implicit->slot[i + 1]; s++, pm_tick(poll, 2))
      add_pair(t, w->state, i, origin.column_of[s]);
}

/* The curveball has no traps, so every run may begin from one table. */
static void start(pm_walker *w, pm_context *poll) {
  const table *const t = w->chain->self;
  load(w, (pm_origin){t->implicit == NULL ? NULL : t->implicit->example, t->a->example}, poll);
}

static void count_unlike(const void *self, void *a, void *b, int32_t *count) {
  const table *const t = self;
  for (int32_t line = 0; line < t->lines; line++)
    for (int32_t k = 0; k < t->words; k++)
      count[line] += __builtin_popcountll(line_of(t, a, line)[k] & ~line_of(t, b, line)[k]);
}

static int32_t list_pairs(const void *self, void *state, pm_pair *out) {
  const table *const t = self;
  int32_t count = 0;
  for (int32_t line = 0; line < t->lines; line++)
    for (int32_t k = 0; k < t->words; k++)
      for (uint64_t rest = line_of(t, state, line)[k]; rest != 0; rest &= rest - 1) {
        const int32_t cell = 64 * k + __builtin_ctzll(rest);
        out[count++] = t->lines == t->a->rows ? (pm_pair){line, cell} : (pm_pair){cell, line};
      }
  return count;
}

pm_status pm_curveball_chain(pm_context *ctx, const pm_graph *g, pm_chain *out) {
  const pm_assignment *const a = g->assignment;
  const int32_t lines = pm_min(a->rows, a->vertices - a->rows);
  table *t;
  PM_NEW(ctx, t, 1);
  *t = (table){
      .a = a, .implicit = g->table, .lines = lines, .words = (a->vertices - lines + 63) / 64};
  *out = (pm_chain){.self = t,
                    .n = pm_count_places(a, 0, a->rows),
                    .watched = lines,
                    .most_long_worms = INT32_MAX,
                    .state_bytes = (size_t)lines * (size_t)t->words * sizeof(uint64_t),
                    .scratch_bytes = (size_t)a->vertices * sizeof(int32_t),
                    .step_work = 3,
                    .start = start,
                    .load = load,
                    .long_worms = trade_often,
                    .count_unlike = count_unlike,
                    .list_pairs = list_pairs};
  return PM_OK;
}
