#include "estimate/kept_beliefs.h"

#include <string.h>

/* The message of a chooser that has left, but still listens. One of 0 marks a link that is gone. */
static const double LISTENING = 1e-150;
/* A smaller drift than the root of this, times the threshold, may be rounding error. */
static const double LEAST_VARIANCE = 1e-12;
/* The fixed point is reached when no vertex has a larger drift, and is given up after these passes
 * or this work: in any case, and for each edge. */
static const double SETTLED = 1e-7, MOST_PASSES = 200, SETTLING_WORK = 1e8, WORK_AN_EDGE = 1500;
/* A draw may take this many passes over the graph, over the threshold. */
static const double ALLOWANCE = 8;
/* A message is asked for if its influence is above this many times the threshold. */
static const double LEAST_INFLUENCE = 0.75;
/* The limits of asking, which keep it on the stack and its cost in bounds. */
enum { MOST_ASKED_LINKS = 64, MOST_ASKED_PLACES = 12 };
/* The work of an update: for the vertex, for each link, and with several places for each cell. */
static const double VERTEX_WORK = 40, LINK_WORK = 6, CELL_WORK = 5;

static double update_work(int32_t links, int32_t places) {
  return VERTEX_WORK + links * (LINK_WORK + (places > 1 ? CELL_WORK * places : 0));
}

double pm_belief_pass_work(const pm_assignment *a) {
  double work = 0;
  for (int32_t v = 0; v < a->vertices; v++) work += update_work(pm_edges_at(a, v), a->takes[v]);
  return work;
}

static inline pm_options options_of(const pm_beliefs *s, int32_t v) {
  const pm_belief_graph *const g = s->graph;
  return (pm_options){pm_links_at(g, v), s->vertex[v].left, g->empties[v], s->message + g->first[v],
                      s->table};
}

static inline void count_work(pm_beliefs *s, double work) {
  s->work += work;
  pm_tick(s->poll, work);
}

static inline int32_t after(const pm_beliefs *s, int32_t at) {
  return at == s->graph->vertices ? 0 : at + 1;
}

/* Queues a vertex whose drift has passed the threshold, without a branch that would be
 * mispredicted. */
static inline void alert(pm_beliefs *s, int32_t v) {
  pm_vertex_belief *const u = s->vertex + v;
  const bool due =
      (u->drift * u->drift > s->squared_threshold * u->variance) & !u->queued & (v < s->frozen);
  s->queue[s->tail] = v;
  s->tail = due ? after(s, s->tail) : s->tail;
  u->queued |= due;
}

/* Sends a message along a link, and returns the chance that its edge is not used. */
static inline double send(pm_beliefs *s, int32_t k, double message) {
  const pm_link link = s->graph->link[k];
  const double before = link.weight / (link.weight + s->message[k] * s->message[link.twin]);
  const double unused = link.weight / (link.weight + s->message[k] * message);
  s->message[link.twin] = message;
  s->vertex[link.other].drift += (float)(before - unused);
  alert(s, link.other);
  return unused;
}

static void update(pm_beliefs *s, int32_t v) {
  const pm_options o = options_of(s, v);
  const int32_t first = s->graph->first[v];
  const pm_link *const link = s->graph->link + first;
  double variance = LEAST_VARIANCE, later = 0, earlier = o.empties.alone;
  if (o.places > 1) pm_leave_each_out(&o, s->wants, s->factor);
  /* With one place the factor is 1 over the sum of the other options, found without subtraction. */
  for (int32_t k = o.count - 1; k >= 0 && o.places == 1; k--) {
    __builtin_prefetch(s->message + link[k].twin);
    __builtin_prefetch(s->vertex + link[k].other);
    s->factor[k] = later;
    later += o.odds[k];
  }
  for (int32_t k = 0; k < o.count; k++) {
    if (o.odds[k] == 0) continue;
    const double factor = o.places > 1 ? s->factor[k] : 1 / (earlier + s->factor[k]);
    const double unused = send(s, first + k, link[k].weight * factor);
    variance += unused * (1 - unused);
    earlier += o.odds[k];
  }
  s->vertex[v].drift = 0;
  s->vertex[v].variance = (float)variance;
  count_work(s, update_work(o.count, o.places));
}

