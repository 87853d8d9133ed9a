#include "estimate/path_bound.h"

/* The work of visiting a vertex, and for each of its links. */
static const double VERTEX_WORK = 20, LINK_WORK = 5;
/* The longest path. It bounds the stack. */
enum { MOST_DEPTH = 60 };

/* The weights are those of the belief graph. Its floors only raise them, and with them Z. */
typedef struct {
  const pm_belief_graph *graph;
  bool *gone;   /* removed, or on the path */
  double *pull; /* of each link on the work: the root of its edge's chance */
  double *leaf; /* of each link: a bound on its term that holds in every subgraph */
  pm_context *poll;
} tree;

static double visit_work(const pm_belief_graph *g, int32_t v) {
  return VERTEX_WORK + LINK_WORK * pm_links_at(g, v);
}

/* 1 / R: from above at an even depth, which is a chooser's, and from below at an odd one. */
// NOLINTNEXTLINE(misc-no-recursion): at most MOST_DEPTH deep
static double inverse_ratio(const tree *t, int32_t v, double work, int32_t depth) {
  const pm_belief_graph *const g = t->graph;
  double sum = g->empties[v].alone, pulls = 1e-300;
  pm_tick(t->poll, visit_work(g, v));
  for (int32_t k = g->first[v]; k < g->first[v + 1]; k++)
    pulls += t->gone[g->link[k].other] ? 0 : t->pull[k];
  work = depth < MOST_DEPTH ? work - visit_work(g, v) : 0;
  t->gone[v] = true;
  for (int32_t k = g->first[v]; k < g->first[v + 1]; k++) {
    const pm_link link = g->link[k];
    if (t->gone[link.other]) continue;
    const double share = work * (t->pull[k] / pulls);
    if (share < visit_work(g, link.other)) sum += t->leaf[k];
    else sum += link.weight / inverse_ratio(t, link.other, share, depth + 1);
  }
  t->gone[v] = false;
  return sum;
}

/* Where the recursion stops, a receiver's 1 / R is at least `alone`. A chooser's is at most what it
 * would be if all its other receivers had no other chooser. */
static void set_leaves(const tree *t, int32_t chooser) {
  const pm_belief_graph *const g = t->graph;
  double later = 0, earlier = g->empties[chooser].alone;
  for (int32_t k = g->first[chooser + 1] - 1; k >= g->first[chooser]; k--) {
    t->leaf[g->link[k].twin] = later;
    later += t->leaf[k] = g->link[k].weight / g->empties[g->link[k].other].alone;
  }
  for (int32_t k = g->first[chooser]; k < g->first[chooser + 1]; k++, pm_tick(t->poll, 20)) {
    const int32_t twin = g->link[k].twin;
    t->leaf[twin] = g->link[k].weight / (earlier + t->leaf[twin]);
    t->pull[k] = t->pull[twin] = sqrt(pm_link_chance(g, k));
    earlier += t->leaf[k];
  }
}

pm_status pm_lower_to_paths(pm_context *ctx, const pm_belief_graph *g, double work, double *upper) {
  const double links = g->first[g->vertices];
  const uint64_t mark = pm_mark(ctx);
  tree t = {.graph = g, .poll = ctx};
  double bound = g->b->log_factor;
  if (pm_count_places(g->b->graph, 0, g->vertices) > g->vertices) return PM_OK;
  PM_NEW(ctx, t.gone, g->vertices);
  PM_NEW(ctx, t.pull, links);
  PM_NEW(ctx, t.leaf, links);
  for (int32_t v = 0; v < g->vertices; v++)
    if (pm_is_chooser(g, v)) set_leaves(&t, v);
  for (int32_t v = 0; v < g->vertices; v++) {
    const double share = 2 * work * pm_links_at(g, v) / links;
    bound += log(pm_is_chooser(g, v) ? inverse_ratio(&t, v, share, 0) : g->empties[v].alone);
    t.gone[v] = pm_is_chooser(g, v);
  }
  *upper = fmin(*upper, bound);
  pm_release(ctx, mark);
  return PM_OK;
}
