/* A block with the sampler chosen for it. A new method is added here. */
#ifndef PM_PART_H
#define PM_PART_H

#include "estimate/lane_table.h"
#include "estimate/sequential.h"
#include "exact/route.h"

typedef enum {
  PM_EXACT,
  PM_UNIFORM,
  PM_PERRON,
  PM_SINKHORN,
  PM_LOOKAHEAD,
  PM_BEAM,
  PM_CUSTOM,
  PM_METHODS
} pm_method;

typedef struct {
  pm_method method;
  pm_turn turn;
  bool own_order;        /* a fixed order that suits the method, rather than `place` */
  const int32_t *place;  /* of each of the user's rows in a fixed order; NULL is top-down */
  int32_t refresh;       /* of look-ahead in lanes, where draws may die; -1 if they may not */
  int32_t width;         /* of a beam */
  const pm_graph *table; /* a custom proposal, or NULL to ask the oracle */
  pm_oracle oracle;
} pm_recipe;

typedef struct {
  pm_survey survey; /* it holds the block */
  /* Found once, for all the samplers that a pilot tries: */
  pm_scaling *scaling;
  int32_t *order;
  pm_lane_table lane_table;
  pm_sampler sampler;
  double seconds;      /* of a batch, for the scheduler */
  pm_block view;       /* the block as the sampler numbers it */
  int32_t left_out[2]; /* a usable edge to which a custom table gives no weight, if row >= 0 */
} pm_part;

/* Sets the part's sampler. PM_PERRON needs a band. */
pm_status pm_equip(pm_context *ctx, pm_part *part, const pm_recipe *recipe);

#endif
