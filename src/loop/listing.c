#include "loop/listing.h"

#include <string.h>

enum { DEAD_END = -1, COMPLETE = -2 };
typedef enum { OPEN, TAKEN, BARRED } edge_state;

struct pm_listing {
  const pm_loops *loops;
  const pm_assignment *a;
  uint8_t *state;       /* of each edge */
  int32_t *load, *open; /* of each vertex: its edges that are taken, and those that are open */
  int32_t *least;       /* its least load */
  int32_t *trail, size; /* the edges that are not open, in the order in which they were set */
  int32_t *decision, decisions; /* the places in the trail of the taken edges that may be barred */
  int32_t unrevised;
  int32_t *first_of, *last_of, paths; /* as in pm_loops, with the taken edges */
  bool at_end;                        /* of a branch, which must be left first */
};

static void set_edge(pm_listing *s, int32_t e, edge_state state) {
  if (e < 0 || s->state[e] != OPEN) return;
  s->state[s->trail[s->size++] = e] = (uint8_t)state;
  s->open[s->a->row[e]]--, s->open[pm_column_vertex(s->a, e)]--;
}

static void bar_if_full(pm_context *ctx, pm_listing *s, int32_t v) {
  const pm_assignment *const a = s->a;
  if (s->load[v] < a->takes[v]) return;
  for (int32_t k = a->first[v]; k < a->first[v + 1] && s->open[v] > 0; k++, pm_tick(ctx, 3))
    set_edge(s, a->edge[k], BARRED);
}

static void take_edge(pm_context *ctx, pm_listing *s, int32_t e) {
  const int32_t i = s->a->row[e], j = s->a->column[e];
  set_edge(s, e, TAKEN);
  s->load[i]++, s->load[s->a->rows + j]++;
  bar_if_full(ctx, s, i);
  bar_if_full(ctx, s, s->a->rows + j);
  if (!s->loops->one_loop) {
    set_edge(s, pm_find_edge(s->a, j, i), BARRED);
    return;
  }
  const int32_t first = s->first_of[i], last = s->last_of[j];
  s->last_of[first] = last, s->first_of[last] = first;
  if (--s->paths > 1) set_edge(s, pm_find_edge(s->a, last, first), BARRED);
}

static void reopen_last(pm_listing *s) {
  const int32_t e = s->trail[--s->size], i = s->a->row[e], j = s->a->column[e];
  s->open[i]++, s->open[s->a->rows + j]++;
  if (s->state[e] == TAKEN) s->load[i]--, s->load[s->a->rows + j]--;
  if (s->state[e] == TAKEN && s->loops->one_loop)
    s->last_of[s->first_of[i]] = i, s->first_of[s->last_of[j]] = j, s->paths++;
  s->state[e] = OPEN;
}

/* The vertex whose edge is to be decided. One that needs no more edges comes last. */
static int32_t next_vertex(const pm_listing *s, int32_t *fewest) {
  int32_t best = COMPLETE;
  *fewest = INT32_MAX;
  for (int32_t v = 0; v < s->a->vertices; v++) {
    const int32_t need = s->least[v] - s->load[v];
    const int32_t spare = need > 0 ? s->open[v] - need : INT32_MAX - (s->open[v] > 0);
    if (spare < *fewest) *fewest = spare, best = v;
  }
  return *fewest < 0 ? DEAD_END : best;
}

pm_listing_outcome pm_list_next(pm_context *ctx, pm_listing *s, double limit) {
  for (; ctx->spent < limit; pm_tick(ctx, 40.0 + 1.5 * s->a->vertices)) {
    if (s->at_end) {
      if (s->decisions == 0) return PM_LISTED_ALL;
      const int32_t at = s->decision[--s->decisions], e = s->trail[at];
      while (s->size > at) reopen_last(s);
      set_edge(s, e, BARRED);
      s->unrevised = pm_min(s->unrevised, s->decisions);
    }
    int32_t spare = 0;
    const int32_t v = next_vertex(s, &spare);
    s->at_end = v < 0;
    if (v == COMPLETE) {
      pm_tick(ctx, 40.0 + 1.5 * s->a->vertices);
      return PM_LISTED_ONE;
    }
    if (v == DEAD_END) continue;
    const int32_t *edge = s->a->edge + s->a->first[v];
    while (s->state[*edge] != OPEN) edge++;
    if (spare > 0) s->decision[s->decisions++] = s->size;
    take_edge(ctx, s, *edge);
  }
  return PM_LISTING_PAUSED;
}

pm_status pm_start_listing(pm_context *ctx, const pm_loops *loops, pm_listing **out) {
  const pm_assignment *const a = loops->listed;
  pm_listing *s;
  PM_NEW(ctx, s, 1);
  *s = (pm_listing){loops, a, .unrevised = INT32_MAX, .paths = loops->paths};
  PM_NEW(ctx, s->state, a->edges);
  PM_NEW(ctx, s->trail, a->edges);
  PM_NEW(ctx, s->decision, a->edges);
  int32_t **const arrays[] = {&s->load, &s->open, &s->least, &s->first_of, &s->last_of};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) PM_NEW(ctx, *arrays[k], a->vertices);
  for (int32_t v = 0; v < a->vertices; v++)
    s->open[v] = pm_edges_at(a, v), s->least[v] = pm_least_load(a, v);
  for (int32_t v = 0; v < a->vertices; v++) bar_if_full(ctx, s, v);
  for (int32_t k = 0; loops->one_loop && k < loops->paths; k++) {
    const int32_t last = loops->open[k], first = loops->first_of[last];
    s->last_of[first] = last, s->first_of[last] = first;
    if (loops->paths > 1) set_edge(s, pm_find_edge(a, last, first), BARRED);
  }
  *out = s;
  return PM_OK;
}

void pm_read_listed(const pm_listing *s, int32_t *filling) {
  const pm_assignment *const a = s->a;
  const int32_t *const slot = s->loops->table.slot;
  for (int32_t i = 0; i < a->rows; i++) {
    int32_t p = slot[i];
    for (int32_t e = a->start[i]; p < slot[i] + s->load[i]; e++)
      if (s->state[e] == TAKEN) filling[p++] = a->column[e];
    while (p < slot[i + 1]) filling[p++] = PM_NO_PARTNER;
  }
}

int32_t pm_unrevised_decisions(const pm_listing *s) { return pm_min(s->unrevised, s->decisions); }
