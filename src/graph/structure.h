/* A block of a graph, and the recognition of bands, staircases and intervals in it. */
#ifndef PM_STRUCTURE_H
#define PM_STRUCTURE_H

#include "graph/graph.h"

typedef struct {
  pm_graph graph;
  const int32_t *row, *column; /* the user's numbers, or NULL if the same; rows ascend */
  const double *row_factor;    /* weights taken out because they were constant along each row */
  bool contiguous;             /* every row is a run of columns */
  const int32_t *nested;       /* for a staircase: its rows, smallest first; else NULL */
  const int32_t *band_rows;    /* for a band with its rows shuffled: them in order; else NULL */
  const int32_t *row_of;       /* for a large sparse block: a perfect matching; else NULL */
  bool unsifted;               /* it may have edges that no matching uses */
} pm_block;

/* Sets the row of each column in one of the block's perfect matchings. */
pm_status pm_block_matching(pm_context *ctx, const pm_block *block, const int32_t **row_of);

/* Gives the block its most special form, in linear time, and sets its flags. Its columns may be
 * renumbered; its rows never are. */
pm_status pm_recognise(pm_context *ctx, pm_block *block);

/* The block as a band, its rows put in order; or as it stands, if it is no band. */
pm_status pm_band_view(pm_context *ctx, const pm_block *block, pm_block *out);
/* The band that the block is, if it is one; else its own graph. */
pm_graph pm_band_of(const pm_block *block);

/* The log of the product of the absolute row factors. */
double pm_log_row_factors(const pm_block *block);

#endif