/* Empties the queue. Vertices that the allowance does not reach keep their drift. */
static void spread_news(pm_beliefs *s) {
  for (; s->head != s->tail; s->head = after(s, s->head)) {
    const int32_t v = s->queue[s->head];
    s->vertex[v].queued = false;
    if (s->vertex[v].left > 0 && s->work < s->allowance) update(s, v);
  }
}

static void send_to_all(pm_beliefs *s, int32_t v, double message) {
  for (int32_t k = s->graph->first[v]; k < s->graph->first[v + 1]; k++)
    if (s->message[k] > 0) send(s, k, message);
  count_work(s, update_work(pm_links_at(s->graph, v), 1));
}

static void lose_place(pm_beliefs *s, int32_t v) {
  if (--s->vertex[v].left == 0) {
    send_to_all(s, v, 0);
    return;
  }
  s->vertex[v].drift = INFINITY;
  alert(s, v);
}

static bool is_small(const pm_options *o) {
  return o->count <= MOST_ASKED_LINKS && o->places <= MOST_ASKED_PLACES;
}

/* G(places - 1) / G(places) for a few places. */
static inline double odds_factor(const double *odds, int32_t count, int32_t places,
                                 pm_empties empties) {
  double ratio[MOST_ASKED_PLACES], sum = empties.alone;
  if (places == 1) {
    for (int32_t k = 0; k < count; k++) sum += odds[k];
    return 1 / sum;
  }
  pm_start_ratios(empties, MOST_ASKED_PLACES, ratio);
  for (int32_t k = 0; k < count; k++) pm_add_option(ratio, ratio, places, odds[k]);
  return 1 / ratio[places - 1];
}

/* The message that would come in along link k if its sender were updated now, after it had asked
 * its own neighbours in the same way. Only a message with enough `influence` on the chooser is
 * asked for. `path` has the `depth` senders so far. As in Godsil's tree of paths, those from
 * path[from] on are not heard again, which takes out the error of the shortest cycles. That is
 * right only for single places, so a sender with several starts afresh. Otherwise it could seem to
 * be short of partners, and rule out a likely pick. */
// NOLINTNEXTLINE(misc-no-recursion): at most PM_ASKED_DEPTH deep
static double ask(pm_beliefs *s, int32_t k, double influence, int32_t *path, int32_t from,
                  int32_t depth) {
  const pm_link link = s->graph->link[k];
  const pm_options o = options_of(s, link.other);
  const int32_t first = s->graph->first[link.other];
  double odds[MOST_ASKED_LINKS];
  if (!is_small(&o)) return s->message[k];
  for (int32_t i = 0; i < o.count; i++) odds[i] = o.odds[i];
  odds[link.twin - first] = 0;
  if (o.places > 1) from = depth + 1;
  for (int32_t back = depth - 3; back >= from; back -= 2)
    for (int32_t i = 0; i < o.count; i++)
      if (s->graph->link[first + i].other == path[back]) odds[i] = 0;
  path[depth] = link.other;
  count_work(s, update_work(o.count, o.places));
  const double factor = odds_factor(odds, o.count, o.places, o.empties);
  if (depth + 1 == PM_ASKED_DEPTH) return link.weight * factor;
  for (int32_t i = 0; i < o.count; i++) {
    const double x = odds[i] * factor,
                 own = influence * (o.places == 1 ? x : x / (1 + x) / o.places);
    if (own > LEAST_INFLUENCE * s->threshold)
      odds[i] = ask(s, first + i, own, path, from, depth + 1);
  }
  return link.weight * odds_factor(odds, o.count, o.places, o.empties);
}

