/* A pool: people who are paired with each other, so that the graph need not be bipartite.
 *
 * A pairing gives each person at most one partner. Its weight is the product of its pairs' weights
 * and of the weight `alone` of each person who has no partner. That weight is 0 for a person who
 * must have one, and the others are optional. Without optional people the total weight of the
 * pairings is a hafnian.
 *
 * If exactly one of an odd number of people must sit out, the pool gets a ghost: a last person whom
 * anybody may take, with weight 1. Whoever takes the ghost sits out.
 *
 * A pool lists the pairs that are allowed, or holds the bars against those that are not, or both.
 * With bars, every allowed pair has weight 1. */
#ifndef PM_POOL_H
#define PM_POOL_H

#include "base/sort.h"
#include "graph/assignment.h"

enum { PM_ALONE = -1 }; /* as a person's partner */

/* The most edges that a graph may list, as in R/assignment_graph.R. */
#define PM_MOST_EDGES 5e8

/* Two people are barred from each other if they are in one team, or if they list each other. */
typedef struct {
  int32_t teams;
  int32_t *team;           /* of each person, from 0; a team may have just one member */
  int32_t *start, *member; /* team t is member[start[t]], ..., member[start[t + 1] - 1] */
  int32_t *first, *barred; /* the same for those whom a person lists: rising, and of other teams */
} pm_bars;

typedef struct {
  /* The people are its vertices, with one place each. It has no rows, so `row` and `column` are
   * the lower and the higher person of each edge, and `start` has an entry for each person. */
  pm_assignment people;
  bool listed;         /* if not, `people` has no edges */
  const pm_bars *bars; /* or NULL */
  double pairs;        /* all that are allowed */
  bool one_sits_out;   /* in the user's graph, which never has a ghost */
  bool ghost;
} pm_pool;

/* Edges in any order. They may repeat, unless pm_find_edge() is to be used. */
typedef struct {
  int32_t count;
  int32_t *low, *high;
} pm_pair_list;

/* Gives `people`, whose vertices are set, these edges and their index. It keeps the two arrays. */
pm_status pm_index_people(pm_context *ctx, pm_pair_list pairs, pm_assignment *people);

/* Gives the pool its bars and their number of pairs. `group` is from 1 to the number of people, or
 * 0 for none, and may be NULL. The listed pairs must be sorted, and not within a group. */
pm_status pm_bar_pool(pm_context *ctx, const int32_t *group, pm_pair_list listed, pm_pool *pool);

/* Lists the pairs of a pool that has bars, unless they are listed already. */
pm_status pm_list_pool(pm_context *ctx, pm_pool *pool);

/* Gives a listed pool its bars, if all its pairs have weight 1 and it allows many of them. People
 * who are barred from each other and from nobody else become a team. */
pm_status pm_find_bars(pm_context *ctx, pm_pool *pool);

static inline int32_t pm_people(const pm_pool *pool) { return pool->people.vertices; }

static inline int32_t pm_team_size(const pm_bars *b, int32_t team) {
  return b->start[team + 1] - b->start[team];
}

static inline int32_t pm_bars_listed(const pm_bars *b, int32_t v) {
  return b->first[v + 1] - b->first[v];
}

static inline bool pm_kept_apart(const pm_bars *b, int32_t v, int32_t w) {
  const int32_t *const listed = b->barred + b->first[v];
  const int32_t count = pm_bars_listed(b, v), k = pm_rank(listed, count, w);
  return b->team[v] == b->team[w] || (k < count && listed[k] == w);
}

/* The number of people whom `v` may take. */
static inline int32_t pm_pool_degree(const pm_pool *pool, int32_t v) {
  const pm_bars *const b = pool->bars;
  return pool->listed ? pm_edges_at(&pool->people, v)
                      : pm_people(pool) - pm_team_size(b, b->team[v]) - pm_bars_listed(b, v);
}

int32_t pm_least_degree(const pm_pool *pool);

/* The edge between two people of a listed pool, or -1. */
static inline int32_t pm_pool_edge(const pm_pool *pool, int32_t v, int32_t w) {
  return pm_find_edge(&pool->people, pm_min(v, w), pm_max(v, w));
}

/* It is 0 if the pair is not allowed. */
pm_wide pm_pair_weight(const pm_pool *pool, int32_t v, int32_t w);

/* The log weight of a pairing, given each person's partner. */
double pm_log_pairing_weight(const pm_pool *pool, const int32_t *partner);

/* Whether everybody has the same weight alone, which is then 0 or well within a double's range. */
bool pm_has_one_alone_weight(const pm_pool *pool);

#endif
