#include "best/cycles.h"

#include <string.h>

typedef enum { UNSEEN, ON_PATH, GOAL, REMOVED } cycle_mark;

pm_status pm_new_cycles(pm_context *ctx, const pm_changes *graph, pm_cycles *out) {
  *out = (pm_cycles){.graph = graph};
  PM_NEW(ctx, out->room, graph->arcs);
  PM_NEW(ctx, out->potential, graph->vertices);
  PM_NEW(ctx, out->state, graph->vertices);
  PM_NEW(ctx, out->next, graph->vertices);
  PM_NEW(ctx, out->path, graph->vertices);
  memcpy(out->room, graph->room, (size_t)graph->arcs * sizeof *out->room);
  return pm_new_frontier(ctx, graph->vertices, &out->frontier);
}

static inline double cost_of(const pm_cycles *c, pm_change arc) {
  return pm_greater(arc.cost + c->potential[arc.tail] - c->potential[arc.head], 0);
}

/* Runs the frontier until no path to a goal can be cheaper than `cost`. */
static void reach_goal(pm_context *ctx, pm_cycles *c) {
  const pm_changes *const g = c->graph;
  pm_frontier *const f = &c->frontier;
  int64_t steps = 0;
  for (int32_t v; (v = pm_take_next(f, c->cost)) >= 0; steps += g->start[v + 1] - g->start[v])
    for (int32_t k = g->start[v]; k < g->start[v + 1]; k++) {
      const pm_change arc = g->arc[k];
      const double length = f->now + cost_of(c, arc);
      if ((c->room[k] == 0) | (c->state[arc.head] == REMOVED) | (length >= c->cost)) continue;
      if (c->state[arc.head] != GOAL) pm_offer_path(f, arc.head, length, k);
      else if (c->state[v] != GOAL || g->edge[k] != PM_NO_EDGE) c->cost = length, c->last = k;
    }
  pm_tick(ctx, 8.0 * (double)steps);
}

static void search_slack_vertex(pm_context *ctx, pm_cycles *c) {
  const pm_changes *const g = c->graph;
  pm_restart_frontier(&c->frontier, PM_SLACK_VERTEX);
  c->state[PM_SLACK_VERTEX] = GOAL;
  for (int32_t k = 0; k < g->start[PM_SLACK_VERTEX + 1]; k++) {
    if (c->room[k] == 0 || c->room[g->twin[k]] == 0) continue;
    c->state[g->arc[k].head] = GOAL;
    pm_offer_path(&c->frontier, g->arc[k].head, 0, k);
  }
  const int32_t goals = c->frontier.count;
  reach_goal(ctx, c);
  if (c->last >= 0 && g->edge[c->last] == PM_NO_EDGE)
    c->last = c->frontier.via[g->arc[c->last].tail];
  for (int32_t k = 0; k < goals; k++) c->state[c->frontier.reached[k]] = REMOVED;
}

/* The head of the next arc of v that could be on a cheaper cycle, or -1. */
static inline int32_t next_head(const pm_cycles *c, int32_t v) {
  for (int32_t k = c->next[v], end = c->graph->start[v + 1]; k < end; k++) {
    const pm_change arc = c->graph->arc[k];
    if ((c->room[k] > 0) & (c->state[arc.head] != REMOVED) & (cost_of(c, arc) < c->cost)) {
      c->next[v] = k;
      return arc.head;
    }
  }
  return -1;
}

static void search_from(pm_context *ctx, pm_cycles *c, int32_t root) {
  int32_t top = 0;
  c->state[c->path[0] = root] = ON_PATH;
  while (top >= 0) {
    const int32_t w = next_head(c, c->path[top]);
    if (w < 0) {
      c->state[c->path[top--]] = REMOVED;
    } else if (c->state[w] == UNSEEN) {
      c->state[c->path[++top] = w] = ON_PATH;
    } else {
      while (c->path[top] != w) c->state[c->path[top--]] = UNSEEN;
      c->state[w] = GOAL;
      pm_restart_frontier(&c->frontier, w);
      reach_goal(ctx, c);
      if (c->cost == 0) return;
      c->state[c->path[top--]] = REMOVED;
    }
  }
}

bool pm_find_cheapest_cycle(pm_context *ctx, pm_cycles *c, double limit) {
  const pm_changes *const g = c->graph;
  c->cost = nextafter(pm_greater(limit, 0), INFINITY), c->last = -1;
  memset(c->state, UNSEEN, (size_t)g->vertices);
  memcpy(c->next, g->start, (size_t)g->vertices * sizeof *c->next);
  search_slack_vertex(ctx, c);
  /* Every vertex below v has been removed, so none that a search leaves unseen is passed over. */
  for (int32_t v = 0; v < g->vertices && c->cost > 0; v++)
    if (c->state[v] == UNSEEN) search_from(ctx, c, v);
  pm_tick(ctx, 10.0 * g->vertices + 3.0 * g->arcs);
  return c->last >= 0;
}

void pm_find_way_back(pm_context *ctx, pm_cycles *c, int32_t arc) {
  memset(c->state, UNSEEN, (size_t)c->graph->vertices);
  c->state[c->graph->arc[arc].tail] = GOAL;
  c->cost = INFINITY;
  pm_restart_frontier(&c->frontier, c->graph->arc[arc].head);
  reach_goal(ctx, c);
}