/* An error of d in the log odds of an option with chance p adds about p d^2 to the variance. In
 * case the stale messages are too sure, p is taken as no less than the scaling has it. */
static void ask_receivers(pm_beliefs *s, int32_t chooser, const pm_options *o) {
  const int32_t first = s->graph->first[chooser];
  int32_t path[PM_ASKED_DEPTH];
  double total = o->empties.alone;
  for (int32_t k = 0; k < o->count; k++) total += o->odds[k];
  for (int32_t k = 0; k < o->count; k++) {
    if (o->odds[k] == 0) continue;
    const double chance =
        o->places == 1 ? o->odds[k] / total : fmin(1, (double)o->places / o->count);
    const double weight = s->graph->link[first + k].weight;
    s->message[first + k] =
        ask(s, first + k, sqrt(fmax(chance, weight / (1 + weight))), path, 0, 0);
  }
}

/* Returns the weight of a receiver's empty places, if this link is to its last chooser. */
static pm_wide close_link(pm_beliefs *s, pm_link link) {
  const pm_belief_graph *const g = s->graph;
  if (link.twin + 1 < g->first[link.other + 1]) return (pm_wide){1, 0};
  const int32_t empty = s->vertex[link.other].left;
  s->vertex[link.other].left = 0;
  return pm_weigh_empties(pm_scaled_empties(g->b, g->source[link.other]), empty);
}

/* Picks the chooser's partners, and leaves in `o` the options and places that are still open. Round
 * a cycle one pick changes the odds of the others. So a chooser of a few places keeps only its pick
 * with the highest number, and then picks again among the options below that. */
static pm_wide pick_partners(pm_beliefs *s, int32_t chooser, pm_options *o, pm_random *random) {
  const pm_belief_graph *const g = s->graph;
  const int32_t first = g->first[chooser];
  pm_wide weight = {1, 0};
  int32_t count = pm_pick_options(o, random, s->picked, &weight);
  count_work(s, update_work(o->count, o->places));
  if (count > 0 && o->places > 1 && is_small(o) && weight.mantissa > 0) {
    count = 1;
    o->count = s->picked[0];
    o->places--;
    weight = pm_wide_div(weight, pm_weigh_options(o));
  } else {
    o->places = 0;
  }
  for (int32_t k = o->places > 0 ? o->count : 0; k < pm_links_at(g, chooser); k++)
    s->message[g->link[first + k].twin] = 0;
  for (const int32_t *k = s->picked; k < s->picked + count; k++) {
    weight = pm_wide_mul(weight, pm_widen(g->b->edge[g->edge[first + *k]] / o->odds[*k]));
    lose_place(s, g->link[first + *k].other);
  }
  return weight;
}

/* Before a pick, takes the chooser out of the graph, or in a mixed graph only one of its places.
 * Its links that are closed go for good. */
static void withdraw(pm_beliefs *s, int32_t chooser, const pm_options *o) {
  const pm_belief_graph *const g = s->graph;
  for (int32_t k = g->first[chooser] + o->count; k < g->first[chooser + 1]; k++) s->message[k] = 0;
  s->vertex[chooser].left = g->mixed ? o->places - 1 : 0;
  if (s->vertex[chooser].left > 0) update(s, chooser);
  else send_to_all(s, chooser, LISTENING);
}

pm_wide pm_take_turn(pm_beliefs *s, int32_t chooser, pm_random *random) {
  const pm_belief_graph *const g = s->graph;
  pm_options o = options_of(s, chooser);
  pm_wide weight = {1, 0};
  s->allowance += ALLOWANCE * o.count * g->pass_work / g->b->graph->edges / s->threshold;
  o.empties = pm_scaled_empties(g->b, g->source[chooser]);
  for (bool first = true; o.places > 0; first = false) {
    if (first || g->mixed) withdraw(s, chooser, &o);
    spread_news(s);
    ask_receivers(s, chooser, &o);
    weight = pm_wide_mul(weight, pick_partners(s, chooser, &o, random));
  }
  s->vertex[chooser].left = 0;
  for (int32_t k = g->first[chooser]; k < g->first[chooser + 1]; k++)
    weight = pm_wide_mul(weight, close_link(s, g->link[k]));
  count_work(s, update_work(pm_links_at(g, chooser), 1));
  spread_news(s);
  return weight;
}

