/* An assignment graph as a minimum-cost flow problem, and the state of a search for its optimum.
 *
 * Each edge carries an amount from 0 up to its cap, and each optional vertex may leave some amount
 * empty. A vertex's need is what remains of its places. Amounts are whole multiples of a small
 * unit, so loads are exact. Included pairs are settled at the start, and take no further part.
 *
 * Each vertex has a price, which is added to the log weight of each of its edges and empty places.
 * Every flow that meets all needs gains the same by that. Such a flow is therefore best if the
 * priced log weights are 0 or more on all that it uses, and 0 or less on all that it could add.
 * This condition is called complementary slackness.
 *
 * At any time one side is active: its vertices look for partners, and their prices rise. The prices
 * of the passive side only fall. An edge's value to its active end is its log weight plus the price
 * of its passive end, so values only fall too. Each active vertex keeps a shortlist of its edges of
 * greatest value, and a bound on the value of the rest, which stays true. It reads all its edges
 * again only when that bound is too weak to rule them out (Goldberg and Kennedy, Mathematical
 * Programming 1995). */
#ifndef PM_BEST_NETWORK_H
#define PM_BEST_NETWORK_H

#include <float.h>
#include <string.h>

#include "best/select.h"
#include "graph/assignment.h"

typedef struct {
  const pm_assignment *a;  /* it needs neither its index nor its edges' `weight` */
  const double *log_edge;  /* NULL when all are 0 */
  const double *log_alone; /* of each vertex; -INFINITY unless it is optional */
  const double *cap;       /* of each edge, from 0 to 1; NULL when all are 1 */
  bool round_up;           /* caps to whole units, and not down */
} pm_flow_problem;

/* An edge, as one of its ends sees it. */
typedef struct {
  int32_t other, edge;
  double weight; /* as a log */
} pm_flow_link;

typedef struct {
  pm_flow_link *link;
  int32_t size, room;
} pm_flow_links;

/* All the edges of one side. Those of its k-th vertex are from start[k] to before start[k + 1]. */
typedef struct {
  pm_side side, opposite;
  const int32_t *start;
  const int32_t *other; /* counted from the first vertex of the opposite side */
  const int32_t *edge;  /* NULL for the rows, whose edges are in order */
  const double *weight; /* NULL when all are 0 */
} pm_adjacency;

typedef struct {
  pm_flow_problem problem;
  int64_t whole;         /* the amount of one place */
  int64_t *cap, *amount; /* of each edge; NULL without caps, when `whole` is 1 */
  bool *full;            /* of each edge: it can take no more, as is so of an included one */
  bool *included;        /* of each edge; NULL if none is */
  /* Of each vertex. Its `places` are those that its edges could fill, less its included pairs. */
  int64_t *places, *need, *empty, *most_empty;
  double *price;

  pm_adjacency active, passive; /* the columns' is built when they first become active */
  pm_flow_links *held;          /* of each passive vertex: its edges in use */
  pm_flow_links *shortlist;     /* of each active vertex */
  double *rest;                 /* the bound beside each shortlist; INFINITY before the first */
  pm_selector selector;
  int32_t most_edges;  /* at any vertex */
  int32_t *degree;     /* of each vertex */
  pm_flow_links spare; /* memory for lists that grow */
} pm_flow_network;

/* With no flow, prices of 0, and the rows active. A vertex with fewer edges than its least load is
 * left with a `most_empty` below 0. */
pm_status pm_new_flow_network(pm_context *ctx, const pm_flow_problem *problem,
                              pm_flow_network *out);

pm_status pm_swap_sides(pm_context *ctx, pm_flow_network *n);

/* Takes away all flow. A passive vertex whose price allows it leaves all it may empty. */
void pm_clear_flow(pm_context *ctx, const pm_flow_network *n);

/* Fills the selector with the values of all the edges of v, which is on this side. */
void pm_find_values(const pm_flow_network *n, const pm_adjacency *side, int32_t v);

/* Reads all the edges of an active vertex, for a new shortlist: a `longer` one, if asked. */
pm_status pm_renew_shortlist(pm_context *ctx, pm_flow_network *n, int32_t v, bool longer);

/* Adds an amount to an edge of the active vertex v, and lowers the needs of both its ends. */
pm_status pm_add_flow(pm_context *ctx, pm_flow_network *n, int32_t v, pm_flow_link link,
                      int64_t amount);

/* Takes an amount from the edge with this index among those that the passive vertex w holds. If
 * none is left, the last of those edges moves to that index. */
void pm_drop_flow(const pm_flow_network *n, int32_t w, int32_t index, int64_t amount);

/* The index of an edge among those that w holds. */
int32_t pm_held_index(pm_context *ctx, const pm_flow_network *n, int32_t w, int32_t edge);

static inline bool pm_is_active(const pm_flow_network *n, int32_t v) {
  return v >= n->active.side.from && v < n->active.side.to;
}

/* The k-th of all the edges of an active vertex. */
static inline pm_flow_link pm_link_at(const pm_flow_network *n, int32_t v, int32_t k) {
  const pm_adjacency *const s = &n->active;
  const int32_t at = s->start[v - s->side.from] + k;
  return (pm_flow_link){s->opposite.from + s->other[at], s->edge == NULL ? at : s->edge[at],
                        s->weight == NULL ? 0 : s->weight[at]};
}

static inline double pm_link_value(const pm_flow_network *n, pm_flow_link link) {
  return link.weight + n->price[link.other];
}

/* The priced log weight of an empty place. */
static inline double pm_empty_value(const pm_flow_network *n, int32_t v) {
  return n->problem.log_alone[v] + n->price[v];
}

/* The first full edge from `from` on, or `to` if there is none before that. */
static inline int32_t pm_next_full(const pm_flow_network *n, int32_t from, int32_t to) {
  const bool *const at = memchr(n->full + from, true, (size_t)(to - from));
  return at == NULL ? to : (int32_t)(at - n->full);
}

/* It is 0 for an included edge. */
static inline int64_t pm_amount_on(const pm_flow_network *n, int32_t e) {
  return n->amount != NULL ? n->amount[e] : n->full[e] && !(n->included != NULL && n->included[e]);
}

static inline int64_t pm_room_on(const pm_flow_network *n, int32_t e) {
  return n->amount != NULL ? n->cap[e] - n->amount[e] : !n->full[e];
}

/* The amount may be negative. */
static inline void pm_leave_empty(const pm_flow_network *n, int32_t v, int64_t amount) {
  n->empty[v] += amount;
  n->need[v] -= amount;
}

/* The largest cost that counts as 0, among log weights and prices of this magnitude, since rounding
 * could explain it. Weights such as a[i] * b[j] are then seen to tie. It stays tiny even beside
 * vast logs, whose differences may well be exact. */
static inline double pm_rounding_of(double magnitude) {
  return magnitude < 500 ? 4 * DBL_EPSILON * magnitude : 2000 * DBL_EPSILON;
}

#endif
