/* One block's share of a plan: its sampler, and what the methods tried on it have in common. */
#ifndef PM_BLOCK_PLAN_H
#define PM_BLOCK_PLAN_H

#include "estimate/lane_table.h"
#include "estimate/sequential.h"
#include "exact/route.h"

/* What the user or a pilot has chosen. */
typedef struct {
  pm_order_rule order_rule;
  bool own_order;        /* a fixed order that suits the method, rather than `place` */
  const int32_t *place;  /* of each of the user's rows in a fixed order; NULL is top-down */
  int32_t refresh;       /* of look-ahead in lanes, where draws may die; -1 if they may not */
  int32_t width;         /* of a beam */
  int64_t steps;         /* of a chain, for each draw */
  const pm_graph *table; /* a custom proposal, or NULL to ask the oracle */
  pm_oracle oracle;
} pm_settings;

typedef struct {
  pm_survey survey; /* it holds the block */
  pm_sampler sampler;
  pm_block view;       /* the block as the sampler numbers it */
  double seconds;      /* of a batch, for the scheduler */
  int32_t left_out[2]; /* a usable edge to which a custom table gives no weight, if row >= 0 */
  /* Found once, for all the samplers that a pilot tries: */
  pm_scaling *scaling;
  int32_t *order;
  pm_lane_table lane_table;
} pm_block_plan;

/* Sets plan->scaling. */
pm_status pm_need_scaling(pm_context *ctx, pm_block_plan *plan);

/* The order of the rows that the settings ask for, with even shares as yet. */
pm_status pm_start_proposal(pm_context *ctx, pm_block_plan *plan, const pm_settings *settings,
                            pm_proposal *out);

/* Whether the proposal takes the rows of a staircase smallest first. Even shares are then exact. */
bool pm_climbs_staircase(const pm_block *block, const pm_proposal *proposal);

#endif