double pm_log_completions(const pm_beliefs *s, int32_t from, int32_t to) {
  const pm_belief_graph *const g = s->graph;
  pm_wide vertices = {1, 0}, edges = {1, 0};
  for (int32_t v = from; v < to; v++) {
    const pm_options o = options_of(s, v);
    if (o.places == 0) continue;
    vertices = pm_wide_mul(vertices, pm_weigh_options(&o));
    for (int32_t k = g->first[v]; k < g->first[v + 1]; k++) {
      const pm_link link = g->link[k];
      if (link.other > v) break;
      edges = pm_wide_mul(edges, pm_widen(1 + s->message[k] * s->message[link.twin] / link.weight));
    }
    pm_tick(s->poll, update_work(o.count, o.places));
  }
  return pm_wide_log(vertices) - pm_wide_log(edges);
}

pm_beliefs pm_carve_beliefs(const pm_belief_graph *g, double threshold, pm_arena *arena) {
  pm_beliefs s = {.graph = g,
                  .threshold = threshold,
                  .squared_threshold = (float)(threshold * threshold),
                  .frozen = g->vertices};
  s.message = pm_carve(arena, g->first[g->vertices], sizeof *s.message);
  s.vertex = pm_carve(arena, g->vertices, sizeof *s.vertex);
  s.queue = pm_carve(arena, g->vertices + 1, sizeof *s.queue);
  s.picked = pm_carve(arena, g->vertices, sizeof *s.picked);
  s.factor = pm_carve(arena, g->vertices, sizeof *s.factor);
  s.table = pm_carve(arena, (int64_t)g->most_cells, sizeof *s.table);
  s.wants = pm_carve(arena, (int64_t)g->most_cells + 1, sizeof *s.wants);
  return s;
}

void pm_reset_beliefs(const pm_beliefs *s, int32_t from, int32_t to) {
  const pm_belief_graph *const g = s->graph;
  const int32_t first = g->first[from];
  memcpy(s->message + first, g->message + first,
         (size_t)(g->first[to] - first) * sizeof *s->message);
  memcpy(s->vertex + from, g->vertex + from, (size_t)(to - from) * sizeof *s->vertex);
}

static pm_status settle(pm_context *ctx, pm_belief_graph *g, double work) {
  const double most_work = fmin(work, SETTLING_WORK + WORK_AN_EDGE * g->b->graph->edges);
  pm_arena arena = {0};
  pm_carve_beliefs(g, 0, &arena);
  PM_NEW(ctx, arena.base, arena.used);
  pm_beliefs s = pm_carve_beliefs(g, 0, PM_ARENA(arena.base));
  s.message = g->message, s.vertex = g->vertex, s.frozen = 0, s.poll = ctx;
  for (int32_t pass = 0; pass < MOST_PASSES; pass++) {
    double drift = pass == 0 ? INFINITY : 0;
    for (int32_t v = 0; v < g->vertices; v++) {
      drift = fmax(drift, fabsf(g->vertex[v].drift));
      update(&s, v);
    }
    if (drift < SETTLED || s.work > most_work) break;
  }
  pm_free(ctx, arena.base);
  return PM_OK;
}

pm_status pm_make_belief_graph(pm_context *ctx, const pm_balance *b, double least_empty,
                               double work, const pm_belief_graph **out) {
  pm_belief_graph *g;
  PM_NEW(ctx, g, 1);
  PM_TRY(pm_lay_out_beliefs(ctx, b, least_empty, g));
  g->pass_work = pm_belief_pass_work(b->graph);
  PM_TRY(settle(ctx, g, work));
  *out = g;
  return PM_OK;
}
