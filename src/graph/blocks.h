/* Preparation: a graph as independent blocks, without the edges that no perfect matching uses. */
#ifndef PM_BLOCKS_H
#define PM_BLOCKS_H

#include "graph/matching.h"

typedef struct {
  pm_graph graph;
  const int32_t *row, *column; /* the user's numbers, or NULL if the same; rows ascend */
  const double *row_factor;    /* weights taken out because they were constant along each row */
  bool contiguous;             /* every row is a run of columns */
  const int32_t *nested;       /* for a staircase: its rows, smallest first; else NULL */
  const int32_t *band_rows;    /* for a band with its rows shuffled: them in order; else NULL */
} pm_block;

typedef struct {
  pm_graph graph;
  const int32_t *label; /* the user's number of each column of `graph`, or NULL if the same */
  pm_matching matching; /* not filled for a band, whose diagonal is one */
  int32_t block_count;  /* blocks of two rows or more; a band is always one block */
  pm_block *block;
  int32_t fixed_count; /* rows that have the same column in every perfect matching */
  int32_t *fixed;
} pm_blocks;

pm_status pm_prepare(pm_context *ctx, const pm_graph *g, const int32_t *label, pm_blocks *out);

static inline int32_t pm_label(const int32_t *label, int32_t k) {
  return label == NULL ? k : label[k];
}

/* The block as a band, its rows put in order; or as it stands, if it is no band. */
pm_status pm_band_view(pm_context *ctx, const pm_block *block, pm_block *out);
/* The band that the block is, if it is one; else its own graph. */
pm_graph pm_band_of(const pm_block *block);

/* The weight of the edge that the k-th fixed row takes. */
double pm_fixed_weight(const pm_blocks *blocks, int32_t k);
double pm_log_row_factors(const pm_block *block);

#endif
