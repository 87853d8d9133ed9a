#include "chain/traps.h"

#include <string.h>

#include "base/sets.h"
#include "base/sort.h"

static const double MIDDLING = 0.1;
/* The most contrary starts. A suspect whose cycle meets another waits for the next. */
enum { MOST_STARTS = 6 };
/* A suspect has this many looks to flip back, somewhat more than a chain's burn-in. It must do so
 * in each of several runs, since a slow mode is sometimes left early by luck. */
enum { RETURN_LOOKS = 16, RETURN_RUNS = 3 };
enum { NONE = -1 };

/* An arc of the residual graph. */
typedef struct {
  int32_t tail, head;
} arc;

typedef struct {
  const pm_chain *chain;
  pm_residual home; /* of the watched run's first state */
  pm_pair *pair;    /* scratch for a state's pairs */
  bool *kept;       /* scratch for each of home's pairs */
  arc *change;      /* the arcs that lead from home to the state last looked at */
  int64_t changes;
  bool *added;   /* of each edge: whether the run ever had it; NULL if edges are not listed */
  bool *dropped; /* of each of home's pairs: whether the run ever lacked it */
  int32_t *island;
  arc *suspect;
  int32_t suspects, room;
  int32_t *next; /* of each vertex, on the contrary start's cycles; or NONE */
} trap_search;

static pm_pair pair_of(const pm_residual *r, arc a) {
  return (pm_pair){pm_min(a.tail, a.head), pm_max(a.tail, a.head) - r->rows};
}

/* The number of a pair in a sparse graph, or a negative one. */
static int32_t number_in(const pm_graph *g, pm_pair p) {
  const int32_t k = pm_find(g, p.row, p.column);
  return k < 0 ? k : g->start[p.row] + k;
}

/* Moves a run on, and lists how it then differs from home. */
static void look(pm_context *ctx, trap_search *s, pm_walker *w, int64_t rounds) {
  const pm_graph *const home = &s->home.by_row;
  pm_run_rounds(w, rounds, ctx);
  const int32_t count = s->chain->list_pairs(s->chain->self, w->state, s->pair);
  memset(s->kept, 0, (size_t)home->start[home->n] * sizeof *s->kept);
  s->changes = 0;
  for (const pm_pair *p = s->pair; p < s->pair + count; p++) {
    const int32_t at = number_in(home, *p);
    if (at >= 0) s->kept[at] = true;
    else s->change[s->changes++] = (arc){p->row, home->n + p->column};
  }
  for (int32_t i = 0; i < home->n; i++)
    for (int32_t at = home->start[i]; at < home->start[i + 1]; at++)
      if (!s->kept[at]) s->change[s->changes++] = (arc){home->n + home->column[at], i};
  pm_tick(ctx, 30.0 * s->chain->n);
}

static void note_changes(const trap_search *s) {
  for (const arc *a = s->change; a < s->change + s->changes; a++) {
    const pm_pair p = pair_of(&s->home, *a);
    if (a->tail > a->head) s->dropped[number_in(&s->home.by_row, p)] = true;
    else if (s->added != NULL) s->added[number_in(&s->home.allowed, p)] = true;
    pm_join_sets(s->island, a->tail, a->head);
  }
}

/* The frozen arcs that leave an island and are no suspects by themselves. */
typedef struct {
  double flow, most;
  arc likeliest;
} outflow;

static void add_suspect(trap_search *s, arc a) {
  if (s->suspects < s->room) s->suspect[s->suspects++] = a;
}

static void weigh_frozen(trap_search *s, outflow *out, arc a, double flow) {
  outflow *const own = out + s->island[a.tail];
  if (flow >= MIDDLING) {
    add_suspect(s, a);
  } else if (s->island[a.tail] != s->island[a.head]) {
    own->flow += flow;
    if (flow > own->most) own->most = flow, own->likeliest = a;
  }
}

/* Points each vertex at its island, and returns the largest. */
static pm_status name_islands(pm_context *ctx, const trap_search *s, int32_t *largest) {
  int32_t *size;
  PM_NEW(ctx, size, s->home.slack);
  for (int32_t v = 0; v < s->home.slack; v++) {
    s->island[v] = pm_set_of(s->island, v);
    if (++size[s->island[v]] > size[*largest]) *largest = s->island[v];
  }
  pm_free(ctx, size);
  return PM_OK;
}

/* An implicit graph has too many edges to visit, so its largest island's are left out. A cycle that
 * leaves that island must leave another too. */
