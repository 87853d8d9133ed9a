/* Belief propagation (estimate/beliefs.h) that is kept up while an assignment is drawn. The scheme
 * is our own.
 *
 * The vertices of one side are the choosers, and those of the other are the receivers. The messages
 * start at their fixed point. In its turn a chooser leaves the graph, the news spreads, the chooser
 * picks its partners by the messages that they then send it, and the news of that spreads too.
 *
 * The chooser leaves first because, with single places, it takes receiver j with a chance exactly
 * in proportion to their edge's weight times Z(G - chooser - j) / Z(G - chooser), where Z is the
 * total weight of a graph. The message estimates that ratio. If the chooser stayed, its own
 * messages would come back to it round each cycle, the beliefs would grow certain of the cycle's
 * likelier half, and the draws would seldom show the other.
 *
 * A graph is mixed if some receivers must have partners and some places may stay empty. If a
 * chooser of several places left such a graph at once, the other choosers might be unable to serve
 * those receivers. Each of the receivers would send vast odds, though the chooser need take only
 * some, and its other options would almost never be drawn. So in a mixed graph the chooser gives up
 * one place for each pick, and goes on offering its other places.
 *
 * News spreads from a queue. A vertex's drift is the change in its expected number of partners
 * since its last update. It joins the queue when that passes a threshold, in units of the standard
 * deviation that the number would have if its edges were independent. Where places may stay empty,
 * a change dies out within a few steps, so a turn's cost does not grow with the graph. Elsewhere a
 * turn stops at an allowance of work.
 *
 * Just before it picks, the chooser asks for its messages afresh, down the self-avoiding paths that
 * have most influence on them. That mends most of what the threshold left stale, and of the error
 * of short cycles.
 *
 * Every receiver with a free place sends a positive message. So every assignment has a positive
 * chance, and stale or wrong beliefs add variance and no bias. */
#ifndef PM_KEPT_BELIEFS_H
#define PM_KEPT_BELIEFS_H

#include "estimate/belief_graph.h"
#include "estimate/beliefs.h"

/* The longest path down which a chooser asks. */
enum { PM_ASKED_DEPTH = 10 };

/* The `least_empty` for draws. A chooser that leaves frees a place, and if no receiver may stay
 * empty, messages then grow without limit and at uneven rates. Some likely picks would get almost
 * no chance. With this floor, a receiver that must be taken is passed over about once in a thousand
 * times. */
#define PM_LEAST_EMPTY 1e-3

/* As pm_lay_out_beliefs(), and then searches for the fixed point for at most about `work`. */
pm_status pm_make_belief_graph(pm_context *ctx, const pm_balance *b, double least_empty,
                               double work, const pm_belief_graph **out);

/* The work of updating every vertex once. */
double pm_belief_pass_work(const pm_assignment *a);

/* The beliefs of one draw. */
typedef struct {
  const pm_belief_graph *graph;
  double *message;
  pm_vertex_belief *vertex;
  double threshold;
  float squared_threshold;
  int32_t frozen;         /* vertices from this one on are not updated */
  double work, allowance; /* done so far; and the most that the turns so far may take */
  int32_t *queue, head, tail;
  int32_t *picked;
  double *factor, *table, *wants;
  pm_context *poll;
} pm_beliefs;

/* Lays beliefs out in the arena. pm_reset_beliefs() gives them values. */
pm_beliefs pm_carve_beliefs(const pm_belief_graph *g, double threshold, pm_arena *arena);

/* Puts the vertices from `from` to just before `to` at the fixed point, with all places free. */
void pm_reset_beliefs(const pm_beliefs *s, int32_t from, int32_t to);

/* Returns the scaled weight of the chooser's pick over its chance. That takes in the empty places
 * of the receivers that have no later chooser, and is 0 at a dead end. */
pm_wide pm_take_turn(pm_beliefs *s, int32_t chooser, pm_random *random);

/* Bethe's estimate of the weight of all the ways to finish a draw, with only the factors of the
 * vertices from `from` to just before `to`, and of their edges to earlier vertices. */
double pm_log_completions(const pm_beliefs *s, int32_t from, int32_t to);

#endif
