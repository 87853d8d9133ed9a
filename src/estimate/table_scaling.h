/* The scaling of a table: a factor for each vertex, such that pairs chosen independently, each with
 * the product of its ends' factors as its odds, give every vertex its mean number of partners. For
 * fixed margins this is the table of greatest entropy (Barvinok, "On the number of matrices and a
 * random matrix with prescribed row and column sums and 0-1 entries", 2009). It only guides a
 * proposal, so its errors add variance and no bias.
 *
 * Vertices that are about alike share a factor. A profile stands for the bars that matter: the
 * members of a large group have one, a vertex that lists much of the other side has its own, and
 * all other vertices have profile 0. A kind is a profile on one side with a narrow range of weights
 * alone and one limit on empty places, and a type is a kind with one number of places.
 *
 * The sides take turns at a step of Newton's method for each type. An optional vertex aims for the
 * mean of a binomial law that is weighted by its empty places and cut at its least load and its
 * number of places. If few places are empty, those steps hardly move the ratio of the two sides'
 * factors, so a step between them sets that ratio to make the sides' totals agree. A pass costs the
 * product of the two sides' numbers of types. */
#ifndef PM_TABLE_SCALING_H
#define PM_TABLE_SCALING_H

#include "graph/table.h"

typedef struct {
  int32_t from, size; /* its members in `vertex` */
  int32_t kind, profile, takes;
  int32_t empty_limit;  /* as pm_empty_limit() gives it */
  int32_t group;        /* the large group of its members, or 0 */
  double share;         /* of the other side that its members do not list */
  double alone, factor; /* the first is 0 if it is not optional */
  /* A vertex with a fixed number of partners favours its likelier pairs more than independent pairs
   * do. To first order, a pair of chance p has its odds times exp(rigidity * (p - typical)). */
  double rigidity, typical;
} pm_vertex_type;

typedef struct {
  const pm_table *table;
  int32_t *vertex; /* the rows and then the columns, each sorted by kind and then by places */
  pm_vertex_type *type;
  int32_t begin[3]; /* of the rows' types, of the columns', and of none */
  bool *large;      /* of each group */
  /* Of each vertex. Those of the rows are multiplied by what divides those of the columns, which
   * keeps the law, and then extreme ones are cut. */
  double *alone;
} pm_table_scaling;

pm_status pm_scale_table(pm_context *ctx, const pm_table *t, pm_table_scaling *out);

/* Whether a vertex lists so many barred partners that it has a profile of its own. */
bool pm_lists_many(const pm_table *t, int32_t v);

#endif
