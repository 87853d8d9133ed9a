/* Loopy belief propagation, or the sum-product algorithm, on an assignment graph. For its use on
 * permanents see Vontobel (IEEE Transactions on Information Theory 2013).
 *
 * The message that a vertex sends along an edge is the odds with which it would take that edge if
 * the other end were free. For a vertex with t places, that is the edge's scaled weight times
 * G(t - 1) / G(t). Here G(k) is the total weight of filling k places with its other edges, each
 * weighed by the message that comes in along it, or with as many empty places as its least load
 * allows. On a tree such updates would reach the true odds. On a graph with cycles they are an
 * approximation, and so we keep each message within a fixed factor of the scaled weight. The
 * messages only shape a proposal, so an error in them adds variance and no bias.
 *
 * Updating a vertex costs its edges times its places. Each side is updated at most eight
 * times. */
#ifndef PM_BELIEFS_H
#define PM_BELIEFS_H

#include "base/random.h"
#include "graph/balance.h"

/* With G(k) the weight of filling k places from some options, ratio[k - 1] is G(k) / G(k - 1). This
 * adds an option. `to` may be `from`. */
static inline void pm_add_option(const double *from, double *to, int32_t places, double odds) {
  for (int32_t k = places - 1; k > 0; k--)
    to[k] = from[k - 1] > 0 ? (from[k] + odds) / (1 + odds / from[k - 1]) : 0;
  to[0] = from[0] + odds;
}

/* A vertex's table holds those ratios before any of its edges is added, and after each. This is the
 * number of its cells. */
static inline int64_t pm_table_cells(const pm_assignment *a, int32_t v) {
  return (pm_edges_at(a, v) + INT64_C(1)) * a->takes[v];
}

/* Beliefs and bounds do without a larger table. */
enum { PM_MOST_CELLS = 4000000 };

/* The first `limit` empty places of a vertex weigh `alone` each, and any further one `beyond`. That
 * is 0 in truth, and slightly more in messages that must stay finite. */
typedef struct {
  double alone, beyond;
  int32_t limit;
} pm_empties;

static inline pm_empties pm_scaled_empties(const pm_balance *b, int32_t v) {
  return (pm_empties){b->alone[v], 0,
                      pm_has_least(b->graph, v) ? pm_most_empty(b->graph, v) : PM_NO_LIMIT};
}

/* Sets the ratios of a vertex that has no options yet. */
static inline void pm_start_ratios(pm_empties e, int32_t places, double *ratio) {
  for (int32_t k = 0; k < places; k++) ratio[k] = k < e.limit ? e.alone : e.beyond;
}

static inline pm_wide pm_weigh_empties(pm_empties e, int32_t count) {
  return count > e.limit ? (pm_wide){0, 0} : pm_wide_power(pm_widen(e.alone), count);
}

/* A vertex's choice among `count` options with these odds. */
typedef struct {
  int32_t count, places;
  pm_empties empties;
  const double *odds;
  double *table; /* room for (count + 1) * places cells */
} pm_options;

/* Sets each option's `factor` to G(places - 1) / G(places) without that option. `wants` is room for
 * places + 1 numbers. */
void pm_leave_each_out(const pm_options *o, double *wants, double *factor);

/* Picks a set of options, whose chance is its weight over G(places). That is conditional
 * Poisson sampling. Lists them in `picked`, returns their number, and multiplies `weight` by
 * G(places). */
int32_t pm_pick_options(const pm_options *o, pm_random *random, int32_t *picked, pm_wide *weight);

/* G(places). This needs room for only `places` cells. */
pm_wide pm_weigh_options(const pm_options *o);

/* The cells of the largest table on a side, and of all its tables together. */
typedef struct {
  double most, all;
} pm_cells;

pm_cells pm_count_cells(const pm_assignment *a, pm_side side);

/* The message that each edge's row sends along it, or its column if not `of_rows`, in a new array.
 * On a dense graph the messages are close to the scaled weights. */
pm_status pm_find_messages(pm_context *ctx, const pm_balance *b, bool of_rows, double **out);

#endif