static pm_status list_suspects(pm_context *ctx, trap_search *s) {
  const pm_residual *const r = &s->home;
  outflow *out;
  int32_t largest = 0;
  PM_TRY(name_islands(ctx, s, &largest));
  PM_NEW(ctx, out, r->slack);
  s->suspects = 0;
  for (int32_t i = 0; i < r->rows; i++) {
    for (int32_t at = r->by_row.start[i]; at < r->by_row.start[i + 1]; at++) {
      const pm_pair p = {i, r->by_row.column[at]};
      if (!s->dropped[at])
        weigh_frozen(s, out, (arc){r->rows + p.column, i}, pm_dropping_flow(r, p));
    }
    const int32_t degree =
        s->added == NULL && s->island[i] == largest ? 0 : pm_degree(&r->allowed, i);
    for (int32_t k = 0; k < degree; k++) {
      const arc a = {i, r->rows + pm_column(&r->allowed, i, k)};
      const bool frozen =
          s->added != NULL ? !s->added[r->allowed.start[i] + k] : s->island[a.head] != s->island[i];
      if (frozen && pm_find(&r->by_row, i, a.head - r->rows) < 0)
        weigh_frozen(s, out, a, pm_adding_flow(r, i, k));
    }
    pm_tick(ctx, 30 + 10.0 * degree);
  }
  for (int32_t v = 0; v < r->slack; v++)
    if (out[v].flow >= MIDDLING) add_suspect(s, out[v].likeliest);
  pm_free(ctx, out);
  return PM_OK;
}

static pm_status watch(pm_context *ctx, trap_search *s, const pm_guide *guide, pm_trap_check check,
                       pm_walker *w) {
  const pm_residual *const r = &s->home;
  const int32_t n = s->chain->n;
  PM_NEW(ctx, s->pair, n);
  const int32_t count = s->chain->list_pairs(s->chain->self, w->state, s->pair);
  PM_TRY(pm_make_residual(ctx, guide, s->pair, count, &s->home));
  PM_NEW(ctx, s->kept, count);
  PM_NEW(ctx, s->dropped, count);
  PM_NEW(ctx, s->change, (double)count + n);
  if (r->allowed.form == PM_SPARSE) PM_NEW(ctx, s->added, r->allowed.start[r->rows]);
  PM_TRY(pm_identity(ctx, r->slack, &s->island));
  /* Chances add up to the places, which bounds the suspects. */
  PM_NEW(ctx, s->suspect, s->room = (int32_t)fmin((1 / MIDDLING + 2) * n + r->slack, INT32_MAX));
  /* Most suspects are frozen by chance, and a longer watch clears them faster than a search. */
  for (int32_t done = 0, looks = check.looks / 4; looks <= check.looks; looks *= 2) {
    for (; done < looks; done++) {
      look(ctx, s, w, check.rounds);
      note_changes(s);
    }
    PM_TRY(list_suspects(ctx, s));
    if (s->suspects == 0) break;
  }
  return PM_OK;
}

/* Sets `next` to cycles that share no vertex but the slack one, through as many suspects as it can.
 * A vertex is `tried` once any cycle has been found through it. */
static void pack_cycles(pm_context *ctx, const trap_search *s, pm_path_search *search, bool *tried,
                        double *budget) {
  const int32_t slack = s->home.slack;
  for (int32_t v = 0; v <= slack; v++) s->next[v] = NONE, tried[v] = false;
  for (const arc *a = s->suspect; *budget > 0 && a < s->suspect + s->suspects; a++) {
    if (tried[a->tail] || tried[a->head]) continue;
    const int32_t *const before = pm_plausible_path(ctx, search, a->head, a->tail, budget);
    if (before == NULL) continue;
    bool apart = true;
    for (int32_t v = a->tail; v != a->head; v = before[v]) {
      apart = apart && (v == slack || s->next[v] == NONE);
      tried[v] = true;
    }
    tried[a->head] = true;
    if (!apart) continue;
    for (int32_t v = a->tail; v != a->head; v = before[v]) s->next[before[v]] = v;
    s->next[a->tail] = a->head;
  }
}

/* Home, with the cycles flipped. Its arrays are new. */
static pm_status contrary_start(pm_context *ctx, const trap_search *s, pm_origin *out) {
  const pm_residual *const r = &s->home;
  int32_t *column_of = NULL;
  bool *used = NULL;
  if (r->assignment == NULL) PM_NEW(ctx, column_of, r->rows);
  else PM_NEW(ctx, used, r->assignment->edges);
  for (int32_t i = 0; i < r->rows; i++) {
    const pm_pair gained = {i, s->next[i] - r->rows};
    const bool gains = s->next[i] != NONE && s->next[i] != r->slack;
    if (used == NULL) {
      column_of[i] = gains ? gained.column : pm_column(&r->by_row, i, 0);
      continue;
    }
    if (gains) used[number_in(&r->allowed, gained)] = true;
    for (int32_t k = 0; k < pm_degree(&r->by_row, i); k++) {
      const pm_pair held = {i, pm_column(&r->by_row, i, k)};
      used[number_in(&r->allowed, held)] = s->next[r->rows + held.column] != i;
    }
  }
  *out = (pm_origin){column_of, used};
  return PM_OK;
}

