#include "best/walks.h"

#include <stdlib.h>
#include <string.h>

#include "base/frontier.h"

/* The table of ways back has an entry for each two vertices. */
enum { MOST_VERTICES = 1000 };
/* The search gives up past this many circulations, or this much work, for each that is wanted.
 * Small requests count as LEAST_WANTED, so that they all go one way and break ties alike. */
static const double MOST_FOUND = 8, MOST_WORK = 2e4, LEAST_WANTED = 250;
/* The threshold rises by the first factor while under this share have been found, and then by the
 * second. The count grows as about its sixth power. */
static const double FAST_RISE = 1.5, SLOW_RISE = 1.15, FAR_SHORT = 1.0 / 16;

enum { CHOOSING = -1 };

typedef struct {
  int32_t at;     /* the vertex, or CHOOSING if a start is */
  int32_t start;  /* as a number in the list of starts */
  int32_t cursor; /* the next arc, or start, to try */
  int32_t before; /* what `next` was at this vertex */
  double loss;
} stage;

typedef struct {
  int32_t vertex;
  double cheapest; /* cycle that has no lower vertex */
  double *back;    /* from each vertex, the cheapest way to this one that has no lower vertex */
} start;

typedef struct {
  const pm_changes *g;
  start *start;
  int32_t starts;
  stage *stack;
  int32_t *walk, length;        /* the arcs so far */
  int32_t *used;                /* of each arc: how many times the walk has followed it */
  int32_t *next;                /* of each vertex: the first arc that may still be followed */
  double threshold, least_over; /* and the least loss that has been seen to pass it */
  double most_found, deadline;
  pm_circulations *out;
  int64_t room, arc_room;
} walker;

static void find_ways_back(pm_context *ctx, const pm_changes *g, pm_frontier *f, start *s) {
  pm_restart_frontier(f, s->vertex);
  s->cheapest = INFINITY;
  for (int32_t v; (v = pm_take_next(f, INFINITY)) >= 0;) {
    for (int32_t k = g->start[v]; k < g->start[v + 1]; k++) {
      const double length = f->now - g->arc[k].cost; /* by its twin, which leads here */
      if (g->room[g->twin[k]] == 0 || g->arc[k].head < s->vertex || length > g->limit) continue;
      if (g->arc[k].head == s->vertex) s->cheapest = fmin(s->cheapest, length);
      else pm_offer_path(f, g->arc[k].head, length, k);
    }
    pm_tick(ctx, 20 + 3.0 * (g->start[v + 1] - g->start[v]));
  }
}

static pm_status list_starts(pm_context *ctx, walker *w) {
  const int32_t vertices = w->g->vertices;
  pm_frontier frontier;
  PM_TRY(pm_new_frontier(ctx, vertices, &frontier));
  PM_NEW(ctx, w->start, vertices);
  for (int32_t v = 0; v < vertices; v++) {
    start *const s = w->start + w->starts;
    s->vertex = v;
    find_ways_back(ctx, w->g, &frontier, s);
    if (ctx->spent > w->deadline) return PM_TOO_LARGE;
    if (s->cheapest == INFINITY) continue;
    PM_NEW(ctx, s->back, vertices);
    memcpy(s->back, frontier.length, (size_t)vertices * sizeof *s->back);
    w->starts++;
  }
  return PM_OK;
}

static inline bool is_within(walker *w, double loss) {
  if (loss > w->threshold && loss < w->least_over) w->least_over = loss;
  return loss <= w->threshold;
}

/* Moves a stage's cursor on to a choice that is worth trying, and returns whether there is one. */
static bool find_choice(pm_context *ctx, walker *w, stage *s) {
  const pm_changes *const g = w->g;
  const int32_t first = s->cursor, end = s->at == CHOOSING ? w->starts : g->start[s->at + 1];
  int32_t k = first;
  if (s->at == CHOOSING) {
    while (k < end && !is_within(w, s->loss + w->start[k].cheapest)) k++;
  } else {
    const double *const back = w->start[s->start].back;
    while (k < end && !(w->used[k] < g->room[k] && w->used[g->twin[k]] == 0 &&
                        is_within(w, s->loss + g->arc[k].cost + back[g->arc[k].head])))
      k++;
  }
  pm_tick(ctx, 10 + 2.0 * (k - first));
  s->cursor = k;
  return k < end;
}