/* Keeps the flipped suspects that have not come back in `away`, and returns their number. One that
 * joins two islands may have handed its part to another edge, so it is away for as long as each of
 * those islands has some changed pair with the outside. `marks` is scratch for twice the vertices.
 */
static int32_t keep_away(const trap_search *s, bool *marks, arc *away, int32_t count) {
  bool *const flipped = marks, *const linked = marks + s->home.slack;
  int32_t left = 0;
  memset(marks, 0, 2 * (size_t)s->home.slack * sizeof *marks);
  for (const arc *a = s->change; a < s->change + s->changes; a++) {
    const int32_t from = s->island[a->tail], to = s->island[a->head];
    if (s->next[a->tail] == a->head) flipped[a->tail] = true;
    if (from != to) linked[from] = linked[to] = true;
  }
  for (const arc *a = away; a < away + count; a++) {
    const int32_t from = s->island[a->tail], to = s->island[a->head];
    if (from == to ? flipped[a->tail] : linked[from] && linked[to]) away[left++] = *a;
  }
  return left;
}

/* Runs the chain from the contrary start, and takes the suspects that it flips off the list. */
static pm_status try_start(pm_context *ctx, trap_search *s, pm_walker *w, int64_t rounds,
                           bool *found) {
  const uint64_t mark = pm_mark(ctx);
  pm_origin start;
  arc *away;
  bool *marks;
  PM_TRY(contrary_start(ctx, s, &start));
  PM_NEW(ctx, away, s->suspects);
  PM_NEW(ctx, marks, 2.0 * s->home.slack);
  for (int32_t run = 0; run < RETURN_RUNS && !*found; run++) {
    int32_t count = 0;
    for (const arc *a = s->suspect; a < s->suspect + s->suspects; a++)
      if (s->next[a->tail] == a->head) away[count++] = *a;
    s->chain->load(w, start, ctx);
    for (int32_t k = 0; k < RETURN_LOOKS && count > 0; k++) {
      look(ctx, s, w, rounds);
      count = keep_away(s, marks, away, count);
    }
    *found = count > 0;
  }
  int32_t left = 0;
  for (const arc *a = s->suspect; a < s->suspect + s->suspects; a++)
    if (s->next[a->tail] != a->head) s->suspect[left++] = *a;
  s->suspects = left;
  pm_release(ctx, mark);
  return PM_OK;
}

/* The budget may not reach every suspect, so they go in random order. A trap is a long cycle of
 * suspects, which a sample is likely to meet. */
static pm_status probe_suspects(pm_context *ctx, trap_search *s, pm_trap_check check, pm_walker *w,
                                bool *found) {
  pm_path_search *search;
  bool *tried;
  PM_TRY(pm_new_path_search(ctx, &s->home, &search));
  PM_NEW(ctx, tried, s->home.slack + 1);
  PM_NEW(ctx, s->next, s->home.slack + 1);
  for (int32_t k = 1; k < s->suspects; k++) {
    arc *const other = s->suspect + pm_below(&w->random, k + 1), own = s->suspect[k];
    s->suspect[k] = *other;
    *other = own;
  }
  /* Each start leaves half of the budget to those after it. */
  for (int32_t k = 0; k < MOST_STARTS && s->suspects > 0 && check.search_work > 0 && !*found; k++) {
    double budget = check.search_work / 2;
    check.search_work -= budget;
    pack_cycles(ctx, s, search, tried, &budget);
    check.search_work += budget;
    PM_TRY(try_start(ctx, s, w, check.rounds, found));
  }
  return PM_OK;
}

pm_status pm_find_trap(pm_context *ctx, const pm_guide *guide, pm_trap_check check,
                       pm_walker *watched, pm_walker *probe, bool *found) {
  const uint64_t mark = pm_mark(ctx);
  trap_search s = {.chain = watched->chain};
  *found = false;
  PM_TRY(watch(ctx, &s, guide, check, watched));
  if (s.suspects > 0) PM_TRY(probe_suspects(ctx, &s, check, probe, found));
  pm_release(ctx, mark);
  return PM_OK;
}