static pm_status keep_walk(pm_context *ctx, walker *w, double loss) {
  pm_circulations *const out = w->out;
  const int64_t from = out->count == 0 ? 0 : out->found[out->count - 1].to, to = from + w->length;
  if (out->count >= w->most_found) return PM_TOO_LARGE;
  if (out->count == w->room) PM_RESIZE(ctx, out->found, w->room = 2 * w->room + 512);
  if (to > w->arc_room) PM_RESIZE(ctx, out->arc, w->arc_room = 2 * to + 4096);
  memcpy(out->arc + from, w->walk, (size_t)w->length * sizeof *w->walk);
  out->found[out->count++] = (pm_circulation){loss, from, to};
  pm_tick(ctx, 10.0 + w->length);
  return PM_OK;
}

static stage stage_at(const walker *w, int32_t v, int32_t from, double loss) {
  return (stage){v, from, w->next[v], w->next[v], loss};
}

/* Finds every circulation within the threshold. */
static pm_status walk_all(pm_context *ctx, walker *w) {
  stage *s = w->stack;
  *s = (stage){.at = CHOOSING};
  w->out->count = 0, w->least_over = INFINITY;
  while (ctx->spent <= w->deadline) {
    if (!find_choice(ctx, w, s)) {
      if (s == w->stack) return PM_OK;
      if (s->at != CHOOSING) w->next[s->at] = s->before;
      if ((--s)->at != CHOOSING) w->used[w->walk[--w->length]]--;
      continue;
    }
    const int32_t k = s->cursor++;
    if (s->at == CHOOSING) {
      s[1] = stage_at(w, w->start[k].vertex, k, s->loss);
    } else {
      const pm_change arc = w->g->arc[k];
      const bool back = arc.head == w->start[s->start].vertex;
      w->used[w->walk[w->length++] = w->next[s->at] = k]++;
      s[1] = back ? (stage){.at = CHOOSING, .cursor = s->start, .loss = s->loss + arc.cost}
                  : stage_at(w, arc.head, s->start, s->loss + arc.cost);
      if (back) PM_TRY(keep_walk(ctx, w, s[1].loss));
    }
    s++;
  }
  return PM_TOO_LARGE;
}

/* Ties stay in the order in which they were found, which does not depend on the threshold. */
static int by_loss(const void *a, const void *b) {
  const pm_circulation *const x = a, *const y = b;
  if (x->loss != y->loss) return x->loss < y->loss ? -1 : 1;
  return (x->from > y->from) - (x->from < y->from);
}

pm_status pm_walk_circulations(pm_context *ctx, const pm_changes *g, int32_t wanted,
                               pm_circulations *out) {
  const double counted = fmax(wanted, LEAST_WANTED);
  walker w = {.g = g,
              .most_found = fmin(MOST_FOUND * counted, INT32_MAX),
              .deadline = ctx->spent + MOST_WORK * counted,
              .out = out};
  *out = (pm_circulations){0};
  if (g->vertices > MOST_VERTICES) return PM_TOO_LARGE;
  /* A walk follows each arc of an edge at most once, and at most two of the slack vertex for it. */
  PM_NEW(ctx, w.walk, 2.0 * g->arcs + 2);
  PM_NEW(ctx, w.stack, 4.0 * g->arcs + 6);
  PM_NEW(ctx, w.used, g->arcs);
  PM_NEW(ctx, w.next, g->vertices);
  memcpy(w.next, g->start, (size_t)g->vertices * sizeof *w.next);
  PM_TRY(list_starts(ctx, &w));
  for (;;) {
    PM_TRY(walk_all(ctx, &w));
    if (out->count >= wanted || w.least_over > g->limit || w.least_over == INFINITY) break;
    const double rise = out->count < FAR_SHORT * wanted ? FAST_RISE : SLOW_RISE;
    w.threshold = fmin(fmax(rise * w.threshold, w.least_over), g->limit);
  }
  if (out->count > 0) qsort(out->found, (size_t)out->count, sizeof *out->found, by_loss);
  pm_tick(ctx, 100.0 * out->count);
  return PM_OK;
}
